//! A grammar, compiled to one transition diagram for each rule.

mod analysis;
mod diagram;
mod ebnf;

use std::ops::Range;

use nucleus_text::{Diagnostic, Span};

/// An LL(1) grammar, ready to parse with.
#[derive(Debug, Default)]
pub struct Grammar {
    pub(crate) terminals: Vec<TerminalData>,
    pub(crate) rules: Vec<RuleData>,
    pub(crate) states: Vec<StateData>,
    pub(crate) arcs: Vec<Arc>,
    /// For each state, a row that gives the arc to take on each terminal and at the end.
    pub(crate) table: Vec<u16>,
}

/// A kind of lexeme: a quoted spelling, or a class such as `name`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terminal(pub(crate) u16);

/// A rule of the grammar, and its diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule(pub(crate) u16);

/// A node of a diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    Terminal(Terminal),
    Rule(Rule),
}

#[derive(Debug)]
pub(crate) struct TerminalData {
    pub name: Box<str>,
    pub is_class: bool,
    /// Goes with the innermost rule that can take it, as `else` does.
    pub binds_nearest: bool,
}

#[derive(Debug)]
pub(crate) struct RuleData {
    pub name: Box<str>,
    pub span: Span,
    pub entry: State,
}

#[derive(Debug)]
pub(crate) struct StateData {
    pub rule: Rule,
    pub is_final: bool,
    pub arcs: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub symbol: Symbol,
    pub target: State,
    /// Where the grammar's text has the symbol.
    pub span: Span,
}

pub(crate) const NO_ARC: u16 = u16::MAX;

impl Grammar {
    /// Compiles a grammar, or says what is wrong with it.
    pub fn from_ebnf(text: &str) -> Result<Grammar, Vec<Diagnostic>> {
        let mut grammar = Grammar::default();
        let bodies = ebnf::read(text, &mut grammar)?;
        for (index, body) in bodies.iter().enumerate() {
            diagram::add(&mut grammar, Rule(index as u16), body).map_err(|error| vec![*error])?;
        }
        grammar.table = analysis::table(&grammar)?;
        Ok(grammar)
    }

    /// The terminal with this quoted spelling or class name.
    pub fn terminal(&self, name: &str) -> Option<Terminal> {
        let index = self.terminals.iter().position(|terminal| *terminal.name == *name)?;
        Some(Terminal(index as u16))
    }

    pub fn terminal_name(&self, terminal: Terminal) -> &str {
        &self.terminals[terminal.index()].name
    }

    /// Every terminal, in the order of their indices.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = Terminal> + use<> {
        (0..self.terminals.len() as u16).map(Terminal)
    }

    pub fn rule(&self, name: &str) -> Option<Rule> {
        self.rules.iter().position(|rule| *rule.name == *name).map(|index| Rule(index as u16))
    }

    pub fn rule_name(&self, rule: Rule) -> &str {
        &self.rules[rule.index()].name
    }

    /// Every rule, in the order of the text, which is that of their indices.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule> + use<> {
        (0..self.rules.len() as u16).map(Rule)
    }

    /// Stands for the end of the text, and for text that is no lexeme. No arc bears it.
    pub(crate) fn end(&self) -> Terminal {
        Terminal(self.terminals.len() as u16)
    }

    pub(crate) fn entry(&self, rule: Rule) -> State {
        self.rules[rule.index()].entry
    }

    pub(crate) fn state(&self, state: State) -> &StateData {
        &self.states[state.index()]
    }

    pub(crate) fn arcs_from(&self, state: State) -> &[Arc] {
        &self.arcs[self.state(state).arcs.clone()]
    }

    /// The arc to take on `next`. Without one, a final state leaves its diagram.
    #[inline]
    pub(crate) fn arc(&self, state: State, next: Terminal) -> Option<&Arc> {
        let row = state.index() * (self.terminals.len() + 1);
        self.arcs.get(usize::from(self.table[row + next.index()]))
    }

    /// "`;`" or "name".
    pub(crate) fn show(&self, terminal: Terminal) -> String {
        match self.terminals.get(terminal.index()) {
            None => "the end of the text".to_owned(),
            Some(data) if data.is_class => data.name.to_string(),
            Some(data) => format!("`{}`", data.name),
        }
    }
}

impl Terminal {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Rule {
    pub(crate) const START: Rule = Rule(0);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl State {
    pub fn index(self) -> usize {
        self.0.into()
    }
}
