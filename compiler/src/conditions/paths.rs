//! The paths between cut points: listed lazily, and counted without listing them.

use nucleus_axioms::{Instruction, Point};
use nucleus_text::Diagnostic;

use super::context::Conditions;
use crate::errors::Errors;

/// A way from a cut point to the next cut point, or to a HALT.
///
/// Paths sort in the order of their conditions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub points: Vec<Point>,
    /// For each instruction carried out, which of its
    /// [`successors`](nucleus_axioms::Program::successors) came next; 0 for a HALT. Two paths have
    /// the same points where the THEN part of an IF has only assertions.
    pub ways: Vec<u32>,
}

impl Path {
    /// The cut point that it reaches, unless it halts.
    pub fn end(&self) -> Option<Point> {
        self.points.get(self.ways.len()).copied()
    }
}

impl Ord for Path {
    fn cmp(&self, other: &Path) -> std::cmp::Ordering {
        (self.points.first(), &self.ways).cmp(&(other.points.first(), &other.ways))
    }
}

impl PartialOrd for Path {
    fn partial_cmp(&self, other: &Path) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Conditions<'_> {
    /// Every path, in order. There may be far too many to reach the end.
    pub fn paths(&self) -> impl Iterator<Item = Path> {
        self.starts().flat_map(|start| {
            std::iter::successors(Some(self.complete(vec![start], vec![0])), |path| {
                self.next_path(path)
            })
        })
    }

    /// How many paths there are; `u128::MAX` for that many or more.
    pub fn count(&self) -> u128 {
        let onward = self.paths_onward();
        self.starts().fold(0, |sum, start| sum.saturating_add(onward[start.index()]))
    }

    /// A `too-many-paths` error, which says where an assertion would help, if there are more.
    pub fn require_at_most(&self, limit: u64) -> Result<(), Errors> {
        let count = self.count();
        let Some((point, after)) = self.best_cut().filter(|_| count > limit.into()) else {
            return Ok(());
        };
        let spell = |count: u128| {
            if count == u128::MAX { "over 10^38".to_owned() } else { count.to_string() }
        };
        let message = format!("there are {} conditions, and the limit is {limit}", spell(count));
        let name = self.compiled.program.point_name(point);
        let mut error =
            Diagnostic::error("too-many-paths", self.compiled.source_map.span(point), message);
        if after < count || count == u128::MAX {
            error = error
                .with_label(format!("an assertion here, at {name}, would leave {}", spell(after)))
                .with_note(
                    "paths multiply from one branch to the next, until an assertion cuts them",
                );
        }
        Err(vec![error.with_help(
            "add assertions, or raise --max-paths; `check` and `prove` have no such limit",
        )]
        .into())
    }

    fn starts(&self) -> impl Iterator<Item = Point> {
        let points = self
            .compiled
            .program
            .procedures
            .iter()
            .flat_map(|each| each.points().filter(|&point| point != each.exit));
        points.filter(|&point| self.cut_points.contains(point) && !self.leaves_out(point))
    }

    /// Takes the last way given, and then every first way.
    fn complete(&self, mut points: Vec<Point>, mut ways: Vec<u32>) -> Path {
        while let (Some(&point), Some(&way)) = (points.last(), ways.last())
            && let Some(next) = self.compiled.program.successor(point, way as usize)
        {
            points.push(next);
            if self.cut_points.contains(next) {
                break;
            }
            ways.push(0);
        }
        Path { points, ways }
    }

    fn next_path(&self, path: &Path) -> Option<Path> {
        let has_another = |&index: &usize| {
            let (point, way) = (path.points[index], path.ways[index] as usize);
            self.compiled.program.successor(point, way + 1).is_some()
        };
        let fork = (0..path.ways.len()).rfind(has_another)?;
        let mut ways = path.ways[..=fork].to_vec();
        ways[fork] += 1;
        Some(self.complete(path.points[..=fork].to_vec(), ways))
    }

    /// For each point, how many ways lead from it to the end of a path.
    fn paths_onward(&self) -> Vec<u128> {
        let program = &self.compiled.program;
        let mut onward = vec![0_u128; program.instructions.len()];
        for &point in self.cut_points.forward_order().iter().rev() {
            let from =
                |next: Point| if self.cut_points.contains(next) { 1 } else { onward[next.index()] };
            let halts = matches!(program.instruction(point), Instruction::Halt);
            onward[point.index()] = program
                .successors(point)
                .into_iter()
                .map(from)
                .fold(halts.into(), u128::saturating_add);
        }
        onward
    }

    /// The statement before which an assertion leaves the fewest paths, and how many.
    fn best_cut(&self) -> Option<(Point, u128)> {
        let (program, onward) = (&self.compiled.program, self.paths_onward());
        let mut arriving = vec![0_u128; onward.len()];
        self.starts().for_each(|start| arriving[start.index()] = 1);
        for &point in self.cut_points.forward_order() {
            for next in program
                .successors(point)
                .into_iter()
                .filter(|&next| !self.cut_points.contains(next))
            {
                arriving[next.index()] =
                    arriving[next.index()].saturating_add(arriving[point.index()]);
            }
        }
        let count = self.count();
        let outcome = |point: &Point| {
            let (before, after) = (arriving[point.index()], onward[point.index()]);
            let (others, own) =
                (count - before.saturating_mul(after).min(count), before.saturating_add(after));
            (others.saturating_add(own), std::cmp::Reverse(before.min(after)), *point)
        };
        let (remaining, _, point) = self.cut_points.forward_order().iter().map(outcome).min()?;
        Some((point, remaining))
    }
}
