//! Vectorising: many turns of a counted loop at once, one operation at a time.
//!
//! The vectoriser runs only whole turns in which nothing traps. It declines whatever is odd, and
//! then the loop's ordinary bytecode, which always follows it, carries on from the same point.

mod batch;
mod lanes;
mod operation;
mod plan;
mod turn;

use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_axioms::Point;
use rustc_hash::FxHashMap;

use batch::Batch;
use lanes::{LANES, Lanes};
pub use plan::{MIN_TURNS, Plan};

use crate::state::MachineState;

/// A loop is left alone once its declined batches outnumber the others by this many.
const PATIENCE: i64 = 8;

#[derive(Default)]
pub struct Vectoriser {
    loops: FxHashMap<Point, Loop>,
    /// One for each operation of the longest plan so far.
    lanes: Vec<Lanes>,
}

struct Loop {
    plan: Plan,
    credit: i64,
}

impl Vectoriser {
    /// Runs what it can of the loop whose test is due at `head`, and leaves that test due. It
    /// does not take `:STEP` beyond `pause_at`.
    pub fn vectorise(
        &mut self,
        head: Point,
        pause_at: u64,
        state: &mut MachineState,
        interrupt: &AtomicBool,
    ) {
        let Loop { plan, credit } = self.loops.entry(head).or_insert_with(|| {
            let plan = Plan::new(state.program, &state.layout, head);
            Loop {
                plan: plan.expect("only a loop with a plan has a `Vectorise`"),
                credit: PATIENCE,
            }
        });
        if *credit <= 0 {
            return;
        }
        if self.lanes.len() < plan.operations.len() {
            self.lanes.resize_with(plan.operations.len(), Lanes::new);
        }
        let limit = state.options.max_steps.unwrap_or(u64::MAX).min(pause_at);
        let allowed = limit.saturating_sub(state.steps) / plan.steps;
        let mut batch = Batch::new(plan, &mut self.lanes, &mut state.memory, &state.options);
        let Some(turns) = batch.turns_left() else { return *credit -= 1 };
        let mut turns = turns.min(allowed);
        while turns > 0 && !interrupt.load(Ordering::Relaxed) {
            let count = turns.min(LANES as u64);
            let Some(()) = batch.run(count as usize) else { return *credit -= 1 };
            *credit += 1;
            turns -= count;
            state.steps += count * plan.steps;
        }
    }
}
