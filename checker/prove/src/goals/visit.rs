//! A record of each point that symbolic execution passes.

use nucleus_axioms::Point;
use nucleus_smt::logic::Term;

use super::facts::FactId;
use crate::translate::Way;

#[allow(dead_code)]
pub(crate) struct Visit {
    /// How many calls are being written out. It is 0 in the pass over one procedure.
    pub depth: usize,
    pub point: Point,
    pub guard: Term,
    /// When unrolling, that no instruction up to this one has trapped; otherwise TRUE.
    pub alive: Term,
    /// What is known once the instruction is done.
    pub known: Option<FactId>,
    /// Control takes the first way out whose test holds.
    pub tests: Vec<Term>,
}

pub(super) fn tests(way: &Way) -> Vec<Term> {
    match way {
        Way::Branches(branches) => branches.iter().map(|&(test, _)| test).collect(),
        Way::Enter(_) | Way::Out => vec![Term::TRUE],
    }
}
