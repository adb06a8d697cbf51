//! The control-flow graph, with a node for each reduced instruction and inlined calls expanded.

use std::ops::Range as Indices;

use nucleus_axioms::{Expression, Instruction as Reduced, Point, ProcedureId, Program};

use super::condition::{Condition, Question};
use super::expression::Lowerer;
use super::inline::Plan;
use super::map::Place;
use super::switch::{Choice, choose, sorted_labels};
use crate::machine::Instruction;
use crate::operand::{Levels, Range, Request};
use crate::sweep;

pub struct Graph {
    pub nodes: Vec<Node>,
    /// The bodies of all nodes.
    pub instructions: Vec<Instruction>,
    /// For each `Switch`: an edge for each case, then one for all other values.
    pub tables: Vec<Vec<Edge>>,
    /// The inlined calls, each as the place of its ENTER.
    pub calls: Vec<Place>,
    /// For each inlined call, how far the nodes of its copy lie beyond those of the points.
    pub copies: Vec<usize>,
}

/// The nodes of the points come first, so a point's own node has the point's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub u32);

/// A reduced instruction, or one of the tests that an IF or a CASE is split into.
#[derive(Clone, Debug)]
pub struct Node {
    pub place: Place,
    /// Where it stands in the text, once inlined calls are written out.
    pub rank: u32,
    pub body: Indices<u32>,
    pub exit: Exit,
}

#[derive(Clone, Copy, Debug)]
pub enum Exit {
    Go(Edge),
    Branch { question: Question, yes: Edge, no: Edge },
    Switch { first: i64, table: u32 },
    Call { levels: Levels, callee: Edge, then: Edge },
    Return,
    Halt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub to: NodeId,
    /// The reduced instructions that are completed on the way.
    pub steps: u32,
}

