//! Truth values and if-then-else. Every connective is written with `not` and `and`.

use rustc_hash::FxHashSet;

use super::store::Logic;
use super::term::{Kind, Sort, Term};

impl Logic {
    pub fn boolean(&self, value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    pub fn not(&mut self, term: Term) -> Term {
        match self.kind(term) {
            Kind::Boolean(value) => self.boolean(!value),
            Kind::Not => self.operands(term)[0],
            _ => self.intern(Kind::Not, &[term]),
        }
    }

    pub fn and(&mut self, left: Term, right: Term) -> Term {
        match (left, right) {
            (Term::FALSE, _) | (_, Term::FALSE) => Term::FALSE,
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            _ if left == right => left,
            _ if self.are_opposite(left, right) => Term::FALSE,
            _ => self.intern(Kind::And, &[left, right]),
        }
    }

    pub fn or(&mut self, left: Term, right: Term) -> Term {
        let right = self.not(right);
        let left = self.not(left);
        let neither = self.and(left, right);
        self.not(neither)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let premise = self.not(premise);
        self.or(premise, conclusion)
    }

    pub fn conjunction(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(Term::TRUE, |all, each| self.and(all, each))
    }

    pub(super) fn equivalent(&mut self, left: Term, right: Term) -> Term {
        match (left, right) {
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            (Term::FALSE, other) | (other, Term::FALSE) => self.not(other),
            _ if left == right => Term::TRUE,
            _ => self.intern(Kind::Equal, &[left.min(right), left.max(right)]),
        }
    }

    /// If-then-else, between two terms of any one sort.
    pub fn ite(&mut self, test: Term, then: Term, other: Term) -> Term {
        match (test, then, other) {
            (Term::TRUE, ..) => then,
            (Term::FALSE, ..) => other,
            _ if then == other => then,
            _ if *self.kind(test) == Kind::Not => self.ite(self.operands(test)[0], other, then),
            (_, Term::TRUE, _) => self.or(test, other),
            (_, _, Term::FALSE) => self.and(test, then),
            (_, _, Term::TRUE) => self.implies(test, then),
            (_, Term::FALSE, _) => {
                let test = self.not(test);
                self.and(test, other)
            }
            _ => self.intern(Kind::Ite, &[test, then, other]),
        }
    }

    /// An integer as it is, and a truth value as 0 or 1.
    pub fn number(&mut self, term: Term) -> Term {
        match self.sort(term) {
            Sort::Boolean => self.ite(term, Term::ONE, Term::ZERO),
            _ => term,
        }
    }

    /// Joins two conditions that exclude each other. It gives their disjunction, and a test that
    /// is true under the first and false under the second. `p ∧ t` and `p ∧ ¬t` give `p` and `t`.
    pub fn join(&mut self, left: Term, right: Term) -> (Term, Term) {
        let (either, test) = self.tell_apart(left, right);
        let plain = if *self.kind(test) == Kind::Not { self.operands(test)[0] } else { test };
        self.joins.insert(plain, self.size());
        (either, test)
    }

    /// If a join gave this test, a number that is higher for a later join.
    pub(crate) fn join_number(&self, test: Term) -> Option<usize> {
        self.joins.get(&test).copied()
    }

    fn tell_apart(&mut self, left: Term, right: Term) -> (Term, Term) {
        if (self.kind(left), self.kind(right)) == (&Kind::And, &Kind::And) {
            let ([before, test], [other_before, other_test]) =
                (self.parts(left), self.parts(right));
            if before == other_before && self.are_opposite(test, other_test) {
                return (before, test);
            }
        }
        (self.or(left, right), left)
    }

    /// The terms whose conjunction this is, left to right, each once.
    pub fn conjuncts(&self, term: Term) -> Vec<Term> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![term], FxHashSet::default());
        while let Some(term) = pending.pop() {
            match self.kind(term) {
                _ if !seen.insert(term) => {}
                Kind::And => pending.extend(self.operands(term).iter().rev()),
                Kind::Boolean(true) => {}
                _ => found.push(term),
            }
        }
        found
    }

    fn are_opposite(&self, left: Term, right: Term) -> bool {
        let negates = |a, b| *self.kind(a) == Kind::Not && self.operands(a)[0] == b;
        negates(left, right) || negates(right, left)
    }
}
