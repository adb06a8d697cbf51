//! Paths: how they branch and join, what they know, and what assertions ask of them.

use std::collections::{BTreeMap, BinaryHeap};

use nucleus_axioms::Point;
use nucleus_compiler::{Assertion, AssertionId, Content};
use nucleus_smt::logic::Term;

use crate::Claim;
use crate::translate::{Conjunct, Scope, Slot, State, Translator};

/// All the ways to a point, merged.
#[derive(Clone)]
pub(super) struct Path {
    /// The tests that lead here. The guards of paths that are merged exclude each other.
    pub guard: Term,
    pub state: State,
    pub known: Option<FactId>,
}

/// Paths that wait at points, each with the point that it comes from.
pub(super) type Pending = BTreeMap<Point, Vec<(Point, Path)>>;

/// What paths know. Each fact points back to those before it on its path.
#[derive(Default)]
pub(crate) struct Facts(Vec<Fact>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FactId(u32);

/// Where the guard holds, so does this.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub guard: Term,
    pub holds: Term,
    /// The assertion that says so, if it is not true of every run that comes this far.
    pub source: Option<AssertionId>,
    pub before: [Option<FactId>; 2],
}

/// The value that a DECREASES must be below, if any.
pub(super) enum Ceiling<'s> {
    None,
    /// Its own, when its point was last reached.
    Last,
    /// That of the caller, whose entry point and state these are.
    Caller(Point, &'s State),
}

impl FactId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Facts {
    pub fn all(&self) -> &[Fact] {
        &self.0
    }

    /// A fact and those before it, the latest first.
    pub fn leading_to(&self, last: Option<FactId>) -> impl Iterator<Item = &Fact> {
        let mut pending = BinaryHeap::from_iter(last);
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            while pending.peek() == Some(&id) {
                pending.pop();
            }
            pending.extend(self.0[id.index()].before.into_iter().flatten());
            Some(&self.0[id.index()])
        })
    }

    pub(super) fn assume(&mut self, path: &mut Path, holds: Term, source: Option<AssertionId>) {
        if holds != Term::TRUE && path.guard != Term::FALSE {
            let before = [path.known, None];
            path.known = Some(self.add(Fact { guard: path.guard, holds, source, before }));
        }
    }

    fn add(&mut self, fact: Fact) -> FactId {
        self.0.push(fact);
        FactId(self.0.len() as u32 - 1)
    }

    pub(super) fn merge(
        &mut self,
        translator: &mut Translator<'_>,
        mut paths: Vec<Path>,
    ) -> Option<Path> {
        // The latest branch has the latest guards, and is undone first.
        paths.sort_by_key(|path| path.guard);
        paths.into_iter().rev().reduce(|other, mut path| {
            let (guard, test) = translator.logic.join(path.guard, other.guard);
            translator.merge(test, &mut path.state, &other.state);
            if path.known != other.known {
                let (holds, before) = (Term::TRUE, [path.known, other.known]);
                path.known = Some(self.add(Fact { guard, holds, source: None, before }));
            }
            Path { guard, ..path }
        })
    }
}

impl Path {
    /// Sends the path on from a point, to the first of the branches whose condition holds.
    pub fn branch(
        mut self,
        translator: &mut Translator<'_>,
        from: Point,
        branches: &[(Term, Point)],
        pending: &mut Pending,
    ) {
        for &(test, to) in branches {
            let guard = translator.logic.and(self.guard, test);
            let fails = translator.logic.not(test);
            let rest = translator.logic.and(self.guard, fails);
            if guard != Term::FALSE && rest == Term::FALSE {
                return pending.entry(to).or_default().push((from, Path { guard, ..self }));
            } else if guard != Term::FALSE {
                pending.entry(to).or_default().push((from, Path { guard, ..self.clone() }));
            }
            self.guard = rest;
        }
    }
}

/// What the assertion asks of a state; nothing if it is prose. A measure is kept in the state.
pub(super) fn demands(
    translator: &mut Translator<'_>,
    assertion: &Assertion,
    state: &mut State,
    entry: &State,
    ceiling: &Ceiling<'_>,
) -> Vec<Conjunct> {
    let scope = Scope::new(state, entry);
    let measure = match &assertion.content {
        Content::Formula(formula) => return translator.conjuncts(formula, &scope),
        Content::Decreases(measure) => translator.meaning(measure, &scope),
        Content::Prose(_) => return Vec::new(),
    };
    let ceiling = match *ceiling {
        Ceiling::None => None,
        Ceiling::Last => Some(translator.get(state, Slot::Measure(assertion.id))),
        Ceiling::Caller(point, entry) => callers_measure(translator, assertion, point, entry),
    };
    state.set(Slot::Measure(assertion.id), measure.value);
    let logic = &mut translator.logic;
    let falls = ceiling.map_or(Term::TRUE, |ceiling| logic.less(measure.value, ceiling));
    let all = [measure.defined, logic.at_most(Term::ZERO, measure.value), falls];
    all.map(|holds| Conjunct { holds, span: assertion.span, inner_span: None }).into()
}

/// The caller's DECREASES of the same ordinal at its point 0, or else its first.
fn callers_measure(
    translator: &mut Translator<'_>,
    assertion: &Assertion,
    point: Point,
    entry: &State,
) -> Option<Term> {
    let measures = |point| {
        translator.compiled.assertions.at(point).iter().filter_map(|each| match &each.content {
            Content::Decreases(measure) => Some((each.id, measure)),
            _ => None,
        })
    };
    let ordinal = measures(assertion.point).position(|(id, _)| id == assertion.id)?;
    let (_, measure) = measures(point).nth(ordinal).or_else(|| measures(point).next())?;
    Some(translator.meaning(measure, &Scope::new(entry, entry)).value)
}

pub(crate) fn claim_of(assertion: &Assertion) -> Claim {
    match assertion.content {
        Content::Decreases(_) => Claim::Decreases(assertion.id),
        Content::Formula(_) | Content::Prose(_) => Claim::Assertion(assertion.id),
    }
}
