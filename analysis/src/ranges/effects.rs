//! Which variables may differ after an ENTER from what they were before it.
//!
//! Nucleus has no local variables, so a recursive procedure often counts one up and down again:
//! `DEPTH := DEPTH + 1; ENTER P; DEPTH := DEPTH - 1`. Such a variable is *restored*, and the caller
//! keeps what it knew of it.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use nucleus_axioms::{Instruction, Point, ProcedureId, Program, VariableId};
use rustc_hash::FxHashMap;

use super::nodes::Nodes;
use super::slots::Slot;
use crate::calls::Calls;

/// Each candidate costs a walk over its procedures, so a group tries only this many.
const MOST_CANDIDATES: usize = 16;

/// For each procedure, the variables that it may leave changed.
pub fn changed_variables(program: &Program, calls: &Calls, nodes: &Nodes) -> Vec<FixedBitSet> {
    let mut changed = vec![FixedBitSet::new(); program.procedures.len()];
    for members in calls.groups() {
        let group = Group { program, nodes, members };
        let (mut theirs, counters) = group.stores(&changed);
        let candidates = counters.iter().filter(|(id, _)| !theirs.contains(id.index()));
        let restored: Vec<VariableId> = candidates
            .filter(|(_, directions)| directions.rises && directions.falls)
            .map(|(&id, _)| id)
            .take(MOST_CANDIDATES)
            .filter(|&id| members.iter().all(|&member| group.restores(member, id)))
            .collect();
        for id in counters.keys().filter(|id| !restored.contains(id)) {
            theirs.grow_and_insert(id.index());
        }
        members.iter().for_each(|member| changed[member.index()] = theirs.clone());
    }
    changed
}

/// Procedures that enter each other.
struct Group<'a> {
    program: &'a Program,
    nodes: &'a Nodes,
    members: &'a [ProcedureId],
}

#[derive(Default)]
struct Directions {
    rises: bool,
    falls: bool,
}

impl Group<'_> {
    /// The variables that the group's callees change, or that it changes other than by adding a
    /// constant; and those that it adds constants to.
    fn stores(&self, changed: &[FixedBitSet]) -> (FixedBitSet, BTreeMap<VariableId, Directions>) {
        let (mut others, mut counters) = (FixedBitSet::new(), BTreeMap::new());
        for point in self.members.iter().flat_map(|&id| self.program.procedure(id).points()) {
            match (self.program.instruction(point), self.increment(point)) {
                (_, Some((variable, amount))) => {
                    let directions: &mut Directions = counters.entry(variable).or_default();
                    directions.rises |= amount > 0;
                    directions.falls |= amount < 0;
                }
                (Instruction::Assign { cell, .. }, _) => {
                    others.grow_and_insert(cell.variable.index())
                }
                (Instruction::Read(array), _) => others.grow_and_insert(array.index()),
                (Instruction::Enter(callee), _) => others.union_with(&changed[callee.index()]),
                _ => {}
            }
        }
        (others, counters)
    }

    /// The variable and the constant of `X := X + constant`.
    fn increment(&self, point: Point) -> Option<(VariableId, i64)> {
        let Instruction::Assign { cell, .. } = self.program.instruction(point) else { return None };
        let offset = self.nodes.list[self.nodes.root(point)].offset?;
        (offset.slot == Slot::of(cell.variable)).then_some((cell.variable, offset.constant))
    }

    /// Whether the increments of the variable add up to 0 on every path through the procedure.
    /// That they do so within each ENTER may be assumed, by induction on the depth of calls.
    fn restores(&self, id: ProcedureId, variable: VariableId) -> bool {
        let procedure = self.program.procedure(id);
        let mut totals = FxHashMap::from_iter([(procedure.exit, 0)]);
        let mut pending = vec![(procedure.entry, 0_i128)];
        while let Some((point, total)) = pending.pop() {
            match totals.insert(point, total) {
                Some(earlier) if earlier == total => continue,
                Some(_) => return false,
                None => {}
            }
            let increment = self.increment(point).filter(|&(changed, _)| changed == variable);
            let total = total + increment.map_or(0, |(_, amount)| i128::from(amount));
            pending.extend(self.program.successors(point).into_iter().map(|next| (next, total)));
        }
        true
    }
}
