//! Variables, which lie in the memory of the VM.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use nucleus_axioms::{Operator, VariableId};
use nucleus_vm::internals::Home;

use super::{Key, Translator};
use crate::region::{Kind, NodeId, OperationId, ScalarId};

/// Where the variables are.
pub struct Addresses {
    pub homes: Vec<Home>,
    /// Whether each cell has a flag that says whether it is set.
    pub has_flags: bool,
    /// How far the bytes lie from the words.
    pub distance: i64,
}

/// A subscript as a value and a constant, which can then be a part of the address.
#[derive(Clone, Copy, PartialEq)]
pub struct Index {
    pub value: Option<Value>,
    pub offset: i64,
}

impl Index {
    const ZERO: Index = Index { value: None, offset: 0 };

    pub fn of(value: Value) -> Index {
        Index { value: Some(value), offset: 0 }
    }
}

/// Addresses this near a base fit in an instruction, with room for a variable's own place.
const NEAR: i64 = 1 << 30;

impl Translator<'_> {
    /// One register serves as the base of both words and bytes, if they lie near each other.
    pub(super) fn share_base(&mut self) {
        if self.plan.addresses.distance.abs() < NEAR {
            self.bases[1] = self.bases[0];
        }
    }

    pub(super) fn read(&mut self, scalar: ScalarId) -> Value {
        if let Some(value) = self.arm.as_ref().and_then(|arm| arm.assigned(scalar)) {
            value
        } else if self.plan.registers.is_held(self.node, scalar) {
            self.builder.use_var(self.scalars[scalar])
        } else {
            self.reuse(Key::Scalar(scalar), |this| this.load_scalar(scalar))
        }
    }

    pub(super) fn assign(&mut self, scalar: ScalarId, value: Value) {
        let registers = self.plan.registers;
        self.available.remove(&Key::Scalar(scalar));
        if registers.is_held(self.node, scalar) {
            self.builder.def_var(self.scalars[scalar], value);
        } else {
            self.remember(Key::Scalar(scalar), value);
        }
        if !registers.is_deferred(self.node, scalar) {
            self.store_scalar(scalar, value);
        }
        self.mark_set(self.scalar_home(scalar), Index::ZERO);
    }

    pub(super) fn load_held(&mut self, from: Option<NodeId>, to: NodeId) {
        for scalar in self.plan.registers.loaded(from, to) {
            let known = self.available.get(&Key::Scalar(scalar)).copied();
            let value = known.unwrap_or_else(|| self.load_scalar(scalar));
            self.builder.def_var(self.scalars[scalar], value);
        }
    }

    pub(super) fn load_scalar(&mut self, scalar: ScalarId) -> Value {
        self.load_cell(self.scalar_home(scalar), Index::ZERO)
    }

    pub(super) fn store_scalar(&mut self, scalar: ScalarId, value: Value) {
        self.store_cell(self.scalar_home(scalar), Index::ZERO, value);
    }

    pub(super) fn element(&mut self, array: VariableId, subscript: OperationId) -> Value {
        self.reuse(Key::Element(array, self.value(subscript)), |this| {
            let index = this.safe_index(array, subscript);
            this.load_cell(this.home(array), index)
        })
    }

    pub(super) fn store(&mut self, array: VariableId, subscript: OperationId, value: Value) {
        let index = self.index(subscript);
        self.store_element(array, index, value);
        self.remember(Key::Element(array, self.value(subscript)), value);
    }

    pub(super) fn store_element(&mut self, array: VariableId, index: Index, value: Value) {
        self.store_cell(self.home(array), index, value);
        self.mark_set(self.home(array), index);
        self.forget_elements(array);
    }

    pub(super) fn forget_elements(&mut self, array: VariableId) {
        self.available.retain(|key, _| !matches!(key, Key::Element(other, _) if *other == array));
    }

    pub(super) fn require_set(&mut self, variable: VariableId, subscript: OperationId) -> Value {
        let flag = self.load_cell(self.home(variable).flags(), self.index(subscript));
        let is_unset = self.builder.ins().icmp_imm_s(IntCC::Equal, flag, 0);
        self.fail_if(is_unset);
        self.constant(0)
    }

    fn mark_set(&mut self, home: Home, index: Index) {
        if self.plan.addresses.has_flags {
            let one = self.constant(1);
            self.store_cell(home.flags(), index, one);
        }
    }

    pub(super) fn index(&self, subscript: OperationId) -> Index {
        let operations = &self.plan.region.operations;
        let small = |id| operations[id].constant().filter(|number| (-NEAR..NEAR).contains(number));
        if let Some(offset) = small(subscript) {
            return Index { value: None, offset };
        }
        let sum = match operations[subscript].kind {
            Kind::Guard { operand, .. } => operations[operand].kind,
            other => other,
        };
        let (value, offset) = match sum {
            Kind::Binary(Operator::Add, x, y) if let Some(offset) = small(y) => (x, offset),
            Kind::Binary(Operator::Add, x, y) if let Some(offset) = small(x) => (y, offset),
            Kind::Binary(Operator::Subtract, x, y) if let Some(offset) = small(y) => (x, -offset),
            _ => (subscript, 0),
        };
        Index { value: Some(self.value(value)), offset }
    }

    pub(super) fn home(&self, variable: VariableId) -> Home {
        self.plan.addresses.homes[variable.index()]
    }

    fn scalar_home(&self, scalar: ScalarId) -> Home {
        self.home(self.plan.region.operations.scalars[scalar])
    }

    pub(super) fn load_cell(&mut self, home: Home, index: Index) -> Value {
        let (address, offset) = self.address(home, index);
        match home.is_bytes {
            true => self.builder.ins().uload8(I64, MemFlagsData::trusted(), address, offset),
            false => self.builder.ins().load(I64, MemFlagsData::trusted(), address, offset),
        }
    }

    fn store_cell(&mut self, home: Home, index: Index, value: Value) {
        let (address, offset) = self.address(home, index);
        match home.is_bytes {
            // A constant of the cell's own width becomes a part of the instruction.
            true if let Some(number) = self.number(value) => {
                let byte = self.builder.ins().iconst(I8, number & 0xff);
                self.builder.ins().store(MemFlagsData::trusted(), byte, address, offset)
            }
            true => self.builder.ins().istore8(MemFlagsData::trusted(), value, address, offset),
            false => self.builder.ins().store(MemFlagsData::trusted(), value, address, offset),
        };
    }

    pub(super) fn address(&mut self, home: Home, index: Index) -> (Value, i32) {
        let (mut address, shift) =
            if home.is_bytes { (self.bases[1], 0) } else { (self.bases[0], 3) };
        let mut offset = (i64::from(home.start) + index.offset) << shift;
        if home.is_bytes && self.bases[0] == self.bases[1] {
            offset += self.plan.addresses.distance;
        }
        if let Some(value) = index.value {
            let scaled =
                if home.is_bytes { value } else { self.builder.ins().ishl_imm_s(value, shift) };
            address = self.builder.ins().iadd(address, scaled);
        }
        match i32::try_from(offset) {
            Ok(offset) => (address, offset),
            Err(_) => (self.builder.ins().iadd_imm_s(address, offset), 0),
        }
    }
}
