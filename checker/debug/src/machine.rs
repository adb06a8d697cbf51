//! The reference interpreter with its files, its activations and a history to undo.

use std::collections::VecDeque;
use std::io::Read;
use std::rc::Rc;

use nucleus_axioms::{
    Instruction, Interpreter, Outcome, Overwritten, Part, Point, Progress, Record, RunError, State,
    Undo,
};
use nucleus_compiler::{Assertion, Compiled, Use};
use nucleus_formula::Situation;
use nucleus_formula::decreases::Arrival;
use nucleus_formula::entry::{Dropped, EntryValues, is_constant_in_an_activation};

use crate::activation::Activation;
use crate::settings::{MAX_ENTRY_CELLS, MAX_HISTORY_CELLS, Settings};
use crate::tape::Tapes;

/// The history's memory is counted in overwritten cells, each of which takes this many bytes.
const CELL_BYTES: usize = 16;
/// A copy of an activation, and each measure in it, take about as much memory as this many cells.
const ACTIVATION_WEIGHT: usize = 8;
const MEASURE_WEIGHT: usize = 4;

pub struct Machine<'c> {
    compiled: &'c Compiled,
    settings: Settings,
    interpreter: Interpreter<'c>,
    tapes: Tapes<'c>,
    /// The pending activations, the earliest first. They are shared with the history.
    activations: Vec<Rc<Activation>>,
    /// `:STEP` on entry to each of them.
    entry_steps: Vec<u64>,
    entry_values: EntryValues,
    /// For each variable, whether its `.0` is kept.
    keeps_entry_value: Vec<bool>,
    /// The point before this one in the running activation, unless that has just begun.
    came_from: Option<Point>,
    outcome: Option<Outcome>,
    history: VecDeque<PastStep>,
    /// The sum of the weights of the history's steps.
    weight: usize,
}

/// What one step changed.
struct PastStep {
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
        let variables = compiled.program.variables.iter();
        let mut keeps_entry_value: Vec<_> =
            variables.map(|each| each.cells() <= MAX_ENTRY_CELLS).collect();
        let of_uses = compiled.assertions.uses().iter().map(|each| &each.mentions);
        for mentions in compiled.assertions.all().iter().map(|each| &each.mentions).chain(of_uses) {
            tapes.read.keeps_all |= mentions.read_file;
            tapes.written.keeps_all |= mentions.write_file;
            for part in &mentions.entry {
                if let Part::Variable(variable) = part {
                    keeps_entry_value[variable.index()] = true;
                }
            }
        }
        Machine {
            compiled,
            settings,
            activations: vec![Rc::new(Activation::new(&compiled.program, &interpreter))],
            interpreter,
            tapes,
            entry_steps: vec![0],
            entry_values: EntryValues::default(),
            keeps_entry_value,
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

        let dropped = self.note_entry_values(step, undo.overwritten());
        let (activation, came_from) = (self.activations[depth].clone(), self.came_from);
        let mut weight = undo.overwritten().len() + dropped.len();
        if let Some(revised) = revised {
            weight += ACTIVATION_WEIGHT + MEASURE_WEIGHT * revised.loop_measures.len();
            self.activations[depth] = Rc::new(revised);
        }
        (self.outcome, self.came_from) = (outcome, Some(undo.point()));
        let program = &self.compiled.program;
        match program.instruction(undo.point()) {
            Instruction::Enter(_) => {
                self.activations.push(Rc::new(Activation::new(program, &self.interpreter)));
                self.entry_steps.push(self.interpreter.steps());
                self.came_from = None;
            }
            Instruction::Exit if depth > 0 => {
                self.activations.pop();
                self.entry_steps.pop();
                self.came_from = Some(Point::new(self.interpreter.point().index() - 1));
            }
            Instruction::Read(_) => weight += self.tapes.read.bytes_under_head() / CELL_BYTES,
            Instruction::Write(_) => weight += self.tapes.written.bytes_under_head() / CELL_BYTES,
            _ => {}
        }
        self.remember(PastStep { undo, activation, came_from, dropped, weight: weight as u32 });
        Ok(outcome)
    }

    fn note_entry_values(&mut self, step: u64, cells: &[Overwritten]) -> Box<[Dropped]> {
        let mut dropped = Vec::new();
        for cell in cells.iter().filter(|cell| self.keeps_entry_value[cell.variable.index()]) {
            let change = ((cell.variable, cell.subscript), cell.value.unwrap_or(0));
            self.entry_values.note(change, step, &self.entry_steps, |note| dropped.push(note));
        }
        dropped.into()
    }

    /// The newest step always stays, since watches read it.
    fn remember(&mut self, past: PastStep) {
        self.weight += past.weight as usize;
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
        self.history.push_back(past);
    }

    /// Says whether there was a step to undo.
    pub fn backward(&mut self) -> bool {
        let Some(past) = self.history.pop_back() else { return false };
        self.weight -= past.weight as usize;
        self.interpreter.undo(&past.undo);
        let cells = past.undo.overwritten().iter().map(|cell| (cell.variable, cell.subscript));
        self.entry_values.undo(cells, self.interpreter.steps(), &past.dropped);
        self.entry_steps.truncate(self.interpreter.pending_calls());
        self.entry_steps.push(past.activation.steps);
        self.activations.truncate(self.interpreter.pending_calls());
        self.activations.push(past.activation);
        (self.outcome, self.came_from) = (None, past.came_from);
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

    /// How control came to the present point.
    pub fn arrival(&self) -> Arrival {
        match (self.came_from, self.caller()) {
            (Some(source), _) => Arrival::From(source),
            (None, Some(caller)) => Arrival::Call(caller.procedure),
            (None, None) => Arrival::Start,
        }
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

    pub fn uses_due(&self) -> &'c [Use] {
        let point = self.state().point();
        if self.outcome.is_some() { &[] } else { self.compiled.assertions.uses_at(point) }
    }

    pub fn knows_entry_value(&self, part: Part) -> bool {
        !matches!(part, Part::Variable(variable) if !self.keeps_entry_value[variable.index()])
    }
}

impl Situation for Machine<'_> {
    fn value(&self, part: Part, on_entry: bool, subscript: usize) -> i64 {
        let (state, activation) = (&self.interpreter, self.activation());
        match (part, on_entry && !is_constant_in_an_activation(part)) {
            (Part::Variable(variable), true) => {
                let now = state.cell(variable, subscript);
                self.entry_values.get((variable, subscript as u32), activation.steps, now)
            }
            (Part::Variable(variable), false) => state.cell(variable, subscript),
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
