//! Translates a region to a function of Cranelift's intermediate language.

mod arithmetic;
mod calls;
mod conditions;
mod diamonds;
mod division;
mod exits;
mod memory;
mod nodes;
mod switch;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, Function, InstBuilder, InstructionData, Opcode, Signature, StackSlot,
    StackSlotData, StackSlotKind, UserFuncName, Value,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use nucleus_analysis::Interval;
use nucleus_axioms::{Operator, VariableId};
use rustc_hash::FxHashMap;

pub use exits::{Cause, Exit};
pub use memory::Addresses;

use crate::passes::{Diamond, Fuel, Order, Registers};
use crate::profile::Profile;
use crate::region::{NodeId, OperationId, Region, ScalarId, divides};

/// A region, with all that the passes have decided about it.
pub struct Plan<'a> {
    pub region: &'a Region,
    pub order: &'a Order,
    pub fuel: &'a Fuel,
    pub registers: &'a Registers,
    pub diamonds: &'a FxHashMap<NodeId, Diamond>,
    pub profile: &'a Profile,
    pub addresses: &'a Addresses,
    pub integers: Interval,
    /// Whether the code is to test each range that it relies on.
    pub audits: bool,
}

/// The function is an [`Entry`](crate::executable::Entry), and returns an index into the exits.
pub fn translate(plan: &Plan, isa: &dyn TargetIsa) -> (Function, Vec<Exit>) {
    let mut signature = Signature::new(isa.default_call_conv());
    signature.params.extend([AbiParam::new(I64); 3]);
    signature.returns.push(AbiParam::new(I64));
    let mut function = Function::with_name_signature(UserFuncName::default(), signature);
    let mut context = FunctionBuilderContext::new();
    let mut translator = Translator::new(plan, FunctionBuilder::new(&mut function, &mut context));
    translator.prologue();
    for &node in &plan.order.nodes {
        translator.run_of_nodes(node);
    }
    translator.epilogue();
    let Translator { mut builder, exits, .. } = translator;
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    (function, exits)
}

struct Translator<'a> {
    plan: &'a Plan<'a>,
    builder: FunctionBuilder<'a>,
    /// The addresses of the memory's words and bytes.
    bases: [Value; 2],
    /// Stack slots, since these are wanted too seldom to be given registers.
    context: StackSlot,
    stack_limit: StackSlot,
    fuel: Variable,
    /// The first free entry of the region's stack, if it has calls.
    top: Option<Variable>,
    scalars: PrimaryMap<ScalarId, Variable>,
    values: SecondaryMap<OperationId, Option<Value>>,
    /// The nodes that begin a block, from when an edge first leads to them.
    targets: SecondaryMap<NodeId, Option<Target>>,
    /// The node that is being translated, and the block that leaves from it when a check fails.
    node: NodeId,
    failure: Option<Block>,
    available: Available,
    /// Present within an arm of a diamond.
    arm: Option<diamonds::Arm>,
    epilogue: Block,
    exits: Vec<Exit>,
}

#[derive(Clone)]
struct Target {
    block: Block,
    /// What is available on all the edges so far.
    available: Available,
}

/// What has been worked out or checked on every way to the present place.
type Available = FxHashMap<Key, Value>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Constant(i64),
    /// The result, which may have wrapped around.
    Binary(Operator, Value, Value),
    /// The result, which has been checked.
    Exact(Operator, Value, Value),
    Guard(Value, Interval),
    Element(VariableId, Value),
    /// A simple variable that is not held in a register.
    Scalar(ScalarId),
}

/// Each branch copies what is available, so this keeps the cost linear.
const MAX_AVAILABLE: usize = 96;

impl<'a> Translator<'a> {
    fn new(plan: &'a Plan<'a>, mut builder: FunctionBuilder<'a>) -> Translator<'a> {
        let (start, epilogue) = (builder.create_block(), builder.create_block());
        builder.append_block_params_for_function_params(start);
        builder.switch_to_block(start);
        builder.seal_block(start);
        let word = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
        let has_calls = plan.region.frames.all.values().any(|frame| frame.shared.is_some());
        Translator {
            plan,
            bases: [0, 1].map(|index| builder.block_params(start)[index]),
            context: builder.create_sized_stack_slot(word.clone()),
            stack_limit: builder.create_sized_stack_slot(word),
            fuel: builder.declare_var(I64),
            top: has_calls.then(|| builder.declare_var(I64)),
            scalars: plan
                .region
                .operations
                .scalars
                .keys()
                .map(|_| builder.declare_var(I64))
                .collect(),
            values: SecondaryMap::new(),
            targets: SecondaryMap::new(),
            node: plan.region.entry,
            failure: None,
            available: Available::default(),
            arm: None,
            epilogue,
            exits: Vec::new(),
            builder,
        }
    }

    fn value(&self, operation: OperationId) -> Value {
        self.values[operation].expect("an operand comes before its operation")
    }

    fn range(&self, operation: OperationId) -> Interval {
        self.plan.region.operations[operation].range
    }

    fn constant(&mut self, number: i64) -> Value {
        self.reuse(Key::Constant(number), |this| this.builder.ins().iconst(I64, number))
    }

    /// The number that a value is, if it is a constant.
    fn number(&self, value: Value) -> Option<i64> {
        let graph = &self.builder.func.dfg;
        match graph.insts[graph.value_def(value).inst()?] {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits()),
            _ => None,
        }
    }

    /// Unlike an addition, Cranelift does a subtraction in place, and merges it with no other.
    fn minus(&mut self, value: Value, number: i64) -> Value {
        if number == 0 {
            return value;
        }
        let number = self.builder.ins().iconst(I64, number);
        self.builder.ins().isub(value, number)
    }

    fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        if then == otherwise { then } else { self.builder.ins().select(condition, then, otherwise) }
    }

    fn reuse(&mut self, key: Key, make: impl FnOnce(&mut Self) -> Value) -> Value {
        if let Some(&known) = self.available.get(&key) {
            return known;
        }
        let value = make(self);
        self.remember(key, value);
        value
    }

    fn remember(&mut self, key: Key, value: Value) {
        // The ranges of an arm hold only if it is chosen, and so does all that relied on them.
        let is_unconditional = match key {
            Key::Constant(_) | Key::Scalar(_) => true,
            Key::Binary(operator, ..) => !divides(operator),
            Key::Exact(..) | Key::Guard(..) | Key::Element(..) => false,
        };
        if self.available.len() >= MAX_AVAILABLE {
            self.available.clear();
        }
        if is_unconditional || self.arm.is_none() {
            self.available.insert(key, value);
        }
    }

    /// Goes on in a block that only the branch just made leads to.
    fn continue_in(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.seal_block(block);
    }
}
