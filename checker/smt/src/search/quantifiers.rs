//! A false ALL has a witness, and a true one holds at each index that matters.
//!
//! An index matters if it makes a cell, or another application, in the body one that the query has.
//! Unlike a solver's matching, this solves for the index: `A[K + 1]` matches `A[J]`.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Effort, Origin, Search};
use crate::logic::{Function, Interval, Kind, Level, Sort, Term};

/// How many of the goal's witnesses every quantifier is tried at.
const GOAL_WITNESSES: usize = 4;

pub(super) struct Universal {
    pub term: Term,
    pub origin: Origin,
    pub triggers: Option<Vec<Trigger>>,
    pub tried: FxHashSet<Term>,
    /// The instance at each index that has been held against a model.
    pub built: FxHashMap<Term, Term>,
}

impl Universal {
    pub fn new(term: Term, origin: Origin) -> Universal {
        Universal {
            term,
            origin,
            triggers: None,
            tried: FxHashSet::default(),
            built: FxHashMap::default(),
        }
    }
}

pub(super) enum Trigger {
    /// The argument at this position is `factor * index + rest`.
    Argument { function: Function, pattern: Term, position: usize, factor: BigInt, rest: Term },
    /// The body singles out this index, as a store does.
    Index(Term),
}

impl Trigger {
    /// Whether the argument is the index itself.
    pub fn is_plain(&self) -> bool {
        matches!(self, Trigger::Argument { factor, rest: Term::ZERO, .. } if factor.is_one())
    }
}

