//! The copies of procedures in a region, and how they stand for pending calls.
//!
//! Machine code keeps no return points. An inlined call is known from the place alone. Any other
//! call begins as if it were inlined, in a prologue, and then pushes that frame on the region's
//! stack and jumps to the callee's shared copy. A pushed frame takes as many entries as it has
//! return points, so that the top of the stack tells `:LVL`.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use nucleus_axioms::{Point, ProcedureId};
use rustc_hash::FxHashMap;

use super::{Place, ScopeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FrameId(u32);
entity_impl!(FrameId);

/// One copy of a procedure.
#[derive(Clone, Copy)]
pub struct Frame {
    pub procedure: ProcedureId,
    /// The scope of its points that are outside its loops.
    pub scope: ScopeId,
    /// The ENTER that it is inlined at.
    pub caller: Option<Place>,
    /// How many inlined calls are pending in it.
    pub depth: usize,
    /// If it is only a prologue, the copy that has the rest of the procedure.
    pub shared: Option<FrameId>,
}

#[derive(Default)]
pub struct Frames {
    pub all: PrimaryMap<FrameId, Frame>,
    /// The frame that each ENTER leads to.
    pub entered: FxHashMap<Place, FrameId>,
}

impl FrameId {
    /// The frame of the extent's own activation. It is also the mark at the bottom of the stack.
    pub const FIRST: FrameId = FrameId(0);
}

impl Frames {
    pub fn greatest_depth(&self) -> usize {
        self.all.values().map(|frame| frame.depth).max().unwrap_or(0)
    }

    /// Fills the stack with calls that are pending above the first activation. It gives the frame
    /// that the run is then in and the entries used, or `None` if the region lacks one of the calls.
    pub fn push_all(&self, return_points: &[Point], stack: &mut [u32]) -> Option<(FrameId, usize)> {
        stack[0] = FrameId::FIRST.as_u32();
        return_points.iter().try_fold((FrameId::FIRST, 1), |(frame, height), after| {
            let callee =
                *self.entered.get(&Place { frame, point: Point::new(after.index() - 1) })?;
            let Frame { shared: Some(shared), depth, .. } = self.all[callee] else {
                return Some((callee, height));
            };
            stack[height + depth - 1] = callee.as_u32();
            Some((shared, height + depth))
        })
    }

    /// The reverse of [`push_all`](Self::push_all): it adds the return points to those below.
    pub fn pop_all(&self, mut frame: FrameId, mut stack: &[u32], return_points: &mut Vec<Point>) {
        let below = return_points.len();
        loop {
            while let Some(caller) = self.all[frame].caller {
                return_points.push(caller.point.next());
                frame = caller.frame;
            }
            let [_bottom, .., top] = *stack else { break };
            frame = FrameId::new(top as usize);
            stack = &stack[..stack.len() - self.all[frame].depth];
        }
        return_points[below..].reverse();
    }
}
