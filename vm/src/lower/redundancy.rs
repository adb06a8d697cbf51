//! Chooses the subexpressions whose values are saved in registers and used again.
//!
//! There are two kinds. A *loop invariant* is hoisted: it is worked out once, before its loop. A
//! *common subexpression* is worked out just before the first instruction that needs it.

use nucleus_analysis::Ranges;
use nucleus_axioms::{Instruction, Point, Program};
use rustc_hash::FxHashMap;

use super::inline::Plan;
use super::loops::{InnerLoop, Sources, inner_loop, sources};
use super::subexpression::{Identity, Number, Numbering, Occurrence, Subexpression, Variables};
use crate::operand::Register;

/// Only the newest values stay available, which keeps the pass linear.
const MOST_AVAILABLE: usize = 32;
/// Saving a value takes a `Store`, and often a `Load`. Its uses must spare more than that.
const LEAST_SAVING: usize = 2;

#[derive(Default)]
pub struct Redundancy<'p> {
    /// The register that holds each subexpression that need not be worked out where it stands.
    pub registers: FxHashMap<Identity, Register>,
    /// What is saved before each instruction, in order.
    pub common: FxHashMap<Point, Vec<Saving<'p>>>,
    /// What is saved before the loop that has each head, and the loop's last point.
    pub hoisted: FxHashMap<Point, (Vec<Saving<'p>>, Point)>,
    /// Whether the code at each point counts on a saved value, so that a run cannot start there.
    relies_on_saved: Vec<bool>,
}

#[derive(Clone, Copy)]
pub struct Saving<'p> {
    pub register: Register,
    pub subexpression: Subexpression<'p>,
}

impl<'p> Redundancy<'p> {
    pub fn find(program: &'p Program, plans: &[Plan], ranges: &'p Ranges<'p>) -> Redundancy<'p> {
        let count = program.instructions.len();
        let mut finder = Finder {
            result: Redundancy { relies_on_saved: vec![false; count], ..Redundancy::default() },
            candidates: Vec::new(),
            available: vec![None; count],
            invariants: FxHashMap::default(),
            registers: 0,
        };
        let (sources, mut numbering) = (sources(program), Numbering::new(ranges));
        let mut around: Option<InnerLoop> = None;
        for point in (0..count).map(Point::new) {
            around = around.filter(|each| point <= each.end);
            around = around.or_else(|| inner_loop(program, plans, &sources, point));
            let occurrences = numbering.occurrences(program.instruction(point));
            let available = finder.visit(point, &occurrences, around, sources[point.index()]);
            finder.pass_on(program, point, available);
        }
        finder.finish()
    }

    pub fn can_start_at(&self, point: Point) -> bool {
        self.relies_on_saved.get(point.index()) != Some(&true)
    }
}

/// The first occurrence of a value that may turn out to be worth saving.
struct Candidate<'p> {
    point: Point,
    first: Occurrence<'p>,
    later: Vec<Identity>,
    /// The instructions that saving it would spare.
    saving: usize,
    last_use: Point,
}

struct Finder<'p> {
    result: Redundancy<'p>,
    candidates: Vec<Candidate<'p>>,
    /// For each point, the candidates whose values hold on every way there that has been seen.
    available: Vec<Option<Vec<usize>>>,
    /// The register of each invariant of each loop, by the loop's head.
    invariants: FxHashMap<(Point, Number), Register>,
    registers: u32,
}

