//! An IF without a jump: both arms are worked out, and the condition selects their results.

use cranelift_codegen::ir::{InstBuilder, Value};
use nucleus_analysis::Interval;
use nucleus_axioms::VariableId;

use super::memory::Index;
use super::{Key, Translator};
use crate::passes::Diamond;
use crate::region::{Action, NodeId, OperationId, ScalarId};

/// What an arm would do if it were chosen. Nothing is stored until both have made their checks.
pub struct Arm {
    condition: Value,
    is_then: bool,
    assigned: Vec<(ScalarId, Value)>,
    stores: Vec<Store>,
}

#[derive(Clone, Copy)]
struct Store {
    array: VariableId,
    subscript: OperationId,
    value: Value,
    /// It is within the bounds even if the arm is not chosen.
    index: Index,
}

impl Arm {
    pub fn assigned(&self, scalar: ScalarId) -> Option<Value> {
        self.assigned.iter().rev().find(|(each, _)| *each == scalar).map(|&(_, value)| value)
    }
}

impl Translator<'_> {
    pub(super) fn diamond(&mut self, diamond: &Diamond) {
        let condition = self.condition(diamond.condition);
        let [then, otherwise] = [0, 1].map(|way| self.arm(condition, way == 0, diamond.arm(way)));
        self.select_stores(&then, &otherwise);
        let mut scalars: Vec<ScalarId> =
            then.assigned.iter().chain(&otherwise.assigned).map(|it| it.0).collect();
        scalars.sort_unstable_by_key(|scalar| scalar.as_u32());
        scalars.dedup();
        for scalar in scalars {
            let [x, y] = [&then, &otherwise]
                .map(|arm| arm.assigned(scalar).unwrap_or_else(|| self.kept(scalar, diamond)));
            let value = self.select(condition, x, y);
            self.assign(scalar, value);
        }
        self.select_fuel(condition, diamond);
        self.jump_to(diamond.join());
    }

    fn arm(&mut self, condition: Value, is_then: bool, nodes: &[NodeId]) -> Arm {
        self.arm = Some(Arm { condition, is_then, assigned: Vec::new(), stores: Vec::new() });
        for node in nodes.iter().map(|&id| &self.plan.region.nodes[id]) {
            node.operations.iter().for_each(|&operation| self.operation(operation));
            match node.action {
                Action::Assign { scalar, value } => {
                    let value = self.value(value);
                    self.arm.iter_mut().for_each(|arm| arm.assigned.push((scalar, value)));
                }
                Action::Store { array, subscript, value } => {
                    let (value, index) = (self.value(value), self.safe_index(array, subscript));
                    self.arm
                        .iter_mut()
                        .for_each(|arm| arm.stores.push(Store { array, subscript, value, index }));
                }
                _ => {}
            }
        }
        self.arm.take().expect("it was put there above")
    }

    /// The index of a cell. In an arm that is not chosen, a subscript may be anything, so it is 0.
    pub(super) fn safe_index(&mut self, array: VariableId, subscript: OperationId) -> Index {
        let (index, value) = (self.index(subscript), self.value(subscript));
        let Some(Arm { condition, is_then, .. }) = self.arm else { return index };
        let bounds = Interval::up_to(self.home(array).cells - 1);
        if index.value.is_none() && bounds.contains(index.offset) {
            return index;
        }
        if [Key::Element(array, value), Key::Guard(value, bounds)]
            .iter()
            .any(|key| self.available.contains_key(key))
        {
            return Index::of(value);
        }
        let zero = self.constant(0);
        let (x, y) = if is_then { (value, zero) } else { (zero, value) };
        Index::of(self.select(condition, x, y))
    }

    /// The value of a scalar that an arm leaves alone. If it is dead, only memory has it.
    fn kept(&mut self, scalar: ScalarId, diamond: &Diamond) -> Value {
        match self.plan.registers.is_in_register(diamond.paths[0][0], scalar) {
            true => self.builder.use_var(self.scalars[scalar]),
            false => self.load_scalar(scalar),
        }
    }

    fn select_stores(&mut self, then: &Arm, otherwise: &Arm) {
        let condition = then.condition;
        if let (&[x], &[y]) = (&then.stores[..], &otherwise.stores[..])
            && x.array == y.array
        {
            let subscripts = [x, y].map(|store| self.value(store.subscript));
            let subscript = self.select(condition, subscripts[0], subscripts[1]);
            let value = self.select(condition, x.value, y.value);
            return self.store_element(x.array, Index::of(subscript), value);
        }
        for arm in [then, otherwise] {
            for &Store { array, value, index, subscript } in &arm.stores {
                let known =
                    self.available.get(&Key::Element(array, self.value(subscript))).copied();
                let is_that_cell = index == Index::of(self.value(subscript));
                let old = known
                    .filter(|_| is_that_cell)
                    .unwrap_or_else(|| self.load_cell(self.home(array), index));
                let (x, y) = if arm.is_then { (value, old) } else { (old, value) };
                let value = self.select(condition, x, y);
                self.store_element(array, index, value);
            }
        }
    }

    fn select_fuel(&mut self, condition: Value, diamond: &Diamond) {
        let (fuel, region) = (self.plan.fuel, self.plan.region);
        let [then, otherwise] = [0, 1].map(|way| {
            let tolls =
                diamond.paths[way].windows(2).map(|edge| fuel.toll(region, edge[0], edge[1]));
            tolls.chain(diamond.arm(way).iter().map(|&node| fuel.charge[node])).sum::<i64>()
        });
        let before = self.builder.use_var(self.fuel);
        let [x, y] = [then, otherwise].map(|steps| match steps {
            0 => before,
            _ => self.builder.ins().iadd_imm_s(before, -steps),
        });
        let after = if then == otherwise { x } else { self.select(condition, x, y) };
        self.builder.def_var(self.fuel, after);
    }
}
