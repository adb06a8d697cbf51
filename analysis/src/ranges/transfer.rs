//! The transfer functions: what each instruction does to an abstract state.

use nucleus_axioms::{Case, Cell, Instruction, Operator, Point, Program, VariableId};

use super::arithmetic::Wide;
use super::evaluate::Evaluator;
use super::interval::Interval;
use super::nodes::{Kind, NodeId, Nodes};
use super::refine::{Refiner, Required};
use super::slots::Slot;
use super::state::State;

/// Each method returns `None` if no run gets through.
pub struct Transfer<'a> {
    pub evaluator: Evaluator<'a>,
    required: Required,
}

impl<'a> Transfer<'a> {
    pub fn new(program: &'a Program, nodes: &'a Nodes, integers: Interval) -> Transfer<'a> {
        let evaluator = Evaluator::new(program, nodes, integers);
        Transfer { evaluator, required: Required::with_default(integers) }
    }

    /// Evaluates an instruction and does what it does to variables. `adjust` may replace the
    /// interval that an assignment stores by another that is also true.
    pub fn execute(
        &mut self,
        point: Point,
        state: &mut State,
        adjust: impl FnOnce(Interval) -> Interval,
    ) -> Option<()> {
        self.evaluator.evaluate(point, state);
        match self.evaluator.program.instruction(point) {
            Instruction::Assign { cell, .. } => {
                let root = self.evaluator.nodes.root(point);
                let value = self.evaluator.value(root);
                self.refine(point, value, state)?;
                self.assign(cell, root, adjust(value), state);
            }
            &Instruction::Read(array) => self.store_in_array(array, Interval::CHARACTERS, state),
            _ => {}
        }
        Some(())
    }

    /// Keeps the states in which the instruction just executed goes to this one of its successors.
    pub fn follow(&mut self, point: Point, way: usize, state: &mut State) -> Option<()> {
        match self.evaluator.program.instruction(point) {
            Instruction::If { .. } if way == 0 => self.refine(point, Interval::TRUE, state),
            Instruction::If { .. } => self.refine(point, Interval::FALSE, state),
            Instruction::Case(case) => {
                let selector = self.evaluator.value(self.evaluator.nodes.root(point));
                self.refine(point, selected(case, way, selector)?, state)
            }
            _ => Some(()),
        }
    }

    /// Forgets the value of a variable that a callee may have altered.
    pub fn havoc(&self, variable: VariableId, state: &mut State) {
        let slots = &self.evaluator.nodes.slots;
        state.set(Slot::of(variable), slots.types[Slot::of(variable)]);
        self.note_store(variable, state);
    }

    fn refine(&mut self, point: Point, result: Interval, state: &mut State) -> Option<()> {
        let Transfer { evaluator, required } = self;
        Refiner { evaluator, required, state }.refine(point, result)
    }

    fn assign(&self, cell: &Cell, root: NodeId, value: Interval, state: &mut State) {
        let (nodes, slot) = (self.evaluator.nodes, Slot::of(cell.variable));
        if cell.subscript.is_some() {
            self.store_in_array(cell.variable, value, state);
            if let Some(tracked) = nodes.of_cell(cell).and_then(|id| nodes.list[id].offset) {
                state.set(tracked.slot, value);
            }
            return;
        }
        match self.source(root, slot) {
            Some((source, distance)) => state.set_from(slot, value, source, distance),
            None => state.set(slot, value),
        }
        self.note_store(cell.variable, state);
        if let Some(is_set) = nodes.slots.is_set(cell.variable) {
            state.intervals[is_set] = Interval::TRUE;
        }
    }

    /// A weak update: the array's other cells keep their values.
    fn store_in_array(&self, array: VariableId, value: Interval, state: &mut State) {
        let cells = &mut state.intervals[Slot::of(array)];
        *cells = cells.join(value);
        self.note_store(array, state);
    }

    /// The variable may now be set, and the single cells that mention it may have changed.
    fn note_store(&self, variable: VariableId, state: &mut State) {
        let slots = &self.evaluator.nodes.slots;
        if let Some(is_set) = slots.is_set(variable) {
            state.intervals[is_set].most = 1;
        }
        for &cell in slots.dependents(variable) {
            state.set(cell, slots.types[cell]);
        }
    }

    /// A slot that the node's value is near, and the range of the value less that slot.
    fn source(&self, id: NodeId, assigned: Slot) -> Option<(Slot, Wide)> {
        let list = &self.evaluator.nodes.list;
        let near = |base: NodeId, least: i128, most: i128| {
            let offset = list[base].offset?;
            let shift = i128::from(offset.constant);
            Some((offset.slot, Wide { least: least + shift, most: most + shift }))
        };
        let (Kind::Binary(operator, left, right), None) = (list[id].kind, list[id].offset) else {
            return near(id, 0, 0);
        };
        let [x, y] = [left, right].map(|operand| Wide::from(self.evaluator.value(operand)));
        let is_assigned =
            |operand: NodeId| list[operand].offset.is_some_and(|o| o.slot == assigned);
        match operator {
            Operator::Add if is_assigned(right) => near(right, x.least, x.most),
            Operator::Add => near(left, y.least, y.most).or_else(|| near(right, x.least, x.most)),
            Operator::Subtract => near(left, -y.most, -y.least),
            Operator::Divide if x.least >= 0 && y.least > 0 => near(left, -x.most, 0),
            Operator::Remainder if x.least >= 0 && y.least >= 0 => near(right, -y.most, -1),
            _ => None,
        }
    }
}

/// The values of the selector that lead to an alternative, or to the default after them.
fn selected(case: &Case, way: usize, selector: Interval) -> Option<Interval> {
    if let Some(alternative) = case.alternatives.get(way) {
        let possible = alternative.labels.iter().filter(|&&label| selector.contains(label));
        return possible.map(|&label| Interval::only(label)).reduce(Interval::join);
    }
    let mut labels: Vec<i64> =
        case.alternatives.iter().flat_map(|each| &each.labels).copied().collect();
    labels.sort_unstable();
    let mut from_both_ends = labels.iter().chain(labels.iter().rev());
    from_both_ends.try_fold(selector, |rest, &label| rest.without(label))
}
