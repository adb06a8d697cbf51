//! The reference interpreter: the step function on concrete values.

use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_text::Span;

use crate::concrete::concrete_operations;
use crate::{
    Assigned, Character, Domain, Engine, Files, Instruction, Memory, Next, Options, Outcome, Part,
    Point, Program, Progress, Record, RunError, State, Stepper, Trap, VariableId, step,
};

/// The engine that defines what is right. It is plain, not fast.
#[derive(Clone, Debug)]
pub struct Interpreter<'p> {
    program: &'p Program,
    options: Options,
    point: Point,
    cells: Cells,
}

/// All of the state but the point and the files.
#[derive(Clone, Debug)]
struct Cells {
    memory: Memory,
    return_points: Vec<Point>,
    steps: u64,
    read_head: u64,
    write_head: u64,
}

/// What [`Interpreter::undo`] needs to take one step back.
#[derive(Clone, Debug)]
pub struct Undo {
    point: Point,
    /// The top of the return-point stack, if the step popped it.
    popped: Option<Point>,
    overwritten: Vec<Overwritten>,
}

/// A cell that a step changed, or set for the first time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overwritten {
    pub variable: VariableId,
    pub subscript: u32,
    /// What it held, if it was set.
    pub value: Option<i64>,
}

impl Undo {
    /// The instruction that was carried out.
    pub fn point(&self) -> Point {
        self.point
    }

    pub fn overwritten(&self) -> &[Overwritten] {
        &self.overwritten
    }
}

impl<'p> Interpreter<'p> {
    pub fn new(program: &'p Program, options: Options) -> Interpreter<'p> {
        let memory = Memory::new(program);
        let cells =
            Cells { memory, return_points: Vec::new(), steps: 0, read_head: 0, write_head: 0 };
        Interpreter { program, options, point: program.procedure(program.start).entry, cells }
    }

    /// Like [`Stepper::step`]. A trap has no effect, and so nothing to undo.
    pub fn step_undoably(
        &mut self,
        files: &mut dyn Files,
    ) -> Result<(Progress, Option<Undo>), RunError> {
        let (point, mut overwritten) = (self.point, Vec::new());
        let is_exit = matches!(self.program.instruction(point), Instruction::Exit);
        let popped = self.cells.return_points.last().copied().filter(|_| is_exit);
        let progress = self.advance(files, Some(&mut overwritten))?;
        let is_complete = !matches!(progress, Progress::Ended(Outcome::Trap(_)));
        Ok((progress, is_complete.then_some(Undo { point, popped, overwritten })))
    }

    /// Takes back the last step that still stands, which must be the one that gave `undo`. The
    /// heads move back, and it is for the caller's files to follow them.
    pub fn undo(&mut self, undo: &Undo) {
        let cells = &mut self.cells;
        for &Overwritten { variable, subscript, value } in &undo.overwritten {
            match value {
                Some(value) => _ = cells.memory.set(variable, subscript as usize, value),
                None => cells.memory.unset(variable, subscript as usize),
            }
        }
        match self.program.instruction(undo.point) {
            Instruction::Read(_) => cells.read_head -= 1,
            Instruction::Write(_) => cells.write_head -= 1,
            Instruction::Enter(_) => _ = cells.return_points.pop(),
            _ => cells.return_points.extend(undo.popped),
        }
        cells.steps -= 1;
        self.point = undo.point;
    }

    fn advance(
        &mut self,
        files: &mut dyn Files,
        journal: Journal<'_>,
    ) -> Result<Progress, RunError> {
        let mut domain = Concrete { cells: &mut self.cells, files, assigned: None, journal };
        let to = match step(self.program, &self.options, self.point, &mut domain) {
            Ok(Next::Go(target)) => target,
            Ok(Next::Branch { condition: 1, then, .. }) => then,
            Ok(Next::Branch { otherwise, .. }) => otherwise,
            Ok(Next::Select { selector, case }) => case.target(selector as i64),
            Ok(Next::Enter(callee)) => self.program.procedure(callee).entry,
            Ok(Next::Exit { is_last: 1, .. }) => return Ok(Progress::Ended(Outcome::Exit)),
            Ok(Next::Exit { return_point, .. }) => Point::new(return_point as usize),
            Ok(Next::Halt) => return Ok(Progress::Ended(Outcome::Halt)),
            Err(Stop::Trap(trap)) => return Ok(Progress::Ended(Outcome::Trap(trap))),
            Err(Stop::File(error)) => return Err(error),
        };
        let is_assign = matches!(self.program.instruction(self.point), Instruction::Assign { .. });
        self.point = to;
        Ok(Progress::Went { to, assigned: domain.assigned.filter(|_| is_assign) })
    }
}

impl Engine for Interpreter<'_> {
    fn run(&mut self, files: &mut dyn Files, interrupt: &AtomicBool) -> Result<Outcome, RunError> {
        while !interrupt.load(Ordering::Relaxed) {
            if let Progress::Ended(outcome) = self.step(files)? {
                return Ok(outcome);
            }
        }
        Err(RunError::Interrupted)
    }
}

