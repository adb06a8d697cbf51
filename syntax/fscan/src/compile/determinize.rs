//! Makes the tables by the subset construction (section 3.5).
//!
//! A state is a set of threads: leaves of the automaton at which the procedure may be. On each
//! class, the threads that can go on are chosen, or failing those, the ones that can finish. All
//! chosen threads must want the same operation, or there is a conflict.

use cranelift_entity::EntityRef;
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Leaf, Node, NodeId};
use super::lookahead::{self, Lookahead};
use super::{Checked, MAX_ERRORS, too_many};
use crate::interner::Interner;
use crate::limits;
use crate::tables::{
    Alphabet, Bookmarks, Class, Operation, Procedure, State, Step, StepId, Tables,
};

/// Tables that are yet to be verified, with what messages about them need.
pub(super) struct Code {
    pub tables: Tables,
    /// Where the specification asks for each step.
    pub sources: Vec<Span>,
    /// The procedure that each state is part of.
    pub owners: Vec<Procedure>,
    pub conflicts: Vec<Conflict>,
}

/// A cell in which two operations are due. The tables have the first.
pub(super) struct Conflict {
    pub state: State,
    pub class: Class,
    pub rivals: [(Operation, Span); 2],
}

pub(super) fn generate(automaton: Automaton, alphabet: Alphabet) -> Checked<Code> {
    let mut generator = Generator {
        lookaheads: lookahead::analyze(&automaton, alphabet.width)?,
        visits: vec![0; automaton.nodes.len()],
        automaton: &automaton,
        // The start state has no threads: its row is made apart.
        states: Interner::from_iter([Box::default()]),
        owners: vec![Procedure::default()],
        owner: Procedure::default(),
        successors: FxHashMap::default(),
        steps: Interner::default(),
        sources: Vec::new(),
        conflicts: Vec::new(),
        work: 0,
    };
    let mut entries = Vec::new();
    for (index, &(node, _)) in automaton.entries.iter().enumerate() {
        generator.owner = Procedure::new(index);
        entries.push(generator.state(vec![Thread { ages: Ages::NONE, node }])?.0);
    }
    let mut cells = generator.start_row(alphabet.width);
    let mut takers = vec![Vec::new(); alphabet.width];
    while cells.len() < generator.states.len() * alphabet.width {
        generator.add_row(State::new(cells.len() / alphabet.width), &mut takers, &mut cells)?;
        generator.enforce(cells.len(), limits::TABLE_CELLS, "cells in the tables")?;
    }
    let Generator { steps, sources, owners, conflicts, .. } = generator;
    let tables = Tables {
        alphabet,
        kinds: automaton.kinds.into_iter().collect(),
        variables: automaton.variables,
        entries,
        choices: automaton.choices.into_iter().collect(),
        steps: steps.into_iter().collect(),
        cells,
    };
    Ok(Code { tables, sources, owners, conflicts })
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    ages: Ages,
    node: NodeId,
}

/// The bookmarks, counted from the oldest, at which the alternatives that enclose a thread began.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Ages {
    outermost_first: [u8; limits::NESTED_ACTIONS],
    depth: u8,
}

impl Ages {
    /// The age of an alternative that has taken no step yet, and so has no bookmark.
    const FRESH: u8 = u8::MAX;
    const NONE: Ages = Ages { outermost_first: [Ages::FRESH; limits::NESTED_ACTIONS], depth: 0 };

    fn open(&mut self) -> &mut [u8] {
        &mut self.outermost_first[..self.depth.into()]
    }

    fn pop(&mut self) -> u8 {
        self.depth -= 1;
        std::mem::replace(&mut self.outermost_first[usize::from(self.depth)], Ages::FRESH)
    }
}

/// A bit for each age that a thread has.
fn ages_in(threads: &[Thread]) -> u32 {
    let ages = threads.iter().flat_map(|thread| thread.ages.outermost_first);
    ages.filter(|&age| age != Ages::FRESH).fold(0, |bits, age| bits | 1 << age)
}

struct Generator<'g> {
    automaton: &'g Automaton<'g>,
    lookaheads: Vec<Lookahead>,
    states: Interner<Box<[Thread]>>,
    owners: Vec<Procedure>,
    /// The procedure whose states are being made.
    owner: Procedure,
    /// What `state` has answered.
    successors: FxHashMap<Vec<Thread>, (State, u32)>,
    steps: Interner<Step>,
    sources: Vec<Span>,
    conflicts: Vec<Conflict>,
    /// For each node, the value of `work` when the last search that reached it began.
    visits: Vec<usize>,
    work: usize,
}

impl<'g> Generator<'g> {
    /// `GOAL* EOF`
    fn start_row(&mut self, width: usize) -> Vec<StepId> {
        let (entry, name) = self.automaton.entries[0];
        let cell = |class| {
            let operation = match self.lookaheads[entry.index()].first[class] {
                true => Operation::Call(Procedure::new(0)),
                false if class == Class::END.index() => Operation::Finish,
                false => Operation::Fail,
            };
            self.intern(Step::new(operation, State::START), name)
        };
        (0..width).map(cell).collect()
    }

