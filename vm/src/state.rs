//! The state of the Nucleus machine at rest, and the two instructions that use the files.

use nucleus_axioms::{Character, Files, Options, Point, Program, Record, RunError, VariableId};

use crate::error::VmError;
use crate::layout::Layout;
use crate::machine::Memory;
use crate::operand::Request;

pub struct MachineState<'p> {
    pub program: &'p Program,
    pub options: Options,
    pub layout: Layout,
    pub memory: Memory,
    pub point: Point,
    pub steps: u64,
    pub read_head: u64,
    pub write_head: u64,
    /// The pending calls that are on the stack of the optimised code, below `return_points`.
    pub calls_below: usize,
    pub return_points: Vec<Point>,
    /// The record being written.
    record: Vec<Character>,
}

impl<'p> MachineState<'p> {
    pub fn new(program: &'p Program, options: Options) -> Result<MachineState<'p>, VmError> {
        crate::validate::validate(program, &options)?;
        let layout = Layout::new(program, options.trap_unset);
        let mut return_points = Vec::new();
        let calls = options.max_level as usize + 1;
        return_points.try_reserve_exact(calls).map_err(|_| VmError::OutOfMemory {
            bytes: calls * size_of::<Point>(),
            purpose: "the return-point stack",
        })?;
        Ok(MachineState {
            program,
            options,
            memory: Memory::new(layout.words, layout.bytes)?,
            layout,
            point: program.procedure(program.start).entry,
            steps: 0,
            read_head: 0,
            write_head: 0,
            calls_below: 0,
            return_points,
            record: Vec::new(),
        })
    }

    #[inline]
    pub fn pending_calls(&self) -> usize {
        self.calls_below + self.return_points.len()
    }

    #[inline]
    pub fn cell(&self, variable: VariableId, subscript: usize) -> i64 {
        self.memory.cell(self.layout.home(variable), subscript)
    }

    #[inline]
    pub fn is_set(&self, variable: VariableId, subscript: usize) -> bool {
        !self.layout.has_flags
            || self.memory.bytes[self.layout.home(variable).flags as usize + subscript] != 0
    }

    /// Carries out a READ or a WRITE. If it fails, nothing has changed.
    pub fn transfer(&mut self, request: Request, files: &mut dyn Files) -> Result<(), RunError> {
        match request {
            Request::Read(array) => self.read(array, files),
            Request::Write(array) => self.write(array, files),
        }
    }

    fn read(&mut self, array: VariableId, files: &mut dyn Files) -> Result<(), RunError> {
        let home = self.layout.home(array);
        let (mark, card, columns) = match files.read()? {
            Record::End => (Character::T, &[][..], 0),
            Record::Card(card) => (Character::F, card, self.options.read_size.min(home.cells - 1)),
        };
        let cells = &mut self.memory.bytes[home.start as usize..][..=columns as usize];
        cells[0] = mark.code();
        let (punched, blank) = cells[1..].split_at_mut(card.len().min(columns as usize));
        punched.iter_mut().zip(card).for_each(|(cell, character)| *cell = character.code());
        blank.fill(Character::BLANK.code());
        if self.layout.has_flags {
            self.memory.bytes[home.flags as usize..][..=columns as usize].fill(1);
        }
        self.read_head += 1;
        Ok(())
    }

    fn write(&mut self, array: VariableId, files: &mut dyn Files) -> Result<(), RunError> {
        let home = self.layout.home(array);
        let columns = self.options.write_size.min(home.cells - 1);
        let cells = &self.memory.bytes[home.start as usize..][..=columns as usize];
        if cells[0] == Character::T.code() {
            files.write(Record::End)?;
        } else {
            self.record.clear();
            self.record.extend(cells[1..].iter().map(|&code| Character::from_code(code)));
            files.write(Record::Card(&self.record))?;
        }
        self.write_head += 1;
        Ok(())
    }
}

/// Implements [`nucleus_axioms::State`] but for `return_point`, on a type with a `state` field.
macro_rules! state_getters {
    () => {
        #[inline]
        fn point(&self) -> Point {
            self.state.point
        }

        #[inline]
        fn steps(&self) -> u64 {
            self.state.steps
        }

        #[inline]
        fn read_head(&self) -> u64 {
            self.state.read_head
        }

        #[inline]
        fn write_head(&self) -> u64 {
            self.state.write_head
        }

        #[inline]
        fn pending_calls(&self) -> usize {
            self.state.pending_calls()
        }

        #[inline]
        fn cell(&self, variable: nucleus_axioms::VariableId, subscript: usize) -> i64 {
            self.state.cell(variable, subscript)
        }

        #[inline]
        fn is_set(&self, variable: nucleus_axioms::VariableId, subscript: usize) -> bool {
            self.state.is_set(variable, subscript)
        }
    };
}

pub(crate) use state_getters;
