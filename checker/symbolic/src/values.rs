//! Symbolic values. Equal ones share one node of a graph, and each is simplified as it is made.

use nucleus_axioms::{Operator, Part};
use rustc_hash::FxHashMap;

/// An integer, a truth value, an array or a write file. Its operands have lower indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolicValue(u32);

/// How a value is made from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Integer(i64),
    Boolean(bool),
    /// The unknown value that something had before the first step.
    Symbol {
        subject: Subject,
    },
    /// Arithmetic is on the mathematical integers, and division truncates. Relations take integers only.
    Apply(Operator, SymbolicValue, SymbolicValue),
    Not(SymbolicValue),
    /// A choice between values of any one kind.
    Choose {
        test: SymbolicValue,
        then: SymbolicValue,
        other: SymbolicValue,
    },
    /// `least ≤ value ≤ most`
    Within {
        value: SymbolicValue,
        least: i64,
        most: i64,
    },
    /// `array[subscript]`
    Select {
        array: SymbolicValue,
        subscript: SymbolicValue,
    },
    /// The array, with the value in one cell.
    Store {
        array: SymbolicValue,
        subscript: SymbolicValue,
        value: SymbolicValue,
    },
    /// `:REOF(record)`
    ReadEnd {
        record: SymbolicValue,
    },
    /// The array, with the card in cells 1 to `columns` unless the record is an end of file.
    Read {
        array: SymbolicValue,
        record: SymbolicValue,
        columns: u32,
    },
    /// The write file with one more record: an end of file, or cells 1 to `columns` and blanks.
    Write {
        file: SymbolicValue,
        record: SymbolicValue,
        is_end: SymbolicValue,
        array: SymbolicValue,
        columns: u32,
    },
}

/// What a state gives a value to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    Part(Part),
    WriteFile,
}

/// How many stores a load looks back through, so that long paths stay linear.
const LOOK_BACK: usize = 256;

/// Holds every value, in one vector that is freed at once.
#[derive(Default)]
pub struct ValueGraph {
    nodes: Vec<Node>,
    known: FxHashMap<Node, SymbolicValue>,
}

impl SymbolicValue {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl ValueGraph {
    /// Every node, each after its operands, at the index of its value.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn node(&self, value: SymbolicValue) -> Node {
        self.nodes[value.0 as usize]
    }

    /// The value of this very node, unsimplified.
    pub(crate) fn intern(&mut self, node: Node) -> SymbolicValue {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            SymbolicValue(self.nodes.len() as u32 - 1)
        })
    }

    pub(crate) fn apply(
        &mut self,
        operator: Operator,
        left: SymbolicValue,
        right: SymbolicValue,
    ) -> SymbolicValue {
        use Operator::{Add, And, Or, Subtract};
        match (operator, self.node(left), self.node(right)) {
            (_, Node::Integer(left), Node::Integer(right))
                if let Some(Ok(value)) =
                    operator.apply(left.into(), right.into()).map(i64::try_from) =>
            {
                self.intern(if operator.is_relation() {
                    Node::Boolean(value != 0)
                } else {
                    Node::Integer(value)
                })
            }
            (And | Or, Node::Boolean(value), _) => {
                if value == (operator == And) {
                    right
                } else {
                    left
                }
            }
            (And | Or, _, Node::Boolean(value)) => {
                if value == (operator == And) {
                    left
                } else {
                    right
                }
            }
            (Add | Subtract, _, Node::Integer(0)) => left,
            (Subtract, _, Node::Integer(amount)) if let Some(negated) = amount.checked_neg() => {
                let negated = self.intern(Node::Integer(negated));
                self.apply(Add, left, negated)
            }
            // Counters such as `:STEP` stay one addition deep.
            (Add, Node::Apply(Add, base, first), Node::Integer(second))
                if let Node::Integer(first) = self.node(first)
                    && let Some(sum) = first.checked_add(second) =>
            {
                let sum = self.intern(Node::Integer(sum));
                self.apply(Add, base, sum)
            }
            _ => self.intern(Node::Apply(operator, left, right)),
        }
    }

    pub(crate) fn not(&mut self, value: SymbolicValue) -> SymbolicValue {
        match self.node(value) {
            Node::Boolean(value) => self.intern(Node::Boolean(!value)),
            Node::Not(operand) => operand,
            _ => self.intern(Node::Not(value)),
        }
    }

    pub(crate) fn choose(
        &mut self,
        test: SymbolicValue,
        then: SymbolicValue,
        other: SymbolicValue,
    ) -> SymbolicValue {
        match self.node(test) {
            Node::Boolean(false) => other,
            Node::Boolean(true) => then,
            _ if then == other => then,
            _ => self.intern(Node::Choose { test, then, other }),
        }
    }

    pub(crate) fn within(&mut self, value: SymbolicValue, least: i64, most: i64) -> SymbolicValue {
        self.intern(match self.node(value) {
            Node::Integer(value) => Node::Boolean((least..=most).contains(&value)),
            _ => Node::Within { value, least, most },
        })
    }

    pub(crate) fn select(
        &mut self,
        mut array: SymbolicValue,
        subscript: SymbolicValue,
    ) -> SymbolicValue {
        for _ in 0..LOOK_BACK {
            array = match (self.node(array), self.node(subscript)) {
                (Node::Store { subscript: stored, value, .. }, _) if stored == subscript => {
                    return value;
                }
                (Node::Store { array, subscript: stored, .. }, Node::Integer(_))
                    if matches!(self.node(stored), Node::Integer(_)) =>
                {
                    array
                }
                (Node::Read { array, columns, .. }, Node::Integer(cell))
                    if !(1..=columns.into()).contains(&cell) =>
                {
                    array
                }
                _ => break,
            };
        }
        self.intern(Node::Select { array, subscript })
    }
}