impl Stepper for Interpreter<'_> {
    fn step(&mut self, files: &mut dyn Files) -> Result<Progress, RunError> {
        self.advance(files, None)
    }
}

impl State for Interpreter<'_> {
    fn point(&self) -> Point {
        self.point
    }

    fn steps(&self) -> u64 {
        self.cells.steps
    }

    fn read_head(&self) -> u64 {
        self.cells.read_head
    }

    fn write_head(&self) -> u64 {
        self.cells.write_head
    }

    fn pending_calls(&self) -> usize {
        self.cells.return_points.len()
    }

    fn return_point(&self, level: usize) -> Point {
        self.cells.return_points[level]
    }

    fn cell(&self, variable: VariableId, subscript: usize) -> i64 {
        self.cells.memory.get(variable, subscript)
    }

    fn is_set(&self, variable: VariableId, subscript: usize) -> bool {
        self.cells.memory.is_set(variable, subscript)
    }
}

struct Concrete<'a> {
    cells: &'a mut Cells,
    files: &'a mut dyn Files,
    assigned: Option<Assigned>,
    journal: Journal<'a>,
}

/// Where a step notes the cells that it overwrites, if it may be undone.
type Journal<'a> = Option<&'a mut Vec<Overwritten>>;

impl Cells {
    fn set(
        &mut self,
        variable: VariableId,
        subscript: usize,
        value: i64,
        journal: &mut Journal<'_>,
    ) {
        let memory = &mut self.memory;
        if let Some(journal) = journal {
            let old = memory.is_set(variable, subscript).then(|| memory.get(variable, subscript));
            if old != Some(value) {
                journal.push(Overwritten { variable, subscript: subscript as u32, value: old });
            }
        }
        memory.set(variable, subscript, value);
    }
}

enum Stop {
    Trap(Trap),
    File(RunError),
}

impl Domain for Concrete<'_> {
    type Value = i128;
    type Stop = Stop;

    concrete_operations!();

    fn within(&mut self, value: i128, least: i64, most: i64) -> i128 {
        (least.into()..=most.into()).contains(&value).into()
    }

    fn require(&mut self, trap: Trap, holds: i128, _: Option<Span>) -> Result<(), Stop> {
        if holds == 1 { Ok(()) } else { Err(Stop::Trap(trap)) }
    }

    fn load(&mut self, part: Part, subscript: Option<i128>) -> i128 {
        let (cells, subscript) = (&self.cells, subscript.unwrap_or(0) as usize);
        match part {
            Part::Variable(variable) => cells.memory.get(variable, subscript).into(),
            Part::Step => cells.steps.into(),
            Part::ReadHead => cells.read_head.into(),
            Part::WriteHead => cells.write_head.into(),
            Part::Level => cells.return_points.len() as i128 - 1,
            Part::ReturnPoints => {
                cells.return_points.get(subscript).map_or(0, |p| p.index() as i128)
            }
        }
    }

    fn store(&mut self, part: Part, subscript: Option<i128>, value: i128) {
        let (cells, subscript) = (&mut self.cells, subscript.unwrap_or(0) as usize);
        match part {
            Part::Variable(variable) => {
                let value = value as i64;
                cells.set(variable, subscript, value, &mut self.journal);
                self.assigned = Some(Assigned { variable, subscript: subscript as u32, value });
            }
            Part::Step => cells.steps = value as u64,
            Part::ReadHead => cells.read_head = value as u64,
            Part::WriteHead => cells.write_head = value as u64,
            Part::Level => cells.return_points.resize((value + 1) as usize, Point::new(0)),
            Part::ReturnPoints => cells.return_points[subscript] = Point::new(value as usize),
        }
    }

    fn is_set(&mut self, variable: VariableId, subscript: Option<i128>) -> i128 {
        self.cells.memory.is_set(variable, subscript.unwrap_or(0) as usize).into()
    }

    fn read_record(&mut self, _: i128, array: VariableId, columns: u32) -> Result<i128, Stop> {
        let Record::Card(card) = self.files.read().map_err(Stop::File)? else { return Ok(1) };
        for column in 1..=columns as usize {
            let character = card.get(column - 1).unwrap_or(&Character::BLANK);
            self.cells.set(array, column, character.code().into(), &mut self.journal);
        }
        Ok(0)
    }

    fn write_record(
        &mut self,
        _: i128,
        is_end: i128,
        array: VariableId,
        columns: u32,
    ) -> Result<(), Stop> {
        let cell = |column| Character::from_code(self.cells.memory.get(array, column) as u8);
        let card: Vec<Character> = (1..=columns as usize).map(cell).collect();
        let record = if is_end == 1 { Record::End } else { Record::Card(&card) };
        self.files.write(record).map_err(Stop::File)
    }
}
