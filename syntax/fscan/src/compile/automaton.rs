//! Expands macros, to make a nondeterministic automaton of each procedure (section 3.4).

use cranelift_entity::{EntityRef, entity_impl};
use fixedbitset::FixedBitSet;
use nucleus_text::Span;

use super::tree::{
    Action, Definition, Exponent, Expression, Form, Marking, Program, ReferenceId, RuleId,
};
use super::{Checked, too_many};
use crate::interner::Interner;
use crate::tables::{Choice, Count, Kind, Operation, Procedure, Variable};
use crate::{END_OF_FILE, limits};

#[derive(Default)]
pub(super) struct Automaton<'p> {
    pub nodes: Vec<Node<'p>>,
    /// The first node and the name of each procedure.
    pub entries: Vec<(NodeId, Span)>,
    pub kinds: Interner<String>,
    pub choices: Interner<Vec<Procedure>>,
    pub variables: usize,
}

pub(super) enum Node<'p> {
    /// All of these are possible.
    Fork(Vec<NodeId>),
    /// An alternative with an action begins.
    Begin(NodeId),
    Leaf(Leaf<'p>),
}

pub(super) struct Leaf<'p> {
    pub operation: Operation,
    /// The classes that the operation consumes, if it does.
    pub set: Option<&'p FixedBitSet>,
    pub next: NodeId,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);
entity_impl!(NodeId);

pub(super) fn build<'p>(program: &'p Program) -> Checked<Automaton<'p>> {
    let mut builder = Builder {
        program,
        procedures: program.procedures().collect(),
        variables: program.variables().collect(),
        automaton: Automaton::default(),
        pending: Vec::new(),
    };
    builder.automaton.kinds.insert(END_OF_FILE.to_owned());
    builder.automaton.variables = builder.variables.len();
    for rule in &program.rules {
        let Definition::Procedure { end_name, goal } = rule.definition else { continue };
        let next = NodeId::new(builder.automaton.nodes.len());
        let finish = builder.add(leaf(Operation::Finish, next, end_name));
        let node = builder.expansion(goal, Sequel { next: finish, depth: 0 }, rule.name);
        let entry = builder.add(node);
        builder.automaton.entries.push((entry, rule.name));
        while let Some((id, expression, sequel)) = builder.pending.pop() {
            builder.automaton.nodes[id.index()] = builder.node(expression, sequel)?;
            if builder.automaton.nodes.len() > limits::EXPANDED_SIZE {
                let what = "terminals and operators, once macros are expanded";
                return Err(too_many(rule.name, limits::EXPANDED_SIZE, what));
            }
        }
    }
    Ok(builder.automaton)
}

struct Builder<'p> {
    program: &'p Program<'p>,
    procedures: Interner<RuleId>,
    variables: Interner<RuleId>,
    automaton: Automaton<'p>,
    /// Nodes yet to be made. Macros can nest too deeply for recursion.
    pending: Vec<(NodeId, &'p Expression, Sequel)>,
}

/// What follows an expression.
#[derive(Clone, Copy)]
struct Sequel {
    next: NodeId,
    /// The number of alternatives with actions that enclose it.
    depth: usize,
}

