//! What a goal is given. The latest facts are mostly enough, and keep the work on a long procedure
//! linear in its length.

use nucleus_smt::logic::{Bounds, Kind, Logic, Term};
use rustc_hash::FxHashSet;

use super::goals::{Facts, Goal};

/// How many of the latest facts, and of the latest tests, are searched for bounds.
const NEAR: usize = 30;

pub(super) struct Hypotheses {
    pub facts: Vec<Term>,
    /// The tests that lead to the goal.
    pub guard: Term,
    /// Whether no fact and no test is left out.
    pub are_all: bool,
    /// What of the goal the facts do not say word for word.
    pub wanted: Term,
}

/// At most this many facts, and as many tests.
pub(super) fn hypotheses(logic: &mut Logic, facts: &Facts, goal: &Goal, most: usize) -> Hypotheses {
    let guards: Vec<Term> = prefixes(logic, goal.guard).take(most).collect();
    let has_all_tests = guards.len() < most;
    let guard = match has_all_tests {
        true => goal.guard,
        false => conjoin_last_tests(logic, &guards),
    };
    let implied: FxHashSet<Term> = guards.into_iter().chain([Term::TRUE]).collect();
    let (mut all, mut facts, mut given) =
        (facts.leading_to(goal.known), Vec::new(), FxHashSet::default());
    for fact in all.by_ref().take(most) {
        let is_open = |guard: &Term| !implied.contains(guard);
        let open: Vec<Term> = prefixes(logic, fact.guard).take_while(is_open).take(most).collect();
        if open.is_empty() {
            given.extend(logic.conjuncts(fact.holds));
            facts.push(fact.holds);
        } else if open.len() < most {
            let premise = conjoin_last_tests(logic, &open);
            facts.push(logic.implies(premise, fact.holds));
        } else {
            // It lies before the tests that are kept, like all the rest.
            let wanted = goal.conjunct.holds;
            return Hypotheses { facts, guard, are_all: false, wanted };
        }
    }
    let wanted =
        logic.conjuncts(goal.conjunct.holds).into_iter().filter(|each| !given.contains(each));
    let are_all = has_all_tests && all.next().is_none();
    Hypotheses { facts, guard, are_all, wanted: logic.conjunction(wanted) }
}

/// Whether the latest facts and tests say the goal word for word, or give bounds that show it.
pub(super) fn is_evident(logic: &Logic, facts: &Facts, goal: &Goal) -> bool {
    let guards: Vec<Term> = prefixes(logic, goal.guard).take(NEAR).chain([Term::TRUE]).collect();
    let facts = facts.leading_to(goal.known).take(NEAR).filter(|each| guards.contains(&each.guard));
    let tests = guards.iter().map(|&guard| last_test(logic, guard));
    let mut given: Vec<Term> =
        facts.map(|each| each.holds).chain(tests).flat_map(|each| logic.conjuncts(each)).collect();
    given.sort();
    let mut bounds = Bounds::new(logic, &given);
    let mut wanted = logic.conjuncts(goal.conjunct.holds).into_iter();
    wanted.all(|each| given.binary_search(&each).is_ok() || bounds.show(each))
}

/// A guard, then the same without its last test, and so on.
fn prefixes(logic: &Logic, guard: Term) -> impl Iterator<Item = Term> {
    let outer = |&guard: &Term| (*logic.kind(guard) == Kind::And).then(|| logic.operands(guard)[0]);
    std::iter::successors(Some(guard), outer)
}

fn last_test(logic: &Logic, guard: Term) -> Term {
    if *logic.kind(guard) == Kind::And { logic.operands(guard)[1] } else { guard }
}

fn conjoin_last_tests(logic: &mut Logic, guards: &[Term]) -> Term {
    let tests: Vec<Term> = guards.iter().rev().map(|&guard| last_test(logic, guard)).collect();
    logic.conjunction(tests)
}
