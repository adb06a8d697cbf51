//! The value that a symbolic term has in the run, as code.

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{Compiled, Function, Version};
use nucleus_formula::Operand::{Constant, Kept};
use nucleus_formula::{Assembler, Operand, Operation, Target, Translator};
use nucleus_symbolic::{Node, Subject, SymbolicValue, ValueGraph};
use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::claims::last_cell;
use super::shadow::{Undo, View};

/// The terms whose values need no computing: the symbols, and those already shown to be what the
/// run stored.
pub(super) struct Anchors {
    step_slot: u32,
    /// The version of each altered part when the stretch began.
    origins: FxHashMap<Part, u32>,
    settled: FxHashMap<SymbolicValue, Anchor>,
}

#[derive(Clone, Copy, PartialEq)]
enum Anchor {
    Version(Part, u32),
    Slot(u32),
}

impl Anchors {
    pub fn new(step_slot: u32) -> Anchors {
        Anchors { step_slot, origins: FxHashMap::default(), settled: FxHashMap::default() }
    }

    pub fn note_altered(&mut self, part: Part, bindings: &Bindings<'_>) {
        self.origins.entry(part).or_insert(bindings.version(part) - 1);
    }

    /// Notes that the term has been shown to be the present value of the part.
    pub fn settle(
        &mut self,
        terms: &ValueGraph,
        term: SymbolicValue,
        part: Part,
        bindings: &Bindings<'_>,
    ) {
        let version = bindings.version(part);
        if let Node::Store { value, .. } = terms.node(term)
            && let Some(&[Undo::Cell { slot }]) =
                bindings.undos(part, version.saturating_sub(1)).as_deref()
        {
            self.settled.insert(value, Anchor::Slot(slot + 2));
        }
        self.settled.insert(term, Anchor::Version(part, version));
    }
}

pub(super) struct Valuation<'a> {
    compiled: &'a Compiled,
    bindings: &'a Bindings<'a>,
    translator: Translator<'a, Bindings<'a>>,
    terms: &'a ValueGraph,
    anchors: &'a Anchors,
    computed: FxHashMap<SymbolicValue, Operand>,
}

impl<'a> Valuation<'a> {
    pub fn new(
        compiled: &'a Compiled,
        bindings: &'a Bindings<'a>,
        terms: &'a ValueGraph,
        anchors: &'a Anchors,
    ) -> Valuation<'a> {
        Valuation {
            compiled,
            bindings,
            translator: Translator::new(compiled, bindings),
            terms,
            anchors,
            computed: FxHashMap::default(),
        }
    }

    pub fn node(&self, term: SymbolicValue) -> Node {
        self.terms.node(term)
    }

    pub fn require(&mut self, code: &mut Assembler<View>, term: SymbolicValue, wanted: bool) {
        if self.node(term) != Node::Boolean(wanted) {
            code.require(|code, holds| self.branch(code, term, wanted, holds));
        }
    }

    /// Jumps if the term's truth is `wanted`.
    pub fn branch(
        &mut self,
        code: &mut Assembler<View>,
        term: SymbolicValue,
        wanted: bool,
        target: Target,
    ) {
        match self.node(term) {
            Node::Apply(relation, left, right) if relation.is_relation() => {
                let (left, right) = (self.value(code, left), self.value(code, right));
                code.compare(left, relation, right, wanted, target);
            }
            Node::Within { value, least, most } => {
                let value = self.value(code, value);
                code.emit(Operation::JumpIfWithin { wanted, value, least, most, target });
            }
            _ => {
                let value = self.value(code, term);
                code.test(value, wanted, target);
            }
        }
    }

    /// A long sum is a deep term, so this keeps its own stack.
    pub fn value(&mut self, code: &mut Assembler<View>, term: SymbolicValue) -> Operand {
        let mut pending = vec![term];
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
        self.computed[&term]
    }

    /// Every operand has been computed.
    fn compute(&mut self, code: &mut Assembler<View>, term: SymbolicValue) -> Operand {
        match (self.node(term), self.anchor(term)) {
            (Node::Integer(value), _) => Constant(value),
            (Node::Boolean(value), _) => Constant(value.into()),
            (_, Some(Anchor::Slot(slot))) => Kept(slot),
            (_, Some(Anchor::Version(part, version))) => {
                self.translator.simple(code, part, Version::Altered(version))
            }
            (Node::Apply(operator, left, right), _) if !operator.is_relation() => {
                let (left, right) = (self.computed[&left], self.computed[&right]);
                match operator {
                    Operator::And => code.calculate(Operator::Multiply, left, right),
                    Operator::Or => {
                        code.choose(left, right, |code, end| code.test(left, true, end))
                    }
                    _ => code.calculate(operator, left, right),
                }
            }
            (Node::Apply(..) | Node::Within { .. }, _) => {
                code.choose(Constant(1), Constant(0), |code, end| {
                    self.branch(code, term, true, end)
                })
            }
            (Node::Not(operand), _) => {
                code.calculate(Operator::Subtract, Constant(1), self.computed[&operand])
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

    pub fn present(&self, code: &mut Assembler<View>, array: Part, cell: Operand) -> Operand {
        self.element(code, array, Version::Current, cell)
    }

    pub fn last_alteration(&self, array: Part) -> Option<Undo> {
        self.bindings.undos(array, self.bindings.version(array).checked_sub(1)?)?.first().copied()
    }

    /// Whether the term is the array as it was before its last alteration.
    pub fn is_previous(&self, term: SymbolicValue, array: Part) -> bool {
        self.anchor(term) == Some(Anchor::Version(array, self.bindings.version(array) - 1))
    }

    fn element(
        &self,
        code: &mut Assembler<View>,
        array: Part,
        version: Version,
        cell: Operand,
    ) -> Operand {
        self.translator.element(code, array, version, cell, last_cell(self.compiled, array))
    }

    fn anchor(&self, term: SymbolicValue) -> Option<Anchor> {
        self.anchors.settled.get(&term).copied().or_else(|| match self.node(term) {
            Node::Symbol { subject: Subject::Part(Part::Step), .. } => {
                Some(Anchor::Slot(self.anchors.step_slot))
            }
            Node::Symbol { subject: Subject::Part(part), .. } => Some(Anchor::Version(
                part,
                self.anchors
                    .origins
                    .get(&part)
                    .copied()
                    .unwrap_or_else(|| self.bindings.version(part)),
            )),
            _ => None,
        })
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
