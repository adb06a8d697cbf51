//! A region that has been compiled, and how a run goes into it and comes out.

use nucleus_analysis::Interval;
use nucleus_axioms::{Point, RunError, VariableId};
use nucleus_vm::internals::MachineState;

use crate::executable::{Executable, Host};
use crate::region::{Frames, Place};
use crate::translate::{Cause, Exit};

/// The steps that code may count in one go. It leaves room for the fuel to fall below zero.
const MAX_STEPS: u64 = 1 << 62;

pub struct Code {
    pub executable: Executable,
    pub exits: Vec<Exit>,
    pub frames: Frames,
    pub entry: Place,
    /// The calls that were pending below the region when it was compiled.
    pub level: usize,
    pub starts_in_call: bool,
    /// The values that the code relies on at its entry.
    pub assumptions: Vec<(VariableId, Interval)>,
    /// The most steps that it takes beyond those that it is allowed.
    pub overshoot: u64,
    pub is_whole: bool,
}

/// Whether a run that is at the entry's point can go into the code.
pub enum Admission {
    Granted(Ticket),
    /// The calls that are pending are not those that the region was made for.
    OtherCalls,
    /// The run is too near the top of the stack, or its limit on steps.
    NearLimit,
    /// These variables do not have the values that were assumed.
    Varied(Vec<VariableId>),
}

/// Leave to run the code once, with the stack as [`Code::admit`] has filled it.
pub struct Ticket {
    level: usize,
    height: usize,
    room: usize,
    steps: u64,
}

impl Code {
    pub fn admit(&self, machine: &MachineState, stack: &mut [u32]) -> Admission {
        let Some((level, height)) = self.fill_stack(&machine.return_points, stack) else {
            return Admission::OtherCalls;
        };
        let has_varied =
            |(variable, range): &&(_, Interval)| !range.contains(machine.cell(*variable, 0));
        let varied: Vec<_> = self.assumptions.iter().filter(has_varied).map(|it| it.0).collect();
        if !varied.is_empty() {
            return Admission::Varied(varied);
        }
        // Inlined calls are not checked, so room is kept for the deepest of them.
        let room = stack.len().saturating_sub(level + self.frames.greatest_depth());
        let steps_left = machine.options.max_steps.map_or(MAX_STEPS, |limit| limit - machine.steps);
        match steps_left.min(MAX_STEPS).checked_sub(self.overshoot) {
            Some(steps) if height <= room => {
                Admission::Granted(Ticket { level, height, room, steps })
            }
            _ => Admission::NearLimit,
        }
    }

    /// Finds the level of the region's first activation, and the entries of the stack above it.
    fn fill_stack(&self, return_points: &[Point], stack: &mut [u32]) -> Option<(usize, usize)> {
        let inlined = self.frames.all[self.entry.frame].depth;
        let levels =
            [self.starts_in_call.then_some(self.level), return_points.len().checked_sub(inlined)];
        levels.into_iter().flatten().find_map(|level| {
            let (frame, height) = self.frames.push_all(return_points.get(level..)?, stack)?;
            (frame == self.entry.frame).then_some((level, height))
        })
    }

    /// Runs until the code leaves, and makes the state exact.
    pub fn run(
        &self,
        ticket: Ticket,
        host: &mut Host,
        stack: &mut [u32],
    ) -> Result<Cause, RunError> {
        let Ticket { level, height, room, steps } = ticket;
        let ending = self.executable.run(host, steps as i64, &mut stack[..room], height);
        let (Exit { place, uncounted, cause }, machine) =
            (self.exits[ending.exit], &mut *host.machine);
        machine.point = place.point;
        machine.steps += (ending.counted_steps + uncounted) as u64;
        machine.return_points.truncate(level);
        self.frames.pop_all(place.frame, &stack[..ending.height], &mut machine.return_points);
        assert!(
            cause != Cause::FalseRange,
            "a range is false at {}",
            machine.program.point_name(place.point)
        );
        ending.error.map_or(Ok(cause), Err)
    }
}
