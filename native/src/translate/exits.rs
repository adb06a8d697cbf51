//! The ways into and out of a region, and the fuel.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, MemFlagsData, Value};
use nucleus_analysis::Interval;

use super::Translator;
use super::arithmetic::WORDS;
use super::conditions::Test;
use crate::executable::Context;
use crate::passes::Meter;
use crate::region::{NodeId, OperationId, Place, ScalarId};

/// The steps between two looks at the interrupt flag: about a millisecond.
const SLICE: i64 = 1 << 22;

/// What the engine needs to make the state exact, once the code has returned.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub place: Place,
    /// The steps that the fuel has not counted.
    pub uncounted: i64,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The instruction is not in the region, or the stack is too near its top for it.
    Border,
    /// The instruction traps, or a speculation was wrong.
    Check,
    /// The run was interrupted, is near its limit on steps, or met an error in its files.
    Stopped,
    /// An audit found a value outside its range.
    FalseRange,
}

/// The registers that a way out stores, as they were before the node had any effect.
struct Saved {
    dirty: Vec<(ScalarId, Value)>,
    /// The fuel, and then the top of the stack if there is one.
    counters: Vec<Value>,
    /// The counter and the rate of a meter.
    meter: Option<(Value, i64)>,
}

impl Translator<'_> {
    pub(super) fn prologue(&mut self) {
        let start = self.builder.current_block().expect("a function has a first block");
        let context = self.builder.block_params(start)[2];
        self.builder.ins().stack_store(I64, context, self.context, 0);
        let fuel = self.field(context, offset_of!(Context, fuel));
        self.builder.def_var(self.fuel, fuel);
        if let Some(variable) = self.top {
            let top = self.field(context, offset_of!(Context, top));
            self.builder.def_var(variable, top);
            let limit = self.field(context, offset_of!(Context, stack_limit));
            self.builder.ins().stack_store(I64, limit, self.stack_limit, 0);
        }
        self.share_base();
        self.load_held(None, self.plan.region.entry);
        self.switch_meter(self.meter(self.plan.region.entry), true);
        self.jump_to(self.plan.region.entry);
    }

    pub(super) fn epilogue(&mut self) {
        self.builder.switch_to_block(self.epilogue);
        self.builder.set_cold_block(self.epilogue);
        let exit = self.builder.append_block_param(self.epilogue, I64);
        let top = self.top.map(|_| offset_of!(Context, top));
        let offsets = std::iter::once(offset_of!(Context, fuel)).chain(top);
        // Cranelift wants all of a block's parameters before its first instruction.
        let fields: Vec<_> = offsets
            .map(|offset| (offset, self.builder.append_block_param(self.epilogue, I64)))
            .collect();
        let context = self.context();
        for (offset, value) in fields {
            self.set_field(context, offset, value);
        }
        self.builder.ins().return_(&[exit]);
    }

    pub(super) fn context(&mut self) -> Value {
        self.builder.ins().stack_load(I64, I64, self.context, 0)
    }

    fn field(&mut self, context: Value, offset: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), context, offset as i32)
    }

    fn set_field(&mut self, context: Value, offset: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, context, offset as i32);
    }

    pub(super) fn subtract_fuel(&mut self, steps: i64) {
        if steps != 0 {
            let fuel = self.builder.use_var(self.fuel);
            let left = self.minus(fuel, steps);
            self.builder.def_var(self.fuel, left);
        }
    }

    pub(super) fn meter(&self, node: NodeId) -> Option<Meter> {
        self.plan.fuel.meters[self.plan.region.nodes[node].scope]
    }

    /// Adds a meter's reading to the fuel on the way into its loop, or takes it off on the way out.
    pub(super) fn switch_meter(&mut self, meter: Option<Meter>, is_on: bool) {
        if let Some(Meter { counter, rate }) = meter {
            let [fuel, counter] =
                [self.fuel, self.scalars[counter]].map(|it| self.builder.use_var(it));
            let fuel = self.add_reading(fuel, counter, if is_on { rate } else { -rate });
            self.builder.def_var(self.fuel, fuel);
        }
    }

    fn add_reading(&mut self, fuel: Value, counter: Value, rate: i64) -> Value {
        let reading = self.builder.ins().imul_imm_s(counter, rate);
        self.builder.ins().iadd(fuel, reading)
    }

    /// If the fuel has run out, takes more from the reserve, unless the run is to stop.
    pub(super) fn poll(&mut self) {
        let (refill, next) = (self.builder.create_block(), self.builder.create_block());
        let fuel = self.builder.use_var(self.fuel);
        let is_out = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
        self.builder.ins().brif(is_out, refill, [], next, []);
        self.continue_in(refill);
        self.builder.set_cold_block(refill);

        let context = self.context();
        let reserve = self.field(context, offset_of!(Context, reserve));
        let left = self.builder.ins().iadd(reserve, fuel);
        let flag = self.field(context, offset_of!(Context, interrupt));
        let is_interrupted = self.builder.ins().atomic_load(I8, MemFlagsData::trusted(), flag);
        let is_spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
        let must_stop = self.builder.ins().bor(is_interrupted, is_spent);
        self.leave_if(must_stop, Cause::Stopped);

        self.builder.set_cold_block(self.builder.current_block().expect("a block has been begun"));
        let slice = self.builder.ins().iconst(I64, SLICE);
        let fuel = self.builder.ins().smin(left, slice);
        let reserve = self.builder.ins().isub(left, fuel);
        self.set_field(context, offset_of!(Context, reserve), reserve);
        self.builder.def_var(self.fuel, fuel);
        self.builder.ins().jump(next, []);
        self.continue_in(next);
    }

    pub(super) fn guard(&mut self, value: Value, range: Interval, allowed: Interval) -> Value {
        let test = self.test_within(value, range, allowed);
        self.require(test);
        value
    }

    pub(super) fn require(&mut self, test: Test) {
        let fails = self.truth(test.opposite());
        self.fail_if(fails);
    }

    /// All the checks of a node leave by one block.
    pub(super) fn fail_if(&mut self, fails: Value) {
        match self.failure {
            Some(failure) => {
                let next = self.builder.create_block();
                self.builder.ins().brif(fails, failure, [], next, []);
                self.continue_in(next);
            }
            None => self.failure = Some(self.leave_if(fails, Cause::Check)),
        }
    }

    /// Tests the range of an operation. The ranges in an arm do not hold unless it is chosen.
    pub(super) fn audit(&mut self, id: OperationId) {
        if self.arm.is_none() {
            let test = self.test_within(self.value(id), WORDS, self.range(id));
            let is_false = self.truth(test.opposite());
            self.leave_if(is_false, Cause::FalseRange);
        }
    }

    /// Returns the block that leaves.
    pub(super) fn leave_if(&mut self, condition: Value, cause: Cause) -> Block {
        let (out, next, saved) =
            (self.builder.create_block(), self.builder.create_block(), self.save());
        self.builder.ins().brif(condition, out, [], next, []);
        self.builder.switch_to_block(out);
        self.builder.set_cold_block(out);
        self.leave_with(saved, cause);
        self.continue_in(next);
        out
    }

    pub(super) fn leave(&mut self, cause: Cause) {
        let saved = self.save();
        self.leave_with(saved, cause);
    }

    fn save(&mut self) -> Saved {
        let dirty = self.plan.registers.dirty(self.node);
        let dirty =
            dirty.map(|scalar| (scalar, self.builder.use_var(self.scalars[scalar]))).collect();
        let counters = std::iter::once(self.fuel).chain(self.top);
        let counters = counters.map(|each| self.builder.use_var(each)).collect();
        let meter = self
            .meter(self.node)
            .map(|it| (self.builder.use_var(self.scalars[it.counter]), it.rate));
        Saved { dirty, counters, meter }
    }

    fn leave_with(&mut self, mut saved: Saved, cause: Cause) {
        if let Some((counter, rate)) = saved.meter {
            saved.counters[0] = self.add_reading(saved.counters[0], counter, -rate);
        }
        for (scalar, value) in saved.dirty {
            self.store_scalar(scalar, value);
        }
        let exit = self.builder.ins().iconst(I64, self.exits.len() as i64);
        let (place, uncounted) =
            (self.plan.region.nodes[self.node].place, self.plan.fuel.uncounted[self.node]);
        self.exits.push(Exit { place, uncounted, cause });
        let arguments: Vec<BlockArg> =
            std::iter::once(exit).chain(saved.counters).map(BlockArg::Value).collect();
        self.builder.ins().jump(self.epilogue, &arguments);
    }
}
