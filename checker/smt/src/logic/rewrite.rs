//! Walks over terms, and substitution. None of it recurses, since terms can be as deep as a
//! program is long.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Logic, PARAMETERS};
use super::term::{Function, Kind, Level, Term};

impl Logic {
    /// The terms within these, each after its operands. Only those that `enters` accepts are opened.
    pub fn subterms(&self, roots: &[Term], enters: impl Fn(Term) -> bool) -> Vec<Term> {
        let (mut seen, mut pending) = (FxHashSet::default(), roots.to_vec());
        let mut found = Vec::new();
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                found.push(term);
                if enters(term) {
                    pending.extend(self.operands(term));
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// The template with its parameters filled. The arguments read no index that it binds.
    pub fn instantiate(&mut self, template: Term, arguments: &[Term]) -> Term {
        let enters = |logic: &Logic, term| logic.free(term) & PARAMETERS != 0;
        self.rewrite(template, enters, |logic, term, _| match *logic.kind(term) {
            Kind::Parameter(index, _) => Some(arguments[index as usize]),
            _ => None,
        })
    }

    /// The term with a value for the index of this level. The value reads no other index.
    pub fn substitute(&mut self, term: Term, level: Level, value: Term) -> Term {
        let enters = |logic: &Logic, term| logic.reads(term, level);
        self.rewrite(term, enters, |logic, term, operands| match *logic.kind(term) {
            Kind::Index(own) if own == level => Some(value),
            Kind::Forall(own) if own == level && logic.reads(term, level) => {
                Some(logic.forall(level, operands[0], operands[1], logic.operands(term)[2]))
            }
            _ => None,
        })
    }

    /// The term with one of its parts replaced. Its ground parts are not opened, so that they stay
    /// shared with other terms.
    pub(crate) fn replace(&mut self, root: Term, old: Term, new: Term) -> Term {
        let enters = |logic: &Logic, term| !logic.is_ground(term);
        self.rewrite(root, enters, |_, term, _| (term == old).then_some(new))
    }

    /// The term where a ground test has this value: each `ite` on the test gives way to one arm.
    pub(crate) fn take_branch(&mut self, root: Term, test: Term, value: bool) -> Term {
        let change = |logic: &mut Logic, term, operands: &[Term]| {
            let is_on_test = *logic.kind(term) == Kind::Ite && logic.operands(term)[0] == test;
            is_on_test.then(|| operands[if value { 1 } else { 2 }])
        };
        self.rewrite(root, |_, _| true, change)
    }

    /// Rebuilds a term from the bottom up, opening only the terms that `enters` accepts. `change`
    /// sees each term with its new operands, or none if it is not opened, and may give another.
    pub fn rewrite(
        &mut self,
        root: Term,
        enters: impl Fn(&Logic, Term) -> bool,
        mut change: impl FnMut(&mut Logic, Term, &[Term]) -> Option<Term>,
    ) -> Term {
        let mut made = FxHashMap::default();
        for term in self.subterms(&[root], |term| enters(self, term)) {
            let opened = if enters(self, term) { self.operands(term) } else { &[] };
            let operands: Vec<Term> = opened.iter().map(|each| made[each]).collect();
            let is_same = operands == opened;
            let new = match change(self, term, &operands) {
                Some(new) => new,
                None if is_same => term,
                None => self.rebuild(term, &operands),
            };
            made.insert(term, new);
        }
        made[&root]
    }

    /// A term of the same kind with other operands, simplified.
    pub(crate) fn rebuild(&mut self, term: Term, operands: &[Term]) -> Term {
        match (self.kind(term).clone(), operands) {
            (Kind::Linear(factors, constant), _) => {
                self.linear(operands.iter().copied().zip(factors), constant)
            }
            (Kind::Floor(divisor), &[dividend]) => self.floor(dividend, divisor),
            (Kind::Modulo(divisor), &[dividend]) => self.modulo(dividend, divisor),
            (Kind::AtMost, &[left, right]) => self.at_most(left, right),
            (Kind::Equal, &[left, right]) => self.equal(left, right),
            (Kind::Not, &[operand]) => self.not(operand),
            (Kind::And, &[left, right]) => self.and(left, right),
            (Kind::Ite, &[test, then, other]) => self.ite(test, then, other),
            (Kind::Forall(level), &[low, high, body]) => self.forall(level, low, high, body),
            (Kind::Apply(Function::Multiply), &[left, right]) => self.multiply(left, right),
            (Kind::Apply(Function::Quotient), &[left, right]) => self.quotient(left, right),
            (Kind::Apply(Function::Remainder), &[left, right]) => self.remainder(left, right),
            (kind, _) => self.intern(kind, operands),
        }
    }
}
