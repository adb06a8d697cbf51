//! The number that a symbolic value stands for in the run, as code.

use nucleus_axioms::Operator::{And, Or};
use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{Function, Version};
use nucleus_formula::code::Operand::{Constant, Kept};
use nucleus_formula::code::{Operand, Operation, Target};
use nucleus_formula::{Assembler, Names, Translator};
use nucleus_symbolic::{Node, SymbolicValue, ValueGraph};
use rustc_hash::FxHashMap;

use super::anchors::{Anchor, Anchors};
use super::bindings::Bindings;
use crate::context::Context;
use crate::frame::{Undo, View};

pub struct Valuation<'a> {
    context: &'a Context<'a>,
    bindings: &'a Bindings<'a>,
    translator: Translator<'a, Bindings<'a>>,
    graph: &'a ValueGraph,
    anchors: &'a Anchors,
    computed: FxHashMap<SymbolicValue, Operand>,
}

impl<'a> Valuation<'a> {
    pub fn new(
        context: &'a Context<'a>,
        bindings: &'a Bindings<'a>,
        graph: &'a ValueGraph,
        anchors: &'a Anchors,
    ) -> Valuation<'a> {
        Valuation {
            context,
            bindings,
            translator: Translator::new(context.compiled, bindings),
            graph,
            anchors,
            computed: FxHashMap::default(),
        }
    }

    pub fn node(&self, symbolic: SymbolicValue) -> Node {
        self.graph.node(symbolic)
    }

    /// Refutes unless a truth value is `wanted`. Each part of a conjunction is a requirement of its
    /// own, as it is for the templates, so that the assembler can see where the two say the same.
    pub fn require(&mut self, code: &mut Assembler<View>, symbolic: SymbolicValue, wanted: bool) {
        match self.unanchored(symbolic) {
            Some(Node::Boolean(truth)) if truth == wanted => {}
            Some(Node::Not(operand)) => self.require(code, operand, !wanted),
            Some(Node::Apply(operator @ (And | Or), ..)) if (operator == And) == wanted => {
                for part in self.parts(symbolic, operator) {
                    self.require(code, part, wanted);
                }
            }
            _ => {
                self.prepare(code, symbolic);
                code.require(|code, holds| self.branch(code, symbolic, wanted, holds));
                self.computed.insert(symbolic, Constant(wanted.into()));
            }
        }
    }

    /// Computes the numbers that a truth value compares. They are remembered, so their code must
    /// come before any jump that could skip it.
    fn prepare(&mut self, code: &mut Assembler<View>, symbolic: SymbolicValue) {
        match self.unanchored(symbolic) {
            Some(Node::Not(operand)) => self.prepare(code, operand),
            Some(Node::Apply(operator @ (And | Or), ..)) => {
                self.parts(symbolic, operator)
                    .into_iter()
                    .for_each(|part| self.prepare(code, part));
            }
            Some(node @ (Node::Apply(..) | Node::Within { .. })) => {
                operands(node).for_each(|operand| _ = self.value(code, operand));
            }
            _ => _ = self.value(code, symbolic),
        }
    }

    /// Jumps if a truth value is `wanted`. Unless the value is simple, it must have been prepared.
    pub fn branch(
        &mut self,
        code: &mut Assembler<View>,
        symbolic: SymbolicValue,
        wanted: bool,
        target: Target,
    ) {
        match self.unanchored(symbolic) {
            Some(Node::Not(operand)) => self.branch(code, operand, !wanted, target),
            Some(Node::Apply(operator @ (And | Or), ..)) => {
                let (decisive, end) = (operator == Or, code.label());
                let decided = if decisive == wanted { target } else { end };
                for part in self.parts(symbolic, operator) {
                    self.branch(code, part, decisive, decided);
                }
                if decisive != wanted {
                    code.emit(Operation::Jump { target });
                }
                code.place(end);
            }
            Some(Node::Apply(relation, left, right)) => {
                let (left, right) = (self.value(code, left), self.value(code, right));
                code.compare(left, relation, right, wanted, target);
            }
            Some(Node::Within { value, least, most }) => {
                let value = self.value(code, value);
                code.emit(Operation::JumpIfWithin { wanted, value, least, most, target });
            }
            _ => {
                let value = self.value(code, symbolic);
                code.test(value, wanted, target);
            }
        }
    }

    /// The operands of a chain of one operator, left to right.
    fn parts(&self, mut chain: SymbolicValue, operator: Operator) -> Vec<SymbolicValue> {
        let mut parts = Vec::new();
        while let Some(Node::Apply(same, left, right)) = self.unanchored(chain)
            && same == operator
        {
            parts.push(right);
            chain = left;
        }
        parts.push(chain);
        parts.reverse();
        parts
    }

    /// The node of a value that must be computed, because the run has not stored it anywhere.
    fn unanchored(&self, symbolic: SymbolicValue) -> Option<Node> {
        self.anchor(symbolic).is_none().then(|| self.node(symbolic))
    }

    /// A long sum is a deep graph, so this keeps its own stack.
    pub fn value(&mut self, code: &mut Assembler<View>, symbolic: SymbolicValue) -> Operand {
        let mut pending = vec![symbolic];
        while let Some(&next) = pending.last() {
            let waiting = pending.len();
            if !self.computed.contains_key(&next) && self.anchor(next).is_none() {
                pending.extend(
                    operands(self.node(next)).filter(|each| !self.computed.contains_key(each)),
                );
            }
            if pending.len() == waiting {
                let value =
                    self.computed.get(&next).copied().unwrap_or_else(|| self.compute(code, next));
                self.computed.insert(next, value);
                pending.pop();
            }
        }
        self.computed[&symbolic]
    }

    /// Every operand has been computed.
    fn compute(&mut self, code: &mut Assembler<View>, symbolic: SymbolicValue) -> Operand {
        match (self.node(symbolic), self.anchor(symbolic)) {
            (Node::Integer(value), _) => Constant(value),
            (Node::Boolean(value), _) => Constant(value.into()),
            (_, Some(Anchor::Kept(index))) => Kept(index),
            (_, Some(Anchor::Version(part, version))) => {
                self.translator.simple(code, part, Version::Altered(version))
            }
            (Node::Apply(operator, left, right), _) if !operator.is_relation() => {
                let (left, right) = (self.computed[&left], self.computed[&right]);
                match operator {
                    And => code.calculate(Operator::Multiply, left, right),
                    Or => code.choose(left, right, |code, end| code.test(left, true, end)),
                    _ => code.calculate(operator, left, right),
                }
            }
            (Node::Apply(..) | Node::Within { .. }, _) => {
                code.choose(Constant(1), Constant(0), |code, end| {
                    self.branch(code, symbolic, true, end)
                })
            }
            (Node::Not(operand), _) => {
                code.calculate(Operator::Subtract, Constant(1), self.computed[&operand])
            }
            (Node::Choose { test, then, other }, _)
                if let Constant(truth) = self.computed[&test] =>
            {
                self.computed[if truth == 1 { &then } else { &other }]
            }
            // A truth value is 1 or 0 already.
            (Node::Choose { test, then, other }, _)
                if [then, other].map(|each| self.node(each)) == [1, 0].map(Node::Integer) =>
            {
                self.computed[&test]
            }
            (Node::Choose { test, then, other }, _) => {
                code.choose(self.computed[&then], self.computed[&other], |code, end| {
                    code.test(self.computed[&test], true, end)
                })
            }
            (Node::Select { array, subscript }, _) => {
                self.select(code, array, self.computed[&subscript])
            }
            (Node::ReadEnd { record }, _) => {
                read(code, Function::ReadEnd, self.computed[&record], Constant(1))
            }
            _ => code.produce(|_| Operation::Refute),
        }
    }

    /// An array is settled by the instruction that alters it, so this looks at most two deep.
    pub fn select(
        &mut self,
        code: &mut Assembler<View>,
        array: SymbolicValue,
        cell: Operand,
    ) -> Operand {
        match (self.anchor(array), self.node(array)) {
            (Some(Anchor::Version(part, version)), _) => {
                self.element(code, part, Version::Altered(version), cell)
            }
            (_, Node::Store { array, subscript, value }) => {
                let (subscript, value) = (self.value(code, subscript), self.value(code, value));
                let old = self.select(code, array, cell);
                code.choose(value, old, |code, end| {
                    code.compare(cell, Operator::Equal, subscript, true, end)
                })
            }
            (_, Node::Read { array, record, columns }) => {
                let (record, old) = (self.value(code, record), self.select(code, array, cell));
                let (to, end) = (code.copy(old), code.label());
                let is_end = read(code, Function::ReadEnd, record, Constant(1));
                code.test(is_end, true, end);
                code.emit(Operation::JumpIfWithin {
                    wanted: false,
                    value: cell,
                    least: 1,
                    most: columns.into(),
                    target: end,
                });
                let from = read(code, Function::ReadColumn, record, cell);
                code.emit(Operation::Copy { to, from });
                code.place(end);
                to.into()
            }
            _ => code.produce(|_| Operation::Refute),
        }
    }

    /// Where the run has a whole array, if it does.
    pub fn view(&self, array: SymbolicValue) -> Option<View> {
        let Anchor::Version(part, version) = self.anchor(array)? else { return None };
        self.bindings.array(part, Version::Altered(version))
    }

    pub fn present(&self, code: &mut Assembler<View>, array: Part, cell: Operand) -> Operand {
        self.element(code, array, Version::Current, cell)
    }

    pub fn last_alteration(&self, array: Part) -> Option<Undo> {
        self.bindings.undos(array, self.bindings.version(array).checked_sub(1)?)?.first().copied()
    }

    /// Whether the value is the array as it was before its last alteration.
    pub fn is_previous(&self, symbolic: SymbolicValue, array: Part) -> bool {
        self.anchor(symbolic) == Some(Anchor::Version(array, self.bindings.version(array) - 1))
    }

    fn element(
        &self,
        code: &mut Assembler<View>,
        array: Part,
        version: Version,
        cell: Operand,
    ) -> Operand {
        let last = Constant(self.context.bound(array).unwrap_or(0).into());
        self.translator.element(code, array, version, cell, last)
    }

    fn anchor(&self, symbolic: SymbolicValue) -> Option<Anchor> {
        self.anchors.of(self.graph, symbolic, self.bindings)
    }
}

/// The operands that are numbers or truth values.
fn operands(node: Node) -> impl Iterator<Item = SymbolicValue> {
    let operands = match node {
        Node::Apply(_, left, right) => [Some(left), Some(right), None],
        Node::Choose { test, then, other } => [test, then, other].map(Some),
        Node::Not(only)
        | Node::Within { value: only, .. }
        | Node::Select { subscript: only, .. }
        | Node::ReadEnd { record: only } => [Some(only), None, None],
        _ => [None; 3],
    };
    operands.into_iter().flatten()
}

fn read(
    code: &mut Assembler<View>,
    function: Function,
    record: Operand,
    column: Operand,
) -> Operand {
    code.produce(|to| Operation::File { function, to, record, column, last: Constant(i64::MAX) })
}