impl<'p> Builder<'p> {
    fn node(&mut self, expression: &'p Expression, sequel: Sequel) -> Checked<Node<'p>> {
        let (next, span) = (sequel.next, expression.span);
        Ok(match &expression.form {
            Form::Terminal(..) | Form::Not(_) => unreachable!("these have become sets"),
            Form::Set(set, marking) => {
                let operation = match marking {
                    Marking::Kept => Operation::Keep,
                    Marking::Deleted => Operation::Delete,
                };
                Node::Leaf(Leaf { operation, set: Some(set), next, span })
            }
            Form::Sequence(items) => {
                let link = |next, item| self.defer(item, Sequel { next, ..sequel });
                Node::Fork(vec![items.iter().rev().fold(next, link)])
            }
            Form::Alternation(items) => {
                Node::Fork(items.iter().map(|item| self.defer(item, sequel)).collect())
            }
            Form::Optional(operand) => Node::Fork(vec![self.defer(operand, sequel), next]),
            Form::List(pair) => {
                let after_item = self.add(Node::Fork(Vec::new()));
                let item = self.defer(&pair[0], Sequel { next: after_item, ..sequel });
                let separator = self.defer(&pair[1], Sequel { next: item, ..sequel });
                self.automaton.nodes[after_item.index()] = Node::Fork(vec![separator, next]);
                Node::Fork(vec![item])
            }
            Form::Nonterminal(name) => self.expansion(self.program.target(*name), sequel, span),
            Form::Else(names) if names.len() > limits::ELSE_OPERANDS => {
                return Err(too_many(span, limits::ELSE_OPERANDS, "operands of one `ELSE`"));
            }
            Form::Else(names) => {
                let operands = names.iter().map(|&name| self.callee(name)).collect();
                let choice = Choice::new(self.automaton.choices.insert_full(operands).0);
                leaf(Operation::Else(choice), next, span)
            }
            Form::Exactly(base, exponent) => {
                leaf(Operation::Exactly(self.callee(*base), self.count(*exponent)), next, span)
            }
            Form::AtMost(base, exponent) => {
                leaf(Operation::AtMost(self.callee(*base), self.count(*exponent)), next, span)
            }
            Form::Acted(..) if sequel.depth == limits::NESTED_ACTIONS => {
                return Err(too_many(span, limits::NESTED_ACTIONS, "nested tokens and variables"));
            }
            Form::Acted(operand, action, place) => {
                let operation = self.action(action);
                let next = self.add(leaf(operation, next, *place));
                Node::Begin(self.defer(operand, Sequel { next, depth: sequel.depth + 1 }))
            }
        })
    }

    fn expansion(&mut self, rule: RuleId, sequel: Sequel, span: Span) -> Node<'p> {
        match &self.program.rule(rule).definition {
            Definition::Macro(expression) | Definition::Variable(expression) => {
                Node::Fork(vec![self.defer(expression, sequel)])
            }
            Definition::Procedure { .. } => {
                leaf(Operation::Call(self.procedure(rule)), sequel.next, span)
            }
        }
    }

    fn action(&mut self, action: &Action) -> Operation {
        match action {
            Action::Token(kind, marking) => {
                let kinds = &mut self.automaton.kinds;
                let index =
                    kinds.get_index_of(kind).unwrap_or_else(|| kinds.insert_full(kind.clone()).0);
                Operation::Emit { kind: Kind::new(index), has_text: *marking == Marking::Kept }
            }
            Action::Screen(name) => Operation::Screen(self.callee(*name)),
            Action::Evaluate(rule) => Operation::Evaluate(self.variable(*rule)),
        }
    }

    fn count(&mut self, exponent: Exponent) -> Count {
        match exponent {
            Exponent::Integer(count) => Count::Fixed(count),
            Exponent::Variable(name) => Count::Variable(self.variable(self.program.target(name))),
        }
    }

    fn callee(&mut self, name: ReferenceId) -> Procedure {
        self.procedure(self.program.target(name))
    }

    fn procedure(&mut self, rule: RuleId) -> Procedure {
        Procedure::new(self.procedures.insert_full(rule).0)
    }

    fn variable(&mut self, rule: RuleId) -> Variable {
        Variable::new(self.variables.insert_full(rule).0)
    }

    fn defer(&mut self, expression: &'p Expression, sequel: Sequel) -> NodeId {
        let id = self.add(Node::Fork(Vec::new()));
        self.pending.push((id, expression, sequel));
        id
    }

    fn add(&mut self, node: Node<'p>) -> NodeId {
        self.automaton.nodes.push(node);
        NodeId::new(self.automaton.nodes.len() - 1)
    }
}

fn leaf(operation: Operation, next: NodeId, span: Span) -> Node<'static> {
    Node::Leaf(Leaf { operation, set: None, next, span })
}

impl Automaton<'_> {
    pub fn entry(&self, procedure: Procedure) -> NodeId {
        self.entries[procedure.index()].0
    }
}
