//! A grammar, compiled to one transition diagram for each rule.

mod analysis;
mod conflicts;
mod diagram;
mod ebnf;
mod examples;
mod routes;
mod tokens;

use std::ops::Range;
use std::sync::OnceLock;

use nucleus_text::{Diagnostic, Span};

pub(crate) use self::ebnf::Expression;
pub(crate) use self::routes::{Length, Routes, Step, Stop};
use crate::bits::Bits;

/// An LL(1) grammar, ready to parse with.
#[derive(Debug, Default)]
pub struct Grammar {
    pub(crate) terminals: Vec<TerminalData>,
    pub(crate) rules: Vec<RuleData>,
    pub(crate) bodies: Vec<Expression>,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct State(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    Terminal(Terminal),
    Rule(Rule),
}

#[derive(Debug)]
pub(crate) struct TerminalData {
    pub name: Box<str>,
    /// What messages call a class, if not by its name.
    pub title: Option<Box<str>>,
    pub span: Span,
    pub is_class: bool,
    /// Goes with the innermost rule that can take it, as `else` does.
    pub binds_nearest: bool,
}

#[derive(Debug)]
pub(crate) struct RuleData {
    pub name: Box<str>,
    /// What messages call it, if not by its name.
    pub title: Option<Box<str>>,
    pub span: Span,
    pub entry: State,
}

#[derive(Debug)]
pub(crate) struct StateData {
    pub rule: Rule,
    pub is_final: bool,
    pub arcs: Range<usize>,
    /// The terminals that can come next without leaving the diagram.
    pub first: Bits,
    /// The shortest text that finishes the diagram, and its first arc.
    pub rest: Length,
    pub way_out: Option<usize>,
    pub routes: OnceLock<Box<Routes>>,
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
    ///
    /// ```text
    /// token name, number ;            # classes of lexemes
    /// nearest "else" ;                # the innermost rule that can take it does
    /// rule = a "word" [optional] {repeated} (this | that) ;
    /// sum "expression" = ... ;        # what messages call the rule
    /// ```
    ///
    /// The first rule is the start. Alternatives of one rule may begin alike; otherwise the
    /// grammar must be LL(1).
    pub fn from_ebnf(text: &str) -> Result<Grammar, Vec<Diagnostic>> {
        let mut grammar = Grammar::default();
        let bodies = ebnf::read(text, &mut grammar)?;
        for (index, body) in bodies.iter().enumerate() {
            diagram::add(&mut grammar, Rule(index as u16), body).map_err(|error| vec![*error])?;
        }
        grammar.bodies = bodies;
        analysis::measure(&mut grammar);
        conflicts::check(&grammar)?;
        grammar.table = analysis::table(&grammar);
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

    /// Where the grammar's text first has the terminal.
    pub fn terminal_span(&self, terminal: Terminal) -> Span {
        self.terminals[terminal.index()].span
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

    /// Whether the diagram can end here, with no further lexeme.
    pub(crate) fn may_leave(&self, state: State) -> bool {
        self.state(state).rest.lexemes == 0
    }

    pub(crate) fn may_be_empty(&self, symbol: Symbol) -> bool {
        self.shortest(symbol).lexemes == 0
    }

    /// Whether the rule only names a choice of terminals, as of operators.
    pub(crate) fn is_one_lexeme(&self, rule: Rule) -> bool {
        let is_last_terminal = |arc: &Arc| {
            matches!(arc.symbol, Symbol::Terminal(_)) && self.arcs_from(arc.target).is_empty()
        };
        self.arcs_from(self.entry(rule)).iter().all(is_last_terminal)
    }

    pub(crate) fn begins_a_rule(&self, terminal: Terminal) -> bool {
        self.rules.iter().any(|rule| self.state(rule.entry).first.contains(terminal.index()))
    }

    pub(crate) fn is_keyword(&self, terminal: Terminal) -> bool {
        self.spelling(terminal).is_some_and(crate::words::is_word)
    }

    /// The quoted spelling of a terminal that is not a class.
    pub fn spelling(&self, terminal: Terminal) -> Option<&str> {
        self.terminals.get(terminal.index()).filter(|data| !data.is_class).map(|data| &*data.name)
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
