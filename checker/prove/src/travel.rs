//! When a symbolic execution travels a path.

use nucleus_compiler::conditions::Path;
use nucleus_smt::logic::{Logic, Term};
use rustc_hash::FxHashMap;

use crate::goals::visit::Visit;

/// The condition on which the execution takes each way of the path in turn, within one activation.
///
/// Paths that have joined are executed together, so a visit of a point serves every run that waits
/// there. Of those runs, the ones that have followed the path so far are carried on.
pub(crate) fn travels(logic: &mut Logic, visits: &[Visit], path: &Path) -> Term {
    let (mut whole, mut waiting) = (Term::FALSE, FxHashMap::<(usize, usize), Term>::default());
    let positions: FxHashMap<_, _> = path.points.iter().zip(0..path.ways.len()).collect();
    for visit in visits {
        let Some(&position) = positions.get(&visit.point) else { continue };
        let so_far = if position == 0 {
            Some(visit.guard)
        } else {
            waiting.remove(&(visit.depth, position))
        };
        let Some(so_far) = so_far else { continue };
        let way = takes_way(logic, &visit.tests, path.ways[position] as usize);
        let further = logic.and(so_far, way);
        if position + 1 == path.ways.len() {
            let is_done = logic.and(further, visit.alive);
            whole = logic.or(whole, is_done);
        } else {
            let others = waiting.entry((visit.depth, position + 1)).or_insert(Term::FALSE);
            *others = logic.or(*others, further);
        }
    }
    whole
}

/// That the test of this way holds, and no test before it does.
pub(crate) fn takes_way(logic: &mut Logic, tests: &[Term], way: usize) -> Term {
    let earlier_fail: Vec<Term> = tests[..way].iter().map(|&test| logic.not(test)).collect();
    logic.conjunction(earlier_fail.into_iter().chain([tests[way]]))
}
