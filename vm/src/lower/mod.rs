//! From the reduced program to bytecode, in small passes that each take near-linear time.

mod arrange;
mod condition;
mod expression;
mod graph;
mod inline;
mod map;
mod reuse;
mod switch;
mod thread;
mod value;

use nucleus_axioms::{Options, Program};

pub use expression::Lowerer;
pub use inline::{MAX_DEPTH, MIN_LEVELS};
pub use map::{Entry, Map, Place};
pub use switch::sorted_labels;

use crate::layout::Layout;
use crate::machine::Instruction;

/// Optimised code, and the way from it back to the reduced program.
pub struct Bytecode {
    pub instructions: Vec<Instruction>,
    pub map: Map,
}

pub fn optimise(program: &Program, layout: &Layout, options: &Options) -> Bytecode {
    let inlining = inline::plan(program, options);
    let mut graph = graph::build(program, &inlining, Lowerer::new(layout, options));
    thread::thread_jumps(&mut graph);
    let mut bytecode = arrange::arrange(program, graph);
    reuse::reuse_accumulator(&mut bytecode);
    bytecode
}
