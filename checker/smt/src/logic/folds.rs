//! Quantifiers and sums over a range.

use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::{Function, Kind, Level, Logic, Sort, Term};

impl Logic {
    /// The body holds for each index from `low` to `high`.
    pub fn forall(&mut self, level: Level, low: Term, high: Term, body: Term) -> Term {
        let is_empty = self.less(high, low);
        let (mut outside, mut inside) = (Term::TRUE, Term::TRUE);
        for conjunct in self.conjuncts(body) {
            match self.at_worst(conjunct, level, low, high) {
                Some(worst) => outside = self.and(outside, worst),
                None => inside = self.and(inside, conjunct),
            }
        }
        if is_empty == Term::TRUE {
            return Term::TRUE;
        }
        if inside != Term::TRUE {
            inside = self.intern(Kind::Forall(level), &[low, high, inside]);
        }
        let outside = self.or(is_empty, outside);
        self.and(outside, inside)
    }

    /// A condition that is constant or a linear bound, such as that on a subscript, holds all
    /// through a range if it holds at the worse end.
    fn at_worst(&mut self, condition: Term, level: Level, low: Term, high: Term) -> Option<Term> {
        if !self.reads(condition, level) {
            return Some(condition);
        }
        let [left, right] =
            (*self.kind(condition) == Kind::AtMost).then(|| self.parts(condition))?;
        let slack = self.subtract(right, left);
        let (factor, rest) = self.as_line(slack, level)?;
        let end = if factor.is_positive() { low } else { high };
        let least = self.linear([(end, factor), (rest, 1.into())], 0.into());
        Some(self.at_most(Term::ZERO, least))
    }

    /// The sum of the body over each index from `low` to `high`. Whatever in the body does not
    /// read the index becomes an argument, so that sums of one shape are one function.
    pub fn sum(&mut self, level: Level, low: Term, high: Term, body: Term) -> Term {
        let is_empty = self.less(high, low);
        if is_empty == Term::TRUE {
            return Term::ZERO;
        }
        if !self.reads(body, level) {
            let past = self.offset(high, 1);
            let count = self.subtract(past, low);
            let total = self.multiply(count, body);
            return self.ite(is_empty, Term::ZERO, total);
        }
        let mut shape = Shape { level, arguments: vec![low, high], made: FxHashMap::default() };
        let template = shape.of(self, body);
        self.apply(Function::Sum(template), &shape.arguments)
    }

    /// The summand of a ground sum at a ground index, or at the index of the spare level.
    pub fn summand(&mut self, sum: Term, index: Term) -> Term {
        let Kind::Apply(Function::Sum(template)) = *self.kind(sum) else { return Term::ZERO };
        let arguments = [&[index], &self.operands(sum)[2..]].concat();
        self.instantiate(template, &arguments)
    }
}

/// Makes the template of a sum's body.
struct Shape {
    level: Level,
    /// The range, then what parameters 1 and up stand for.
    arguments: Vec<Term>,
    /// For a term, and the levels that are bound around it within the sum.
    made: FxHashMap<(Term, u128), Term>,
}

impl Shape {
    fn of(&mut self, logic: &mut Logic, body: Term) -> Term {
        let root = (body, 1 << self.level);
        let mut pending = vec![root];
        while let Some(&(term, bound)) = pending.last() {
            let operands = Shape::operands(logic, term, bound);
            let is_due = |each: &&(Term, u128)| {
                logic.free(each.0) & each.1 != 0 && !self.made.contains_key(each)
            };
            if let Some(&operand) = operands.iter().find(is_due) {
                pending.push(operand);
                continue;
            }
            let made = self.make(logic, term, &operands);
            self.made.insert((term, bound), made);
            pending.pop();
        }
        self.made[&root]
    }

    fn operands(logic: &Logic, term: Term, bound: u128) -> Vec<(Term, u128)> {
        let mut operands: Vec<_> = logic.operands(term).iter().map(|&each| (each, bound)).collect();
        if let Kind::Forall(level) = logic.kind(term) {
            operands[2].1 |= 1 << level;
        }
        operands
    }

    fn make(&mut self, logic: &mut Logic, term: Term, operands: &[(Term, u128)]) -> Term {
        if *logic.kind(term) == Kind::Index(self.level) {
            return logic.parameter(0, Sort::Integer);
        }
        let is_count = *logic.kind(term) == Kind::Ite
            && logic.operands(term)[1..]
                .iter()
                .all(|&each| each == Term::ZERO || each == Term::ONE);
        let mut made = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            made.push(match self.made.get(operand) {
                Some(&template) => template,
                // A count keeps its 0 and 1, which bound it.
                None if is_count && position > 0 => operand.0,
                None => {
                    self.arguments.push(operand.0);
                    logic.parameter(self.arguments.len() - 2, logic.sort(operand.0))
                }
            });
        }
        logic.rebuild(term, &made)
    }
}
