//! Decides when a run is on the VM, when it is in machine code, and when to compile.

use std::convert::Infallible;
use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_axioms::{Files, Instruction, Outcome, Point, Progress, RunError, State, Stepper};

use super::Native;
use crate::NativeError;
use crate::cache::{Attempt, Cache};
use crate::compiler::Choice;
use crate::executable::Host;
use crate::region::Extent;
use crate::translate::Cause;
use crate::tuning::{ENTRY_COST, MAX_REGION_SIZE, MAX_WAIT, NATIVE_STEPS_PER_SLOW_STEP};

pub fn run(engine: &mut Native, files: &mut dyn Files, interrupt: &AtomicBool) -> Stop {
    let mut run = Run { engine, files, interrupt };
    let Err(stop) = if run.engine.is_eager { run.eagerly() } else { run.lazily() };
    stop
}

struct Run<'a, 'p> {
    engine: &'a mut Native<'p>,
    files: &'a mut dyn Files,
    interrupt: &'a AtomicBool,
}

/// Why a run does not go on as it was.
pub enum Stop {
    Ended(Outcome),
    Failed(RunError),
    Refused(NativeError),
}

impl From<RunError> for Stop {
    fn from(error: RunError) -> Stop {
        Stop::Failed(error)
    }
}

impl<'p> Run<'_, 'p> {
    /// `auto`: runs on the VM for a while, looks what is hot, and compiles that if it can afford to.
    fn lazily(&mut self) -> Result<Infallible, Stop> {
        let Native { tuning, program, .. } = *self.engine;
        self.interpret(tuning.first_wait(program.instructions.len() as u64))?;
        let mut wait = tuning.warm_up;
        loop {
            self.interpret(wait)?;
            self.watch()?;
            self.step_to_head()?;
            let before = self.engine.statistics.native_steps;
            let allowance = tuning.allowance(self.engine.vm.steps());
            let size = allowance.saturating_sub(self.engine.statistics.compiled_size);
            if self.try_code()? != Attempt::Missing || self.compile_loop(size)? {
                self.follow_code()?;
            }
            if self.engine.statistics.native_steps - before > wait {
                wait = tuning.warm_up;
            } else {
                wait = (2 * wait).min(MAX_WAIT);
                self.cache()?.drop_partial();
            }
        }
    }

    /// `native`: compiles whatever the run comes to.
    fn eagerly(&mut self) -> Result<Infallible, Stop> {
        loop {
            match self.try_code()? {
                Attempt::Ran(Cause::Border, _) => {}
                Attempt::Ran(..) => self.step_to_head()?,
                Attempt::Missing
                    if self.compile_loop(MAX_REGION_SIZE)? || self.compile_acyclic()? => {}
                Attempt::Missing => self.step()?,
                Attempt::Refused => {
                    self.interpret(self.engine.tuning.window)?;
                    self.step_to_head()?;
                }
            }
        }
    }

    fn cache(&mut self) -> Result<&mut Cache<'p>, Stop> {
        Ok(self.parts()?.0)
    }

    fn parts(&mut self) -> Result<(&mut Cache<'p>, Host<'_, 'p>), Stop> {
        let Native { cache, vm, tuning, .. } = &mut *self.engine;
        let machine = vm.machine();
        let cache = match cache {
            Some(cache) => cache,
            None => cache.insert(Cache::new(machine, tuning.audits).map_err(Stop::Refused)?),
        };
        Ok((cache, Host { machine, files: self.files, interrupt: self.interrupt }))
    }

    fn interpret(&mut self, steps: u64) -> Result<(), Stop> {
        let outcome = self.engine.vm.run_for(steps, self.files, self.interrupt)?;
        outcome.map_or(Ok(()), |outcome| Err(Stop::Ended(outcome)))
    }

    /// Takes one step on the VM, and notes it in the profile.
    fn step(&mut self) -> Result<(), Stop> {
        self.heed_interrupt()?;
        let from = self.engine.vm.point();
        match self.engine.vm.step(self.files)? {
            Progress::Went { to, .. } => self.cache()?.compiler.profile.note(from, to),
            Progress::Ended(outcome) => return Err(Stop::Ended(outcome)),
        }
        Ok(())
    }

    fn heed_interrupt(&self) -> Result<(), RunError> {
        if self.interrupt.load(Ordering::Relaxed) { Err(RunError::Interrupted) } else { Ok(()) }
    }

    fn watch(&mut self) -> Result<(), Stop> {
        self.cache()?.compiler.profile.begin_window();
        (0..self.engine.tuning.window).try_for_each(|_| self.step())
    }

    /// A loop is compiled best if it is entered at its head. This steps to that of the outermost
    /// loop that turns often, or failing that to the next head of any loop.
    fn step_to_head(&mut self) -> Result<(), Stop> {
        let (cache, host) = self.parts()?;
        let (outline, profile) = (&cache.compiler.outline, &cache.compiler.profile);
        let extents = Extent::around(outline, &host.machine.return_points, host.machine.point);
        let mut heads = extents.iter().map(|extent| extent.head(outline));
        if let Some(head) = heads.find(|&head| profile.has_repeated_in_window(head))
            && self.step_until(|_, point| point == head)?
        {
            return Ok(());
        }
        if !extents.is_empty() {
            self.step_until(|cache, point| cache.compiler.outline.begins_turn(point))?;
        }
        Ok(())
    }

    /// Gives up after a window of steps.
    fn step_until(&mut self, is_goal: impl Fn(&Cache, Point) -> bool) -> Result<bool, Stop> {
        for _ in 0..self.engine.tuning.window {
            let point = self.engine.vm.point();
            if is_goal(self.cache()?, point) {
                return Ok(true);
            }
            self.step()?;
        }
        Ok(false)
    }

    /// Steps from region to region, for as long as that is faster than the VM would be.
    fn follow_code(&mut self) -> Result<(), Stop> {
        let window = self.engine.tuning.window;
        let mut patience = window;
        while patience > 0 {
            let (point, before) = (self.engine.vm.point(), self.engine.statistics.native_steps);
            if self.cache()?.has_entry(point) {
                let cost = ENTRY_COST + self.engine.vm.pending_calls() as u64;
                if let Attempt::Missing | Attempt::Refused = self.try_code()? {
                    self.step()?;
                }
                let earned =
                    (self.engine.statistics.native_steps - before) / NATIVE_STEPS_PER_SLOW_STEP;
                patience = (patience + earned).saturating_sub(cost).min(window);
            } else {
                self.step()?;
                patience -= 1;
            }
        }
        Ok(())
    }

    /// Runs the code for the present state, if there is any. The run then makes at least one step.
    fn try_code(&mut self) -> Result<Attempt, Stop> {
        self.heed_interrupt()?;
        let (cache, mut host) = self.parts()?;
        let before = host.machine.steps;
        let attempt = cache.try_to_run(&mut host);
        let (point, steps) = (host.machine.point, host.machine.steps - before);
        self.engine.statistics.native_steps += steps;
        match attempt? {
            attempt @ Attempt::Ran(Cause::Check, entry) => {
                self.step()?;
                self.cache()?.note_misspeculation(entry, point);
                Ok(attempt)
            }
            attempt @ Attempt::Ran(..) if steps == 0 => self.step().map(|()| attempt),
            attempt => Ok(attempt),
        }
    }

    fn compile_loop(&mut self, max_size: usize) -> Result<bool, Stop> {
        let (cache, host) = self.parts()?;
        let choice = cache.compiler.choose(host.machine, max_size.min(MAX_REGION_SIZE));
        choice.map_or(Ok(false), |choice| self.compile(choice))
    }

    /// An instruction that would be all of its region is not worth one.
    fn compile_acyclic(&mut self) -> Result<bool, Stop> {
        let (cache, host) = self.parts()?;
        let instruction = host.machine.program.instruction(host.machine.point);
        if matches!(instruction, Instruction::Exit | Instruction::Halt) {
            return Ok(false);
        }
        let choice = cache.compiler.choose_acyclic(host.machine, MAX_REGION_SIZE);
        if choice.region.nodes.len() == 1 { Ok(false) } else { self.compile(choice) }
    }

    fn compile(&mut self, choice: Choice) -> Result<bool, Stop> {
        self.engine.statistics.regions += 1;
        self.engine.statistics.compiled_size += choice.region.size();
        let (cache, host) = self.parts()?;
        cache.add(host.machine, choice).map(|()| true).map_err(Stop::Refused)
    }
}
