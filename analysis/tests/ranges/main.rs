//! The range analysis: that it is sound on generated programs, and precise on typical ones.

mod precision;
mod soundness;

use nucleus_axioms::{Options, Program};

fn compile(source: &str, options: &Options) -> Program {
    let compiled = nucleus_compiler::compile(source, options);
    compiled.unwrap_or_else(|errors| panic!("{source}\n{errors:?}")).program
}
