//! The region's stack of pending calls, and the calls of the host for READ and WRITE.
//!
//! ENTER and EXIT are jumps within the one function. So scalars stay in their registers across
//! them, and no depth of recursion uses the stack of the process.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, Block, InstBuilder, MemFlagsData, Signature, Value};
use nucleus_analysis::Interval;
use nucleus_vm::internals::Request;

use super::switch::Run;
use super::{Cause, Translator};
use crate::executable::transfer_address;
use crate::region::{FrameId, Node};

const ENTRY_SIZE: i64 = size_of::<u32>() as i64;

impl Translator<'_> {
    pub(super) fn push(&mut self) {
        let (frame, top) = (self.frame(), self.moved_top(1));
        let limit = self.builder.ins().stack_load(I64, I64, self.stack_limit, 0);
        let is_full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, top, limit);
        self.leave_if(is_full, Cause::Border);
        let entry = self.builder.ins().iconst(I32, i64::from(frame.as_u32()));
        self.builder.ins().store(MemFlagsData::trusted(), entry, top, -ENTRY_SIZE as i32);
        self.set_top(top);
    }

    pub(super) fn pop(&mut self) {
        let top = self.moved_top(-1);
        self.set_top(top);
    }

    pub(super) fn dispatch_return(&mut self, ways: &[Block]) {
        let (region, top) = (self.plan.region, self.top);
        let run = |(&pop, &block)| {
            let node: &Node = &region.nodes[pop];
            let caller = region.frames.all[node.place.frame].caller;
            let weight = caller.map_or(0, |it| u64::from(self.plan.profile.visits(it.point)) + 1);
            Run { first: node.place.frame.as_u32().into(), block, weight }
        };
        let mut runs: Vec<Run> =
            region.nodes[self.node].successors.iter().zip(ways).map(run).collect();
        runs.sort_unstable_by_key(|run| run.first);
        let frame = match top {
            Some(top) => {
                let top = self.builder.use_var(top);
                self.builder.ins().uload32(MemFlagsData::trusted(), top, -ENTRY_SIZE as i32)
            }
            None => self.constant(FrameId::FIRST.as_u32().into()),
        };
        self.search(
            frame,
            &runs,
            Interval { least: runs[0].first, most: runs[runs.len() - 1].first },
        );
    }

    fn frame(&self) -> FrameId {
        self.plan.region.nodes[self.node].place.frame
    }

    /// The top of the stack, moved up or down by the present frame.
    fn moved_top(&mut self, direction: i64) -> Value {
        let depth = self.plan.region.frames.all[self.frame()].depth as i64;
        let top = self.builder.use_var(self.top.expect("a region with calls has a stack"));
        self.minus(top, -direction * depth * ENTRY_SIZE)
    }

    fn set_top(&mut self, top: Value) {
        self.builder.def_var(self.top.expect("a region with calls has a stack"), top);
    }

    pub(super) fn transfer(&mut self, request: Request) {
        let mut signature = Signature::new(self.builder.func.signature.call_conv);
        signature.params.extend([AbiParam::new(I64); 3]);
        signature.returns.push(AbiParam::new(I64));
        let signature = self.builder.import_signature(signature);
        let (Request::Read(array) | Request::Write(array)) = request;
        let is_read = matches!(request, Request::Read(_));
        let arguments =
            [self.context(), self.constant(array.index() as i64), self.constant(is_read.into())];
        let function = self.constant(transfer_address() as i64);
        let call = self.builder.ins().call_indirect(signature, function, &arguments);
        let has_failed = self.builder.inst_results(call)[0];
        self.leave_if(has_failed, Cause::Stopped);
        // A value that is kept across a call would have to be saved and loaded again.
        self.available.clear();
    }
}
