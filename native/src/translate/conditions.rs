//! Conditions, as few tests as will do. All their checks have been made by then, so the tests may
//! come in any order, or be skipped.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use nucleus_analysis::{Interval, arithmetic};
use nucleus_axioms::Operator;

use super::Translator;
use super::arithmetic::Operand;
use crate::region::{Kind, OperationId, Role};

/// A comparison that has not been made yet, so that its opposite costs nothing.
#[derive(Clone, Copy)]
pub struct Test {
    code: IntCC,
    left: Value,
    right: Value,
}

impl Test {
    pub fn of(relation: Operator, left: Value, right: Value) -> Test {
        let code = match relation {
            Operator::Less => IntCC::SignedLessThan,
            Operator::LessOrEqual => IntCC::SignedLessThanOrEqual,
            Operator::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
            Operator::Greater => IntCC::SignedGreaterThan,
            Operator::Equal => IntCC::Equal,
            _ => IntCC::NotEqual,
        };
        Test { code, left, right }
    }

    pub fn opposite(self) -> Test {
        Test { code: self.code.complement(), ..self }
    }
}

/// One of the terms that must all hold.
#[derive(Clone, Copy)]
enum Term {
    Within(Operand, Interval),
    /// A truth value that is in a register.
    Is(Value, bool),
    Other(Test),
}

