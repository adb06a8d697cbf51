//! The recovery of the 1985 report: skip to a resynchronisation symbol or a restart symbol.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::machine::{Configuration, Entry, Machine};
use super::symbols::Clues;
use super::{Action, Candidate, Edit};
use crate::grammar::{State, Stop, Symbol, Terminal};

/// How many places in the open diagrams are tried for one symbol.
const MAX_PLACES: usize = 8;
const BASE_COST: f32 = 12.0;
const COST_PER_LEXEME: f32 = 2.0;

/// A recovery that is looking for a symbol to go on with.
pub(super) struct Recovery {
    /// The edit so far, which neither skips nor acts.
    pub edit: Edit,
    /// How a restart symbol enters its diagram.
    pub entry: Entry,
    /// Whether to try supposing that a phrase has lost its beginning.
    pub is_thorough: bool,
    /// Skips of up to the first number are all tried; longer ones, until one is confirmed.
    pub skips: RangeInclusive<usize>,
}

/// A place in an open diagram where a symbol can be read.
#[derive(Clone, Copy)]
struct Place {
    levels: usize,
    action: Action,
    after: Configuration,
    /// How many lexemes must be supposed to get there.
    supposed: u32,
}

impl Recovery {
    /// The confirmed ways of going on. The parser is at `from` after the levels of the edit.
    pub fn propose(
        &self,
        machine: &mut Machine,
        from: Configuration,
        clues: &[Clues],
    ) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let input = machine.input;
        let mut known: FxHashMap<Terminal, Vec<Place>> = FxHashMap::default();

        let remaining = input.lexemes.len() - self.edit.at;
        for skipped in 0..=remaining.min(*self.skips.end()) {
            if (!candidates.is_empty() && skipped > *self.skips.start()) || machine.is_exhausted() {
                break;
            }
            let symbol = input.terminal(self.edit.at + skipped);
            let places = if skipped == remaining {
                &vec![finish(machine, from)]
            } else {
                &*known
                    .entry(symbol)
                    .or_insert_with(|| self.places(machine, from, &clues[symbol.index()], symbol))
            };
            for &Place { levels, action, after, supposed } in places {
                let edit = Edit { skipped, levels: self.edit.levels + levels, action, ..self.edit };
                if machine.survives(after, edit.end(), edit.confirmed_at()) {
                    let base = if edit.seen.is_some() { BASE_COST } else { 0.0 };
                    let cost = base + COST_PER_LEXEME * (supposed as f32 + skipped as f32);
                    candidates.push(Candidate { edit, after, cost });
                }
            }
        }
        candidates
    }

    fn places(
        &self,
        machine: &mut Machine,
        from: Configuration,
        clues: &Clues,
        symbol: Terminal,
    ) -> Vec<Place> {
        let mut places = ahead(machine, from, symbol, None, MAX_PLACES);
        for (inside, text) in clues.beginnings.iter().filter(|_| self.is_thorough) {
            for place in ahead(machine, from, text[0], Some(*inside), 1) {
                if let Ok(after) =
                    text.iter().try_fold(place.after, |now, &next| machine.step(now, next))
                {
                    places.push(Place {
                        after,
                        supposed: place.supposed.saturating_add(text.len() as u32),
                        ..place
                    });
                }
            }
        }
        for &rule in &clues.restarts {
            if let Some(after) = machine.enter(from, rule, self.entry) {
                // A keyword says more of a rule that can begin in no other way.
                let is_sole =
                    machine.input.grammar.first(Symbol::Rule(rule)).iter().nth(1).is_none();
                let supposed = if is_sole { 2 } else { 3 };
                places.push(Place { levels: 0, action: Action::Restart(rule), after, supposed });
            }
        }
        places
    }
}

/// The nearest places ahead in the open diagrams that can read `symbol`.
fn ahead(
    machine: &mut Machine,
    from: Configuration,
    symbol: Terminal,
    inside: Option<State>,
    count: usize,
) -> Vec<Place> {
    let grammar = machine.input.grammar;
    let mut places = Vec::new();
    let (mut level, mut levels, mut supposed) = (Some(from), 0, 0u32);
    while let Some(now) = level
        && places.len() < count
    {
        let routes = grammar.routes(now.state);
        if routes.first.contains(symbol.index()) {
            let reads = |stop: &&Stop| grammar.state(stop.state).first.contains(symbol.index());
            let stops = routes.stops.iter().filter(reads).take(count.min(3));
            places.extend(stops.map(|stop| Place {
                levels,
                action: Action::Resynchronise(stop.state, inside),
                after: now.at(stop.state),
                supposed: supposed.saturating_add(stop.distance.lexemes),
            }));
        }
        supposed = supposed.saturating_add(grammar.state(now.state).rest.lexemes);
        (level, levels) = (machine.below(now), levels + 1);
    }
    places
}

/// At the end of the text, all that can be done is to finish every diagram.
fn finish(machine: &mut Machine, from: Configuration) -> Place {
    let grammar = machine.input.grammar;
    let mut after = from;
    let mut supposed = grammar.state(after.state).rest.lexemes;
    while let Some(below) = machine.below(after) {
        after = below;
        supposed = supposed.saturating_add(grammar.state(after.state).rest.lexemes);
    }
    while let Some(arc) = grammar.way_out(after.state) {
        after = after.at(arc.target);
    }
    Place { levels: machine.depth(from) - 1, action: Action::Finish, after, supposed }
}
