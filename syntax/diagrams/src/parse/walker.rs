//! Walks the diagrams with an explicit stack, and writes the tree.

use std::ops::Range;

use super::{Event, Input};
use crate::grammar::{Arc, Rule, State, Step, Symbol, Terminal};
use crate::recovery::{Action, Edit, Slip};

pub(crate) struct Walker<'a> {
    pub input: Input<'a>,
    pub events: Vec<Event>,
    state: State,
    stack: Vec<Frame>,
    /// The index of the next lexeme.
    next: usize,
    /// The events of the phrases that were parsed from a restart symbol.
    strays: Vec<Range<usize>>,
}

#[derive(Clone, Copy)]
struct Frame {
    /// Where to go on when the diagram above is left.
    state: State,
    /// If a restart symbol opened that diagram, the index of its `Open`.
    stray_from: Option<u32>,
}

pub(super) enum Halt {
    Stuck,
    TooDeep,
}

/// What an edit added to the text.
#[derive(Default)]
pub(crate) struct Supposed<'a> {
    pub symbols: Vec<Symbol>,
    /// Terminals that would do as well as the only symbol.
    pub rivals: Vec<Terminal>,
    /// The tree so far, up to the first symbol, if that symbol ends its diagram.
    pub before_closer: Option<&'a [Event]>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(input: Input<'a>) -> Walker<'a> {
        let mut events = Vec::with_capacity(4 * input.lexemes.len().min(1 << 20));
        events.push(Event::Open(Rule::START));
        let state = input.grammar.entry(Rule::START);
        Walker { input, events, state, stack: Vec::new(), next: 0, strays: Vec::new() }
    }

    pub fn position(&self) -> usize {
        self.next
    }

    /// The innermost open rule.
    pub fn rule(&self) -> Rule {
        self.input.grammar.state(self.state).rule
    }

    /// The state of each open diagram, innermost first.
    fn states(&self) -> impl Iterator<Item = State> {
        std::iter::once(self.state).chain(self.stack.iter().rev().map(|frame| frame.state))
    }

    pub(super) fn read_all(&mut self) -> Result<(), Halt> {
        self.read_to(self.input.lexemes.len())?;
        match self.seek(self.input.grammar.end()) {
            Err(Halt::Stuck) if self.input.grammar.state(self.state).is_final => Ok(()),
            outcome => outcome,
        }
    }

    pub(super) fn read_to(&mut self, end: usize) -> Result<(), Halt> {
        while self.next < end {
            self.seek(self.input.terminal(self.next))?;
            self.events.push(Event::Lexeme(self.next as u32));
            self.next += 1;
        }
        Ok(())
    }

    /// Enters and leaves diagrams up to an arc that bears `terminal`, and takes it.
    #[inline(always)]
    fn seek(&mut self, terminal: Terminal) -> Result<(), Halt> {
        let grammar = self.input.grammar;
        loop {
            match grammar.arc(self.state, terminal) {
                Some(&Arc { symbol: Symbol::Terminal(_), target, .. }) => {
                    self.state = target;
                    return Ok(());
                }
                Some(_) if self.stack.len() + 1 >= self.input.max_depth => {
                    return Err(Halt::TooDeep);
                }
                Some(&Arc { symbol: Symbol::Rule(rule), target, .. }) => {
                    self.enter(rule, Frame { state: target, stray_from: None });
                }
                None if grammar.state(self.state).is_final && self.leave() => {}
                None => return Err(Halt::Stuck),
            }
        }
    }

    #[inline]
    fn enter(&mut self, rule: Rule, frame: Frame) {
        self.events.push(Event::Open(rule));
        self.stack.push(frame);
        self.state = self.input.grammar.entry(rule);
    }

    /// False in the outermost diagram.
    #[inline]
    fn leave(&mut self) -> bool {
        let Some(frame) = self.stack.pop() else { return false };
        self.events.push(Event::Close);
        self.state = frame.state;
        if let Some(start) = frame.stray_from {
            self.strays.push(start as usize..self.events.len());
        }
        true
    }

    /// Reads on to the error at `seen` so that `look` can describe it, and then goes back.
    ///
    /// `look` gets the walker in the diagram that failed, and the states after the last good lexeme.
    pub(super) fn probe<T>(&mut self, seen: usize, look: impl FnOnce(&Self, &[State]) -> T) -> T {
        let (state, stack, next) = (self.state, self.stack.clone(), self.next);
        let (events, strays) = (self.events.len(), self.strays.len());
        let _ = self.read_to(seen);
        let states: Vec<State> = self.states().collect();
        let _ = self.seek(self.input.terminal(seen));
        let sight = look(self, &states);
        (self.state, self.stack, self.next) = (state, stack, next);
        self.events.truncate(events);
        self.strays.truncate(strays);
        sight
    }

    pub(super) fn apply(&mut self, edit: &Edit) -> Supposed<'_> {
        let grammar = self.input.grammar;
        let mut path = Vec::new();
        let mut levels = edit.levels;
        // What is skipped does no harm to a phrase that nothing can continue.
        let mut leaves_finished = |walker: &mut Self, is_bounded: bool| {
            while grammar.arcs_from(walker.state).is_empty()
                && (levels > 0 || !is_bounded)
                && walker.leave()
            {
                levels = levels.saturating_sub(1);
            }
        };
        match edit.action {
            Action::Repair(_, [None, _]) => {
                leaves_finished(self, false);
                self.skip_to(edit.end());
            }
            Action::Repair(_, terminals) => {
                for terminal in terminals.into_iter().flatten() {
                    self.insert(terminal, edit, &mut path);
                }
            }
            Action::Resynchronise(..) | Action::Restart(_) | Action::Finish => {
                leaves_finished(self, true);
                self.skip_to(edit.end());
                for _ in 0..levels {
                    self.finish(&mut path);
                    self.leave();
                }
            }
        }
        match edit.action {
            Action::Repair(..) => {}
            Action::Finish => self.finish(&mut path),
            Action::Resynchronise(state, inside) => {
                for arc in grammar.route(self.state, state) {
                    self.suppose(arc, &mut path);
                }
                for terminal in inside.map_or(Vec::new(), |state| grammar.beginning(state)) {
                    self.insert(terminal, edit, &mut path);
                }
            }
            Action::Restart(rule) => {
                let stray_from = Some(self.events.len() as u32);
                self.enter(rule, Frame { state: self.state, stray_from });
            }
        }
        let closer = path.first().filter(|(_, after, _)| grammar.arcs_from(*after).is_empty());
        Supposed {
            before_closer: closer.map(|&(_, _, event)| &self.events[..event]),
            rivals: Vec::new(),
            symbols: path.into_iter().map(|(symbol, ..)| symbol).collect(),
        }
    }

    /// Reads `terminal` in place of what `edit` has yet to skip.
    fn insert(&mut self, terminal: Terminal, edit: &Edit, path: &mut Path) {
        let _ = self.seek(terminal);
        self.skip_to(edit.end());
        path.push((self.widest(terminal, edit), self.state, self.events.len()));
        self.events.push(Event::Missing(terminal));
    }

    /// What a lexeme of some class stands for: the widest phrase that it would make up alone.
    fn widest(&self, terminal: Terminal, edit: &Edit) -> Symbol {
        let grammar = self.input.grammar;
        let next = self.input.terminal(edit.end()).index();
        let opened = self.events.iter().rev().map_while(|event| match *event {
            Event::Open(rule) if grammar.spelling(terminal).is_none() => Some(rule),
            _ => None,
        });
        let ends = |state| grammar.may_leave(state) && !grammar.state(state).first.contains(next);
        let whole = opened.zip(self.states()).take_while(|&(_, state)| ends(state)).last();
        match (whole, edit.action) {
            (Some((rule, _)), Action::Repair(Slip::Omitted, _)) => Symbol::Rule(rule),
            _ => Symbol::Terminal(terminal),
        }
    }

    fn skip_to(&mut self, end: usize) {
        self.events.extend((self.next..end).map(|index| Event::Skipped(index as u32)));
        self.next = end;
    }

    fn finish(&mut self, path: &mut Path) {
        while let Some(arc) = self.input.grammar.way_out(self.state) {
            self.suppose(arc, path);
        }
    }

    /// Takes `arc` as if the text had the shortest form of its symbol.
    fn suppose(&mut self, arc: &Arc, path: &mut Path) {
        let grammar = self.input.grammar;
        if !grammar.may_be_empty(arc.symbol) {
            path.push((arc.symbol, arc.target, self.events.len()));
        }
        grammar.derive(arc.symbol, |step| {
            self.events.push(match step {
                Step::Open(rule) => Event::Open(rule),
                Step::Terminal(terminal) => Event::Missing(terminal),
                Step::Close => Event::Close,
            });
        });
        self.state = arc.target;
    }

    /// Skips the rest of the text, and finishes every open diagram.
    pub(super) fn abandon(&mut self) {
        let (at, levels) = (self.next, self.stack.len());
        let skipped = self.input.lexemes.len() - at;
        self.apply(&Edit { seen: None, at, skipped, levels, action: Action::Finish });
    }

    /// The tree, in which a phrase parsed out of place is only skipped lexemes.
    pub(super) fn into_events(mut self) -> Vec<Event> {
        self.events.push(Event::Close);
        if self.strays.is_empty() {
            return self.events;
        }
        self.strays.sort_by_key(|stray| stray.start);
        let mut strays = self.strays.iter().peekable();
        let numbered = self.events.into_iter().enumerate();
        let kept = numbered.filter_map(|(index, event)| {
            while strays.next_if(|stray| stray.end <= index).is_some() {}
            match event {
                _ if strays.peek().is_none_or(|stray| index < stray.start) => Some(event),
                Event::Lexeme(lexeme) | Event::Skipped(lexeme) => Some(Event::Skipped(lexeme)),
                _ => None,
            }
        });
        kept.collect()
    }
}

/// Each symbol supposed, the state after it, and the index of its first event.
type Path = Vec<(Symbol, State, usize)>;
