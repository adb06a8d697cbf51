//! Makes programs for the tests, and runs them on the VM and on the axioms.

use nucleus_axioms::{Engine, Interpreter, Options, Program};
pub use nucleus_testing::runs::{Run, snapshot};

use crate::Vm;
use crate::lower::{Tier, lower};
use crate::state::MachineState;
use crate::tiers::Tiers;

pub fn compile(source: &str, options: &Options) -> Program {
    match nucleus_compiler::compile(source, options) {
        Ok(compiled) => compiled.program,
        Err(errors) => panic!("{errors:?} in\n{source}"),
    }
}

/// A program with these statements as MAIN, and any more procedures after a `|||`.
pub fn program(statements: &str, options: &Options) -> Program {
    let (main, others) = statements.split_once("|||").unwrap_or((statements, ""));
    let declarations = "INTEGER I, J, X, Y; INTEGER ARRAY A[9]; BOOLEAN P, Q; BOOLEAN ARRAY F[9];
        CHARACTER C; CHARACTER ARRAY CARD[9];";
    compile(&format!("{declarations} PROCEDURE MAIN; {main} EXIT; {others} START MAIN"), options)
}

pub fn run(mut engine: impl Engine, program: &Program, options: &Options, deck: &str) -> Run {
    nucleus_testing::runs::run(&mut engine, program, options, deck)
}

/// A VM that moves to analysed code after so many steps.
pub fn changing_tier_at(steps: u64, program: &Program, options: Options) -> Vm<'_> {
    let state = MachineState::new(program, options).unwrap();
    let bytecode = lower(program, &state.layout, &options, Tier::Baseline);
    Vm::with_bytecode(state, bytecode, Tiers::changing_at(steps)).unwrap()
}

/// Runs the VM and the reference interpreter, which must agree in everything.
#[track_caller]
pub fn run_both(program: &Program, options: Options, deck: &str) -> Run {
    let expected = run(Interpreter::new(program, options), program, &options, deck);
    // On the first tier, on the second from the start, and changing halfway.
    for change in [u64::MAX, 0, expected.state.steps / 2] {
        assert_eq!(
            run(changing_tier_at(change, program, options), program, &options, deck),
            expected
        );
    }
    expected
}
