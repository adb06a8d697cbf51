//! The program's expressions as one flat list of nodes, with each node after its operands.
//!
//! Evaluating an instruction is then a loop forward over its nodes, and learning from its checks
//! and its test is a loop backward.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl, iter_entity_range};
use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Instruction, Operator, Options, Point, Program, Type,
    VariableId,
};
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use super::slots::{CellName, Slot, Slots};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(u32);
entity_impl!(NodeId);

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub kind: Kind,
    pub span: Span,
    /// Set if the node's value is that of a slot plus a constant, as in `I + 1`.
    pub offset: Option<Offset>,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Constant(i64),
    Scalar(VariableId),
    Element {
        array: VariableId,
        subscript: NodeId,
    },
    /// The cell of an array that an assignment stores into.
    Target {
        array: VariableId,
        subscript: NodeId,
    },
    Not(NodeId),
    Transfer(NodeId, Type),
    /// A negation is a subtraction from 0.
    Binary(Operator, NodeId, NodeId),
}

/// `slot + constant`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offset {
    pub slot: Slot,
    pub constant: i64,
}

#[derive(Debug)]
pub struct Nodes {
    pub list: PrimaryMap<NodeId, Node>,
    pub slots: Slots,
    /// Where the nodes of each point begin, and lastly where those of the last point end.
    starts: Vec<NodeId>,
    /// The node of each expression of the program, by its address.
    expressions: FxHashMap<usize, NodeId>,
    /// The node of each cell that is read or is an array's, by its address.
    cells: FxHashMap<usize, NodeId>,
}

impl Nodes {
    pub fn new(program: &Program, options: &Options) -> Nodes {
        let mut nodes = Nodes {
            list: PrimaryMap::new(),
            slots: Slots::new(program, options),
            starts: vec![NodeId::new(0)],
            expressions: FxHashMap::default(),
            cells: FxHashMap::default(),
        };
        for instruction in &program.instructions {
            nodes.add_instruction(instruction);
            nodes.starts.push(nodes.list.next_key());
        }
        nodes.track_tested_cells(program);
        for id in nodes.list.keys() {
            nodes.list[id].offset = nodes.offset_of(id);
        }
        nodes
    }

    /// The nodes of an instruction. The last is the value, the condition or the selector.
    pub fn at(&self, point: Point) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        iter_entity_range(self.starts[point.index()]..self.starts[point.index() + 1])
    }

    /// The last node of an ASSIGN, IF or CASE.
    pub fn root(&self, point: Point) -> NodeId {
        NodeId::new(self.starts[point.index() + 1].index() - 1)
    }

    pub fn of_expression(&self, expression: &Expression) -> Option<NodeId> {
        self.expressions.get(&std::ptr::from_ref(expression).addr()).copied()
    }

    pub fn of_cell(&self, cell: &Cell) -> Option<NodeId> {
        self.cells.get(&std::ptr::from_ref(cell).addr()).copied()
    }

    fn add_instruction(&mut self, instruction: &Instruction) {
        match instruction {
            Instruction::Assign { cell, value } => {
                if let Some(subscript) = &cell.subscript {
                    let subscript = self.add(subscript);
                    self.push_cell(Kind::Target { array: cell.variable, subscript }, cell);
                }
                self.add(value);
            }
            Instruction::If { condition, .. } => _ = self.add(condition),
            Instruction::Case(case) => _ = self.add(&case.selector),
            _ => {}
        }
    }

    fn add(&mut self, expression: &Expression) -> NodeId {
        let span = expression.span;
        let id = match &expression.kind {
            ExpressionKind::Constant(value) => self.push(Kind::Constant(*value), span),
            ExpressionKind::Cell(cell) => {
                let kind = match &cell.subscript {
                    None => Kind::Scalar(cell.variable),
                    Some(at) => Kind::Element { array: cell.variable, subscript: self.add(at) },
                };
                self.push_cell(kind, cell)
            }
            ExpressionKind::Negate(operand) => {
                let (zero, operand) = (self.push(Kind::Constant(0), span), self.add(operand));
                self.push(Kind::Binary(Operator::Subtract, zero, operand), span)
            }
            ExpressionKind::Not(operand) => {
                let operand = self.add(operand);
                self.push(Kind::Not(operand), span)
            }
            ExpressionKind::Transfer(operand) => {
                let operand = self.add(operand);
                self.push(Kind::Transfer(operand, expression.ty), span)
            }
            ExpressionKind::Chain(first, rest) => {
                rest.iter().fold(self.add(first), |left, (operator, operand)| {
                    let right = self.add(operand);
                    self.push(Kind::Binary(*operator, left, right), first.span.to(operand.span))
                })
            }
        };
        self.expressions.insert(std::ptr::from_ref(expression).addr(), id);
        id
    }

    fn push(&mut self, kind: Kind, span: Span) -> NodeId {
        let id = self.list.push(Node { kind, span, offset: None });
        self.list[id].offset = self.offset_of(id);
        id
    }

    fn push_cell(&mut self, kind: Kind, cell: &Cell) -> NodeId {
        let id = self.push(kind, cell.span);
        self.cells.insert(std::ptr::from_ref(cell).addr(), id);
        id
    }

    /// Gives a slot to each cell such as `A[I]` that a condition reads, so that what the condition
    /// shows of it is still known in the branches.
    fn track_tested_cells(&mut self, program: &Program) {
        for (index, instruction) in program.instructions.iter().enumerate() {
            if matches!(instruction, Instruction::If { .. } | Instruction::Case(_)) {
                for id in self.at(Point::new(index)) {
                    if let Some(name) = self.cell_name(id) {
                        self.slots.track(name);
                    }
                }
            }
        }
    }

    fn cell_name(&self, id: NodeId) -> Option<CellName> {
        let (Kind::Element { array, subscript } | Kind::Target { array, subscript }) =
            self.list[id].kind
        else {
            return None;
        };
        if let Kind::Constant(constant) = self.list[subscript].kind {
            return Some(CellName { array, index: None, constant });
        }
        let Offset { slot, constant } = self.list[subscript].offset?;
        Some(CellName { array, index: Some(self.slots.variable_in(slot)?), constant })
    }

    fn offset_of(&self, id: NodeId) -> Option<Offset> {
        let shifted = |base: NodeId, by: NodeId, sign: i64| {
            let Kind::Constant(by) = self.list[by].kind else { return None };
            let Offset { slot, constant } = self.list[base].offset?;
            Some(Offset { slot, constant: constant.checked_add(by.checked_mul(sign)?)? })
        };
        match self.list[id].kind {
            Kind::Scalar(variable) => Some(Offset { slot: Slot::of(variable), constant: 0 }),
            Kind::Element { .. } | Kind::Target { .. } => {
                Some(Offset { slot: self.slots.of_cell(self.cell_name(id)?)?, constant: 0 })
            }
            Kind::Transfer(operand, Type::Integer) => self.list[operand].offset,
            Kind::Binary(Operator::Add, left, right) => {
                shifted(left, right, 1).or_else(|| shifted(right, left, 1))
            }
            Kind::Binary(Operator::Subtract, left, right) => shifted(left, right, -1),
            _ => None,
        }
    }
}
