//! One sitting at the debugger: what it holds, and which part obeys each command.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::path::Path;

use nucleus_axioms::{Instruction, Options, Point, Program};
use nucleus_checker::debug::{Debugger, MAX_ENTRY_CELLS, Reason, Settings, TriggerId};
use nucleus_compiler::{Formula, part_name};
use nucleus_text::Lines;

use super::verbs::{self, Verb};
use crate::failure::Failure;
use crate::graph::{Detail, Wording};
use crate::input::{self, Source};
use crate::messages::Quoter;
use crate::program::Loaded;

pub struct Session<'a> {
    pub loaded: &'a Loaded,
    pub options: Options,
    pub deck: Option<&'a Path>,
    pub debugger: Debugger<'a>,
    /// Each break, watch and ignore, in words.
    pub triggers: BTreeMap<TriggerId, String>,
    pub lines: Lines<'a>,
    pub quoter: Quoter<'a>,
    pub out: &'a mut dyn Write,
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
        deck: Option<&'a Path>,
        out: &'a mut dyn Write,
    ) -> Result<Session<'a>, Failure> {
        Ok(Session {
            loaded,
            options: settings.options,
            deck,
            debugger: Debugger::new(&loaded.compiled, settings, open(deck)?),
            triggers: BTreeMap::new(),
            lines: Lines::new(&loaded.source.text),
            quoter: Quoter::new(&loaded.source),
            out,
        })
    }

    pub fn greet(&mut self, is_interactive: bool) -> Result<(), Problem> {
        if is_interactive {
            writeln!(self.out, "Type `help` for the commands.")?;
        }
        let reads = |each: &Instruction| matches!(each, Instruction::Read(_));
        if self.deck.is_none() && self.program().instructions.iter().any(reads) {
            writeln!(self.out, "no deck is given, so every READ meets an end of file")?;
        }
        let prose = self.loaded.compiled.assertions.all().iter().filter(|each| each.is_prose());
        match prose.count() {
            0 => {}
            1 => writeln!(self.out, "1 assertion is prose, and is not checked")?,
            count => writeln!(self.out, "{count} assertions are prose, and are not checked")?,
        }
        self.begin()
    }

    pub fn obey(&mut self, verb: Verb, operand: &str) -> Result<(), Problem> {
        match verb {
            Verb::Go(motion) => self.go(motion, verbs::count(operand, 1)?),
            Verb::Restart => self.restart(),
            Verb::Break => self.add_breakpoint(operand),
            Verb::Watch => self.add_watch(operand),
            Verb::Ignore => self.ignore(operand),
            Verb::Delete => self.delete(operand),
            Verb::Breakpoints => self.list_triggers(),
            Verb::Print => self.print(operand),
            Verb::Variables => self.variables(),
            Verb::Assertions => self.assertions(),
            Verb::Stack => self.stack(verbs::count(operand, 20)?),
            Verb::Heads => self.heads(),
            Verb::Cards => self.cards(verbs::count(operand, 3)?),
            Verb::List => self.list(operand),
            Verb::Where => self.say_where(),
            Verb::Help => Ok(verbs::help().try_for_each(|line| writeln!(self.out, "{line}"))?),
            Verb::Quit => Ok(()),
        }
    }

    fn restart(&mut self) -> Result<(), Problem> {
        if let Some(deck) = self.deck.filter(|deck| !deck.is_file()) {
            return Err(format!("{} cannot be read again; try `rewind`", deck.display()).into());
        }
        match open(self.deck) {
            Ok(deck) => self.debugger.restart(deck),
            Err(Failure::Trouble(message)) => return Err(message.into()),
            Err(_) => {}
        }
        self.begin()
    }

    /// The assumptions about the deck can fail before any step.
    fn begin(&mut self) -> Result<(), Problem> {
        for (assertion, verdict) in self.debugger.verdicts() {
            if let Some(Err(explanation)) = verdict {
                self.say_why(Reason::Failed(assertion, explanation))?;
            }
        }
        self.say_where()
    }

    pub fn program(&self) -> &'a Program {
        &self.loaded.compiled.program
    }

    pub fn line_of(&self, point: Point) -> usize {
        self.lines.line(self.loaded.compiled.source_map.span(point).start as usize)
    }

    /// "MAIN:3, line 12: WHILE I <= 100"
    pub fn describe(&self, point: Point) -> String {
        let statement = Wording::new(self.loaded, Detail::Full).statement(point);
        format!("{}, line {}: {statement}", self.program().point_name(point), self.line_of(point))
    }

    pub fn formula(&self, text: &str) -> Result<Formula, Problem> {
        if text.is_empty() {
            return Err("expected a formula".to_owned().into());
        }
        let (formula, mentions) = self.loaded.compiled.formula(text).map_err(|mut error| {
            error.code = "";
            let source = Source { name: "formula".to_owned(), text: text.to_owned() };
            Problem::Quoted(Quoter::new(&source).render(&error))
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

fn open(deck: Option<&Path>) -> Result<Box<dyn Read>, Failure> {
    Ok(match deck {
        Some(path) => input::open(path)?,
        None => Box::new(io::empty()),
    })
}
