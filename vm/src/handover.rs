//! Optimised code, and the ways to pass a run to it and to take the run back.
//!
//! Optimised code keeps pending calls as addresses, and inlined ones not at all. Other engines
//! keep them as return points.

use nucleus_axioms::Point;
use rustc_hash::FxHashMap;

use crate::error::VmError;
use crate::lower::{Bytecode, Entry, MAX_DEPTH, MIN_LEVELS, Map, Place};
use crate::machine::Code;
use crate::state::MachineState;

pub struct OptimisedCode {
    pub code: Code,
    pub map: Map,
    /// Made when a run first goes on from a call that was stepped.
    callers: Option<Callers>,
}

/// What became of the ENTER at each place.
struct Callers(FxHashMap<Place, Caller>);

#[derive(Clone, Copy)]
enum Caller {
    /// An index into [`Map::calls`].
    Inlined(u32),
    /// The position of a `Call`.
    Call(usize),
}

impl Callers {
    fn new(map: &Map) -> Callers {
        let inlined =
            map.calls.iter().zip(0..).map(|(&place, call)| (place, Caller::Inlined(call)));
        let calls = map.sites.iter().enumerate().filter(|(_, site)| site.is_call);
        let calls = calls.map(|(position, site)| (site.place, Caller::Call(position)));
        Callers(inlined.chain(calls).collect())
    }
}

impl OptimisedCode {
    pub fn link(bytecode: Bytecode, state: &MachineState) -> Result<OptimisedCode, VmError> {
        let calls = state.options.max_level as usize + 1;
        let code = Code::link(&bytecode.instructions, &state.memory, calls)?;
        Ok(OptimisedCode { code, map: bytecode.map, callers: None })
    }

    /// The return point of a call that is pending on the code's own stack.
    pub fn return_point(&self, level: usize) -> Point {
        self.map.return_point(self.code.caller(level))
    }

    /// Moves the latest call on the code's own stack to the state's return points, which are empty.
    pub fn hand_over_call(&mut self, state: &mut MachineState) {
        state.calls_below -= 1;
        state.return_points.push(self.return_point(state.calls_below));
        self.code.forget_call();
    }

    /// Moves every call on the code's own stack to the state's return points.
    pub fn hand_over(&mut self, state: &mut MachineState) {
        let below = std::mem::take(&mut state.calls_below);
        state.return_points.splice(0..0, (0..below).map(|level| self.return_point(level)));
        (0..below).for_each(|_| self.code.forget_call());
    }

    /// Where optimised code can go on from the present state, if anywhere. If so, it has been
    /// given all pending calls.
    pub fn take_over(&mut self, state: &mut MachineState) -> Option<Entry> {
        let call = if state.return_points.is_empty() { None } else { self.restack(state)? };
        let entry = self.map.entry(Place { point: state.point, call })?;
        state.return_points.clear();
        Some(entry)
    }

    /// Moves return points to the stack of the optimised code, until only inlined calls are left.
    /// Returns the innermost of those.
    fn restack(&mut self, state: &mut MachineState) -> Option<Option<u32>> {
        // Optimised code counts on room for the calls that are inlined in it.
        let max_level = state.options.max_level;
        let inlined = if max_level < MIN_LEVELS { 0 } else { MAX_DEPTH as usize };
        if state.pending_calls() + inlined > max_level as usize + 1 {
            return None;
        }
        let callers = self.callers.get_or_insert_with(|| Callers::new(&self.map));
        let (mut call, mut moved) = (Some(None), 0);
        for (index, point) in state.return_points.iter().enumerate() {
            let Some(within) = call else { break };
            let place = Place { point: Point::new(point.index() - 1), call: within };
            call = callers.0.get(&place).map(|caller| match *caller {
                Caller::Inlined(call) => Some(call),
                Caller::Call(position) => {
                    self.code.push_call(position);
                    moved = index + 1;
                    None
                }
            });
        }
        state.calls_below += moved;
        state.return_points.drain(..moved);
        call
    }
}
