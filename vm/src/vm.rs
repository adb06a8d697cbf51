//! The engine that runs a program to its end.
//!
//! Optimised code keeps only the variables exact. When it meets anything odd (a failed check, the
//! last steps before a limit, the top of the stack) the rest of the state is rebuilt from a side
//! table, and stepped code goes on from the start of that reduced instruction.

use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_axioms::{
    Engine, Files, Instruction, Options, Outcome, Point, Program, Progress, RunError, State,
    Stepper,
};

use crate::error::VmError;
use crate::handover::OptimisedCode;
use crate::lower::{Bytecode, Entry, Map, Tier, lower};
use crate::machine::Pause;
use crate::state::{MachineState, state_getters};
use crate::tiers::Tiers;
use crate::tracing::{SteppedCode, trap};
use crate::vectorise::Vectoriser;

/// The steps between two looks at the interrupt flag: about a millisecond.
const SLICE: u64 = 1 << 20;

/// The fast engine.
pub struct Vm<'p> {
    state: MachineState<'p>,
    optimised: OptimisedCode,
    tiers: Tiers,
    /// The value of `:STEP` from which the run is to pause.
    pause_at: u64,
    vectoriser: Vectoriser,
    /// Made when first needed, which in most runs is never.
    stepped: Option<SteppedCode>,
}

impl<'p> Vm<'p> {
    pub fn new(program: &'p Program, options: Options) -> Result<Vm<'p>, VmError> {
        let state = MachineState::new(program, options)?;
        let bytecode = lower(program, &state.layout, &options, Tier::Baseline);
        Vm::with_bytecode(state, bytecode, Tiers::new(program))
    }

    pub(crate) fn with_bytecode(
        state: MachineState<'p>,
        bytecode: Bytecode,
        tiers: Tiers,
    ) -> Result<Vm<'p>, VmError> {
        Ok(Vm {
            optimised: OptimisedCode::link(bytecode, &state)?,
            state,
            tiers,
            pause_at: u64::MAX,
            vectoriser: Vectoriser::default(),
            stepped: None,
        })
    }

    /// The bytecode that [`Engine::run`] runs once it is well under way, as text.
    pub fn listing(&self) -> String {
        let MachineState { program, layout, options, .. } = &self.state;
        crate::listing::listing(program, layout, &lower(program, layout, options, Tier::Analysed))
    }

