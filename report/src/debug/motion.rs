//! Moving the run, and saying why and where it stopped.

use std::io;

use nucleus_axioms::{Instruction, Outcome, Record, RunError, VariableId};
use nucleus_debug::{Change, Motion, Reason};

use super::inspect::spell_record;
use super::session::{Problem, Session};
use crate::{diagnostic, explanation, trap};

impl Session<'_> {
    pub(super) fn go(&mut self, motion: Motion, count: u64) -> Result<(), Problem> {
        let state = self.debugger.state();
        let (steps, read, written) = (state.steps(), state.read_head(), state.write_head());
        let reasons = self.repeat(motion, count)?;
        let state = self.debugger.state();
        if let Some(cards) = span_of("card", state.read_head(), read) {
            writeln!(self.out, "put back {cards}")?;
        }
        if let Some(records) = span_of("record", state.write_head(), written) {
            writeln!(self.out, "took back written {records}")?;
        }
        let is_watched = reasons.iter().any(|each| matches!(each, Reason::Changed(..)));
        if state.steps() == steps + 1 && !is_watched {
            self.say_effect()?;
        }
        reasons.into_iter().try_for_each(|reason| self.say_why(reason))?;
        self.say_where()
    }

    fn repeat(&mut self, motion: Motion, count: u64) -> io::Result<Vec<Reason>> {
        let (mut reasons, mut result) = (Vec::new(), Ok(()));
        let (is_seen, glyphs) = (self.host.is_terminal(), self.options.glyphs);
        let mut observer = |written: Option<(u64, Record<'_>)>| {
            if let Some((number, record)) = written {
                result = writeln!(self.out, "wrote {number}: {}", spell_record(record, glyphs))
                    .and_then(|()| if is_seen { self.out.flush() } else { Ok(()) });
            }
            result.is_ok() && !self.host.is_interrupted()
        };
        // `continue 3` passes two stops, and `back 3` undoes three steps whatever lies between.
        let passes = |reason: &Reason| match reason {
            Reason::Ended(_) | Reason::Deck(_) | Reason::Oldest | Reason::Halted => false,
            Reason::Failed(..) | Reason::FailedUse(..) => motion == Motion::Back,
            _ => matches!(motion, Motion::Continue | Motion::Rewind | Motion::Back),
        };
        for _ in 0..count {
            reasons = self.debugger.go(motion, &mut observer);
            if !reasons.iter().all(passes) {
                break;
            }
        }
        result.map(|()| reasons)
    }

    /// What a single step did.
    fn say_effect(&mut self) -> io::Result<()> {
        let Some((point, cells)) = self.debugger.last_step() else { return Ok(()) };
        match (self.program().instruction(point), cells) {
            (Instruction::Read(_), _) => {
                let (number, glyphs) = (self.debugger.state().read_head(), self.options.glyphs);
                let card = self.debugger.read_record(number).unwrap_or(Record::End);
                writeln!(self.out, "read {number}: {}", spell_record(card, glyphs))
            }
            (_, &[cell]) => {
                let new = self.debugger.state().cell(cell.variable, cell.subscript as usize);
                let text = self.change(cell.variable, cell.subscript, cell.value.unwrap_or(0), new);
                writeln!(self.out, "{text}")
            }
            _ => Ok(()),
        }
    }

    fn change(&self, variable: VariableId, subscript: u32, old: i64, new: i64) -> String {
        let variable = self.program().variable(variable);
        let subscript = variable.bound.map_or(String::new(), |_| format!("[{subscript}]"));
        let [old, new] = [old, new].map(|value| variable.ty.spell(value));
        format!("{}{subscript} goes from {old} to {new}", variable.name)
    }

    pub(super) fn say_why(&mut self, reason: Reason) -> io::Result<()> {
        let state = self.debugger.state();
        let text = match reason {
            Reason::Breakpoint(id) => format!("breakpoint {}", id.0),
            Reason::Undecided(id, why) => {
                format!(
                    "breakpoint {}: its condition has no value: {}",
                    id.0,
                    explanation::sentence(&why)
                )
            }
            Reason::Changed(id, Change { variable, subscript, old, new, others, .. }) => {
                let more = if others > 0 { format!(", and {others} more") } else { String::new() };
                format!("watch {}: {}{more}", id.0, self.change(variable, subscript, old, new))
            }
            Reason::Failed(assertion, why) => diagnostic::render(
                &self.loaded.source,
                &explanation::diagnostic(&self.loaded.compiled, assertion, state.steps(), &why),
            ),
            Reason::FailedUse(lemma, why) => diagnostic::render(
                &self.loaded.source,
                &explanation::use_diagnostic(&self.loaded.compiled, lemma, state.steps(), &why),
            ),
            Reason::Ended(Outcome::Trap(kind)) => diagnostic::render(
                &self.loaded.source,
                &trap::describe(self.loaded, &self.options, kind, state),
            ),
            Reason::Deck(RunError::Card(error)) => {
                format!("{}: {error}", self.host.deck_name().unwrap_or_default())
            }
            Reason::Deck(error) => error.to_string(),
            Reason::Oldest if state.steps() == 0 => "this is the start of the run".to_owned(),
            Reason::Oldest => "the history goes back no further; see --history".to_owned(),
            Reason::Halted => "interrupted".to_owned(),
            _ => return Ok(()),
        };
        writeln!(self.out, "{text}")
    }

    pub(super) fn say_where(&mut self) -> Result<(), Problem> {
        let (point, steps) = (self.debugger.state().point(), self.debugger.state().steps());
        let place = self.describe(point);
        match self.debugger.outcome() {
            Some(_) => writeln!(self.out, "[step {steps}] the run has ended at {place}")?,
            None => writeln!(self.out, "[step {steps}] {place}")?,
        }
        Ok(())
    }
}

/// Names the records that a head has moved back over.
fn span_of(noun: &str, head: u64, former: u64) -> Option<String> {
    match former.checked_sub(head)? {
        0 => None,
        1 => Some(format!("{noun} {former}")),
        _ => Some(format!("{noun}s {} to {former}", head + 1)),
    }
}
