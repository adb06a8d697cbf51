//! Which procedures enter which, and what an ENTER may alter.

use fixedbitset::FixedBitSet;
use nucleus_axioms::{Instruction, Part, ProcedureId, Program, VariableId};
use petgraph::graph::{DiGraph, NodeIndex};

#[derive(Clone, Debug)]
pub struct Calls {
    callees: Vec<Vec<ProcedureId>>,
    /// Procedures that enter each other, callees before their callers.
    groups: Vec<Vec<ProcedureId>>,
    group_indices: Vec<usize>,
    /// For each group: the two heads, then the variables.
    alterable: Vec<FixedBitSet>,
    is_entered: Vec<bool>,
    repeats_entry: Vec<bool>,
    start: ProcedureId,
}

impl Calls {
    pub fn new(program: &Program) -> Calls {
        let callees: Vec<_> = program.procedure_ids().map(|id| callees(program, id)).collect();
        let mut graph = DiGraph::<ProcedureId, ()>::default();
        program.procedure_ids().for_each(|id| _ = graph.add_node(id));
        let mut is_entered = vec![false; callees.len()];
        for (caller, callee) in
            callees.iter().enumerate().flat_map(|(i, all)| all.iter().map(move |each| (i, each)))
        {
            graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee.index()), ());
            is_entered[callee.index()] = true;
        }
        let members = |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| graph[node]).collect();
        let groups: Vec<Vec<ProcedureId>> =
            petgraph::algo::kosaraju_scc(&graph).into_iter().map(members).collect();
        let (mut group_indices, mut alterable) = (vec![0; callees.len()], Vec::new());
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|member| group_indices[member.index()] = index);
            let mut parts = FixedBitSet::new();
            for &member in group {
                let altered = program
                    .procedure(member)
                    .points()
                    .flat_map(|point| Calls::altered_by(program.instruction(point)));
                altered.filter_map(bit).for_each(|bit| parts.grow_and_insert(bit));
                let below = callees[member.index()]
                    .iter()
                    .filter_map(|each| alterable.get(group_indices[each.index()]));
                below.for_each(|theirs| parts.union_with(theirs));
            }
            alterable.push(parts);
        }
        let jumps_to_entry = |each: &nucleus_axioms::Procedure| {
            each.points().any(|point| program.successors(point).contains(&each.entry))
        };
        let repeats_entry = program.procedures.iter().map(jumps_to_entry).collect();
        Calls {
            callees,
            groups,
            group_indices,
            alterable,
            is_entered,
            repeats_entry,
            start: program.start,
        }
    }

    /// The variable and the head that an instruction alters by itself.
    pub fn altered_by(instruction: &Instruction) -> impl Iterator<Item = Part> + use<> {
        let parts = match instruction {
            Instruction::Assign { cell, .. } => [Some(Part::Variable(cell.variable)), None],
            Instruction::Read(array) => [Some(Part::Variable(*array)), Some(Part::ReadHead)],
            Instruction::Write(_) => [Some(Part::WriteHead), None],
            _ => [None, None],
        };
        parts.into_iter().flatten()
    }

    /// The variables and heads that the procedure or its callees, transitively, may alter.
    /// Besides these, `:STEP` rises; `:LVL`, and `:RTNPT` up to it, come back unchanged.
    pub fn alterable(&self, procedure: ProcedureId) -> impl Iterator<Item = Part> {
        self.alterable[self.group_indices[procedure.index()]].ones().map(|bit| match bit {
            0 => Part::ReadHead,
            1 => Part::WriteHead,
            _ => Part::Variable(VariableId::new(bit - 2)),
        })
    }

    /// The procedures that this one enters directly, each once.
    pub fn callees(&self, procedure: ProcedureId) -> &[ProcedureId] {
        &self.callees[procedure.index()]
    }

    /// Every procedure, in groups that enter each other; callees come before their callers.
    pub fn groups(&self) -> &[Vec<ProcedureId>] {
        &self.groups
    }

    #[inline]
    pub fn are_in_one_group(&self, first: ProcedureId, second: ProcedureId) -> bool {
        self.group_indices[first.index()] == self.group_indices[second.index()]
    }

    pub fn is_recursive(&self, procedure: ProcedureId) -> bool {
        self.callees(procedure).iter().any(|&callee| self.are_in_one_group(procedure, callee))
    }

    /// For each procedure, the most calls that can be pending while it runs. It is `None` for one
    /// that recursion can lead to.
    pub(crate) fn depths(&self) -> Vec<Option<u32>> {
        let mut depths = vec![Some(0); self.callees.len()];
        for &caller in self.groups.iter().rev().flatten() {
            let own = depths[caller.index()].filter(|_| !self.is_recursive(caller));
            depths[caller.index()] = own;
            for callee in self.callees(caller) {
                let depth = &mut depths[callee.index()];
                *depth = own.zip(*depth).map(|(own, known)| known.max(own + 1));
            }
        }
        depths
    }

    /// Whether any ENTER names the procedure.
    pub fn is_entered(&self, procedure: ProcedureId) -> bool {
        self.is_entered[procedure.index()]
    }

    /// Whether the procedure jumps to its own point 0, where `X.0` is then not always `X`.
    pub fn repeats_entry(&self, procedure: ProcedureId) -> bool {
        self.repeats_entry[procedure.index()]
    }

    /// Whether point 0 of the START procedure is reached only in the machine's initial state.
    pub fn starts_only_once(&self) -> bool {
        !self.is_entered(self.start) && !self.repeats_entry(self.start)
    }
}

fn callees(program: &Program, procedure: ProcedureId) -> Vec<ProcedureId> {
    let callee = |point| {
        if let Instruction::Enter(callee) = program.instruction(point) {
            Some(*callee)
        } else {
            None
        }
    };
    let mut callees: Vec<_> = program.procedure(procedure).points().filter_map(callee).collect();
    callees.sort();
    callees.dedup();
    callees
}

fn bit(part: Part) -> Option<usize> {
    match part {
        Part::ReadHead => Some(0),
        Part::WriteHead => Some(1),
        Part::Variable(variable) => Some(variable.index() + 2),
        Part::Step | Part::Level | Part::ReturnPoints => None,
    }
}
