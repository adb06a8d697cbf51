//! From the reduced program to bytecode, in small passes that each take near-linear time.

mod arrange;
mod build;
mod condition;
mod expression;
mod facts;
mod graph;
mod inline;
mod loops;
mod map;
mod predicate;
mod redundancy;
mod reuse;
mod subexpression;
mod switch;
mod thread;
mod value;

use nucleus_analysis::Ranges;
use nucleus_axioms::{Options, Program};

pub use expression::Lowerer;
use facts::Facts;
pub use inline::{MAX_DEPTH, MIN_LEVELS};
pub use map::{Bytecode, Entry, Map, Place};
use redundancy::Redundancy;
pub use switch::sorted_labels;

use crate::layout::Layout;

/// How much work goes into the bytecode. A run starts on the first tier, and moves to the second
/// once it has gone on for long enough to repay that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    Baseline,
    /// With the range analysis, and with values saved for use again.
    Analysed,
}

pub fn lower(program: &Program, layout: &Layout, options: &Options, tier: Tier) -> Bytecode {
    let plans = inline::plan(program, options);
    let ranges = (tier == Tier::Analysed).then(|| Ranges::new(program, options));
    let redundancy = ranges.as_ref().map(|ranges| Redundancy::find(program, &plans, ranges));
    let redundancy = redundancy.unwrap_or_default();
    let facts = ranges.as_ref().map(|ranges| Facts::new(ranges, &redundancy)).unwrap_or_default();
    let mut graph =
        build::build(program, &plans, &redundancy, Lowerer::new(layout, options, facts));
    thread::thread_jumps(&mut graph);
    let mut bytecode = arrange::arrange(program, graph);
    reuse::reuse_accumulator(&mut bytecode);
    bytecode
}
