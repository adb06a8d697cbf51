//! The parser without a tree, and with stacks that many readings of the text can share.

use rustc_hash::FxHashMap;

use crate::bits::Bits;
use crate::grammar::{Arc, Grammar, Rule, State, Symbol, Terminal};
use crate::parse::Input;

/// The moves that recovery may make in any text, and the further ones for each lexeme.
const BASE_WORK: usize = 100_000_000;
const WORK_PER_LEXEME: usize = 100;

/// The whole state of a parser. Equal stacks have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Configuration {
    stack: StackId,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct StackId(u32);

const EMPTY: StackId = StackId(0);

/// Why a diagram was entered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    Call,
    /// By a restart symbol, for a phrase that is out of place in an otherwise correct text.
    Detour,
    /// By a restart symbol, with the recovery suspended until the phrase ends.
    Suspension,
}

#[derive(Clone, Copy)]
struct Frame {
    below: Configuration,
    entry: Entry,
    depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    Stuck,
    TooDeep,
    /// The text has ended, and is a sentence.
    Accepted,
    /// Stuck, having left this many diagrams, the last of which resumes a recovery.
    Resumes(usize),
}

pub(super) struct Machine<'a> {
    pub input: Input<'a>,
    frames: Vec<Frame>,
    numbers: FxHashMap<(Configuration, Entry), StackId>,
    /// The moves made so far, by which recovery keeps its time linear.
    work: usize,
}

impl<'a> Machine<'a> {
    pub fn new(input: Input<'a>) -> Machine<'a> {
        let bottom =
            Frame { below: Configuration::start(input.grammar), entry: Entry::Call, depth: 1 };
        Machine { input, frames: vec![bottom], numbers: FxHashMap::default(), work: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > self.work_allowed()
    }

    pub fn is_half_exhausted(&self) -> bool {
        self.work > self.work_allowed() / 2
    }

    fn work_allowed(&self) -> usize {
        BASE_WORK + WORK_PER_LEXEME * self.input.lexemes.len()
    }

    /// Reads the lexeme with this index, or the end of the text.
    pub fn read(&mut self, from: Configuration, index: usize) -> Result<Configuration, Failure> {
        match self.step(from, self.input.terminal(index)) {
            Err(Failure::Accepted) if index < self.input.lexemes.len() => Err(Failure::Stuck),
            outcome => outcome,
        }
    }

    /// Whether the text can be read from `start` up to `end`, or to its own end.
    pub fn survives(&mut self, from: Configuration, start: usize, end: usize) -> bool {
        let outcome = (start..end).try_fold(from, |now, index| self.read(now, index));
        matches!(outcome, Ok(_) | Err(Failure::Accepted))
    }

    pub fn step(
        &mut self,
        mut now: Configuration,
        next: Terminal,
    ) -> Result<Configuration, Failure> {
        let grammar = self.input.grammar;
        let mut failure = Failure::Stuck;
        let depth = self.depth(now);
        loop {
            self.work += 1;
            now = match grammar.arc(now.state, next) {
                Some(&Arc { symbol: Symbol::Terminal(_), target, .. }) => return Ok(now.at(target)),
                Some(&Arc { symbol: Symbol::Rule(rule), target, .. }) => {
                    self.enter(now.at(target), rule, Entry::Call).ok_or(Failure::TooDeep)?
                }
                None if !grammar.state(now.state).is_final => return Err(failure),
                None if now.stack == EMPTY && next == grammar.end() => {
                    return Err(Failure::Accepted);
                }
                None if now.stack == EMPTY => return Err(failure),
                None => {
                    let frame = self.frames[now.stack.0 as usize];
                    if frame.entry == Entry::Suspension {
                        failure = Failure::Resumes(depth - self.depth(frame.below));
                    }
                    frame.below
                }
            };
        }
    }

    /// `None` if that would nest too deeply.
    pub fn enter(
        &mut self,
        below: Configuration,
        rule: Rule,
        entry: Entry,
    ) -> Option<Configuration> {
        let depth = self.depth(below);
        if depth >= self.input.max_depth {
            return None;
        }
        let stack = *self.numbers.entry((below, entry)).or_insert_with(|| {
            // A new frame takes memory, which the limit on work then bounds too.
            self.work += 32;
            self.frames.push(Frame { below, entry, depth: depth as u32 + 1 });
            StackId(self.frames.len() as u32 - 1)
        });
        Some(Configuration { stack, state: self.input.grammar.entry(rule) })
    }

    /// How many diagrams are open.
    pub fn depth(&self, now: Configuration) -> usize {
        self.frames[now.stack.0 as usize].depth as usize
    }

    /// Where the parser goes on when it leaves the innermost diagram.
    pub fn below(&mut self, now: Configuration) -> Option<Configuration> {
        self.work += 1;
        (now.stack != EMPTY).then(|| self.frames[now.stack.0 as usize].below)
    }

    /// The terminals that can come next.
    pub fn legal(&mut self, mut now: Configuration) -> Bits {
        let grammar = self.input.grammar;
        let mut legal = grammar.state(now.state).first;
        while grammar.may_leave(now.state)
            && let Some(below) = self.below(now)
        {
            now = below;
            legal |= grammar.state(now.state).first;
        }
        legal
    }
}

impl Configuration {
    pub fn start(grammar: &Grammar) -> Configuration {
        Configuration { stack: EMPTY, state: grammar.entry(Rule::START) }
    }

    /// The same stack, at another state of the innermost diagram.
    pub fn at(self, state: State) -> Configuration {
        Configuration { state, ..self }
    }
}