impl Search<'_> {
    pub(super) fn find_witness(&mut self, quantifier: Term, origin: Origin) {
        let Kind::Forall(level) = *self.logic.kind(quantifier) else { return };
        let [low, high, body] = self.logic.parts(quantifier);
        let witness = self.logic.fresh("witness", Sort::Integer, Interval::ALL);
        self.found.witnesses.push(witness);
        let holds = self.logic.substitute(body, level, witness);
        let (is_in_range, fails) = (self.logic.between(low, witness, high), self.logic.not(holds));
        let (is_false, is_witness) =
            (self.logic.not(quantifier), self.logic.and(is_in_range, fails));
        self.add_if(is_false, is_witness, Origin { is_focus: true, ..origin });
    }

    /// One round. Quantifiers that it uncovers take part in it, but the terms that it makes do not.
    pub(super) fn instantiate(&mut self) {
        self.found.round += 1;
        let most = self.effort.pick([0, 400, 1200, 2000, 10_000]) * self.found.round;
        let mut next = 0;
        while next < self.found.universals.len()
            && self.found.instances < most
            && !self.deadline.has_passed()
        {
            let Universal { term, origin, .. } = self.found.universals[next];
            let Kind::Forall(level) = *self.logic.kind(term) else { return };
            let [low, high, body] = self.logic.parts(term);
            let mut room = self.effort.pick([0, 12, 24, 32, 400]);
            for index in self.indices(next, level) {
                let is_in_range = self.logic.between(low, index, high);
                if room > 0
                    && is_in_range != Term::FALSE
                    && self.found.universals[next].tried.insert(index)
                {
                    (room, self.found.instances) = (room - 1, self.found.instances + 1);
                    let holds = self.logic.substitute(body, level, index);
                    let instance = self.logic.implies(is_in_range, holds);
                    self.add_if(term, instance, Origin { is_focus: true, ..origin });
                }
            }
            next += 1;
        }
    }

    /// Where to try a quantifier, the likeliest first.
    fn indices(&mut self, universal: usize, level: Level) -> Vec<Term> {
        let [low, high, body] = self.logic.parts(self.found.universals[universal].term);
        let triggers = self.found.universals[universal].triggers.take();
        let triggers = triggers.unwrap_or_else(|| self.triggers(body, level));
        let mut matches = Vec::new();
        for trigger in &triggers {
            self.matches(trigger, &mut matches);
        }
        matches.sort_by_key(|&(rank, _)| rank);
        let mut indices: Vec<Term> = matches.into_iter().map(|(_, index)| index).collect();
        if indices.is_empty() || self.effort > Effort::Focused {
            let witnesses = &self.found.witnesses[..self.found.goal_witnesses.min(GOAL_WITNESSES)];
            indices.splice(0..0, witnesses.iter().copied());
        }
        if triggers.is_empty() || self.effort > Effort::Wide {
            indices.extend([low, high]);
        }
        let count = self.logic.gap(low, high).high.and_then(|gap| usize::try_from(gap).ok());
        let few = self.effort.pick([0, 0, 3, 16, 300]);
        let count =
            count.filter(|&gap| gap < few).or((self.effort == Effort::Exhaustive).then_some(24));
        let all: Vec<_> = count
            .into_iter()
            .flat_map(|gap| 0..=gap as i64)
            .map(|step| self.logic.offset(low, step))
            .collect();
        self.found.universals[universal].triggers = Some(triggers);
        [all, indices].concat()
    }

    pub(super) fn triggers(&mut self, body: Term, level: Level) -> Vec<Trigger> {
        let mut triggers = Vec::new();
        for pattern in self.logic.subterms(&[body], |each| self.logic.reads(each, level)) {
            match *self.logic.kind(pattern) {
                _ if !self.logic.reads(pattern, level) => {}
                Kind::Apply(function) => {
                    for (position, argument) in
                        self.logic.operands(pattern).to_vec().into_iter().enumerate()
                    {
                        let line = self.logic.as_line(argument, level);
                        if let Some((factor, rest)) =
                            line.filter(|(_, rest)| self.logic.is_ground(*rest))
                        {
                            triggers.push(Trigger::Argument {
                                function,
                                pattern,
                                position,
                                factor,
                                rest,
                            });
                        }
                    }
                }
                _ => triggers.extend(self.singled_out(pattern, level).map(Trigger::Index)),
            }
        }
        triggers
    }

    /// If the term is an equation that holds at just one index, that index.
    pub(super) fn singled_out(&mut self, term: Term, level: Level) -> Option<Term> {
        let is_equation =
            *self.logic.kind(term) == Kind::Equal && self.logic.reads_only(term, level);
        let [left, right] = is_equation.then(|| self.logic.parts(term))?;
        (self.logic.sort(left) == Sort::Integer).then_some(())?;
        let difference = self.logic.subtract(left, right);
        let (factor, rest) = self.logic.as_line(difference, level)?;
        factor.abs().is_one().then(|| self.logic.linear([(rest, -factor)], 0.into()))
    }

    /// Adds the indices that a trigger gives, each with a rank.
    fn matches(&mut self, trigger: &Trigger, found: &mut Vec<(usize, Term)>) {
        let applications: Vec<Term> = match trigger {
            Trigger::Argument { function, .. } => {
                let known = self.found.applications.get(function).into_iter().flatten();
                let known = known.take_while(|(_, round)| *round < self.found.round);
                known.take(200).map(|&(application, _)| application).collect()
            }
            Trigger::Index(index) => vec![*index],
        };
        for (rank, application) in applications.into_iter().enumerate() {
            found.extend(self.solve(trigger, application).into_iter().map(|index| (rank, index)));
        }
    }

    /// The indices at which a trigger's pattern may be this application.
    pub(super) fn solve(&mut self, trigger: &Trigger, application: Term) -> Vec<Term> {
        let (function, pattern, position, factor, rest) = match trigger {
            Trigger::Argument { function, pattern, position, factor, rest } => {
                (*function, *pattern, *position, factor, *rest)
            }
            Trigger::Index(index) => return vec![*index],
        };
        let logic = &mut *self.logic;
        let (wanted, given) = (logic.operands(pattern), logic.operands(application));
        let clashes =
            |(&a, &b): (&Term, &Term)| a != b && logic.constant(a).and(logic.constant(b)).is_some();
        if wanted.len() != given.len() || wanted.iter().zip(given).any(clashes) {
            return Vec::new();
        }
        // The factors of a product are in no fixed order.
        let values =
            if function == Function::Multiply { given.to_vec() } else { vec![given[position]] };
        if trigger.is_plain() {
            return values;
        }
        let solve = |value| {
            let scaled =
                logic.linear([(value, factor.signum()), (rest, -factor.signum())], 0.into());
            logic.floor(scaled, factor.abs())
        };
        values.into_iter().map(solve).collect()
    }

    /// The ground terms that quantifiers put as bounds on cells: 1 with a lower, -1 with an upper.
    pub(super) fn likely_limits(&self) -> Vec<(Term, i32)> {
        const MOST: usize = 4;
        let logic = &*self.logic;
        let is_cell =
            |term| matches!(logic.kind(term), Kind::Apply(_) | Kind::Ite) && !logic.is_ground(term);
        let mut limits = Vec::new();
        for universal in &self.found.universals {
            for mut bound in logic.conjuncts(logic.operands(universal.term)[2]) {
                let is_strict = *logic.kind(bound) == Kind::Not;
                if is_strict {
                    bound = logic.operands(bound)[0];
                }
                let sign = if is_strict { -1 } else { 1 };
                let limit = match (logic.kind(bound), logic.operands(bound)) {
                    (Kind::AtMost, &[limit, cell]) if is_cell(cell) => (limit, sign),
                    (Kind::AtMost, &[cell, limit]) if is_cell(cell) => (limit, -sign),
                    _ => continue,
                };
                if logic.is_ground(limit.0) && limit.0 != Term::ZERO && !limits.contains(&limit) {
                    limits.push(limit);
                }
            }
        }
        limits.truncate(MOST);
        limits
    }
}