    /// The whole state, with every pending call in `return_points`. Whoever changes it must leave
    /// a state that the run reaches.
    #[doc(hidden)]
    pub fn machine(&mut self) -> &mut MachineState<'p> {
        self.optimised.hand_over(&mut self.state);
        &mut self.state
    }

    /// Like [`Engine::run`], but pauses with `None` soon after so many more steps.
    pub fn run_for(
        &mut self,
        steps: u64,
        files: &mut dyn Files,
        interrupt: &AtomicBool,
    ) -> Result<Option<Outcome>, RunError> {
        self.pause_at = self.state.steps.saturating_add(steps);
        loop {
            if let Some(tier) = self.tiers.change(self.state.steps) {
                self.move_to(tier);
            }
            if let Some(entry) = self.allowance().and_then(|_| self.take_over())
                && let Some(outcome) = self.run_optimised(entry, files, interrupt)?
            {
                return Ok(Some(outcome));
            }
            if interrupt.load(Ordering::Relaxed) {
                return Err(RunError::Interrupted);
            }
            if self.state.steps >= self.pause_at {
                return Ok(None);
            }
            if let Progress::Ended(outcome) = self.step(files)? {
                return Ok(Some(outcome));
            }
        }
    }

    fn move_to(&mut self, tier: Tier) {
        let MachineState { program, layout, options, .. } = &self.state;
        // If memory is short, the present code will do.
        if let Ok(code) = OptimisedCode::link(lower(program, layout, options, tier), &self.state) {
            self.optimised.hand_over(&mut self.state);
            self.optimised = code;
        }
    }

    /// Where optimised code can go on from the present state, if anywhere.
    pub(crate) fn take_over(&mut self) -> Option<Entry> {
        self.optimised.take_over(&mut self.state)
    }

    /// The fuel with which optimised code cannot reach the limit on steps. There is none if the
    /// run is due to pause, or to change its tier.
    fn allowance(&self) -> Option<i64> {
        let left = self.state.options.max_steps.unwrap_or(u64::MAX) - self.state.steps;
        let until_pause =
            self.pause_at.min(self.tiers.next_change()).checked_sub(self.state.steps + 1)?;
        Some(
            left.checked_sub(self.optimised.map.most_uncounted_steps + 1)?
                .min(until_pause)
                .min(SLICE) as i64,
        )
    }

    /// Runs optimised code for as long as it can go on, and leaves the state exact.
    fn run_optimised(
        &mut self,
        entry: Entry,
        files: &mut dyn Files,
        interrupt: &AtomicBool,
    ) -> Result<Option<Outcome>, RunError> {
        let accumulator =
            entry.accumulator.map_or(0, |word| self.state.memory.words[word as usize]);
        let mut position = entry.position as usize;
        self.optimised.code.go_to(position, accumulator);
        self.state.steps += u64::from(entry.steps);
        let mut ending = Ok(Pause::Fuel);
        while let (Ok(Pause::Fuel), Some(fuel)) = (&ending, self.allowance())
            && !interrupt.load(Ordering::Relaxed)
        {
            let uncounted = self.optimised.map.site(position).uncounted_steps;
            *self.optimised.code.fuel() = fuel;
            ending = self.run_slice(files, interrupt);
            // A transfer that failed is still due.
            position = self.optimised.code.position() - usize::from(ending.is_err());
            let counted = fuel - *self.optimised.code.fuel();
            let taken = counted + i64::from(self.optimised.map.site(position).uncounted_steps);
            self.state.steps += (taken - i64::from(uncounted)) as u64;
            if position == Map::END {
                ending = Ok(Pause::Stop);
            } else if let Ok(Pause::Vectorise) = ending {
                self.vectoriser.vectorise(
                    self.optimised.map.site(position).place.point,
                    self.pause_at,
                    &mut self.state,
                    interrupt,
                );
                ending = Ok(Pause::Fuel);
            }
        }
        let place = self.optimised.map.site(position).place;
        self.state.point = place.point;
        self.state.calls_below = self.optimised.code.pending_calls();
        self.state.return_points.extend(self.optimised.map.inlined_calls(place));
        Ok(match ending? {
            Pause::Stop if position == Map::END => Some(Outcome::Exit),
            Pause::Stop => {
                self.state.steps += 1;
                Some(Outcome::Halt)
            }
            Pause::Fault => {
                self.tiers.note_fault(&self.state);
                None
            }
            _ => None,
        })
    }

    fn run_slice(
        &mut self,
        files: &mut dyn Files,
        interrupt: &AtomicBool,
    ) -> Result<Pause, RunError> {
        loop {
            let pause = self.optimised.code.run(&mut self.state.memory);
            let (Pause::Transfer, Some(request)) = (pause, self.optimised.code.request()) else {
                return Ok(pause);
            };
            if interrupt.load(Ordering::Relaxed) {
                return Err(RunError::Interrupted);
            }
            self.state.transfer(request, files)?;
        }
    }
}

impl Stepper for Vm<'_> {
    fn step(&mut self, files: &mut dyn Files) -> Result<Progress, RunError> {
        let state = &mut self.state;
        let is_exit = matches!(state.program.instruction(state.point), Instruction::Exit);
        if is_exit && state.return_points.is_empty() && state.calls_below > 0 {
            self.optimised.hand_over_call(state);
        }
        let stepped = self.stepped.get_or_insert_with(|| {
            SteppedCode::new(state).expect("the same program has been linked at greater length")
        });
        let progress = stepped.step(state, files)?;
        Ok(progress.unwrap_or_else(|| Progress::Ended(Outcome::Trap(trap(&self.state, self)))))
    }
}

impl Engine for Vm<'_> {
    fn run(&mut self, files: &mut dyn Files, interrupt: &AtomicBool) -> Result<Outcome, RunError> {
        loop {
            if let Some(outcome) = self.run_for(u64::MAX, files, interrupt)? {
                return Ok(outcome);
            }
        }
    }
}

impl State for Vm<'_> {
    state_getters!();

    fn return_point(&self, level: usize) -> Point {
        match level.checked_sub(self.state.calls_below) {
            Some(above) => self.state.return_points[above],
            None => self.optimised.return_point(level),
        }
    }
}
