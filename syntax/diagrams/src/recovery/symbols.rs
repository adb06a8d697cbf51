//! What each terminal tells about where the text is, whatever came before.

use crate::grammar::{Grammar, Rule, State, Symbol, Terminal};

/// How many restarts, and how many lost beginnings, one terminal is tried for.
const MAX_CHOICES: usize = 32;
const MAX_LOST_LEXEMES: u32 = 4;

#[derive(Clone, Default)]
pub(super) struct Clues {
    /// The rules of which it is a restart symbol: a keyword that begins a longer phrase.
    pub restarts: Vec<Rule>,
    /// The states inside diagrams that can read it, each with the shortest text that leads there.
    pub beginnings: Vec<(State, Vec<Terminal>)>,
}

/// The clues of each terminal, and of the end.
pub(super) fn clues(grammar: &Grammar) -> Vec<Clues> {
    let mut clues = vec![Clues::default(); grammar.terminals.len() + 1];
    for rule in grammar.rules() {
        let entry = grammar.entry(rule);
        for arc in grammar.arcs_from(entry).iter().filter(|arc| !grammar.may_leave(arc.target)) {
            if matches!(arc.symbol, Symbol::Rule(inner) if !grammar.is_one_lexeme(inner)) {
                continue;
            }
            for index in grammar.first(arc.symbol).iter() {
                let restarts = &mut clues[index].restarts;
                if grammar.is_keyword(Terminal(index as u16)) && restarts.len() < MAX_CHOICES {
                    restarts.push(rule);
                }
            }
        }
        let stops = grammar.routes(entry).stops.iter();
        for stop in stops.filter(|stop| (1..=MAX_LOST_LEXEMES).contains(&stop.distance.lexemes)) {
            let text = grammar.beginning(stop.state);
            for index in grammar.state(stop.state).first.iter() {
                let beginnings = &mut clues[index].beginnings;
                if beginnings.len() < MAX_CHOICES
                    && beginnings.iter().all(|(_, known)| *known != text)
                {
                    beginnings.push((stop.state, text.clone()));
                }
            }
        }
    }
    clues
}
