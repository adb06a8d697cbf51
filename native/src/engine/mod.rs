//! The engine, which passes a run back and forth between the VM and machine code.
//!
//! The VM owns the state. Machine code works on the same memory, and gives the run back whenever
//! it meets anything odd. The VM then carries out that instruction, or lets the axioms name its trap.

mod tiers;

use std::sync::atomic::AtomicBool;

use nucleus_axioms::{
    Engine, Files, Options, Outcome, Point, Program, RunError, State, VariableId,
};
use nucleus_vm::{Vm, VmError};

use crate::cache::Cache;
use crate::tuning::Tuning;
use crate::{NativeError, Statistics};
use tiers::Stop;

/// Runs a program as machine code, with the same results as the axioms.
pub struct Native<'p> {
    vm: Vm<'p>,
    program: &'p Program,
    /// Made when the first region is wanted, which in a short run of `auto` is never.
    cache: Option<Cache<'p>>,
    is_eager: bool,
    tuning: Tuning,
    statistics: Statistics,
    /// Why the run went on without machine code.
    refusal: Option<NativeError>,
}

impl<'p> Native<'p> {
    /// An engine that compiles each part of the program when the run first comes to it.
    pub fn new(program: &'p Program, options: Options) -> Result<Native<'p>, NativeError> {
        Native::eager(program, options, Tuning::DEFAULT)
    }

    /// An engine that starts on the VM, and compiles what has run long enough to pay for it. On a
    /// host that cannot run machine code, it stays on the VM.
    pub fn auto(program: &'p Program, options: Options) -> Result<Native<'p>, VmError> {
        Native::lazy(program, options, Tuning::DEFAULT)
    }

    pub(crate) fn eager(
        program: &'p Program,
        options: Options,
        tuning: Tuning,
    ) -> Result<Self, NativeError> {
        let mut engine = Native { is_eager: true, ..Native::lazy(program, options, tuning)? };
        engine.cache = Some(Cache::new(engine.vm.machine(), tuning.audits)?);
        Ok(engine)
    }

    pub(crate) fn lazy(
        program: &'p Program,
        options: Options,
        tuning: Tuning,
    ) -> Result<Self, VmError> {
        let (vm, statistics) = (Vm::new(program, options)?, Statistics::default());
        Ok(Native { vm, program, cache: None, is_eager: false, tuning, statistics, refusal: None })
    }

    /// How much of the run so far has been machine code.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Why the run has had to go on without machine code, if it has.
    pub fn refusal(&self) -> Option<&NativeError> {
        self.refusal.as_ref()
    }
}

impl Engine for Native<'_> {
    fn run(&mut self, files: &mut dyn Files, interrupt: &AtomicBool) -> Result<Outcome, RunError> {
        match tiers::run(self, files, interrupt) {
            Stop::Ended(outcome) => Ok(outcome),
            Stop::Failed(error) => Err(error),
            Stop::Refused(error) => {
                self.refusal = Some(error);
                self.vm.run(files, interrupt)
            }
        }
    }
}

impl State for Native<'_> {
    fn point(&self) -> Point {
        self.vm.point()
    }

    fn steps(&self) -> u64 {
        self.vm.steps()
    }

    fn read_head(&self) -> u64 {
        self.vm.read_head()
    }

    fn write_head(&self) -> u64 {
        self.vm.write_head()
    }

    fn pending_calls(&self) -> usize {
        self.vm.pending_calls()
    }

    fn return_point(&self, level: usize) -> Point {
        self.vm.return_point(level)
    }

    fn cell(&self, variable: VariableId, subscript: usize) -> i64 {
        self.vm.cell(variable, subscript)
    }

    fn is_set(&self, variable: VariableId, subscript: usize) -> bool {
        self.vm.is_set(variable, subscript)
    }
}
