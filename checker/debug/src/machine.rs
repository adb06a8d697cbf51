//! The reference interpreter with its files, its activations and a history to undo.

use std::collections::VecDeque;
use std::io::Read;
use std::rc::Rc;

use nucleus_axioms::{
    Instruction, Interpreter, Outcome, Overwritten, Part, Point, Progress, Record, RunError, State,
    Undo,
};
use nucleus_compiler::{Assertion, Compiled};
use nucleus_formula::Situation;

use super::activation::Activation;
use super::entry_values::{Dropped, EntryValues};
use super::tape::Tapes;
use super::{MAX_HISTORY_CELLS, Settings};

pub struct Machine<'c> {
    compiled: &'c Compiled,
    settings: Settings,
    interpreter: Interpreter<'c>,
    tapes: Tapes<'c>,
    /// The START procedure's first. They are shared with the history.
    activations: Vec<Rc<Activation>>,
    entry_values: EntryValues,
    came_from: Option<Point>,
    outcome: Option<Outcome>,
    history: VecDeque<Moment>,
    /// The sum of the moments' weights.
    weight: usize,
}

/// What one step changed.
struct Moment {
    undo: Undo,
    activation: Rc<Activation>,
    came_from: Option<Point>,
    dropped: Box<[Dropped]>,
    /// The memory that it holds on to, in cells.
    weight: u32,
}

impl<'c> Machine<'c> {
    pub fn new(compiled: &'c Compiled, settings: Settings, deck: Box<dyn Read + 'c>) -> Self {
        let interpreter = Interpreter::new(&compiled.program, settings.options);
        let mut tapes = Tapes::new(deck, &settings.options);
        for assertion in compiled.assertions.all() {
            tapes.read.keeps_all |= assertion.mentions.read_file;
            tapes.written.keeps_all |= assertion.mentions.write_file;
        }
        Machine {
            compiled,
            settings,
            activations: vec![Rc::new(Activation::new(&compiled.program, &interpreter))],
            interpreter,
            tapes,
            entry_values: EntryValues::new(compiled),
            came_from: None,
            outcome: None,
            history: VecDeque::new(),
            weight: 0,
        }
    }

    pub fn restart(&mut self, deck: Box<dyn Read + 'c>) {
        *self = Machine::new(self.compiled, self.settings, deck);
    }

    /// Takes a step, unless the run has ended or traps. `revised` replaces the current activation.
    pub fn forward(&mut self, revised: Option<Activation>) -> Result<Option<Outcome>, RunError> {
        if self.outcome.is_some() {
            return Ok(self.outcome);
        }
        let (step, depth) = (self.interpreter.steps(), self.interpreter.pending_calls());
        let (progress, undo) = self.interpreter.step_undoably(&mut self.tapes)?;
        let outcome = if let Progress::Ended(outcome) = progress { Some(outcome) } else { None };
        let Some(undo) = undo else { return Ok(outcome) };

        let dropped = self.entry_values.note(step, undo.overwritten(), &self.activations[1..]);
        let (activation, came_from) = (self.activations[depth].clone(), self.came_from);
        let mut weight = undo.overwritten().len() + dropped.len();
        if let Some(revised) = revised {
            weight += 8 + 4 * revised.loop_measures.len();
            self.activations[depth] = Rc::new(revised);
        }
        (self.outcome, self.came_from) = (outcome, Some(undo.point()));
        let program = &self.compiled.program;
        match program.instruction(undo.point()) {
            Instruction::Enter(_) => {
                self.activations.push(Rc::new(Activation::new(program, &self.interpreter)));
                self.came_from = None;
            }
            Instruction::Exit if depth > 0 => {
                self.activations.pop();
                self.came_from = Some(Point::new(self.interpreter.point().index() - 1));
            }
            Instruction::Read(_) => weight += self.tapes.read.bytes_under_head() / 16,
            Instruction::Write(_) => weight += self.tapes.written.bytes_under_head() / 16,
            _ => {}
        }
        self.remember(Moment { undo, activation, came_from, dropped, weight: weight as u32 });
        Ok(outcome)
    }

