//! Builds the control-flow graph from the reduced program.

use cranelift_entity::EntityRef;
use nucleus_axioms::{Expression, Instruction as Reduced, Point, ProcedureId, Program};

use super::condition::{Condition, Question};
use super::expression::Lowerer;
use super::graph::{Edge, Exit, Graph, Node, NodeId};
use super::inline::Plan;
use super::map::Place;
use super::predicate::{predicated, short_arms};
use super::redundancy::Redundancy;
use super::switch::{Choice, choose, sorted_labels};
use crate::machine::Instruction;
use crate::operand::{Levels, Range, Request};
use crate::vectorise;

pub fn build(
    program: &Program,
    plans: &[Plan],
    redundancy: &Redundancy,
    lowerer: Lowerer,
) -> Graph {
    let mut builder =
        Builder { program, plans, redundancy, lowerer, graph: Graph::default(), rank: 0 };
    builder.graph.reserve(program.instructions.len());
    for id in program.procedure_ids() {
        let instance = Instance { shift: 0, call: None, exit: Exit::Return, is_closed: false };
        builder.procedure(id, instance);
    }
    builder.graph
}

struct Builder<'a, 'l> {
    program: &'a Program,
    plans: &'a [Plan],
    redundancy: &'a Redundancy<'a>,
    lowerer: Lowerer<'l>,
    graph: Graph,
    rank: u32,
}

/// A procedure itself, or one of its inlined copies.
#[derive(Clone, Copy)]
struct Instance {
    /// How far its nodes lie beyond those of the points.
    shift: usize,
    call: Option<u32>,
    /// What its EXIT does.
    exit: Exit,
    /// Whether its caller counts on saved values, so that a run cannot start within it.
    is_closed: bool,
}

impl Instance {
    fn node(self, point: Point) -> NodeId {
        NodeId::new(point.index() + self.shift)
    }

    /// The edge that completes an instruction, and leads to the point.
    fn edge(self, point: Point) -> Edge {
        Edge { to: self.node(point), steps: 1 }
    }

    fn place(self, point: Point) -> Place {
        Place { point, call: self.call }
    }
}

impl Builder<'_, '_> {
    fn procedure(&mut self, id: ProcedureId, instance: Instance) {
        // The end of the last loop that has a preheader, and the node that comes after that.
        let mut last_loop: Option<(Point, NodeId)> = None;
        for point in self.program.procedure(id).points() {
            let (mut node, place) = (instance.node(point), instance.place(point));
            if instance.is_closed || !self.redundancy.can_start_at(point) {
                self.graph.closed.push(node);
            }
            if let Some(end) = self.preheader(&mut node, place) {
                last_loop = Some((end, node));
            }
            for saving in self.redundancy.common.get(&point).into_iter().flatten() {
                let body = self.lowerer.saving(saving);
                self.prefix(&mut node, place, body);
            }
            match last_loop {
                Some((end, to)) if end == point => {
                    self.go(node, place, vec![], Edge { to, steps: 1 })
                }
                _ => self.instruction(node, point, instance),
            }
        }
    }

    fn instruction(&mut self, node: NodeId, point: Point, instance: Instance) {
        let (place, next) = (instance.place(point), instance.edge(point.next()));
        let transfer = |request| vec![Instruction::Transfer(request)];
        match self.program.instruction(point) {
            Reduced::Assign { cell, value } => {
                let body = self.lowerer.assignment(cell, value);
                self.go(node, place, body, next);
            }
            Reduced::If { condition, then, otherwise } => {
                let condition = self.lowerer.branch(condition);
                match (self.predicated_arms(point), condition) {
                    (Some((arms, join)), Condition::Test(test)) if test.known().is_none() => {
                        self.predicate(
                            node,
                            point,
                            test.into_bit().into_instructions(),
                            arms,
                            join,
                            instance,
                        );
                    }
                    (_, condition) => {
                        self.branch(
                            node,
                            place,
                            condition,
                            instance.edge(*then),
                            instance.edge(*otherwise),
                        );
                    }
                }
            }
            Reduced::Case(case) => {
                let body = self.lowerer.evaluation(&case.selector);
                self.case(node, place, body, &sorted_labels(case), case.otherwise, instance);
            }
            Reduced::Enter(callee) => self.enter(node, point, *callee, instance),
            Reduced::Read(array) => self.go(node, place, transfer(Request::Read(*array)), next),
            Reduced::Write(array) => self.go(node, place, transfer(Request::Write(*array)), next),
            Reduced::JumpTo(target) => self.go(node, place, vec![], instance.edge(*target)),
            Reduced::Halt => self.fill(node, place, vec![], Exit::Halt),
            Reduced::Exit => self.fill(node, place, vec![], instance.exit),
        }
    }

    fn enter(&mut self, node: NodeId, point: Point, callee: ProcedureId, caller: Instance) {
        let (procedure, plan) = (self.program.procedure(callee), self.plans[callee.index()]);
        let (place, next) = (caller.place(point), caller.edge(point.next()));
        if plan.is_inlined {
            let first = self.graph.reserve(procedure.points().count());
            self.go(node, place, vec![], Edge { to: first, steps: 1 });
            let copy = Instance {
                shift: first.index() - procedure.entry.index(),
                call: Some(self.graph.calls.len() as u32),
                exit: Exit::Go(next),
                is_closed: caller.is_closed || !self.redundancy.can_start_at(point.next()),
            };
            self.graph.calls.push(place);
            self.graph.copies.push(copy.shift);
            self.procedure(callee, copy);
        } else {
            let callee = Edge { to: NodeId::of(procedure.entry), steps: 1 };
            let (levels, then) = (Levels(1 + plan.depth), Edge { steps: 0, ..next });
            self.fill(node, place, vec![], Exit::Call { levels, callee, then });
        }
    }

