//! Where paths begin and end.

use nucleus_analysis::{Search, Visit};
use nucleus_axioms::{Point, Program};
use nucleus_text::Diagnostic;

use crate::compiled::Compiled;
use crate::errors::{Errors, MAX_ERRORS};

const MISSING_INVARIANT_HELP: &str = "just before this statement, write `ASSERT ...;` with what \
    holds each time round, or let `nucleus infer` look for it";

/// Point 0, the exit point, each point with an assertion, and the head of each cycle that has
/// none of those. So every path from one cut point soon meets another, or a HALT.
#[derive(Clone, Debug)]
pub struct CutPoints {
    is_cut: Vec<bool>,
    bare_heads: Vec<Point>,
    /// One cycle through each of the first bare heads.
    cycles: Vec<Vec<Point>>,
    order: Vec<Point>,
}

impl CutPoints {
    pub fn new(compiled: &Compiled) -> CutPoints {
        let program = &compiled.program;
        let mut is_declared = vec![false; program.instructions.len()];
        let ends = program.procedures.iter().flat_map(|each| [each.entry, each.exit]);
        for point in ends.chain(compiled.assertions.all().iter().map(|each| each.point)) {
            is_declared[point.index()] = true;
        }
        let mut cuts = CutPoints {
            is_cut: is_declared.clone(),
            bare_heads: Vec::new(),
            cycles: Vec::new(),
            order: Vec::new(),
        };
        let mut search = Search::new(program);
        for root in (0..is_declared.len()).filter(|&index| is_declared[index]).map(Point::new) {
            search.run(
                root,
                |point| is_declared[point.index()],
                |visit| match visit {
                    Visit::Back { path, to } => cuts.add_head(path, to),
                    Visit::Leave(point) => cuts.order.push(point),
                    Visit::Enter(_) => {}
                },
            );
        }
        cuts.bare_heads.sort();
        cuts.order.reverse();
        cuts
    }

    fn add_head(&mut self, path: &[Point], head: Point) {
        if !std::mem::replace(&mut self.is_cut[head.index()], true) {
            self.bare_heads.push(head);
            if self.cycles.len() < MAX_ERRORS {
                self.cycles.push(
                    path[path.iter().rposition(|&each| each == head).unwrap_or(0)..].to_vec(),
                );
            }
        }
    }

    #[inline]
    pub fn contains(&self, point: Point) -> bool {
        self.is_cut[point.index()]
    }

    /// The heads of the cycles that no assertion cuts, in order.
    pub fn bare_heads(&self) -> &[Point] {
        &self.bare_heads
    }

    /// Every point that lies on a path. Each comes before its successors, unless they are cut points.
    pub(crate) fn forward_order(&self) -> &[Point] {
        &self.order
    }

    /// A `missing-invariant` error for each of the [`bare_heads`](Self::bare_heads).
    pub fn require_invariants(&self, compiled: &Compiled) -> Result<(), Errors> {
        if self.bare_heads.is_empty() {
            return Ok(());
        }
        let error = |cycle: &Vec<Point>| {
            let head = compiled.program.point_name(cycle[0]);
            let message = format!("the loop at {head} has no invariant");
            Diagnostic::error("missing-invariant", compiled.source_map.span(cycle[0]), message)
                .with_note(format!(
                    "no assertion cuts the cycle {}",
                    spell(&compiled.program, cycle)
                ))
                .with_help(MISSING_INVARIANT_HELP)
        };
        let diagnostics = self.cycles.iter().map(error).collect();
        Err(Errors { diagnostics, unreported: self.bare_heads.len() - self.cycles.len() }.tidy())
    }
}

fn spell(program: &Program, cycle: &[Point]) -> String {
    const SHOWN: usize = 40;
    let number = |point: &Point| program.point_number(*point).to_string();
    let gap = (cycle.len() > SHOWN).then(|| "...".to_owned());
    let numbers: Vec<_> =
        cycle.iter().take(SHOWN).map(number).chain(gap).chain([number(&cycle[0])]).collect();
    format!("({})", numbers.join(" "))
}
