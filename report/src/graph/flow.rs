//! The flow graph of a procedure: its points, gathered into blocks, and the edges between them.

use nucleus_axioms::{Point, ProcedureId};
use nucleus_compiler::{Compiled, CutPoints};

use super::wording::{Cut, Detail, Wording};
use crate::loaded::Loaded;

/// Graphviz refuses a very long label, and a very tall box is hard to follow.
const MOST_POINTS_IN_A_BLOCK: usize = 32;

pub struct FlowGraph {
    pub name: String,
    /// The file of the unit that the procedure comes from, if any.
    pub file: Option<String>,
    /// In the order of their points.
    pub blocks: Vec<Block>,
    pub edges: Vec<Edge>,
}

/// Points that control passes one after the other. Only the first can be a cut point.
pub struct Block {
    pub cut: Option<Cut>,
    /// Never empty.
    pub statements: Vec<Statement>,
}

pub struct Statement {
    pub point: Point,
    pub number: usize,
    pub text: String,
}

pub struct Edge {
    pub from: BlockId,
    pub to: BlockId,
    /// Which of the successors of the block's last point this is.
    pub way: usize,
    /// Empty where there is no choice.
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BlockId(pub usize);

/// Makes the graphs of one program.
pub struct Graphs<'a> {
    compiled: &'a Compiled,
    cuts: CutPoints,
    wording: Wording<'a>,
}

impl<'a> Graphs<'a> {
    pub fn new(loaded: &'a Loaded, detail: Detail) -> Graphs<'a> {
        let compiled = &loaded.compiled;
        Graphs { compiled, cuts: CutPoints::new(compiled), wording: Wording::new(loaded, detail) }
    }

    pub fn of(&self, id: ProcedureId) -> FlowGraph {
        let (program, blocks) = (&self.compiled.program, self.blocks(id));
        let mut edges = Vec::new();
        for (from, block) in blocks.iter().enumerate() {
            for (way, target) in program.successors(block.last()).into_iter().enumerate() {
                let to = blocks.partition_point(|each| each.first() < target);
                let label = self.wording.way(block.last(), way);
                edges.push(Edge { from: BlockId(from), to: BlockId(to), way, label });
            }
        }
        let unit = self.compiled.unit_of(program.procedure(id).entry);
        let file = unit.map(|unit| unit.file.clone());
        FlowGraph { name: self.wording.shorten(&program.procedure(id).name), file, blocks, edges }
    }

    fn blocks(&self, id: ProcedureId) -> Vec<Block> {
        let program = &self.compiled.program;
        let procedure = program.procedure(id);
        let number = |point: Point| point.index() - procedure.entry.index();
        let mut begins_block = vec![false; number(procedure.exit) + 2];
        for point in procedure.points() {
            let successors = program.successors(point);
            if successors != [point.next()] {
                for each in successors.into_iter().chain([point.next()]) {
                    begins_block[number(each)] = true;
                }
            }
        }
        let mut blocks = Vec::<Block>::new();
        for point in procedure.points() {
            let (number, text) = (number(point), self.wording.statement(point));
            let statement = Statement { point, number, text };
            let cut = self.cuts.contains(point).then(|| self.wording.cut(point));
            match blocks.last_mut() {
                Some(Block { statements, .. })
                    if cut.is_none()
                        && !begins_block[number]
                        && statements.len() < MOST_POINTS_IN_A_BLOCK =>
                {
                    statements.push(statement)
                }
                _ => blocks.push(Block { cut, statements: vec![statement] }),
            }
        }
        blocks
    }
}

impl FlowGraph {
    pub fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.0]
    }
}

impl Block {
    pub fn first(&self) -> Point {
        self.statements[0].point
    }

    pub fn last(&self) -> Point {
        self.statements[self.statements.len() - 1].point
    }
}

impl FlowGraph {
    /// `MAIN`, or `GET (cards.nuc)` for a procedure of a unit.
    pub fn title(&self) -> String {
        let file = self.file.as_ref().map_or(String::new(), |file| format!(" ({file})"));
        format!("{}{file}", self.name)
    }
}
