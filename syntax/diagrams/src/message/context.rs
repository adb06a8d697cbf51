//! The history list and the legal list of the 1985 report.

use crate::bits::Bits;
use crate::grammar::{Grammar, State, Symbol, Terminal};
use crate::parse::{Event, Input};

const MAX_RECOGNISED: usize = 6;
/// A rule that can begin with more terminals than this, or that has a title, is named instead.
const MAX_SPELT_OUT: usize = 3;

/// The last symbols that were passed in the innermost open diagram.
pub(super) fn recognised(input: Input, events: &[Event]) -> Vec<String> {
    let mut symbols = Vec::new();
    let (mut depth, mut is_empty) = (0, true);
    for event in events.iter().rev() {
        let symbol = match *event {
            Event::Open(_) if depth == 0 => break,
            Event::Open(rule) => {
                depth -= 1;
                Symbol::Rule(rule)
            }
            Event::Close => {
                depth += 1;
                continue;
            }
            Event::Skipped(_) => continue,
            Event::Lexeme(index) => input.terminal(index as usize).into(),
            Event::Missing(terminal) => terminal.into(),
        };
        is_empty &= matches!(symbol, Symbol::Rule(_));
        if depth > 0 || std::mem::replace(&mut is_empty, true) {
            continue;
        }
        if symbols.len() == MAX_RECOGNISED {
            symbols.push("…".to_owned());
            break;
        }
        let noun = input.grammar.noun(symbol);
        symbols.push(if noun.starts_with('`') { noun } else { format!("<{noun}>") });
    }
    symbols.reverse();
    symbols
}

/// What can come in place of `found`, given the state of each open diagram, innermost first.
pub(super) fn legal(grammar: &Grammar, states: &[State], found: Terminal) -> Vec<String> {
    let mut choices = Vec::new();
    let mut covered = Bits::default();
    let mut add = |symbol: Symbol| {
        let choice = grammar.one(symbol);
        if covered.absorb(grammar.first(symbol)) && !choices.contains(&choice) {
            choices.push(choice);
        }
    };
    let inner = states.iter().take_while(|&&state| grammar.may_leave(state)).count();
    for &state in states.iter().take(inner + 1) {
        let stops = grammar.routes(state).stops.iter();
        let at_once = stops.take_while(|stop| stop.distance.lexemes == 0);
        for arc in at_once.flat_map(|stop| grammar.arcs_from(stop.state)) {
            let first = grammar.first(arc.symbol);
            let has_title = matches!(arc.symbol, Symbol::Rule(rule) if grammar.rules[rule.index()].title.is_some());
            let is_named = has_title || first.iter().count() > MAX_SPELT_OUT;
            if is_named && !goes_by_the_same_name(grammar, arc.symbol, found) {
                add(arc.symbol);
            } else {
                first.iter().for_each(|index| add(Terminal(index as u16).into()));
            }
        }
    }
    if inner == states.len() {
        add(grammar.end().into());
    }
    choices
}

/// Whether `found` alone makes up a rule that messages call what they call `symbol`. Then that name
/// would list as legal the very thing that is refused, as "an operator" does the second `<` of `a < b < c`.
fn goes_by_the_same_name(grammar: &Grammar, symbol: Symbol, found: Terminal) -> bool {
    let mut namesakes =
        grammar.rules().filter(|&rule| grammar.noun(Symbol::Rule(rule)) == grammar.noun(symbol));
    namesakes.any(|rule| {
        grammar.is_one_lexeme(rule) && grammar.first(Symbol::Rule(rule)).contains(found.index())
    })
}
