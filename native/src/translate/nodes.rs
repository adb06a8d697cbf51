//! Nodes, and the edges between them.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::{Available, Cause, Key, Target, Translator};
use crate::region::{Action, Kind, NodeId, OperationId};

impl Translator<'_> {
    /// If the node begins a block, translates it and those that it falls through to.
    pub(super) fn run_of_nodes(&mut self, first: NodeId) {
        let Some(target) = &mut self.targets[first] else { return };
        self.available = std::mem::take(&mut target.available);
        self.builder.switch_to_block(target.block);
        let order = self.plan.order;
        if order.predecessors[first].iter().any(|&from| order.is_retreating(from, first)) {
            self.available.clear();
        } else {
            self.builder.seal_block(target.block);
        }
        let mut next = Some(first);
        while let Some(node) = next {
            next = self.node(node);
        }
    }

    /// Returns the node that goes on in the same block, if any.
    fn node(&mut self, id: NodeId) -> Option<NodeId> {
        let (plan, node) = (self.plan, &self.plan.region.nodes[id]);
        (self.node, self.failure) = (id, None);
        self.subtract_fuel(plan.fuel.charge[id]);
        if plan.fuel.polls.contains(id) {
            self.poll();
        }
        node.operations.iter().for_each(|&operation| self.operation(operation));
        match node.action {
            Action::Go => {}
            Action::Assign { scalar, value } => self.assign(scalar, self.value(value)),
            Action::Store { array, subscript, value } => {
                self.store(array, subscript, self.value(value))
            }
            Action::Transfer(request) => self.transfer(request),
            Action::Push => self.push(),
            Action::Pop => self.pop(),
            _ => return self.fork(id),
        }
        let next = node.successors[0];
        self.cross(id, next);
        if plan.order.only_predecessor(next).is_some() {
            return Some(next);
        }
        self.jump_to(next);
        None
    }

    /// The actions that do not have exactly one successor.
    fn fork(&mut self, id: NodeId) -> Option<NodeId> {
        match self.plan.region.nodes[id].action {
            Action::Branch(_) if let Some(diamond) = self.plan.diamonds.get(&id) => {
                self.diamond(diamond)
            }
            Action::Branch(condition) => {
                self.with_edges(|this, ways| this.branch(condition, ways[0], ways[1]))
            }
            Action::Switch { selector, ref labels } => {
                self.with_edges(|this, ways| this.switch(selector, labels, ways))
            }
            Action::Return => self.with_edges(Self::dispatch_return),
            Action::Fail => self.leave(Cause::Check),
            _ => self.leave(Cause::Border),
        }
        None
    }

    /// Gives `choose` a block for each successor of the present node, to end its code with.
    fn with_edges(&mut self, choose: impl FnOnce(&mut Self, &[Block])) {
        let (from, successors) = (self.node, &self.plan.region.nodes[self.node].successors);
        let block = |&to| {
            if self.has_code(from, to) { self.builder.create_block() } else { self.target(to) }
        };
        let blocks: Vec<Block> = successors.iter().map(block).collect();
        // What `choose` works out may be only on some of the ways.
        let available = self.available.clone();
        choose(self, &blocks);
        for (&to, block) in successors.iter().zip(blocks) {
            if self.has_code(from, to) {
                self.available.clone_from(&available);
                self.continue_in(block);
                self.cross(from, to);
                self.jump_to(to);
            }
        }
    }

    fn has_code(&self, from: NodeId, to: NodeId) -> bool {
        let (fuel, registers) = (self.plan.fuel, self.plan.registers);
        let mut moved = registers.stored(from, to).chain(registers.loaded(Some(from), to));
        fuel.toll(self.plan.region, from, to) != 0
            || moved.next().is_some()
            || self.meter(from) != self.meter(to)
    }

    /// The code of an edge: it counts steps, and moves scalars to and from registers.
    fn cross(&mut self, from: NodeId, to: NodeId) {
        let plan = self.plan;
        self.subtract_fuel(plan.fuel.toll(plan.region, from, to));
        let is_other_meter = self.meter(from) != self.meter(to);
        self.switch_meter(self.meter(from).filter(|_| is_other_meter), false);
        for scalar in plan.registers.stored(from, to) {
            let value = self.builder.use_var(self.scalars[scalar]);
            self.store_scalar(scalar, value);
        }
        self.load_held(Some(from), to);
        self.switch_meter(self.meter(to).filter(|_| is_other_meter), true);
    }

    pub(super) fn jump_to(&mut self, node: NodeId) {
        let block = self.target(node);
        self.builder.ins().jump(block, []);
    }

    /// The block of a node that an edge is about to lead to from here.
    fn target(&mut self, node: NodeId) -> Block {
        let here: &Available = &self.available;
        let new = || Target { block: self.builder.create_block(), available: here.clone() };
        let target = self.targets[node].get_or_insert_with(new);
        target.available.retain(|key, value| here.get(key) == Some(value));
        target.block
    }

    pub(super) fn operation(&mut self, id: OperationId) {
        let operation = self.plan.region.operations[id];
        let value = match operation.constant() {
            Some(number) if !self.plan.audits => self.constant(number),
            _ => self.compute(id),
        };
        self.values[id] = Some(value);
        if self.plan.audits {
            self.audit(id);
        }
    }

    fn compute(&mut self, id: OperationId) -> Value {
        let operation = self.plan.region.operations[id];
        match operation.kind {
            Kind::Constant => self.constant(operation.range.least),
            Kind::Scalar(scalar) => match operation.constant() {
                // No register is kept for it.
                Some(number) => self.constant(number),
                None => self.read(scalar),
            },
            Kind::Element { array, subscript } => self.element(array, subscript),
            Kind::RequireSet { variable, subscript } => self.require_set(variable, subscript),
            Kind::Guard { operand, .. } if !operation.may_fail => self.value(operand),
            Kind::Guard { operand, allowed } => {
                let (value, range) = (self.value(operand), self.range(operand));
                self.reuse(Key::Guard(value, allowed), |this| this.guard(value, range, allowed))
            }
            Kind::Binary(operator, left, right) => {
                self.binary(operator, left, right, operation.may_fail)
            }
            Kind::Not(operand) => {
                let truth = self.value(operand);
                self.builder.ins().bxor_imm_s(truth, 1)
            }
            Kind::Transfer(to, operand) => self.convert(to, operand),
        }
    }

    pub(super) fn widen(&mut self, truth: Value) -> Value {
        self.builder.ins().uextend(I64, truth)
    }
}
