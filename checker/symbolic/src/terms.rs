//! Hash-consed terms, simplified as they are made.

use nucleus_axioms::{Operator, Part};
use rustc_hash::FxHashMap;

/// An integer, a truth value, an array or a write file. Its operands are lower than it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Integer(i64),
    Boolean(bool),
    /// The unknown value that something had when a generation began.
    Symbol {
        subject: Subject,
        generation: u32,
    },
    /// Over the mathematical integers, with truncating division. Relations take integers only.
    Apply(Operator, Term, Term),
    Not(Term),
    /// A choice between terms of any one kind.
    Choose {
        test: Term,
        then: Term,
        other: Term,
    },
    Within {
        value: Term,
        least: i64,
        most: i64,
    },
    Select {
        array: Term,
        subscript: Term,
    },
    Store {
        array: Term,
        subscript: Term,
        value: Term,
    },
    /// `:REOF(record)`
    ReadEnd {
        record: Term,
    },
    /// The array, with the card in cells 1 to `columns` unless the record is an end of file.
    Read {
        array: Term,
        record: Term,
        columns: u32,
    },
    /// The write file with one more record: an end of file, or cells 1 to `columns` and blanks.
    Write {
        file: Term,
        record: Term,
        is_end: Term,
        array: Term,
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

#[derive(Default)]
pub struct Terms {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Term>,
}

impl Term {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Terms {
    /// Every node, each after its operands, at the index of its term.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn node(&self, term: Term) -> Node {
        self.nodes[term.0 as usize]
    }

    /// The term for this very node, unsimplified.
    pub fn intern(&mut self, node: Node) -> Term {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Term(self.nodes.len() as u32 - 1)
        })
    }

    pub fn apply(&mut self, operator: Operator, left: Term, right: Term) -> Term {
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

    pub fn not(&mut self, term: Term) -> Term {
        match self.node(term) {
            Node::Boolean(value) => self.intern(Node::Boolean(!value)),
            Node::Not(operand) => operand,
            _ => self.intern(Node::Not(term)),
        }
    }

    pub fn choose(&mut self, test: Term, then: Term, other: Term) -> Term {
        match self.node(test) {
            Node::Boolean(false) => other,
            Node::Boolean(true) => then,
            _ if then == other => then,
            _ => self.intern(Node::Choose { test, then, other }),
        }
    }

    pub fn within(&mut self, value: Term, least: i64, most: i64) -> Term {
        self.intern(match self.node(value) {
            Node::Integer(value) => Node::Boolean((least..=most).contains(&value)),
            _ => Node::Within { value, least, most },
        })
    }

    pub fn select(&mut self, mut array: Term, subscript: Term) -> Term {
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
