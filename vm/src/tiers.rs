//! Decides when a run changes from one tier of bytecode to the other.

use nucleus_axioms::{Instruction, Program};

use crate::lower::Tier;
use crate::state::MachineState;

/// Analysing and lowering an instruction takes about as long as this many steps do. Waiting for so
/// long first means that the work at most doubles the time of a short run.
const STEPS_PER_INSTRUCTION: u64 = 5_000;
/// The same for the part of the work that does not grow with the program.
const FIXED_STEPS: u64 = 100_000;
/// Analysed code is given up once it has faulted this often, if its faults are also frequent.
const MOST_FAULTS: u64 = 64;
/// Faults are frequent if there are fewer steps than this for each. A fault costs about as much.
const STEPS_PER_FAULT: u64 = 1_000;

pub struct Tiers {
    /// The next tier, and the value of `:STEP` from which the run is to use it.
    next: Option<(Tier, u64)>,
    /// While the run is on analysed code: a value of `:STEP`, and the faults since then.
    faults: Option<(u64, u64)>,
}

impl Tiers {
    pub fn new(program: &Program) -> Tiers {
        Tiers::changing_at(FIXED_STEPS + STEPS_PER_INSTRUCTION * program.instructions.len() as u64)
    }

    pub fn changing_at(steps: u64) -> Tiers {
        Tiers { next: Some((Tier::Analysed, steps)), faults: None }
    }

    pub fn next_change(&self) -> u64 {
        self.next.map_or(u64::MAX, |(_, steps)| steps)
    }

    /// The tier that the run should now move to, if any.
    pub fn change(&mut self, steps: u64) -> Option<Tier> {
        let (tier, _) = self.next.take_if(|&mut (_, due)| due <= steps)?;
        self.faults = (tier == Tier::Analysed).then_some((steps, 0));
        Some(tier)
    }

    /// A hoisted expression may fault where the program would not have evaluated it. Its loop is
    /// then stepped, slowly, so a run in which that keeps happening goes back to the first tier.
    pub fn note_fault(&mut self, state: &MachineState) {
        // A call faults near the top of the stack on either tier.
        let is_call = matches!(state.program.instruction(state.point), Instruction::Enter(_));
        let Some((since, faults)) = self.faults.as_mut().filter(|_| !is_call) else { return };
        *faults += 1;
        if *faults == MOST_FAULTS {
            if state.steps - *since < MOST_FAULTS * STEPS_PER_FAULT {
                self.next = Some((Tier::Baseline, state.steps));
            }
            (*since, *faults) = (state.steps, 0);
        }
    }
}
