//! A choice among many ways: a table of jumps, or a search that looks first where the profile went.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value};
use nucleus_analysis::Interval;

use super::Translator;
use super::arithmetic::Operand;
use crate::region::OperationId;

/// Among this many runs of labels, or fewer, a search is faster than an indirect jump.
const MAX_SEARCHED: usize = 12;
/// A table may have this many entries for each run of labels.
const TABLE_SPARSENESS: u64 = 8;

/// The values from `first` up to the next run all go one way.
#[derive(Clone, Copy)]
pub struct Run {
    pub first: i64,
    pub block: Block,
    pub weight: u64,
}

impl Translator<'_> {
    pub(super) fn switch(
        &mut self,
        selector: OperationId,
        labels: &[(i64, usize)],
        ways: &[Block],
    ) {
        let Operand { value, range } = self.operand(selector);
        let successors = &self.plan.region.nodes[self.node].successors;
        let default = ways.len() - 1;
        let run = |first, way: usize| {
            let visits =
                self.plan.profile.visits(self.plan.region.nodes[successors[way]].place.point);
            // The default is often the point after ESAC, which has the visits of all the others.
            let weight = if way == default { 0 } else { u64::from(visits) + 1 };
            Run { first, block: ways[way], weight }
        };
        let mut runs = vec![run(range.least, default)];
        for &(label, way) in labels.iter().filter(|(label, _)| range.contains(*label)) {
            runs.pop_if(|gap| gap.first == label);
            runs.push(run(label, way));
            runs.extend((label < range.most).then(|| run(label + 1, default)));
        }
        runs.dedup_by_key(|run| run.block);
        self.search(value, &runs, range);
    }

    /// The runs cover the range of the value.
    pub(super) fn search(&mut self, value: Value, runs: &[Run], range: Interval) {
        if let [only] = runs {
            self.builder.ins().jump(only.block, []);
            return;
        }
        let inner = runs[runs.len() - 1].first.abs_diff(runs[1].first);
        if runs.len() > MAX_SEARCHED && inner <= TABLE_SPARSENESS * runs.len() as u64 {
            return self.table(value, runs, range);
        }
        let (low, high) = runs.split_at(median(runs));
        let pivot = high[0].first;
        let [low_block, high_block] = [low, high].map(|half| match half {
            [only] => only.block,
            _ => self.builder.create_block(),
        });
        let is_low = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, value, pivot);
        if weight(low) > weight(high) {
            let is_high =
                self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, value, pivot);
            self.builder.ins().brif(is_high, high_block, [], low_block, []);
        } else {
            self.builder.ins().brif(is_low, low_block, [], high_block, []);
        }
        let ranges = [Interval { most: pivot - 1, ..range }, Interval { least: pivot, ..range }];
        for (half, block, range) in [(low, low_block, ranges[0]), (high, high_block, ranges[1])] {
            if half.len() > 1 {
                self.continue_in(block);
                self.search(value, half, range);
            }
        }
    }

    /// The table is for all but the first run and the last, which may be of any length.
    fn table(&mut self, value: Value, runs: &[Run], range: Interval) {
        let (below, above) = (runs[0], runs[runs.len() - 1]);
        let (first, length) = (runs[1].first, above.first - runs[1].first);
        let index = self.minus(value, first);
        if below.block != above.block {
            let is_below = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, value, first);
            self.jump_if(is_below, below.block);
        }
        if range.most.abs_diff(range.least) > u32::MAX.into() {
            let is_beyond =
                self.builder.ins().icmp_imm_s(IntCC::UnsignedGreaterThanOrEqual, index, length);
            self.jump_if(is_beyond, above.block);
        }
        let blocks = runs[1..]
            .windows(2)
            .flat_map(|pair| (pair[0].first..pair[1].first).map(|_| pair[0].block));
        let mut call = |block| self.builder.func.dfg.block_call(block, []);
        let (entries, default): (Vec<_>, _) = (blocks.map(&mut call).collect(), call(above.block));
        let table = self.builder.create_jump_table(JumpTableData::new(default, &entries));
        let index = self.builder.ins().ireduce(I32, index);
        self.builder.ins().br_table(index, table);
    }

    fn jump_if(&mut self, condition: Value, target: Block) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, target, [], next, []);
        self.continue_in(next);
    }
}

fn weight(runs: &[Run]) -> u64 {
    runs.iter().map(|run| run.weight).sum()
}

/// Where to split the runs into two halves of about one weight. Many are split in the middle, which
/// bounds the depth of the search.
fn median(runs: &[Run]) -> usize {
    let middle = runs.len() / 2;
    if runs.len() > MAX_SEARCHED {
        return middle;
    }
    let imbalance =
        |at: usize| (weight(&runs[..at]).abs_diff(weight(&runs[at..])), at.abs_diff(middle));
    (1..runs.len()).min_by_key(|&at| imbalance(at)).unwrap_or(middle)
}
