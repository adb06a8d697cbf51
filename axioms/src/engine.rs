//! What every engine offers, so that they can stand in for one another.

use std::sync::atomic::AtomicBool;

use crate::{Files, Point, RunError, VariableId};

/// Runs a program to its end.
pub trait Engine: State {
    /// After a trap or an error, the state is as it was before the instruction at
    /// [`State::point`]. Soon after `interrupt` is set, the error is [`RunError::Interrupted`].
    fn run(&mut self, files: &mut dyn Files, interrupt: &AtomicBool) -> Result<Outcome, RunError>;
}

/// Runs a program one instruction of the reduced program at a time. The results are its trace.
pub trait Stepper: State {
    /// Not to be called again after [`Progress::Ended`].
    fn step(&mut self, files: &mut dyn Files) -> Result<Progress, RunError>;
}

/// The state of a machine that is at rest.
pub trait State {
    /// The instruction that is due, or that ended the run.
    fn point(&self) -> Point;
    /// `:STEP`
    fn steps(&self) -> u64;
    /// `:RDHD`
    fn read_head(&self) -> u64;
    /// `:WTHD`
    fn write_head(&self) -> u64;
    /// `:LVL + 1`
    fn pending_calls(&self) -> usize;
    /// `:RTNPT[level]`, for a level below [`State::pending_calls`].
    fn return_point(&self, level: usize) -> Point;
    /// An integer, 0 or 1, or a character's code. A simple variable has only subscript 0.
    fn cell(&self, variable: VariableId, subscript: usize) -> i64;
    /// Whether the cell was ever given a value. Only known with `trap_unset`.
    fn is_set(&self, variable: VariableId, subscript: usize) -> bool;
}

/// What one step did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The instruction is complete. Only ASSIGN says what it stored.
    Went {
        to: Point,
        assigned: Option<Assigned>,
    },
    Ended(Outcome),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assigned {
    pub variable: VariableId,
    /// 0 for a simple variable.
    pub subscript: u32,
    pub value: i64,
}

/// How a run ended. EXIT and HALT count as steps; a trapped instruction does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Exit,
    Halt,
    Trap(Trap),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Trap {
    Bounds,
    Division,
    Overflow,
    Stack,
    Unset,
    Steps,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Outcome::Exit => "exit",
            Outcome::Halt => "halt",
            Outcome::Trap(_) => "trap",
        }
    }

    pub fn trap(self) -> Option<Trap> {
        match self {
            Outcome::Trap(trap) => Some(trap),
            Outcome::Exit | Outcome::Halt => None,
        }
    }
}

impl Trap {
    pub fn name(self) -> &'static str {
        match self {
            Trap::Bounds => "bounds",
            Trap::Division => "division",
            Trap::Overflow => "overflow",
            Trap::Stack => "stack",
            Trap::Unset => "unset",
            Trap::Steps => "steps",
        }
    }
}
