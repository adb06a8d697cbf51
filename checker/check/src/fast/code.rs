//! Holds the instructions of all edges, and links each edge to those that follow it.

use super::instruction::{Instruction, Position};
use crate::edges::Stage;
use crate::trie::EdgeId;

/// The children of an edge are tried one after another. Past this many, a look in the trie is quicker.
const MAX_LINKED_CHILDREN: u8 = 12;

#[derive(Default)]
pub struct FastCode {
    pub(super) instructions: Vec<Instruction>,
    /// One for each instruction.
    pub(super) side_exits: Vec<SideExit>,
    /// By edge.
    pub(super) pieces: Vec<Piece>,
    /// What each [`Instruction::NextPath`] has counted, with the edge that it ends.
    pub(super) passages: Vec<(EdgeId, u64)>,
}

/// What is to be done when an instruction cannot go on.
#[derive(Clone, Copy)]
pub struct SideExit {
    /// The edge that the run has reached.
    pub edge: EdgeId,
    pub task: Task,
    /// Where the code goes on after a task that leaves the run on the same edge.
    pub resume: Position,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    /// Find or make the edge for the next event.
    FindNext,
    /// Make the last event's change to the shadow.
    Apply,
    /// Evaluate the terms and predictions of a phase over unbounded integers.
    Test(Stage),
    /// Compare the copies of a phase with their assertions, and note the values of its terms.
    Compare(Stage),
    /// Evaluate the instances of lemmas at the point that the edge leads to.
    UseLemmas,
    Enter,
    ReachExit,
    Exit,
    EndPath,
}

/// Where the code of one edge lies.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub start: Position,
    /// The instruction that is changed to lead on: at first the edge's last, and then the first of
    /// its latest child.
    pub link: Position,
    pub linked_children: u8,
    /// Whether its code has tested all that the end of its path needs.
    pub can_loop: bool,
}

impl FastCode {
    #[inline]
    pub fn start(&self, edge: EdgeId) -> Position {
        self.pieces[edge.index()].start
    }

    /// The passages that ended without a side exit, by their last edges.
    pub fn passages(&self) -> &[(EdgeId, u64)] {
        &self.passages
    }

    /// Makes an edge that ends a path go straight to the root of the next, if it can.
    #[inline]
    pub fn close_loop(&mut self, edge: EdgeId, root: EdgeId, entry_values: usize) {
        let Piece { link, can_loop: true, .. } = self.pieces[edge.index()] else { return };
        let target = match self.instructions[self.start(root) as usize] {
            Instruction::Leave if self.pieces[root.index()].link == self.start(root) => return,
            Instruction::Jump { target } => target,
            _ => self.start(root),
        };
        let (counter, kept) = (self.passages.len() as u32, entry_values as u32);
        self.instructions[link as usize] = Instruction::NextPath { counter, kept, target };
        self.passages.push((edge, 0));
        self.pieces[edge.index()].can_loop = false;
    }

    /// Drops the code of the edges from this index on. Nothing is linked to them.
    pub fn truncate(&mut self, edges: usize) {
        let end = self.pieces[edges].start as usize;
        self.instructions.truncate(end);
        self.side_exits.truncate(end);
        self.pieces.truncate(edges);
    }

    /// Makes an edge lead to the child whose code is emitted next.
    pub(super) fn link_next_child(&mut self, parent: EdgeId) {
        let Piece { link, linked_children, .. } = self.pieces[parent.index()];
        if linked_children == MAX_LINKED_CHILDREN {
            return;
        }
        let next = self.here();
        match &mut self.instructions[link as usize] {
            Instruction::Step { otherwise, .. }
            | Instruction::Assign { otherwise, .. }
            | Instruction::AssignCell { otherwise, .. }
            | Instruction::Push { otherwise, .. }
            | Instruction::Pop { otherwise, .. } => *otherwise = next,
            // The parent's code comes last, so it can simply run on into the child's.
            _ if link + 1 == next => {
                self.instructions.pop();
                self.side_exits.pop();
            }
            last => *last = Instruction::Jump { target: next },
        }
        self.pieces[parent.index()].link = self.here();
        self.pieces[parent.index()].linked_children += 1;
    }

    pub(super) fn here(&self) -> Position {
        self.instructions.len() as Position
    }

    /// Adds instructions that share a side exit, after which the code goes on past them all.
    pub(super) fn emit(&mut self, instructions: &[Instruction], edge: EdgeId, task: Task) {
        self.instructions.extend(instructions);
        let side_exit = SideExit { edge, task, resume: self.here() };
        self.side_exits.resize(self.instructions.len(), side_exit);
    }
}
