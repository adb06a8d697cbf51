//! DeRemer's SLR(1) construction, and the parser that its table drives.

use std::collections::{BTreeMap, BTreeSet};

use crate::productions::{Production, Symbol};

pub const END: Symbol = "⊣";

pub struct Table {
    productions: Vec<Production>,
    /// For each state of the characteristic machine. A nonterminal is shifted after a reduction.
    actions: Vec<BTreeMap<Symbol, Action>>,
    pub conflicts: Vec<(Symbol, Action, Action)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Shift(usize),
    Reduce(usize),
}

/// A production, and how much of its right side has been read.
type Item = (usize, usize);

impl Table {
    /// The first production is the only one of the start symbol, which no other uses.
    pub fn new(productions: Vec<Production>) -> Table {
        let followers = followers(&productions);
        let mut states = vec![closure(&productions, vec![(0, 0)])];
        let (mut actions, mut conflicts) = (Vec::new(), Vec::new());
        while let Some(items) = states.get(actions.len()).cloned() {
            let mut kernels: BTreeMap<Symbol, Vec<Item>> = BTreeMap::new();
            let mut wanted = Vec::new();
            for (number, read) in items {
                let Production { left, right } = &productions[number];
                match right.get(read) {
                    Some(next) => kernels.entry(next).or_default().push((number, read + 1)),
                    None => wanted
                        .extend(followers[left].iter().map(|&next| (next, Action::Reduce(number)))),
                }
            }
            for (next, kernel) in kernels {
                let target = closure(&productions, kernel);
                let known = states.iter().position(|state| *state == target);
                wanted.push((next, Action::Shift(known.unwrap_or(states.len()))));
                states.extend(known.is_none().then_some(target));
            }
            let mut row = BTreeMap::new();
            for (next, action) in wanted {
                conflicts.extend(row.insert(next, action).map(|other| (next, other, action)));
            }
            actions.push(row);
        }
        Table { productions, actions, conflicts }
    }

    /// The index of the first token that cannot come next, if there is one.
    pub fn first_error(&self, tokens: &[&str]) -> Option<usize> {
        let mut stack = vec![0];
        let mut next = 0;
        loop {
            match self.actions[*stack.last()?].get(tokens.get(next).unwrap_or(&END)) {
                None => return Some(next),
                Some(&Action::Shift(state)) => {
                    stack.push(state);
                    next += 1;
                }
                Some(Action::Reduce(0)) => return None,
                Some(&Action::Reduce(number)) => {
                    let Production { left, right } = &self.productions[number];
                    stack.truncate(stack.len() - right.len());
                    let Action::Shift(state) = self.actions[*stack.last()?][left] else {
                        unreachable!()
                    };
                    stack.push(state);
                }
            }
        }
    }
}

fn closure(productions: &[Production], mut pending: Vec<Item>) -> BTreeSet<Item> {
    let mut items = BTreeSet::new();
    while let Some(item @ (number, read)) = pending.pop() {
        if items.insert(item) {
            let next = productions[number].right.get(read);
            let expansions =
                (0..productions.len()).filter(|&other| Some(&productions[other].left) == next);
            pending.extend(expansions.map(|other| (other, 0)));
        }
    }
    items
}

/// The symbols that can follow each symbol, nonterminals left out.
fn followers(productions: &[Production]) -> BTreeMap<Symbol, BTreeSet<Symbol>> {
    let is_terminal = |symbol: &Symbol| productions.iter().all(|each| each.left != *symbol);
    let mut followers = BTreeMap::from([(productions[0].left, BTreeSet::from([END]))]);
    for (number, Production { right, .. }) in productions.iter().enumerate() {
        for read in 1..right.len() {
            let items = closure(productions, vec![(number, read)]).into_iter();
            let first =
                items.map(|(number, read)| productions[number].right[read]).filter(is_terminal);
            followers.entry(right[read - 1]).or_default().extend(first);
        }
    }
    loop {
        let before = followers.clone();
        for Production { left, right } in productions {
            let inherited = before.get(left).into_iter().flatten();
            followers.entry(right[right.len() - 1]).or_default().extend(inherited);
        }
        if followers == before {
            return followers;
        }
    }
}