    /// Adds what is done once before a loop, and not on each turn. If there is anything, `node`
    /// moves past it, and the result is the loop's last point.
    fn preheader(&mut self, node: &mut NodeId, place: Place) -> Option<Point> {
        let vectorised = self.vectorise(node, place);
        let Some((savings, end)) = self.redundancy.hoisted.get(&place.point) else {
            return vectorised;
        };
        for saving in savings {
            // The facts of an expression hold where it stands, and need not hold before the loop.
            let body = self.lowerer.without_facts().saving(saving);
            self.prefix(node, place, body);
        }
        Some(*end)
    }

    /// Adds a pause to vectorise the loop, which is taken if the loop's end is far.
    fn vectorise(&mut self, node: &mut NodeId, place: Place) -> Option<Point> {
        let plan = vectorise::Plan::new(self.program, self.lowerer.layout, place.point)?;
        let Reduced::If { condition, .. } = self.program.instruction(place.point) else {
            return None;
        };
        let (left, _, right) = vectorise::Plan::sides(condition)?;
        let may_be_far =
            plan.far.stride.is_some() || self.may_differ_by(left, right, plan.far.range);
        // The pause must come just before code for the loop's test, and a constant test has none.
        if !may_be_far || self.lowerer.facts.constant(condition).is_some() {
            return None;
        }
        let (pause, test) = (self.inner_edge(), self.inner_edge());
        let body = self.lowerer.without_facts().distance(left, right, plan.far.stride);
        let question = Question::within(plan.far.range);
        self.fill(*node, place, body, Exit::Branch { question, yes: pause, no: test });
        self.go(pause.to, place, vec![Instruction::Vectorise()], test);
        // It is laid out last, away from short loops, to which one more jump would matter.
        self.graph.nodes[pause.to].rank = u32::MAX;
        *node = test.to;
        Some(plan.end)
    }

    /// Whether `left - right` may lie in a range that reaches one end of the integers.
    fn may_differ_by(&self, left: &Expression, right: &Expression, range: Range) -> bool {
        let facts = self.lowerer.facts;
        facts.range(left).zip(facts.range(right)).is_none_or(|(left, right)| {
            range.contains(left.least.saturating_sub(right.most))
                || range.contains(left.most.saturating_sub(right.least))
        })
    }

    /// The predicated instruction for each point of the arms of an IF, and where they join.
    fn predicated_arms(&mut self, test: Point) -> Option<(Vec<Instruction>, Point)> {
        let (points, join) = short_arms(self.program, test)?;
        let convert = |point: Point| match self.program.instruction(point) {
            _ if self.redundancy.common.contains_key(&point) => None,
            Reduced::Assign { cell, value } => predicated(&self.lowerer.assignment(cell, value)),
            _ => Some(Instruction::Otherwise()),
        };
        Some((points.into_iter().map(convert).collect::<Option<_>>()?, join))
    }

    /// The arms get new nodes, and their own are left for any jump that leads into them.
    fn predicate(
        &mut self,
        node: NodeId,
        test: Point,
        bit: Vec<Instruction>,
        arms: Vec<Instruction>,
        join: Point,
        instance: Instance,
    ) {
        let (mut node, first) = (node, self.graph.reserve(1));
        self.go(node, instance.place(test), bit, Edge { to: first, steps: 1 });
        node = first;
        for (instruction, index) in arms.into_iter().zip(test.index() + 1..) {
            self.prefix(&mut node, instance.place(Point::new(index)), vec![instruction]);
        }
        self.go(node, instance.place(join), vec![], Edge { to: instance.node(join), steps: 0 });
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
        instance: Instance,
    ) {
        let edge = |point| instance.edge(point);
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
                    self.case(yes.to, place, vec![], low, otherwise, instance);
                    return self.case(no.to, place, vec![], high, otherwise, instance);
                }
            },
        };
        self.fill(node, place, body, exit);
    }

    /// An edge to a new node within the same reduced instruction.
    fn inner_edge(&mut self) -> Edge {
        Edge { to: self.graph.reserve(1), steps: 0 }
    }

    /// Fills the node with code that counts no step, and moves `node` on to a new one after it.
    fn prefix(&mut self, node: &mut NodeId, place: Place, body: Vec<Instruction>) {
        let rest = self.inner_edge();
        self.go(*node, place, body, rest);
        *node = rest.to;
    }

    fn go(&mut self, node: NodeId, place: Place, body: Vec<Instruction>, edge: Edge) {
        self.fill(node, place, body, Exit::Go(edge));
    }

    fn fill(&mut self, node: NodeId, place: Place, body: Vec<Instruction>, exit: Exit) {
        let start = self.graph.instructions.len() as u32;
        self.graph.instructions.extend(body);
        let body = start..self.graph.instructions.len() as u32;
        self.graph.nodes[node] = Node { place, rank: self.rank, body, exit };
        self.rank += 1;
    }
}