    /// The newest moment always stays, since watches read it.
    fn remember(&mut self, moment: Moment) {
        self.weight += moment.weight as usize;
        while (self.history.len() >= self.settings.history || self.weight > MAX_HISTORY_CELLS)
            && let Some(oldest) = self.history.pop_front()
        {
            self.weight -= oldest.weight as usize;
            match self.compiled.program.instruction(oldest.undo.point()) {
                Instruction::Read(_) => self.tapes.read.settle(),
                Instruction::Write(_) => self.tapes.written.settle(),
                _ => {}
            }
        }
        self.history.push_back(moment);
    }

    /// Says whether there was a step to undo.
    pub fn backward(&mut self) -> bool {
        let Some(moment) = self.history.pop_back() else { return false };
        self.weight -= moment.weight as usize;
        self.interpreter.undo(&moment.undo);
        self.entry_values.undo(
            self.interpreter.steps(),
            moment.undo.overwritten(),
            &moment.dropped,
        );
        self.activations.truncate(self.interpreter.pending_calls());
        self.activations.push(moment.activation);
        (self.outcome, self.came_from) = (None, moment.came_from);
        self.tapes.read.head = self.interpreter.read_head();
        if self.tapes.written.head > self.interpreter.write_head() {
            self.tapes.written.erase();
        }
        true
    }

    pub fn state(&self) -> &Interpreter<'c> {
        &self.interpreter
    }

    pub fn outcome(&self) -> Option<Outcome> {
        self.outcome
    }

    pub fn history(&self) -> usize {
        self.history.len()
    }

    pub fn last_step(&self) -> Option<(Point, &[Overwritten])> {
        self.history.back().map(|last| (last.undo.point(), last.undo.overwritten()))
    }

    pub fn overwritten(&self) -> &[Overwritten] {
        self.last_step().map_or(&[], |(_, cells)| cells)
    }

    /// The point before this one in the current activation, if it has not just begun.
    pub fn came_from(&self) -> Option<Point> {
        self.came_from
    }

    pub fn activation(&self) -> &Activation {
        &self.activations[self.activations.len() - 1]
    }

    pub fn caller(&self) -> Option<&Activation> {
        self.activations.iter().nth_back(1).map(|caller| &**caller)
    }

    pub fn assertions_due(&self) -> &'c [Assertion] {
        if self.outcome.is_some() { &[] } else { self.compiled.assertions.at(self.state().point()) }
    }

    pub fn knows_entry_value(&self, part: Part) -> bool {
        !matches!(part, Part::Variable(variable) if !self.entry_values.keeps(variable))
    }
}

impl Situation for Machine<'_> {
    fn value(&self, part: Part, on_entry: bool, subscript: usize) -> i64 {
        let (state, activation) = (&self.interpreter, self.activation());
        match (part, on_entry) {
            (Part::Variable(_), true) if state.pending_calls() == 0 => 0,
            (Part::Variable(variable), _) => on_entry
                .then(|| self.entry_values.get((variable, subscript as u32), activation))
                .flatten()
                .unwrap_or_else(|| state.cell(variable, subscript)),
            (Part::Step, true) => activation.steps as i64,
            (Part::Step, false) => state.steps() as i64,
            (Part::ReadHead, true) => activation.read_head as i64,
            (Part::ReadHead, false) => state.read_head() as i64,
            (Part::WriteHead, true) => activation.write_head as i64,
            (Part::WriteHead, false) => state.write_head() as i64,
            (Part::Level, _) => state.pending_calls() as i64 - 1,
            (Part::ReturnPoints, _) => state.return_point(subscript).index() as i64,
        }
    }

    fn read_record(&mut self, number: u64) -> Option<Record<'_>> {
        self.tapes.look_up(number)
    }

    fn written_record(&self, number: u64) -> Option<Record<'_>> {
        self.tapes.written.get(number)
    }
}
