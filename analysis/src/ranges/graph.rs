//! The control-flow graph of the whole program, with a copy of each small procedure at each ENTER.
//!
//! A copy is analysed in the state of its own caller alone. Any other procedure is *shared*: it is
//! analysed once, in the join of the states of all its callers.

use cranelift_entity::{PrimaryMap, entity_impl};
use nucleus_axioms::{Instruction, Point, ProcedureId, Program};
use rustc_hash::FxHashMap;

use crate::calls::Calls;

/// A procedure with several ENTERs is copied only if it has at most this many instructions, with
/// those of the copies within it.
const LARGEST_COPIED: usize = 120;
/// The copies may add this many instructions to the program.
const MOST_GROWTH: usize = 2000;
/// Laying out copies within copies recurses, so their depth is limited.
const DEEPEST_COPY: usize = 16;
/// The state at a point is worked out from the start of its block, which must not be far.
const LONGEST_BLOCK: usize = 64;

/// Blocks are numbered in the order of the source, with each copy at its ENTER and callers before
/// shared callees. Taking the lowest first therefore finishes a loop before what follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BlockId(u32);
entity_impl!(BlockId);

#[derive(Debug)]
pub struct Block {
    pub first: Point,
    pub last: Point,
    pub successors: Vec<BlockId>,
    /// The shared procedure that the last instruction enters. The successor is where it returns.
    pub callee: Option<ProcedureId>,
    /// For the EXIT of a shared procedure, the blocks that enter the procedure.
    pub callers: Vec<BlockId>,
}

impl Block {
    pub fn points(&self) -> impl Iterator<Item = Point> + use<> {
        (self.first.index()..=self.last.index()).map(Point::new)
    }
}

/// The first block of a procedure, and the block that holds only its EXIT.
#[derive(Clone, Copy, Debug)]
pub struct Ends {
    pub entry: BlockId,
    pub exit: BlockId,
}

#[derive(Debug)]
pub struct Graph {
    pub blocks: PrimaryMap<BlockId, Block>,
    pub shared: FxHashMap<ProcedureId, Ends>,
}

impl Graph {
    pub fn new(program: &Program, calls: &Calls) -> Graph {
        let mut builder = Builder {
            program,
            is_copied: choose_copies(program, calls),
            is_leader: leaders(program),
            blocks: PrimaryMap::new(),
        };
        let mut shared = FxHashMap::default();
        for &procedure in calls.groups().iter().rev().flatten() {
            if !builder.is_copied[procedure.index()] {
                shared.insert(procedure, builder.lay_out(procedure));
            }
        }
        let mut blocks = builder.blocks;
        for caller in blocks.keys() {
            if let Some(callee) = blocks[caller].callee {
                blocks[shared[&callee].exit].callers.push(caller);
            }
        }
        Graph { blocks, shared }
    }
}

struct Builder<'a> {
    program: &'a Program,
    is_copied: Vec<bool>,
    is_leader: Vec<bool>,
    blocks: PrimaryMap<BlockId, Block>,
}

impl Builder<'_> {
    fn lay_out(&mut self, id: ProcedureId) -> Ends {
        let procedure = self.program.procedure(id);
        let mut block_at = FxHashMap::default();
        // Each of these blocks has the successors of the point that it is paired with.
        let mut to_link = Vec::new();
        let mut first = procedure.entry;
        for last in procedure.points() {
            if !self.is_leader[last.index() + 1] {
                continue;
            }
            let block =
                Block { first, last, successors: Vec::new(), callee: None, callers: Vec::new() };
            let block = self.blocks.push(block);
            block_at.insert(first, block);
            to_link.push((self.lay_out_call(block), last));
            first = last.next();
        }
        for (block, point) in to_link {
            let successors = self.program.successors(point);
            self.blocks[block].successors = successors.iter().map(|to| block_at[to]).collect();
        }
        Ends { entry: block_at[&procedure.entry], exit: block_at[&procedure.exit] }
    }

    /// Deals with an ENTER that ends the block, and returns the block that control goes on from.
    fn lay_out_call(&mut self, block: BlockId) -> BlockId {
        match *self.program.instruction(self.blocks[block].last) {
            Instruction::Enter(callee) if self.is_copied[callee.index()] => {
                let copy = self.lay_out(callee);
                self.blocks[block].successors = vec![copy.entry];
                return copy.exit;
            }
            Instruction::Enter(callee) => self.blocks[block].callee = Some(callee),
            _ => {}
        }
        block
    }
}

/// Whether a block begins at each point, and just past the last.
fn leaders(program: &Program) -> Vec<bool> {
    let mut is_leader: Vec<bool> =
        (0..=program.instructions.len()).map(|index| index % LONGEST_BLOCK == 0).collect();
    for (index, instruction) in program.instructions.iter().enumerate() {
        match instruction {
            Instruction::Assign { .. } | Instruction::Read(_) | Instruction::Write(_) => continue,
            Instruction::Exit => is_leader[index] = true,
            _ => {}
        }
        is_leader[index + 1] = true;
        for successor in program.successors(Point::new(index)) {
            is_leader[successor.index()] = true;
        }
    }
    is_leader
}

fn choose_copies(program: &Program, calls: &Calls) -> Vec<bool> {
    let count = program.procedures.len();
    let mut enters = vec![0_usize; count];
    for instruction in &program.instructions {
        if let Instruction::Enter(callee) = instruction {
            enters[callee.index()] += 1;
        }
    }
    let (mut is_copied, mut sizes, mut depths) =
        (vec![false; count], vec![0; count], vec![0; count]);
    let mut growth = 0;
    for &id in calls.groups().iter().flatten() {
        let (mut size, mut depth) = (0, 1);
        for point in program.procedure(id).points() {
            size += 1;
            if let Instruction::Enter(callee) = program.instruction(point)
                && is_copied[callee.index()]
            {
                size += sizes[callee.index()];
                depth = depth.max(depths[callee.index()] + 1);
            }
        }
        let added = enters[id.index()].saturating_sub(1) * size;
        let is_cheap = added == 0 || size <= LARGEST_COPIED && growth + added <= MOST_GROWTH;
        if is_cheap && depth <= DEEPEST_COPY && id != program.start && !calls.is_recursive(id) {
            (is_copied[id.index()], sizes[id.index()], depths[id.index()]) = (true, size, depth);
            growth += added;
        }
    }
    is_copied
}
