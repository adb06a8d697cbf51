//! The recovery of the 1985 report: skip to a resynchronisation symbol or a restart symbol.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::machine::{Configuration, Entry, Machine};
use super::{Action, Candidate, Edit};
use crate::grammar::{Grammar, Rule, Symbol, Terminal};

/// How many places in the open diagrams are tried for one symbol.
const MAX_PLACES: usize = 8;
const BASE_COST: f32 = 9.0;
const COST_PER_LEXEME: f32 = 2.0;

/// A recovery that is looking for a symbol to go on with.
pub(super) struct Recovery {
    /// The edit so far, which neither skips nor acts.
    pub edit: Edit,
    /// Where the parser is after the levels of that edit.
    pub from: Configuration,
    /// How a restart symbol enters its diagram.
    pub entry: Entry,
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

/// For each terminal, the rules that it restarts.
pub(super) struct RestartSymbols(Vec<Vec<Rule>>);

impl RestartSymbols {
    /// A restart symbol is a quoted spelling that begins a diagram of more than one lexeme.
    /// Where it begins several, the text decides between them.
    pub fn new(grammar: &Grammar) -> RestartSymbols {
        let mut rules = vec![Vec::new(); grammar.terminals.len() + 1];
        for rule in grammar.rules() {
            for arc in grammar.arcs_from(grammar.entry(rule)) {
                let is_keyword = |index: &usize| {
                    grammar.spelling(Terminal(*index as u16)).is_some_and(crate::words::is_word)
                };
                let is_one_lexeme = match arc.symbol {
                    Symbol::Terminal(_) => true,
                    Symbol::Rule(inner) => grammar.is_one_lexeme(inner),
                };
                if is_one_lexeme && !grammar.may_leave(arc.target) {
                    for terminal in grammar.first(arc.symbol).iter().filter(is_keyword) {
                        rules[terminal].push(rule);
                    }
                }
            }
        }
        rules.iter_mut().for_each(|rules| rules.truncate(MAX_PLACES));
        RestartSymbols(rules)
    }
}

impl Recovery {
    /// Adds the confirmed ways of going on.
    pub fn propose(
        &self,
        machine: &mut Machine,
        restarts: &RestartSymbols,
        candidates: &mut Vec<Candidate>,
    ) {
        let input = machine.input;
        let mut known: FxHashMap<Terminal, Vec<Place>> = FxHashMap::default();
        let mut found = false;
        let remaining = input.lexemes.len() - self.edit.at;
        for skipped in 0..=remaining.min(*self.skips.end()) {
            if (found && skipped > *self.skips.start()) || machine.is_exhausted() {
                break;
            }
            let symbol = input.terminal(self.edit.at + skipped);
            let places = if skipped == remaining {
                &vec![self.finish(machine)]
            } else {
                &*known.entry(symbol).or_insert_with(|| self.places(machine, restarts, symbol))
            };
            for &Place { levels, action, after, supposed } in places {
                let edit = Edit { skipped, levels: self.edit.levels + levels, action, ..self.edit };
                if machine.survives(after, edit.end(), edit.confirmed_at()) {
                    let base = if edit.seen.is_some() { BASE_COST } else { 0.0 };
                    let cost = base + COST_PER_LEXEME * (supposed as f32 + skipped as f32);
                    candidates.push(Candidate { edit, after, cost });
                    found = true;
                }
            }
        }
    }

    fn places(
        &self,
        machine: &mut Machine,
        restarts: &RestartSymbols,
        symbol: Terminal,
    ) -> Vec<Place> {
        let grammar = machine.input.grammar;
        let mut places = Vec::new();
        let (mut level, mut levels, mut supposed) = (Some(self.from), 0, 0);
        while let Some(now) = level
            && places.len() < MAX_PLACES
        {
            let routes = grammar.routes(now.state);
            if routes.first.contains(symbol.index()) {
                let reads = |state| grammar.state(state).first.contains(symbol.index());
                places.extend(routes.stops.iter().filter(|stop| reads(stop.state)).take(3).map(
                    |stop| Place {
                        levels,
                        action: Action::Resynchronise(stop.state),
                        after: now.at(stop.state),
                        supposed: supposed + stop.distance.lexemes,
                    },
                ));
            }
            supposed = supposed.saturating_add(grammar.state(now.state).rest.lexemes);
            (level, levels) = (machine.below(now), levels + 1);
        }
        for &rule in &restarts.0[symbol.index()] {
            if let Some(after) = machine.enter(self.from, rule, self.entry) {
                places.push(Place { levels: 0, action: Action::Restart(rule), after, supposed: 2 });
            }
        }
        places
    }

    /// At the end of the text, all that can be done is to finish every diagram.
    fn finish(&self, machine: &mut Machine) -> Place {
        let grammar = machine.input.grammar;
        let mut after = self.from;
        let mut supposed = grammar.state(after.state).rest.lexemes;
        while let Some(below) = machine.below(after) {
            after = below;
            supposed = supposed.saturating_add(grammar.state(after.state).rest.lexemes);
        }
        while let Some(arc) = grammar.way_out(after.state) {
            after = after.at(arc.target);
        }
        Place { levels: machine.depth(self.from) - 1, action: Action::Finish, after, supposed }
    }
}
