//! Finds, for each node of the automaton, the characters with which its procedure can go on.

use cranelift_entity::EntityRef;
use fixedbitset::FixedBitSet;

use super::Checked;
use super::automaton::{Automaton, Node, NodeId};
use super::worklist::{Update, settle};
use crate::tables::{Count, Operation, Procedure};

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Lookahead {
    /// The classes that can be consumed, or checked by `**0`, next.
    pub first: FixedBitSet,
    /// Whether the procedure can finish without another character.
    pub finishes: bool,
}

pub(super) fn analyze(automaton: &Automaton, width: usize) -> Checked<Vec<Lookahead>> {
    let count = automaton.nodes.len();
    let mut users = vec![Vec::new(); count];
    for (user, node) in automaton.nodes.iter().enumerate() {
        let mut depend = |on: NodeId| users[on.index()].push(user);
        match node {
            Node::Fork(targets) => targets.iter().copied().for_each(depend),
            Node::Begin(target) => depend(*target),
            Node::Leaf(leaf) if leaf.set.is_some() => {}
            Node::Leaf(leaf) => {
                depend(leaf.next);
                let callees = callees(automaton, &leaf.operation);
                callees.iter().for_each(|&callee| depend(automaton.entry(callee)));
            }
        }
    }

    let mut scratch = Lookahead { first: FixedBitSet::with_capacity(width), finishes: false };
    let mut known = vec![scratch.clone(); count];
    settle(&users, automaton.entries[0].1, |index| {
        let node = &automaton.nodes[index];
        scratch.compute(automaton, node, &known);
        let has_changed = scratch != known[index];
        std::mem::swap(&mut scratch, &mut known[index]);
        let work = match node {
            Node::Fork(targets) => targets.len(),
            Node::Begin(_) => 1,
            Node::Leaf(leaf) => 1 + callees(automaton, &leaf.operation).len(),
        };
        Update { has_changed, work }
    })?;
    Ok(known)
}

impl Lookahead {
    fn compute(&mut self, automaton: &Automaton, node: &Node, known: &[Lookahead]) {
        self.first.clear();
        self.finishes = false;
        match node {
            Node::Fork(targets) => targets.iter().for_each(|each| self.add(&known[each.index()])),
            Node::Begin(target) => self.add(&known[target.index()]),
            Node::Leaf(leaf) => {
                for &callee in callees(automaton, &leaf.operation) {
                    self.add(&known[automaton.entry(callee).index()]);
                }
                if let Some(set) = leaf.set {
                    self.first.union_with(set);
                }
                let callee_may_be_empty = std::mem::take(&mut self.finishes);
                match leaf.operation {
                    Operation::Finish => self.finishes = true,
                    Operation::Exactly(_, Count::Fixed(0)) => {}
                    Operation::AtMost(..) => self.add(&known[leaf.next.index()]),
                    other if other.is_action() || callee_may_be_empty => {
                        self.add(&known[leaf.next.index()]);
                    }
                    _ => {}
                }
            }
        }
    }

    fn add(&mut self, other: &Lookahead) {
        self.first.union_with(&other.first);
        self.finishes |= other.finishes;
    }
}

/// The procedures whose first characters are those of the operation.
fn callees<'a>(automaton: &'a Automaton, operation: &'a Operation) -> &'a [Procedure] {
    match operation {
        Operation::AtMost(_, Count::Fixed(0)) => &[],
        Operation::Call(callee) | Operation::Exactly(callee, _) | Operation::AtMost(callee, _) => {
            std::slice::from_ref(callee)
        }
        Operation::Else(choice) => &automaton.choices[choice.index()],
        _ => &[],
    }
}
