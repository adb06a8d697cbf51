//! Turns a rule into a deterministic diagram, so that alternatives may begin alike.
//!
//! This is the position automaton of Glushkov, followed by the subset construction.

use std::sync::OnceLock;

use nucleus_text::{Diagnostic, Span};

use super::ebnf::Expression;
use super::{Arc, Grammar, Length, Rule, State, StateData, Symbol};
use crate::bits::Bits;

const MAX_STATES: usize = 8000;
const MAX_ARCS: usize = 30_000;
/// The position after the rule's last symbol.
const EXIT: usize = Bits::CAPACITY - 1;

/// One occurrence of a symbol in the rule.
struct Position {
    symbol: Symbol,
    span: Span,
    successors: Bits,
}

#[derive(Default)]
struct Fragment {
    may_be_empty: bool,
    first: Bits,
    last: Bits,
}

pub(super) fn add(
    grammar: &mut Grammar,
    rule: Rule,
    body: &Expression,
) -> Result<(), Box<Diagnostic>> {
    let span = grammar.rules[rule.index()].span;
    let too_large = |message: String| Box::new(Diagnostic::error("out-of-range", span, message));
    let mut positions = Vec::with_capacity(12);
    let whole = fragment(body, &mut positions)
        .ok_or_else(|| too_large(format!("this rule has more than {EXIT} symbols")))?;
    link(&mut positions, whole.last, Bits::of(EXIT));

    let base = grammar.states.len();
    grammar.rules[rule.index()].entry = State(base as u16);
    // A state is the set of positions that may come next.
    let mut subsets = Vec::with_capacity(12);
    subsets.push(if whole.may_be_empty { whole.first | Bits::of(EXIT) } else { whole.first });
    while let Some(&subset) = subsets.get(grammar.states.len() - base) {
        let first_arc = grammar.arcs.len();
        let members = || subset.iter().filter_map(|index| positions.get(index));
        for &Position { symbol, span, .. } in members() {
            if grammar.arcs[first_arc..].iter().any(|arc| arc.symbol == symbol) {
                continue;
            }
            let alike = members().filter(|position| position.symbol == symbol);
            let target = alike.fold(Bits::default(), |all, position| all | position.successors);
            let index = subsets.iter().position(|known| *known == target).unwrap_or_else(|| {
                subsets.push(target);
                subsets.len() - 1
            });
            grammar.arcs.push(Arc { symbol, target: State((base + index) as u16), span });
        }
        let arcs = first_arc..grammar.arcs.len();
        grammar.states.push(StateData {
            rule,
            is_final: subset.contains(EXIT),
            arcs,
            first: Bits::default(),
            rest: Length::ENDLESS,
            way_out: None,
            routes: OnceLock::new(),
        });
        if base + subsets.len() > MAX_STATES || grammar.arcs.len() > MAX_ARCS {
            return Err(too_large(format!(
                "with this rule, the diagrams have more than {MAX_STATES} nodes or {MAX_ARCS} arcs"
            )));
        }
    }
    Ok(())
}

/// Numbers and links the positions of `expression`; `None` if there are too many.
fn fragment(expression: &Expression, positions: &mut Vec<Position>) -> Option<Fragment> {
    let mut whole = Fragment::default();
    match expression {
        &Expression::Symbol(symbol, span) => {
            if positions.len() == EXIT {
                return None;
            }
            whole.first.insert(positions.len());
            whole.last.insert(positions.len());
            positions.push(Position { symbol, span, successors: Bits::default() });
        }
        Expression::Sequence(parts) => {
            whole.may_be_empty = true;
            for part in parts {
                let part = fragment(part, positions)?;
                link(positions, whole.last, part.first);
                if whole.may_be_empty {
                    whole.first |= part.first;
                }
                whole.last = if part.may_be_empty { whole.last | part.last } else { part.last };
                whole.may_be_empty &= part.may_be_empty;
            }
        }
        Expression::Choice(alternatives) => {
            for alternative in alternatives {
                let alternative = fragment(alternative, positions)?;
                whole.may_be_empty |= alternative.may_be_empty;
                whole.first |= alternative.first;
                whole.last |= alternative.last;
            }
        }
        Expression::Optional(inside) | Expression::Repeated(inside) => {
            whole = Fragment { may_be_empty: true, ..fragment(inside, positions)? };
            if let Expression::Repeated(_) = expression {
                link(positions, whole.last, whole.first);
            }
        }
    }
    Some(whole)
}

fn link(positions: &mut [Position], from: Bits, to: Bits) {
    for index in from.iter() {
        positions[index].successors |= to;
    }
}