impl<'p> Finder<'p> {
    /// Returns the candidates that are available once the instruction's expressions are evaluated.
    fn visit(
        &mut self,
        point: Point,
        occurrences: &[Occurrence<'p>],
        around: Option<InnerLoop>,
        sources: Option<Sources>,
    ) -> Vec<usize> {
        // Nothing is known yet of the ways that come from further on.
        if sources.is_some_and(|from| from.highest >= point) {
            self.available[point.index()] = None;
        }
        let mut available = self.available[point.index()].clone().unwrap_or_default();
        // From the whole to its parts, so that the parts of a value that is reused are skipped.
        let mut end = occurrences.len();
        while let Some(&occurrence) = occurrences[..end].last() {
            let is_whole = end == occurrences.len();
            let is_reused = occurrence.can_be_saved
                && (around.is_some_and(|around| self.hoist(point, occurrence, around))
                    || self.share(point, occurrence, is_whole, &mut available));
            end -= if is_reused { occurrence.size } else { 1 };
        }
        available
    }

    /// Returns whether the occurrence is hoisted out of the loop.
    fn hoist(&mut self, point: Point, occurrence: Occurrence<'p>, around: InnerLoop) -> bool {
        let key = (around.head, occurrence.number);
        if !self.invariants.contains_key(&key) {
            let is_guarded = occurrence.may_need_guard && point >= around.first_conditional;
            if is_guarded || occurrence.reads.may_meet(around.altered) {
                return false;
            }
            let saving = self.saving(occurrence);
            self.invariants.insert(key, saving.register);
            self.result.hoisted.entry(around.head).or_insert((vec![], around.end)).0.push(saving);
        }
        self.result.registers.insert(occurrence.subexpression.identity(), self.invariants[&key]);
        true
    }

    /// Returns whether the occurrence's value is available. If not, it becomes so.
    fn share(
        &mut self,
        point: Point,
        occurrence: Occurrence<'p>,
        is_whole: bool,
        available: &mut Vec<usize>,
    ) -> bool {
        // `I := I + 1` is one instruction as it stands.
        if is_whole && occurrence.cost == 2 && !occurrence.may_need_guard {
            return false;
        }
        let is_same = |&&index: &&usize| self.candidates[index].first.number == occurrence.number;
        if let Some(&index) = available.iter().find(is_same) {
            let candidate = &mut self.candidates[index];
            candidate.later.push(occurrence.subexpression.identity());
            // `M := A[I]` can be predicated if the cell is saved, which is worth an instruction more.
            candidate.saving += occurrence.cost - 1 + usize::from(is_whole);
            candidate.last_use = point;
            return true;
        }
        if available.len() == MOST_AVAILABLE {
            available.remove(0);
        }
        available.push(self.candidates.len());
        self.candidates.push(Candidate {
            point,
            first: occurrence,
            later: vec![],
            saving: 0,
            last_use: point,
        });
        false
    }

    /// Hands what the instruction leaves available on to its successors.
    fn pass_on(&mut self, program: &Program, point: Point, mut available: Vec<usize>) {
        let instruction = program.instruction(point);
        let stored = Variables::stored_by(instruction);
        // A callee may alter anything, and a recursive one would overwrite the registers.
        let is_call = matches!(instruction, Instruction::Enter(_));
        available.retain(|&index| !is_call && !self.candidates[index].first.reads.may_meet(stored));
        for to in (0..).map_while(|way| program.successor(point, way)).filter(|&to| to > point) {
            match &mut self.available[to.index()] {
                Some(earlier) => earlier.retain(|index| available.contains(index)),
                first => *first = Some(available.clone()),
            }
        }
    }

    fn saving(&mut self, occurrence: Occurrence<'p>) -> Saving<'p> {
        self.registers += 1;
        Saving {
            register: Register::Saved(self.registers - 1),
            subexpression: occurrence.subexpression,
        }
    }

    fn finish(mut self) -> Redundancy<'p> {
        for (index, available) in self.available.iter().enumerate() {
            let mut live = available.iter().flatten().map(|&each| &self.candidates[each]);
            self.result.relies_on_saved[index] =
                live.any(|each| each.saving >= LEAST_SAVING && each.last_use.index() >= index);
        }
        for (head, &(_, end)) in &self.result.hoisted {
            self.result.relies_on_saved[head.index() + 1..=end.index()].fill(true);
        }
        let mut chosen = std::mem::take(&mut self.candidates);
        chosen.retain(|each| each.saving >= LEAST_SAVING);
        // A part must be saved before a whole that uses it.
        chosen.sort_by_key(|each| (each.point, each.first.size));
        for Candidate { point, first, later, .. } in chosen {
            let saving = self.saving(first);
            self.result.common.entry(point).or_default().push(saving);
            for identity in later.into_iter().chain([first.subexpression.identity()]) {
                self.result.registers.insert(identity, saving.register);
            }
        }
        self.result
    }
}
