//! A short run on the reference interpreter, and copies of its state that are cheap to keep.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use nucleus_axioms::{
    Files, Instruction, Interpreter, Part, Program, Progress, Record, RunError, State, Stepper,
    VariableId,
};
use nucleus_compiler::Version;
use rustc_hash::{FxHashMap, FxHasher};

use super::decks::{Card, Deck};
use super::{Failure, Sample};
use crate::problem::Problem;
use crate::sites::Site;

pub struct Machine<'p> {
    program: &'p Program,
    pub interpreter: Interpreter<'p>,
    pub records: Records,
    pub trap: Option<Failure>,
    most_steps: u64,
}

/// The two files. `None` is an end-of-file record.
#[derive(Default)]
pub struct Records {
    pub read: Vec<Option<Card>>,
    pub written: Vec<Option<Card>>,
    read_head: usize,
}

/// The state of the machine. Copies share each array until it is altered.
#[derive(Clone)]
pub struct Snapshot {
    scalars: Vec<i64>,
    /// The cells that have been set.
    arrays: Vec<Rc<FxHashMap<u32, i64>>>,
    steps: i64,
    read_head: i64,
    write_head: i64,
    level: i64,
}

impl<'p> Machine<'p> {
    pub fn new(problem: &Problem<'p>, deck: &Deck) -> Machine<'p> {
        Machine {
            program: problem.program,
            interpreter: Interpreter::new(problem.program, *problem.options),
            records: Records::of(deck),
            trap: None,
            most_steps: deck.most_steps,
        }
    }

    /// `None` once the run has ended, or has had its steps.
    pub fn step(&mut self) -> Option<Progress> {
        match self.interpreter.step(&mut self.records).ok()? {
            Progress::Ended(outcome) => {
                self.trap = outcome.trap().map(|trap| (self.interpreter.point(), Some(trap)));
                None
            }
            progress => (self.interpreter.steps() < self.most_steps).then_some(progress),
        }
    }

    /// Takes a step, keeps the snapshot up to date, and says whether the run goes on.
    pub fn step_with(&mut self, snapshot: &mut Snapshot) -> bool {
        let instruction = self.program.instruction(self.interpreter.point());
        let Some(Progress::Went { assigned, .. }) = self.step() else { return false };
        if let Some(cell) = assigned {
            self.copy(cell.variable, cell.subscript, snapshot);
        }
        if let Instruction::Read(array) = *instruction {
            let columns = self.records.read.iter().flatten().next().map_or(0, |card| card.len());
            let last = self.program.variable(array).bound.unwrap_or(0).min(columns as u32);
            (0..=last).for_each(|column| self.copy(array, column, snapshot));
        }
        snapshot.steps = self.interpreter.steps() as i64;
        snapshot.read_head = self.interpreter.read_head() as i64;
        snapshot.write_head = self.interpreter.write_head() as i64;
        snapshot.level = self.interpreter.pending_calls() as i64 - 1;
        true
    }

    fn copy(&self, variable: VariableId, subscript: u32, snapshot: &mut Snapshot) {
        let value = self.interpreter.cell(variable, subscript as usize);
        if self.program.variable(variable).bound.is_some() {
            Rc::make_mut(&mut snapshot.arrays[variable.index()]).insert(subscript, value);
        } else {
            snapshot.scalars[variable.index()] = value;
        }
    }
}

impl Records {
    pub fn of(deck: &Deck) -> Records {
        Records { read: deck.cards.clone(), ..Records::default() }
    }
}

impl Files for Records {
    fn read(&mut self) -> Result<Record<'_>, RunError> {
        self.read_head += 1;
        let card = self.read.get(self.read_head - 1).and_then(Option::as_deref);
        Ok(card.map_or(Record::End, Record::Card))
    }

    fn write(&mut self, record: Record<'_>) -> Result<(), RunError> {
        self.written.push(if let Record::Card(card) = record { Some(card.into()) } else { None });
        Ok(())
    }
}

impl Snapshot {
    pub fn initial(program: &Program) -> Snapshot {
        let (count, empty) = (program.variables.len(), Rc::default());
        let (scalars, arrays) = (vec![0; count], vec![empty; count]);
        Snapshot { scalars, arrays, steps: 0, read_head: 0, write_head: 0, level: -1 }
    }

    /// The value of a simple part. `:RTNPT` is not kept.
    pub fn scalar(&self, part: Part) -> Option<i64> {
        Some(match part {
            Part::Variable(id) => self.scalars[id.index()],
            Part::Step => self.steps,
            Part::ReadHead => self.read_head,
            Part::WriteHead => self.write_head,
            Part::Level => self.level,
            Part::ReturnPoints => return None,
        })
    }

    pub fn cell(&self, array: VariableId, subscript: u32) -> i64 {
        self.arrays[array.index()].get(&subscript).copied().unwrap_or(0)
    }
}

impl Sample {
    pub(super) fn state(&self, version: Version) -> &Snapshot {
        if version == Version::Entry { &self.entry } else { &self.now }
    }
}

/// The same for samples that a guess at this site can hardly tell apart.
pub fn fingerprint(site: &Site, sample: &Sample) -> u64 {
    let mut hasher = FxHasher::default();
    for &(part, version) in &site.vocabulary {
        let state = sample.state(version);
        state.scalar(part).hash(&mut hasher);
        if let Part::Variable(id) = part {
            let weighted = |(&at, &value): (&u32, &i64)| value.wrapping_mul(i64::from(at) + 1);
            state.arrays[id.index()]
                .iter()
                .map(weighted)
                .fold(0, i64::wrapping_add)
                .hash(&mut hasher);
        }
    }
    hasher.finish()
}