    /// `takers` has room for the threads that can go on with each class.
    fn add_row(
        &mut self,
        state: State,
        takers: &mut [Vec<Thread>],
        cells: &mut Vec<StepId>,
    ) -> Checked<()> {
        self.owner = self.owners[state.index()];
        takers.iter_mut().for_each(Vec::clear);
        let mut finishers = Vec::new();
        for &thread in &self.states[state.index()] {
            let lookahead = &self.lookaheads[thread.node.index()];
            self.work += 1 + lookahead.first.count_ones(..);
            self.check_work()?;
            lookahead.first.ones().for_each(|class| takers[class].push(thread));
            finishers.extend(lookahead.finishes.then_some(thread));
        }
        let otherwise = self.step(state, Class::END, &finishers)?;
        let mut made = FxHashMap::default();
        for (class, threads) in takers.iter().enumerate() {
            cells.push(match made.get(threads) {
                _ if threads.is_empty() => otherwise,
                Some(&step) => step,
                None => {
                    let step = self.step(state, Class::new(class), threads)?;
                    *made.entry(threads).or_insert(step)
                }
            });
        }
        Ok(())
    }

    fn step(&mut self, state: State, class: Class, chosen: &[Thread]) -> Checked<StepId> {
        let Some(first) = chosen.first().map(|thread| self.leaf(thread)) else {
            return Ok(self.intern(Step::new(Operation::Fail, State::START), Span::default()));
        };
        let operation = first.operation;
        self.note_conflict(state, class, chosen);

        let fresh_age = ages_in(&self.states[state.index()]).count_ones() as u8;
        let mut bookmarks = Bookmarks::default();
        let mut oldest_used = Ages::FRESH;
        let mut moved = Vec::new();
        for thread in chosen.iter().filter(|thread| self.leaf(thread).operation == operation) {
            let mut ages = thread.ages;
            for age in ages.open().iter_mut().filter(|age| **age == Ages::FRESH) {
                (*age, bookmarks.add) = (fresh_age, true);
            }
            if operation.is_action() {
                oldest_used = oldest_used.min(ages.pop());
            }
            moved.push(Thread { ages, node: self.leaf(thread).next });
        }
        let count = fresh_age + u8::from(bookmarks.add);
        self.enforce(count.into(), limits::BOOKMARKS, "places at which one token may have begun")?;
        let (next, live) = match operation {
            Operation::Finish => (State::START, 0),
            _ => self.state(moved)?,
        };
        let from_newest = |age: u8| count - 1 - age;
        for age in (0..count).filter(|age| live >> age & 1 == 0) {
            bookmarks.dropped |= 1 << from_newest(age);
        }
        if operation.is_action() {
            bookmarks.used = from_newest(oldest_used);
        }
        Ok(self.intern(Step { operation, bookmarks, next }, first.span))
    }

    fn note_conflict(&mut self, state: State, class: Class, chosen: &[Thread]) {
        let wish = |thread| (self.leaf(thread).operation, self.leaf(thread).span);
        let first = wish(&chosen[0]);
        if let Some(second) = chosen.iter().map(wish).find(|other| other.0 != first.0)
            && self.conflicts.len() < MAX_ERRORS
            && self.conflicts.iter().all(|known| known.rivals != [first, second])
        {
            self.conflicts.push(Conflict { state, class, rivals: [first, second] });
        }
    }

    /// The state of the leaves that the threads lead to, and a bit for each age that lives on.
    fn state(&mut self, mut threads: Vec<Thread>) -> Checked<(State, u32)> {
        threads.sort_unstable();
        threads.dedup();
        if let Some(&known) = self.successors.get(&threads) {
            return Ok(known);
        }
        let mut leaves = self.leaves(&threads);
        let live = ages_in(&leaves);
        for thread in &mut leaves {
            for age in thread.ages.open().iter_mut().filter(|age| **age != Ages::FRESH) {
                *age = (live & ((1 << *age) - 1)).count_ones() as u8;
            }
        }
        leaves.sort_unstable_by_key(|thread| (self.leaf(thread).span, thread.node));
        let (index, is_new) = self.states.insert_full(leaves.into());
        self.owners.extend(is_new.then_some(self.owner));
        self.successors.insert(threads, (State::new(index), live));
        self.check_work()?;
        self.enforce(self.states.len(), limits::STATES, "states in the tables")?;
        Ok((State::new(index), live))
    }

    /// Where two threads meet, the first, whose alternative began earlier, goes on.
    fn leaves(&mut self, threads: &[Thread]) -> Vec<Thread> {
        self.work += 1;
        let search = self.work;
        let mut pending: Vec<_> = threads.iter().rev().copied().collect();
        let mut leaves = Vec::new();
        while let Some(Thread { ages, node }) = pending.pop() {
            self.work += 3; // A thread that is stored costs more than one that is looked at.
            if std::mem::replace(&mut self.visits[node.index()], search) == search {
                continue;
            }
            match self.automaton.nodes[node.index()] {
                Node::Fork(ref nodes) => {
                    pending.extend(nodes.iter().map(|&node| Thread { ages, node }));
                }
                Node::Begin(node) => {
                    pending.push(Thread { ages: Ages { depth: ages.depth + 1, ..ages }, node });
                }
                Node::Leaf(_) => leaves.push(Thread { ages, node }),
            }
        }
        leaves
    }

    fn leaf(&self, thread: &Thread) -> &'g Leaf<'g> {
        match &self.automaton.nodes[thread.node.index()] {
            Node::Leaf(leaf) => leaf,
            _ => unreachable!("a state holds only leaves"),
        }
    }

    fn intern(&mut self, step: Step, source: Span) -> StepId {
        let (index, is_new) = self.steps.insert_full(step);
        self.sources.extend(is_new.then_some(source));
        StepId::new(index)
    }

    fn check_work(&self) -> Checked<()> {
        self.enforce(self.work, limits::COMPILER_WORK, "steps to make the tables deterministic")
    }

    fn enforce(&self, amount: usize, limit: usize, what: &str) -> Checked<()> {
        let name = self.automaton.entries[self.owner.index()].1;
        if amount > limit { Err(too_many(name, limit, what)) } else { Ok(()) }
    }
}
