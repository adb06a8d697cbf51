//! Passing a run from optimised code to another engine, and taking it back.
//!
//! Optimised code keeps pending calls as addresses, and inlined ones not at all. Other engines
//! keep them as return points.

use nucleus_axioms::Point;
use rustc_hash::FxHashMap;

use crate::Vm;
use crate::lower::{Entry, MAX_DEPTH, MIN_LEVELS, Map, Place};
use crate::state::MachineState;

/// What became of the ENTER at each place.
pub struct Callers(FxHashMap<Place, Caller>);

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

impl<'p> Vm<'p> {
    /// The whole state, with every pending call in `return_points`. Whoever changes it must leave
    /// a state that the run reaches.
    #[doc(hidden)]
    pub fn machine(&mut self) -> &mut MachineState<'p> {
        let below = std::mem::take(&mut self.state.calls_below);
        if below > 0 {
            let mut points = Vec::with_capacity(below);
            for position in (0..below).map(|level| self.code.caller(level)) {
                points.push(self.map.return_point(position));
            }
            self.state.return_points.splice(0..0, points);
            (0..below).for_each(|_| self.code.forget_call());
        }
        &mut self.state
    }

    /// Where optimised code can go on from the present state, if anywhere. If so, it has been
    /// given all pending calls.
    pub(crate) fn take_over(&mut self) -> Option<Entry> {
        let call = if self.state.return_points.is_empty() { None } else { self.restack()? };
        let entry = self.map.entry(Place { point: self.state.point, call })?;
        self.state.return_points.clear();
        Some(entry)
    }

    /// Moves return points to the stack of the optimised code, until only inlined calls are left.
    /// Returns the innermost of those.
    fn restack(&mut self) -> Option<Option<u32>> {
        // Optimised code counts on room for the calls that are inlined in it.
        let max_level = self.state.options.max_level;
        let inlined = if max_level < MIN_LEVELS { 0 } else { MAX_DEPTH as usize };
        if self.state.pending_calls() + inlined > max_level as usize + 1 {
            return None;
        }
        let callers = self.callers.get_or_insert_with(|| Callers::new(&self.map));
        let (mut call, mut moved) = (Some(None), 0);
        for (index, point) in self.state.return_points.iter().enumerate() {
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
        self.state.calls_below += moved;
        self.state.return_points.drain(..moved);
        call
    }
}
