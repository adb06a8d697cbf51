//! The side tables that lead from optimised code to the exact state, and back.

use nucleus_axioms::Point;

use crate::machine::Instruction;

/// Optimised code, and the way from it back to the reduced program.
pub struct Bytecode {
    pub instructions: Vec<Instruction>,
    pub map: Map,
}

pub struct Map {
    /// One for each instruction.
    pub sites: Vec<Site>,
    /// One for each point, and then one for each point of each inlined copy. A point has
    /// none if no code begins there, or if its code counts on values that earlier code has saved.
    pub entries: Vec<Option<Entry>>,
    /// For each inlined call, how far the entries of its copy lie beyond those of the points.
    pub copies: Vec<usize>,
    /// The inlined calls, each as the place of its ENTER.
    pub calls: Vec<Place>,
    /// The most by which `:STEP` can be ahead of what all jumps but the last have counted.
    pub most_uncounted_steps: u64,
}

/// The reduced instruction that is due when the machine is at a bytecode instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub place: Place,
    /// Only jumps count steps. `:STEP` is this much more than they have counted.
    pub uncounted_steps: u32,
    /// Whether this is a `Load` that does not need to keep `held`.
    pub is_fresh_load: bool,
    pub is_call: bool,
}

/// A point, in one of the copies that inlining makes of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub point: Point,
    /// The innermost inlined call that is pending, as an index into [`Map::calls`].
    pub call: Option<u32>,
}

/// How to start optimised code at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub position: u32,
    /// The jumps and inlined calls, which have no code, between the point and the position.
    pub steps: u32,
    /// The word of memory that the code expects to find in the accumulator.
    pub accumulator: Option<u32>,
}

impl Map {
    /// The position to which the outermost EXIT returns.
    pub const END: usize = 0;

    pub fn site(&self, position: usize) -> Site {
        self.sites[position]
    }

    pub fn entry(&self, place: Place) -> Option<Entry> {
        self.entries[place.point.index() + place.call.map_or(0, |call| self.copies[call as usize])]
    }

    /// The return point of the `Call` at a position.
    pub fn return_point(&self, position: usize) -> Point {
        self.site(position).place.point.next()
    }

    /// The return points that inlining keeps off the stack at a place, outermost first.
    pub fn inlined_calls(&self, place: Place) -> Vec<Point> {
        let caller = |place: &Place| place.call.map(|call| self.calls[call as usize]);
        let callers = std::iter::successors(caller(&place), caller);
        let mut points: Vec<Point> = callers.map(|caller| caller.point.next()).collect();
        points.reverse();
        points
    }
}
