//! Paths, and how they branch and join.

use std::collections::BTreeMap;

use nucleus_axioms::Point;
use nucleus_compiler::AssertionId;
use nucleus_smt::logic::Term;

use super::facts::{Fact, FactId, Facts};
use crate::translate::{State, Translator};

/// How many of the latest tests a path remembers, as places at which to split a hard goal.
const REMEMBERED_TESTS: usize = 8;

/// All the ways to a point, merged.
#[derive(Clone)]
pub(super) struct Path {
    /// The tests that lead here. The guards of paths that are merged exclude each other.
    pub guard: Term,
    pub state: State,
    pub known: Option<FactId>,
    /// Where control went from each of the latest IFs and CASEs; `None` if it went several ways.
    pub choices: BTreeMap<Point, Option<Point>>,
}

/// Paths that wait at points, each with the point that it comes from.
pub(super) type Pending = BTreeMap<Point, Vec<(Point, Path)>>;

impl Path {
    pub fn new(guard: Term, state: State) -> Path {
        Path { guard, state, known: None, choices: BTreeMap::new() }
    }

    pub fn assume(&mut self, facts: &mut Facts, holds: Term, source: Option<AssertionId>) {
        if holds != Term::TRUE && self.guard != Term::FALSE {
            let before = [self.known, None];
            self.known = Some(facts.add(Fact { guard: self.guard, holds, source, before }));
        }
    }

    /// The IFs and CASEs whose branches have joined again.
    pub fn joined(&self) -> Vec<Point> {
        self.choices.iter().filter(|(_, to)| to.is_none()).map(|(&from, _)| from).collect()
    }

    /// Sends the path on from a point, to the first of the branches whose condition holds.
    /// Gives each point that it may go to, with the path that goes there.
    pub fn branch(
        mut self,
        translator: &mut Translator<'_>,
        from: Point,
        branches: &[(Term, Point)],
    ) -> Vec<(Point, Path)> {
        let mut paths = Vec::new();
        for &(test, to) in branches {
            let guard = translator.logic.and(self.guard, test);
            let fails = translator.logic.not(test);
            let rest = translator.logic.and(self.guard, fails);
            if branches.len() > 1 {
                self.remember(from, Some(to));
            }
            if guard != Term::FALSE && rest == Term::FALSE {
                paths.push((to, Path { guard, ..self }));
                break;
            } else if guard != Term::FALSE {
                paths.push((to, Path { guard, ..self.clone() }));
            }
            self.guard = rest;
        }
        paths
    }

    /// One path for all of these, or `None` if there is none.
    pub fn merge(
        translator: &mut Translator<'_>,
        facts: &mut Facts,
        mut paths: Vec<Path>,
    ) -> Option<Path> {
        // The latest branch has the latest guards, and is undone first.
        paths.sort_by_key(|path| path.guard);
        paths.into_iter().rev().reduce(|other, mut path| {
            let (guard, test) = translator.logic.join(path.guard, other.guard);
            translator.merge(test, &mut path.state, &other.state);
            if path.known != other.known {
                let (holds, before) = (Term::TRUE, [path.known, other.known]);
                path.known = Some(facts.add(Fact { guard, holds, source: None, before }));
            }
            for (from, to) in other.choices {
                let is_same = path.choices.get(&from).is_none_or(|&own| own == to);
                path.remember(from, to.filter(|_| is_same));
            }
            Path { guard, ..path }
        })
    }

    fn remember(&mut self, from: Point, to: Option<Point>) {
        self.choices.insert(from, to);
        if self.choices.len() > REMEMBERED_TESTS {
            self.choices.pop_first();
        }
    }
}
