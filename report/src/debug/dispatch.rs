//! Hands each command to the part of the session that obeys it.

use std::ops::ControlFlow;

use nucleus_axioms::Instruction;
use nucleus_debug::Reason;

use super::session::{Problem, Session};
use super::verbs::{self, Verb};

impl Session<'_> {
    /// Says what the user should know before the first command.
    pub fn greet(&mut self, is_interactive: bool) -> Result<(), Problem> {
        if is_interactive {
            writeln!(self.out, "Type `help` for the commands.")?;
        }
        let reads = |each: &Instruction| matches!(each, Instruction::Read(_));
        if self.host.deck_name().is_none() && self.program().instructions.iter().any(reads) {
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

    /// Carries out a line of input, and breaks if it was `quit`.
    pub fn obey(&mut self, line: &str) -> Result<ControlFlow<()>, Problem> {
        match verbs::parse(line)? {
            Some((Verb::Quit, _)) => return Ok(ControlFlow::Break(())),
            Some((verb, operand)) => self.dispatch(verb, operand)?,
            None => {}
        }
        Ok(ControlFlow::Continue(()))
    }

    fn dispatch(&mut self, verb: Verb, operand: &str) -> Result<(), Problem> {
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
        self.debugger.restart(self.host.reopen_deck()?);
        self.begin()
    }

    /// The assumptions about the deck can fail before any step.
    fn begin(&mut self) -> Result<(), Problem> {
        for (assertion, verdict) in self.debugger.verdicts() {
            if let Some(Err(explanation)) = verdict {
                self.say_why(Reason::Failed(assertion, explanation))?;
            }
        }
        for reason in self.debugger.failed_uses() {
            self.say_why(reason)?;
        }
        self.say_where()
    }
}
