//! One sitting at the debugger, and what it holds.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};

use nucleus_axioms::{Options, Point, Program};
use nucleus_compiler::{Formula, part_name};
use nucleus_debug::{Debugger, MAX_ENTRY_CELLS, Settings, TriggerId};

use crate::diagnostic;
use crate::graph::wording::{Detail, Wording};
use crate::loaded::Loaded;
use crate::source::Source;

/// A run under the debugger, with the breakpoints that the user has set.
pub struct Session<'a> {
    pub(super) loaded: &'a Loaded,
    pub(super) options: Options,
    pub(super) debugger: Debugger<'a>,
    /// Each break, watch and ignore, in words.
    pub(super) triggers: BTreeMap<TriggerId, String>,
    pub(super) host: &'a dyn Host,
    pub(super) out: &'a mut dyn Write,
}

/// What a session needs from the program that runs it.
pub trait Host {
    /// None if no deck is given.
    fn deck_name(&self) -> Option<String>;

    /// The deck from its first card again, or else why it cannot be had.
    fn reopen_deck(&self) -> Result<Box<dyn Read>, String>;

    /// Whether the user wants the run to stop.
    fn is_interrupted(&self) -> bool;

    /// Whether someone reads the output as it comes, so that it must not wait in a buffer.
    fn is_terminal(&self) -> bool;
}

/// Why a command was not carried out.
pub enum Problem {
    Refused(String),
    /// A message that is already set under the text at fault.
    Quoted(String),
    Output(io::Error),
}

impl From<String> for Problem {
    fn from(message: String) -> Problem {
        Problem::Refused(message)
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Problem {
        Problem::Output(error)
    }
}

impl<'a> Session<'a> {
    pub fn new(
        loaded: &'a Loaded,
        settings: Settings,
        deck: Box<dyn Read>,
        host: &'a dyn Host,
        out: &'a mut dyn Write,
    ) -> Session<'a> {
        let debugger = Debugger::new(&loaded.compiled, settings, deck);
        Session {
            loaded,
            options: settings.options,
            debugger,
            triggers: BTreeMap::new(),
            host,
            out,
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub(super) fn program(&self) -> &'a Program {
        &self.loaded.compiled.program
    }

    /// "MAIN:3, line 12: WHILE I <= 100"
    pub(super) fn describe(&self, point: Point) -> String {
        let statement = Wording::new(self.loaded, Detail::Full).statement(point);
        format!(
            "{}, line {}: {statement}",
            self.program().point_name(point),
            self.loaded.line_of(point)
        )
    }

    /// Reads a formula that is to be evaluated where the run stands.
    pub(super) fn formula(&self, text: &str) -> Result<Formula, Problem> {
        self.formula_at(text, self.debugger.state().point())
    }

    /// Reads a formula in which `:LOC` is this point.
    pub(super) fn formula_at(&self, text: &str, point: Point) -> Result<Formula, Problem> {
        if text.is_empty() {
            return Err("expected a formula".to_owned().into());
        }
        let (formula, mentions) =
            self.loaded.compiled.formula_at(text, point).map_err(|mut error| {
                error.code = "";
                Problem::Quoted(diagnostic::render(&Source::new("formula", text), &error))
            })?;
        match mentions.entry.iter().find(|&&part| !self.debugger.knows_entry_value(part)) {
            Some(&part) => Err(Problem::Refused(format!(
                "{}.0 is not kept: the array has over {MAX_ENTRY_CELLS} cells, and no assertion mentions that",
                part_name(self.program(), part)
            ))),
            None => Ok(formula),
        }
    }
}
