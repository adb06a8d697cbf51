//! The shortest text that brings the parser to a given state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Arc, Grammar, Rule, State, Symbol, Terminal};

/// A longer example loses its beginning.
const MAX_SHOWN: usize = 24;

#[derive(Default)]
pub(super) struct Example<'g> {
    text: Vec<Terminal>,
    /// The arc of an enclosing diagram that can take the terminal asked for.
    pub follower: Option<&'g Arc>,
}

/// A state, and whether the terminal asked for can follow its diagram there.
type Node = (u16, bool);

/// A text that leads to `goal`, where `follower` can come after the diagram of `goal`.
pub(super) fn example(grammar: &Grammar, goal: State, follower: Option<Terminal>) -> Example<'_> {
    let takes =
        |state| follower.is_some_and(|next| grammar.state(state).first.contains(next.index()));
    let slot = |(state, follows): Node| 2 * usize::from(state) + usize::from(follows);
    // How each node was reached: from which node, by which arc, and whether by entering its rule.
    let mut reached: Vec<Option<Option<(Node, usize, bool)>>> =
        vec![None; 2 * grammar.states.len()];
    // A rule that the first never uses begins its own examples.
    let roots = grammar.rules().map(|rule| {
        Reverse((u64::from(rule != Rule::START) << 32, (grammar.entry(rule).0, false), None))
    });
    let mut queue: BinaryHeap<_> = roots.collect();
    while let Some(Reverse((length, node @ (state, follows), via))) = queue.pop() {
        if reached[slot(node)].is_some() {
            continue;
        }
        reached[slot(node)] = Some(via);
        for number in grammar.state(State(state)).arcs.clone() {
            let Arc { symbol, target, .. } = grammar.arcs[number];
            let passed = length + u64::from(grammar.shortest(symbol).lexemes);
            queue.push(Reverse((passed, (target.0, follows), Some((node, number, false)))));
            if let Symbol::Rule(rule) = symbol {
                let follows = takes(target) || (follows && grammar.may_leave(target));
                let inside = (grammar.entry(rule).0, follows);
                queue.push(Reverse((length, inside, Some((node, number, true)))));
            }
        }
    }

    let mut example = Example::default();
    let mut node = (goal.0, follower.is_some());
    while let Some(Some((before, number, entered))) = reached[slot(node)] {
        let arc = &grammar.arcs[number];
        if entered {
            let mut after = grammar.arcs_from(arc.target).iter();
            let outer = follower
                .and_then(|next| after.find(|arc| grammar.selection(arc).contains(next.index())));
            example.follower = example.follower.or(outer);
        } else if example.text.len() <= MAX_SHOWN {
            example.text.splice(..0, grammar.shortest_text(arc.symbol));
        }
        node = before;
    }
    example
}

impl Example<'_> {
    /// "after `if name then`".
    pub fn place(&self, grammar: &Grammar) -> String {
        match self.text.len().checked_sub(MAX_SHOWN + 1) {
            _ if self.text.is_empty() => "at the very beginning".to_owned(),
            None => format!("after `{}`", grammar.phrase(&self.text)),
            Some(cut) => format!("after `… {}`", grammar.phrase(&self.text[cut + 1..])),
        }
    }
}