impl Translator<'_> {
    pub(super) fn truth(&mut self, test: Test) -> Value {
        self.builder.ins().icmp(test.code, test.left, test.right)
    }

    /// One comparison that tells whether a value of this range is allowed.
    pub(super) fn test_within(&mut self, value: Value, range: Interval, allowed: Interval) -> Test {
        if let Some(only) = allowed.constant() {
            Test::of(Operator::Equal, value, self.constant(only))
        } else if range.most <= allowed.most {
            Test::of(Operator::GreaterOrEqual, value, self.constant(allowed.least))
        } else if allowed.least <= range.least {
            Test::of(Operator::LessOrEqual, value, self.constant(allowed.most))
        } else {
            let left = self.minus(value, allowed.least);
            let right = self.constant(allowed.most.wrapping_sub(allowed.least));
            Test { code: IntCC::UnsignedLessThanOrEqual, left, right }
        }
    }

    /// The test of a loop mostly holds, so each of its terms has a jump of its own. The terms of any
    /// other are combined: several jumps would each be harder to predict than the one.
    pub(super) fn branch(&mut self, condition: OperationId, then: Block, otherwise: Block) {
        let (mut tests, wanted) = self.tests(condition);
        let (all, not_all) = if wanted { (then, otherwise) } else { (otherwise, then) };
        let stays = |way| {
            let (region, node) = (self.plan.region, &self.plan.region.nodes[self.node]);
            region.is_within(node.successors[way], node.scope)
        };
        let (stays_then, stays_otherwise) = (stays(0), stays(1));
        let is_first_test = self.plan.region.nodes[self.node].role == Role::FirstTest;
        if stays_then != stays_otherwise || is_first_test {
            for test in tests.drain(..tests.len() - 1) {
                let next = self.builder.create_block();
                let fails = self.truth(test.opposite());
                self.builder.ins().brif(fails, not_all, [], next, []);
                self.continue_in(next);
            }
        }
        // Cranelift lays out the second target of a branch first, which a loop's body should be.
        let falls_to_then = stays_then || !stays_otherwise;
        let (later, first) = if falls_to_then { (otherwise, then) } else { (then, otherwise) };
        let goes_later = self.combine(&tests, later == all);
        self.builder.ins().brif(goes_later, later, [], first, []);
    }

    /// A value that is not zero just when the condition holds.
    pub(super) fn condition(&mut self, condition: OperationId) -> Value {
        let (tests, wanted) = self.tests(condition);
        self.combine(&tests, wanted)
    }

    /// Whether all the tests hold, or else whether any fails.
    fn combine(&mut self, tests: &[Test], all: bool) -> Value {
        let truth =
            |this: &mut Self, test: Test| this.truth(if all { test } else { test.opposite() });
        let first = truth(self, tests[0]);
        tests[1..].iter().fold(first, |so_far, &test| {
            let next = truth(self, test);
            if all {
                self.builder.ins().band(so_far, next)
            } else {
                self.builder.ins().bor(so_far, next)
            }
        })
    }

    /// Tests that all hold just when the condition has the truth value that comes with them.
    fn tests(&mut self, condition: OperationId) -> (Vec<Test>, bool) {
        let operations = &self.plan.region.operations;
        let (mut top, mut wanted) = (condition, true);
        while let Kind::Not(operand) = operations[top].kind {
            (top, wanted) = (operand, !wanted);
        }
        wanted ^= matches!(operations[top].kind, Kind::Binary(Operator::Or, ..));
        let (mut terms, mut pending) = (Vec::new(), vec![(condition, wanted)]);
        while let Some((id, truth)) = pending.pop() {
            match (operations[id].kind, truth) {
                (Kind::Not(operand), _) => pending.push((operand, !truth)),
                (Kind::Binary(Operator::And, x, y), true)
                | (Kind::Binary(Operator::Or, x, y), false) => {
                    pending.extend([(y, truth), (x, truth)]);
                }
                _ if operations[id].constant() == Some(truth.into()) && id != top => {}
                _ => self.add_term(&mut terms, self.term(id, truth)),
            }
        }
        if terms.is_empty() {
            terms.push(Term::Is(self.constant(1), true));
        }
        (terms.into_iter().map(|term| self.test(term)).collect(), wanted)
    }

    fn term(&self, id: OperationId, truth: bool) -> Term {
        let (relation, x, y) = match self.plan.region.operations[id].kind {
            Kind::Binary(relation, x, y) if relation.is_relation() => (relation, x, y),
            _ => return Term::Is(self.value(id), truth),
        };
        let relation = if truth { relation } else { arithmetic::opposite(relation) };
        let (left, right) = (self.operand(x), self.operand(y));
        let allowed = right.range.constant().and_then(|number| related(relation, number));
        match allowed {
            Some(allowed) => Term::Within(left, allowed),
            None => Term::Other(Test::of(relation, left.value, right.value)),
        }
    }

    /// Merges a term with the one before it, if one test can stand for both.
    fn add_term(&mut self, terms: &mut Vec<Term>, new: Term) {
        let merged = match (terms.last(), new) {
            (Some(&Term::Within(first, one)), Term::Within(second, other))
                if first.value == second.value =>
            {
                one.meet(other).map(|both| Term::Within(first, both))
            }
            (Some(&Term::Is(x, true)), Term::Is(y, true)) => {
                Some(Term::Is(self.builder.ins().band(x, y), true))
            }
            (Some(&Term::Is(x, false)), Term::Is(y, false)) => {
                Some(Term::Is(self.builder.ins().bor(x, y), false))
            }
            _ => None,
        };
        terms.truncate(terms.len() - usize::from(merged.is_some()));
        terms.push(merged.unwrap_or(new));
    }

    fn test(&mut self, term: Term) -> Test {
        match term {
            Term::Within(Operand { value, range }, allowed) => {
                self.test_within(value, range, allowed)
            }
            Term::Is(value, true) => Test::of(Operator::NotEqual, value, self.constant(0)),
            Term::Is(value, false) => Test::of(Operator::Equal, value, self.constant(0)),
            Term::Other(test) => test,
        }
    }
}

/// The numbers that stand in a relation to a constant, if they are an interval.
fn related(relation: Operator, number: i64) -> Option<Interval> {
    let (least, most) = match relation {
        Operator::Less => (i64::MIN, number.checked_sub(1)?),
        Operator::LessOrEqual => (i64::MIN, number),
        Operator::GreaterOrEqual => (number, i64::MAX),
        Operator::Greater => (number.checked_add(1)?, i64::MAX),
        Operator::Equal => (number, number),
        _ => return None,
    };
    Some(Interval { least, most })
}
