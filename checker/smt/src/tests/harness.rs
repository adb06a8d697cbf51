//! Runs the cases of one rule or schema, and then the same cases with faults planted.

use proptest::test_runner::TestRunner;

use super::faults::{FAULTS, planted};
use super::world::{Values, World};
use crate::logic::{Kind, Logic, Term};
use crate::{Evaluator, seeded};

/// How many formulas each test makes, and in how many states it evaluates each.
const CASES: usize = 60;
const STATES: usize = 40;

/// A symbol that a lemma declares is given each value this far from zero, until one fits.
const FARTHEST_WITNESS: i64 = 8;

const MOST_WORK: usize = 1_000_000;

/// A formula that should be true in every state, given fitting values for its witnesses.
pub struct Case {
    pub formula: Term,
    pub witnesses: Vec<Term>,
}

impl From<Term> for Case {
    fn from(formula: Term) -> Case {
        Case { formula, witnesses: Vec::new() }
    }
}

/// Asserts that every case is true, and that the cases catch a fault of each kind that fits them.
pub fn holds<C: Into<Case>>(mut make: impl FnMut(&mut World) -> C) {
    let mut world = World { logic: Logic::new(), random: TestRunner::new(seeded(1)).new_rng() };
    let cases: Vec<Case> = (0..CASES).map(|_| make(&mut world).into()).collect();
    for Case { formula, witnesses } in &cases {
        assert!(
            !is_broken(&mut world, *formula, witnesses),
            "false: {}",
            spelt(&world.logic, *formula)
        );
    }
    let mut has_planted = false;
    for fault in FAULTS {
        let mut caught = None;
        for case in &cases {
            let faulty = planted(&mut world.logic, case.formula, fault);
            if !faulty.is_empty() && caught != Some(true) {
                caught = Some(
                    faulty.into_iter().any(|each| is_broken(&mut world, each, &case.witnesses)),
                );
            }
        }
        assert_ne!(caught, Some(false), "no case catches {fault:?}");
        has_planted |= caught.is_some();
    }
    assert!(has_planted, "every case is trivial");
}

fn is_broken(world: &mut World, formula: Term, witnesses: &[Term]) -> bool {
    (0..STATES).any(|_| {
        let mut values = Values::new(&world.logic, &mut world.random);
        !can_be_true(&world.logic, formula, witnesses, &mut values)
    })
}

fn can_be_true(logic: &Logic, formula: Term, witnesses: &[Term], values: &mut Values<'_>) -> bool {
    let Some((&witness, others)) = witnesses.split_first() else {
        return Evaluator::new(logic, values, MOST_WORK)
            .truth(formula)
            .expect("a formula has a value");
    };
    (-FARTHEST_WITNESS..=FARTHEST_WITNESS).any(|value| {
        values.symbols.insert(witness, value.into());
        can_be_true(logic, formula, others, values)
    })
}

fn spelt(logic: &Logic, term: Term) -> String {
    let operands: String =
        logic.operands(term).iter().map(|&each| format!(" {}", spelt(logic, each))).collect();
    match logic.kind(term) {
        Kind::Symbol(number) => format!("x{number}:{:?}", logic.range(term)),
        kind => format!("({kind:?}{operands})"),
    }
}

#[test]
#[should_panic(expected = "false: ")]
fn a_false_formula_fails() {
    holds(|world| {
        let [a, b] = world.symbols();
        world.logic.at_most(a, b)
    });
}

#[test]
#[should_panic(expected = "no case catches")]
fn a_premise_that_never_holds_fails() {
    holds(|world| {
        let [a, b] = world.symbols();
        let conclusion = world.logic.at_most(a, b);
        world.raw_implies(Term::FALSE, conclusion)
    });
}
