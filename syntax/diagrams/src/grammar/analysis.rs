//! What can come next at each state, and which arc each terminal selects.

use super::{Arc, Grammar, Length, NO_ARC, Symbol};
use crate::bits::Bits;

/// Gives each state its first terminals and its shortest way out.
pub(super) fn measure(grammar: &mut Grammar) {
    for state in grammar.states.iter_mut().filter(|state| state.is_final) {
        state.rest = Length::ZERO;
    }
    // Rules mostly use later ones, and arcs lead to later states, so going backwards is quickest.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for index in (0..grammar.states.len()).rev() {
            for number in grammar.states[index].arcs.clone() {
                let arc = grammar.arcs[number];
                let selection = grammar.selection(&arc);
                let rest = grammar.shortest(arc.symbol) + grammar.state(arc.target).rest;
                let state = &mut grammar.states[index];
                changed |= state.first.absorb(selection);
                if rest < state.rest {
                    (state.rest, state.way_out, changed) = (rest, Some(number), true);
                }
            }
        }
    }
}

/// For each rule, the terminals that can come after it.
pub(super) fn followers(grammar: &Grammar) -> Vec<Bits> {
    let mut followers = vec![Bits::default(); grammar.rules.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for arc in &grammar.arcs {
            let Symbol::Rule(rule) = arc.symbol else { continue };
            let target = grammar.state(arc.target);
            let mut after = target.first;
            if grammar.may_leave(arc.target) {
                after |= followers[target.rule.index()];
            }
            changed |= followers[rule.index()].absorb(after);
        }
    }
    followers
}

pub(super) fn table(grammar: &Grammar) -> Vec<u16> {
    let width = grammar.terminals.len() + 1;
    let mut table = vec![NO_ARC; grammar.states.len() * width];
    for (state, row) in grammar.states.iter().zip(table.chunks_mut(width)) {
        if let Some(through_empty_rule) = state.way_out.filter(|_| state.rest.lexemes == 0) {
            row.fill(through_empty_rule as u16);
        }
        for number in state.arcs.clone() {
            for terminal in grammar.selection(&grammar.arcs[number]).iter() {
                row[terminal] = number as u16;
            }
        }
    }
    table
}

impl Grammar {
    pub(crate) fn first(&self, symbol: Symbol) -> Bits {
        match symbol {
            Symbol::Terminal(terminal) => Bits::of(terminal.index()),
            Symbol::Rule(rule) => self.state(self.entry(rule)).first,
        }
    }

    /// The terminals that can come first by way of `arc`, within its diagram.
    pub(super) fn selection(&self, arc: &Arc) -> Bits {
        let first = self.first(arc.symbol);
        if self.may_be_empty(arc.symbol) { first | self.state(arc.target).first } else { first }
    }
}
