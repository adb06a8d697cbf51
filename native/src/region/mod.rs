//! A region: the part of a program that becomes one function of machine code.
//!
//! It is a control-flow graph with a node for each reduced instruction, in each copy that inlining
//! makes of it. It has one entry, and can be left before any instruction.

mod build;
mod extent;
mod frames;
mod operations;
mod outline;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use nucleus_analysis::Interval;
use nucleus_axioms::{Operator, Point, VariableId};
use nucleus_vm::internals::Request;

pub use build::{Recipe, build};
pub use extent::{Extent, Shape};
pub use frames::{FrameId, Frames};
pub use operations::{Kind, OperationId, Operations, ScalarId, divides};
pub use outline::Outline;

pub struct Region {
    pub nodes: PrimaryMap<NodeId, Node>,
    pub operations: Operations,
    pub frames: Frames,
    /// For each scope, the one around it. A scope comes after that one.
    pub scopes: PrimaryMap<ScopeId, Option<ScopeId>>,
    pub entry: NodeId,
    /// Whether calls on the region's own stack are pending at the entry.
    pub starts_in_call: bool,
    /// False if parts of the extent were left out, for being cold or too many.
    pub is_whole: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(u32);
entity_impl!(NodeId);

/// A loop, or the body of a procedure that is not inlined. Registers are given out by scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(u32);
entity_impl!(ScopeId);

/// A point, in one of the copies that inlining makes of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub frame: FrameId,
    pub point: Point,
}

pub struct Node {
    /// The instruction that is due when control comes here.
    pub place: Place,
    pub scope: ScopeId,
    pub role: Role,
    /// They are carried out in order, before the action. Only they can fail.
    pub operations: Vec<OperationId>,
    pub action: Action,
    pub successors: Vec<NodeId>,
    /// The reduced instructions that the node completes.
    pub steps: i64,
    /// Every cycle within a procedure has a node that is jumped back to.
    pub is_jumped_back_to: bool,
}

/// Which of the nodes of one place this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Instruction,
    /// The instruction that heads a loop, when control comes from within the loop.
    Head,
    /// It leads into the loop that the place heads.
    Preheader,
    /// The copy of a loop's test that comes before the first turn. Thus the loop is rotated.
    FirstTest,
    /// It goes from a call's prologue on to the callee's shared copy, or comes back.
    Call,
    /// It is where the region's first activation ends.
    Bottom,
}

pub enum Action {
    Go,
    Assign {
        scalar: ScalarId,
        value: OperationId,
    },
    Store {
        array: VariableId,
        subscript: OperationId,
        value: OperationId,
    },
    /// To the first successor if the condition holds, and else to the second.
    Branch(OperationId),
    /// Each label, in rising order, has the index of a successor. The last successor is the default.
    Switch {
        selector: OperationId,
        labels: Vec<(i64, usize)>,
    },
    Transfer(Request),
    /// Puts the frame of this node on the stack.
    Push,
    /// To the successor whose frame is on top of the stack.
    Return,
    /// Takes the frame of this node off the stack.
    Pop,
    /// Gives the run back, with the instruction at this place still due.
    Leave,
    /// The same, because a check is sure to fail.
    Fail,
}

/// An assignment that moves a scalar, always the same way.
#[derive(Clone, Copy)]
pub struct Counting {
    pub scalar: ScalarId,
    /// The values that it moves from.
    pub range: Interval,
    /// How far it moves, if that is constant.
    pub stride: Option<i64>,
}

impl Region {
    /// The nodes that the entry leads to, each before its successors unless an edge closes a cycle.
    pub fn reverse_postorder(&self) -> Vec<NodeId> {
        let mut is_seen = vec![false; self.nodes.len()];
        let mut order = Vec::with_capacity(self.nodes.len());
        let mut path = vec![(self.entry, self.nodes[self.entry].successors.iter())];
        is_seen[self.entry.index()] = true;
        while let Some((node, successors)) = path.last_mut() {
            // Going to the last successor first puts a loop's body before what follows the loop.
            match successors.next_back() {
                Some(&next) if !std::mem::replace(&mut is_seen[next.index()], true) => {
                    path.push((next, self.nodes[next].successors.iter()));
                }
                Some(_) => {}
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }

    /// The scope and those around it, innermost first.
    pub fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |&each| self.scopes[each])
    }

    pub fn is_within(&self, node: NodeId, scope: ScopeId) -> bool {
        self.enclosing(self.nodes[node].scope).any(|each| each == scope)
    }

    /// Whether a node is like `I := I + K` or `I := I - K`, where `K` is never 0.
    pub fn counting(&self, node: &Node) -> Option<Counting> {
        let Action::Assign { scalar, value } = node.action else { return None };
        let Kind::Binary(operator, counter, stride) = self.operations[value].kind else {
            return None;
        };
        let (counter, stride) = (self.operations[counter], self.operations[stride].range);
        let stride_if_constant = match operator {
            Operator::Add => stride.constant(),
            Operator::Subtract => stride.constant().and_then(i64::checked_neg),
            _ => return None,
        };
        let counts = counter.read() == Some(scalar) && !stride.contains(0);
        counts.then_some(Counting { scalar, range: counter.range, stride: stride_if_constant })
    }

    /// What compiling it costs, in units of about one simple instruction.
    pub fn size(&self) -> usize {
        build::size(self.nodes.len(), self.operations.all.len())
    }
}

impl Node {
    /// A node that leaves the region, until it is given an action.
    pub fn new(place: Place, scope: ScopeId, role: Role) -> Node {
        let (operations, successors) = (Vec::new(), Vec::new());
        let (action, steps, is_jumped_back_to) = (Action::Leave, 0, false);
        Node { place, scope, role, operations, action, successors, steps, is_jumped_back_to }
    }

    pub fn altered_array(&self) -> Option<VariableId> {
        match self.action {
            Action::Store { array, .. } | Action::Transfer(Request::Read(array)) => Some(array),
            _ => None,
        }
    }

    /// The simple variable that it assigns.
    pub fn assigned(&self) -> Option<ScalarId> {
        if let Action::Assign { scalar, .. } = self.action { Some(scalar) } else { None }
    }
}
