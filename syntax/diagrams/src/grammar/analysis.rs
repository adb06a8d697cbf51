//! Decides which arc each terminal selects, and finds the conflicts.

use nucleus_text::Diagnostic;

use super::{Grammar, NO_ARC, State, Symbol, Terminal};
use crate::bits::Bits;

pub(super) fn table(grammar: &Grammar) -> Result<Vec<u16>, Vec<Diagnostic>> {
    let count = grammar.states.len();
    let mut first = vec![Bits::default(); count];
    let mut may_leave: Vec<bool> = grammar.states.iter().map(|state| state.is_final).collect();
    let starts = |first: &[Bits], may_leave: &[bool], symbol, target: State| match symbol {
        Symbol::Terminal(terminal) => (Bits::of(Terminal::index(terminal)), false),
        Symbol::Rule(rule) => match grammar.entry(rule).index() {
            entry if may_leave[entry] => {
                (first[entry] | first[target.index()], may_leave[target.index()])
            }
            entry => (first[entry], false),
        },
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for state in (0..count).rev() {
            for arc in grammar.arcs_from(State(state as u16)) {
                let (set, leaves) = starts(&first, &may_leave, arc.symbol, arc.target);
                changed |= first[state].absorb(set) | (leaves && !may_leave[state]);
                may_leave[state] |= leaves;
            }
        }
    }
    let mut follow = vec![Bits::default(); grammar.rules.len()];
    changed = true;
    while std::mem::take(&mut changed) {
        for state in &grammar.states {
            for arc in &grammar.arcs[state.arcs.clone()] {
                if let Symbol::Rule(rule) = arc.symbol {
                    let mut after = first[arc.target.index()];
                    if may_leave[arc.target.index()] {
                        after |= follow[state.rule.index()];
                    }
                    changed |= follow[rule.index()].absorb(after);
                }
            }
        }
    }
    let width = grammar.terminals.len() + 1;
    let mut table = vec![NO_ARC; count * width];
    for (index, (state, row)) in grammar.states.iter().zip(table.chunks_mut(width)).enumerate() {
        let mut taken = Bits::default();
        let mut way_out = NO_ARC;
        for number in state.arcs.clone() {
            let arc = grammar.arcs[number];
            let (set, leaves) = starts(&first, &may_leave, arc.symbol, arc.target);
            let after = if may_leave[index] { follow[state.rule.index()] } else { Bits::default() };
            let dangling = (set & after).iter().find(|&t| !grammar.terminals[t].binds_nearest);
            if let Some(terminal) = (set & taken).iter().next().or(dangling) {
                let terminal = grammar.show(Terminal(terminal as u16));
                let rule = grammar.rule_name(state.rule);
                let message = format!("`{rule}` is not LL(1): {terminal} has two readings here");
                return Err(vec![Diagnostic::error("grammar", arc.span, message)]);
            }
            taken |= set;
            set.iter().for_each(|terminal| row[terminal] = number as u16);
            if leaves && !state.is_final {
                way_out = number as u16;
            }
        }
        if way_out != NO_ARC {
            row.iter_mut().filter(|cell| **cell == NO_ARC).for_each(|cell| *cell = way_out);
        }
    }
    Ok(table)
}