impl NodeId {
    pub fn of(point: Point) -> NodeId {
        NodeId(point.index() as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Graph {
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub fn body(&self, id: NodeId) -> &[Instruction] {
        let Indices { start, end } = self.node(id).body;
        &self.instructions[start as usize..end as usize]
    }
}

pub fn build(program: &Program, plans: &[Plan], lowerer: Lowerer) -> Graph {
    let graph = Graph {
        nodes: vec![],
        instructions: vec![],
        tables: vec![],
        calls: vec![],
        copies: vec![],
    };
    let mut builder = Builder { program, plans, lowerer, graph, rank: 0 };
    builder.reserve(program.instructions.len());
    for id in program.procedure_ids() {
        builder.procedure(id, NodeId::of(program.procedure(id).entry), None, Exit::Return);
    }
    builder.graph
}

struct Builder<'a> {
    program: &'a Program,
    plans: &'a [Plan],
    lowerer: Lowerer<'a>,
    graph: Graph,
    rank: u32,
}

impl Builder<'_> {
    /// Fills in the nodes from `first` on with a copy of a procedure, which ends with `exit`.
    fn procedure(&mut self, id: ProcedureId, first: NodeId, call: Option<u32>, exit: Exit) {
        let program = self.program;
        let entry = program.procedure(id).entry;
        let node_at = |point: Point| NodeId(first.0 + (point.index() - entry.index()) as u32);
        let edge = |point| Edge { to: node_at(point), steps: 1 };
        // The end of the last loop that has a sweep, and the way from there back past the sweep.
        let mut swept: Option<(Point, Edge)> = None;
        for point in program.procedure(id).points() {
            let (node, place, next) = (node_at(point), Place { point, call }, edge(point.next()));
            let transfer = |request| vec![Instruction::Transfer(request)];
            match program.instruction(point) {
                Reduced::Assign { cell, value } => {
                    let body = self.lowerer.assignment(cell, value);
                    self.fill(node, place, body, Exit::Go(next));
                }
                Reduced::If { condition, then, otherwise } => {
                    let mut test = node;
                    if let Some(plan) = sweep::Plan::new(program, self.lowerer.layout, point) {
                        test = self.sweep(node, place, condition, plan.far);
                        swept = Some((plan.end, Edge { to: test, steps: 1 }));
                    }
                    let condition = self.lowerer.branch(condition);
                    self.branch(test, place, condition, edge(*then), edge(*otherwise));
                }
                Reduced::Case(case) => {
                    let body = self.lowerer.evaluation(&case.selector);
                    self.case(node, place, body, &sorted_labels(case), case.otherwise, &edge);
                }
                Reduced::Enter(callee) => self.enter(node, place, *callee, next),
                Reduced::Read(array) => {
                    self.fill(node, place, transfer(Request::Read(*array)), Exit::Go(next));
                }
                Reduced::Write(array) => {
                    self.fill(node, place, transfer(Request::Write(*array)), Exit::Go(next));
                }
                Reduced::JumpTo(target) => {
                    let back = swept.filter(|&(end, _)| end == point).map(|(_, back)| back);
                    self.fill(node, place, vec![], Exit::Go(back.unwrap_or(edge(*target))));
                }
                Reduced::Halt => self.fill(node, place, vec![], Exit::Halt),
                Reduced::Exit => self.fill(node, place, vec![], exit),
            }
        }
    }

    fn enter(&mut self, node: NodeId, place: Place, callee: ProcedureId, next: Edge) {
        let (procedure, plan) = (self.program.procedure(callee), self.plans[callee.index()]);
        if plan.is_inlined {
            let first = self.reserve(procedure.exit.index() + 1 - procedure.entry.index());
            self.fill(node, place, vec![], Exit::Go(Edge { to: first, steps: 1 }));
            self.graph.calls.push(place);
            self.graph.copies.push(first.index() - procedure.entry.index());
            self.procedure(callee, first, Some(self.graph.calls.len() as u32 - 1), Exit::Go(next));
        } else {
            let callee = Edge { to: NodeId::of(procedure.entry), steps: 1 };
            let (levels, then) = (Levels(1 + plan.depth), Edge { steps: 0, ..next });
            self.fill(node, place, vec![], Exit::Call { levels, callee, then });
        }
    }

    /// Sweeps a loop if its end is far. Returns the node that is left for the loop's own test.
    fn sweep(
        &mut self,
        node: NodeId,
        place: Place,
        condition: &Expression,
        far: sweep::Far,
    ) -> NodeId {
        let (left, _, right) =
            sweep::Plan::sides(condition).expect("a swept loop tests a relation");
        let (sweep, test) = (self.inner_edge(), self.inner_edge());
        let body = self.lowerer.distance(left, right, far.stride);
        let question = Question::within(far.range);
        self.fill(node, place, body, Exit::Branch { question, yes: sweep, no: test });
        self.fill(sweep.to, place, vec![Instruction::Sweep()], Exit::Go(test));
        // Out of the way of the short loops, to which one more jump would matter.
        self.graph.nodes[sweep.to.index()].rank = u32::MAX;
        test.to
    }

    fn branch(&mut self, node: NodeId, place: Place, condition: Condition, yes: Edge, no: Edge) {
        match condition {
            Condition::Test(test) => match test.known() {
                Some(holds) => {
                    self.fill(node, place, vec![], Exit::Go(if holds { yes } else { no }))
                }
                None => {
                    let exit = Exit::Branch { question: test.question, yes, no };
                    self.fill(node, place, test.value.into_instructions(), exit);
                }
            },
            Condition::All { parts, is_negated } => {
                let (yes, no) = if is_negated { (no, yes) } else { (yes, no) };
                let (mut node, last) = (node, parts.len() - 1);
                for (index, part) in parts.into_iter().enumerate() {
                    let next = if index < last { self.inner_edge() } else { yes };
                    self.branch(node, place, part, next, no);
                    node = next.to;
                }
            }
        }
    }

    /// Once `body` has run, the selector stays in the accumulator through all the nodes.
    fn case(
        &mut self,
        node: NodeId,
        place: Place,
        body: Vec<Instruction>,
        labels: &[(i64, Point)],
        otherwise: Point,
        edge: &dyn Fn(Point) -> Edge,
    ) {
        let exit = match *labels {
            [] => Exit::Go(edge(otherwise)),
            [(label, target)] => {
                let question = Question::within(Range::only(label));
                Exit::Branch { question, yes: edge(target), no: edge(otherwise) }
            }
            [(first, _), .., (last, _)] => match choose(labels) {
                Choice::Table => {
                    let mut table = vec![edge(otherwise); (last - first) as usize + 2];
                    for &(label, target) in labels {
                        table[(label - first) as usize] = edge(target);
                    }
                    self.graph.tables.push(table);
                    Exit::Switch { first, table: self.graph.tables.len() as u32 - 1 }
                }
                Choice::Halves(low, high) => {
                    let (yes, no) = (self.inner_edge(), self.inner_edge());
                    let question = Question::within(Range::between(i64::MIN, high[0].0 - 1));
                    self.fill(node, place, body, Exit::Branch { question, yes, no });
                    self.case(yes.to, place, vec![], low, otherwise, edge);
                    return self.case(no.to, place, vec![], high, otherwise, edge);
                }
            },
        };
        self.fill(node, place, body, exit);
    }

    /// An edge to a new node within the same reduced instruction.
    fn inner_edge(&mut self) -> Edge {
        Edge { to: self.reserve(1), steps: 0 }
    }

    fn reserve(&mut self, count: usize) -> NodeId {
        let first = self.graph.nodes.len();
        let place = Place { point: Point::new(0), call: None };
        self.graph
            .nodes
            .resize(first + count, Node { place, rank: 0, body: 0..0, exit: Exit::Halt });
        NodeId(first as u32)
    }

    fn fill(&mut self, node: NodeId, place: Place, body: Vec<Instruction>, exit: Exit) {
        let start = self.graph.instructions.len() as u32;
        self.graph.instructions.extend(body);
        let body = start..self.graph.instructions.len() as u32;
        self.graph.nodes[node.index()] = Node { place, rank: self.rank, body, exit };
        self.rank += 1;
    }
}
