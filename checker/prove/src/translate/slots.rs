//! The parts of a state, and an order among them that ignores their declarations.

use nucleus_axioms::{Instruction, Part, Point, ProcedureId, Program};
use nucleus_compiler::{AssertionId, Calls, Compiled, Content, DefinitionId, Formula, FormulaKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a state gives a value to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Slot {
    Part(Part),
    WriteFile,
    /// What a DECREASES was when its point was last reached.
    Measure(AssertionId),
}

/// Numbers each part by where the program first alters it or asserts something of it.
///
/// The order in which terms are made shapes a query, and so its cost. Wherever terms are made for
/// several slots they are taken in this order, so that moving a declaration changes no query.
#[derive(Default)]
pub(super) struct SlotOrder {
    ranks: FxHashMap<Part, usize>,
    seen: FxHashSet<DefinitionId>,
}

impl SlotOrder {
    pub fn new(compiled: &Compiled) -> SlotOrder {
        let (program, assertions) = (&compiled.program, &compiled.assertions);
        let mut order = SlotOrder::default();
        for point in procedures_as_entered(program).into_iter().flat_map(|id| points(program, id)) {
            for assertion in assertions.at(point) {
                if let Content::Formula(formula) | Content::Decreases(formula) = &assertion.content
                {
                    order.add_formula(compiled, formula);
                }
            }
            assertions
                .uses_at(point)
                .iter()
                .for_each(|each| order.add_formula(compiled, &each.instance));
            Calls::altered_by(program.instruction(point)).for_each(|part| order.add(part));
        }
        assertions.definitions().iter().for_each(|each| order.add_formula(compiled, &each.body));
        order
    }

    /// What to sort slots by.
    pub fn key(&self, slot: Slot) -> impl Ord + use<> {
        let rank = if let Slot::Part(part) = slot { self.ranks.get(&part) } else { None };
        (rank.copied().unwrap_or(usize::MAX), slot)
    }

    fn add(&mut self, part: Part) {
        let next = self.ranks.len();
        self.ranks.entry(part).or_insert(next);
    }

    fn add_formula(&mut self, compiled: &Compiled, formula: &Formula) {
        let mut pending = vec![formula];
        while let Some(formula) = pending.pop() {
            for each in formula.descendants() {
                if let FormulaKind::State { part, .. } = each.kind {
                    self.add(part);
                }
            }
            let unseen = formula.callees().filter(|&id| self.seen.insert(id));
            pending.extend(unseen.map(|id| &compiled.assertions.definition(id).body));
        }
    }
}

/// The START procedure, then those that it enters, and so on. Those that nothing enters come last.
fn procedures_as_entered(program: &Program) -> Vec<ProcedureId> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<_> = [program.start].into_iter().chain(program.procedure_ids()).collect();
    pending.reverse();
    while let Some(procedure) = pending.pop() {
        if seen.insert(procedure) {
            order.push(procedure);
            for point in points(program, procedure) {
                if let Instruction::Enter(callee) = *program.instruction(point) {
                    pending.push(callee);
                }
            }
        }
    }
    order
}

fn points(program: &Program, id: ProcedureId) -> impl Iterator<Item = Point> + use<> {
    let procedure = program.procedure(id);
    (procedure.entry.index()..=procedure.exit.index()).map(Point::new)
}
