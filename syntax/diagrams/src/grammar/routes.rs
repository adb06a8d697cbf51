//! Shortest ways through the diagrams, for recovery and for examples.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;

use super::{Arc, Grammar, Rule, State, Symbol, Terminal};
use crate::bits::Bits;

/// Recovery looks no further than this many states ahead in one diagram.
const MAX_STOPS: usize = 128;

/// The size of a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Length {
    pub lexemes: u32,
    pub rules: u32,
}

/// The states that can be reached from one state of a diagram, nearest first.
#[derive(Debug, Default)]
pub(crate) struct Routes {
    pub stops: Vec<Stop>,
    /// The terminals that can come next at any of them.
    pub first: Bits,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub state: State,
    pub distance: Length,
    /// The stop before, and the arc from it.
    via: Option<(usize, usize)>,
}

/// A step in a derivation.
pub(crate) enum Step {
    Open(Rule),
    Terminal(Terminal),
    Close,
}

impl Grammar {
    pub(crate) fn shortest(&self, symbol: Symbol) -> Length {
        match symbol {
            Symbol::Terminal(_) => Length { lexemes: 1, rules: 0 },
            Symbol::Rule(rule) => {
                self.state(self.entry(rule)).rest + Length { lexemes: 0, rules: 1 }
            }
        }
    }

    /// Derives the shortest text of `symbol`.
    pub(crate) fn derive(&self, symbol: Symbol, mut visit: impl FnMut(Step)) {
        let mut open: Vec<State> = Vec::new();
        let mut next = Some(symbol);
        loop {
            match next {
                Some(Symbol::Terminal(terminal)) => visit(Step::Terminal(terminal)),
                Some(Symbol::Rule(rule)) => {
                    open.push(self.entry(rule));
                    visit(Step::Open(rule));
                }
                None => {
                    open.pop();
                    visit(Step::Close);
                }
            }
            let Some(state) = open.last_mut() else { return };
            next = self.way_out(*state).map(|arc| {
                *state = arc.target;
                arc.symbol
            });
        }
    }

    /// The first arc of the shortest way out of the diagram; `None` at a final state.
    pub(crate) fn way_out(&self, state: State) -> Option<&Arc> {
        self.state(state).way_out.map(|number| &self.arcs[number])
    }

    /// The arcs of the shortest way to one of the stops of `from`.
    pub(crate) fn route(&self, from: State, to: State) -> Vec<&Arc> {
        let stops = &self.routes(from).stops;
        let last = stops.iter().find(|stop| stop.state == to).and_then(|stop| stop.via);
        let backwards = std::iter::successors(last, |&(before, _)| stops[before].via);
        let mut arcs: Vec<_> = backwards.map(|(_, number)| &self.arcs[number]).collect();
        arcs.reverse();
        arcs
    }

    /// The shortest text of `symbol`.
    pub(crate) fn shortest_text(&self, symbol: Symbol) -> Vec<Terminal> {
        let mut text = Vec::new();
        self.derive(symbol, |step| {
            if let Step::Terminal(terminal) = step {
                text.push(terminal);
            }
        });
        text
    }

    /// The shortest text that leads to `state` from the entry of its diagram.
    pub(crate) fn beginning(&self, state: State) -> Vec<Terminal> {
        let route = self.route(self.entry(self.state(state).rule), state);
        route.into_iter().flat_map(|arc| self.shortest_text(arc.symbol)).collect()
    }

    pub(crate) fn routes(&self, from: State) -> &Routes {
        self.state(from).routes.get_or_init(|| {
            let mut routes = Box::<Routes>::default();
            let mut queue = BinaryHeap::from([Reverse((Length::ZERO, from.0, None))]);
            while let Some(Reverse((distance, state, via))) = queue.pop()
                && routes.stops.len() < MAX_STOPS
            {
                let state = State(state);
                if routes.stops.iter().any(|stop| stop.state == state) {
                    continue;
                }
                for number in self.state(state).arcs.clone() {
                    let arc = &self.arcs[number];
                    let via = Some((routes.stops.len(), number));
                    queue.push(Reverse((distance + self.shortest(arc.symbol), arc.target.0, via)));
                }
                routes.first |= self.state(state).first;
                routes.stops.push(Stop { state, distance, via });
            }
            routes
        })
    }
}

impl Length {
    pub const ZERO: Length = Length { lexemes: 0, rules: 0 };
    /// Of a rule that derives no text.
    pub const ENDLESS: Length = Length { lexemes: u32::MAX, rules: u32::MAX };
}

impl Add for Length {
    type Output = Length;

    fn add(self, other: Length) -> Length {
        if self == Length::ENDLESS || other == Length::ENDLESS {
            return Length::ENDLESS;
        }
        let sum = |left: u32, right| left.saturating_add(right).min(u32::MAX - 1);
        Length { lexemes: sum(self.lexemes, other.lexemes), rules: sum(self.rules, other.rules) }
    }
}
