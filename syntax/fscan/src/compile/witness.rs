//! Finds a short input that brings the scanner to a cell of its tables.
//!
//! The search is breadth-first over states with their call stacks. It supposes that any operand
//! of `ELSE` may be the one to succeed, that `?*` stops after any round, and that a variable is 1.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use crate::interner::Interner;
use crate::stacks::{Stack, Stacks};
use crate::tables::{Alphabet, Class, Count, Operation, Procedure, State, Tables};

/// Steps for one search, and for all of them together.
const EFFORT: usize = 300_000;
const TOTAL_EFFORT: usize = 3_000_000;
/// Steps before one character.
const EFFORT_PER_CHARACTER: usize = 200;

pub(super) struct Witnesses<'t> {
    tables: &'t Tables,
    stacks: Stacks<Frame>,
    steps_taken: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    callee: Procedure,
    rounds_left: u64,
    next: State,
}

type Configuration = (Stack, State);

impl<'t> Witnesses<'t> {
    pub fn new(tables: &'t Tables) -> Self {
        Witnesses { tables, stacks: Stacks::new(), steps_taken: 0 }
    }

    /// The classes to consume, from `root`, to be in `goal` with `last` as the next character.
    pub fn find(&mut self, root: State, goal: State, last: Class) -> Option<Vec<Class>> {
        let classes = in_order_of_preference(&self.tables.alphabet);
        let deadline = TOTAL_EFFORT.min(self.steps_taken + EFFORT);
        let mut reached = Interner::from_iter([(Stack::EMPTY, root)]);
        let mut sources = vec![(0, Class::END)];
        let mut at = 0;
        while !self.before(*reached.get_index(at)?, last).iter().any(|&(_, state)| state == goal) {
            for &class in &classes {
                if self.steps_taken > deadline {
                    return None;
                }
                for (stack, state) in self.before(reached[at], class) {
                    let step = self.tables.step(state, class);
                    if step.operation.consumes() && reached.insert((stack, step.next)) {
                        sources.push((at, class));
                    }
                }
            }
            at += 1;
        }
        Some(crate::halting::path_to(at, &sources))
    }

    /// Everywhere that the scanner can get from `start` before it consumes `class`.
    fn before(&mut self, start: Configuration, class: Class) -> FxHashSet<Configuration> {
        let tables = self.tables;
        let mut seen = FxHashSet::default();
        let mut pending = vec![start];
        while let Some((stack, state)) = pending.pop().filter(|_| seen.len() < EFFORT_PER_CHARACTER)
        {
            self.steps_taken += 1;
            if self.recurs_deeply(stack) || !seen.insert((stack, state)) {
                continue;
            }
            let step = tables.step(state, class);
            let next = step.next;
            match step.operation {
                Operation::Fail | Operation::Keep | Operation::Delete => {}
                Operation::Finish => {
                    pending.extend(self.stacks.pop(stack).map(|(below, frame)| {
                        self.round(below, frame.callee, frame.rounds_left, frame.next)
                    }))
                }
                Operation::Call(callee) | Operation::Exactly(callee, Count::Variable(_)) => {
                    pending.push(self.round(stack, callee, 1, next));
                }
                Operation::Exactly(callee, Count::Fixed(rounds)) => {
                    pending.push(self.round(stack, callee, rounds, next));
                }
                Operation::AtMost(callee, _) => {
                    pending.extend([0, 1].map(|rounds| self.round(stack, callee, rounds, next)));
                }
                Operation::Else(choice) => {
                    let operands = tables.choices[choice.index()].iter().take(EFFORT_PER_CHARACTER);
                    pending.extend(operands.map(|&callee| self.round(stack, callee, 1, next)));
                }
                Operation::Emit { .. } | Operation::Screen(_) | Operation::Evaluate(_) => {
                    pending.push((stack, next));
                }
            }
        }
        seen
    }

    /// A third level of recursion reaches nothing that the first two do not.
    fn recurs_deeply(&mut self, stack: Stack) -> bool {
        let frames =
            std::iter::successors(self.stacks.pop(stack), |&(below, _)| self.stacks.pop(below));
        let callees: Vec<_> = frames.map(|(_, frame)| frame.callee).collect();
        self.steps_taken += callees.len() / 8;
        callees.iter().filter(|&callee| *callee == callees[0]).count() > 2
    }

    fn round(
        &mut self,
        stack: Stack,
        callee: Procedure,
        rounds: u64,
        next: State,
    ) -> Configuration {
        let Some(rounds_left) = rounds.checked_sub(1) else { return (stack, next) };
        (self.stacks.push(stack, Frame { callee, rounds_left, next }), self.tables.entry(callee))
    }
}

/// `1` first, so that a variable is what the search supposes; then what is easy to read.
fn in_order_of_preference(alphabet: &Alphabet) -> Vec<Class> {
    let mut named = alphabet.named.clone();
    named.sort_by_key(|&(each, _)| (each != '1', !each.is_alphanumeric(), each.is_whitespace()));
    named.into_iter().map(|(_, class)| class).chain([Class::OTHER]).collect()
}

/// A character of each class.
pub(super) fn spell(alphabet: &Alphabet, classes: &[Class]) -> String {
    let unnamed = ('x'..='z').chain('!'..).find(|&each| !alphabet.names(each));
    let named = |class| alphabet.named.iter().find(|entry| entry.1 == class).map(|entry| entry.0);
    classes.iter().filter_map(|&class| named(class).or(unnamed)).collect()
}
