//! Runs a program on each engine, which must all agree with the axioms.

use nucleus_axioms::{Interpreter, Options, Program};
use nucleus_testing::runs::{Run, run};
use nucleus_vm::Vm;

use crate::tuning::Tuning;
use crate::{Native, Statistics};

/// Makes `auto` change engines within runs of a few hundred steps.
pub const HASTY: Tuning = Tuning {
    warm_up: 10,
    analysis_price: 0,
    window: 20,
    early_price: 1,
    early_size: 0,
    price: 1,
    audits: true,
};

/// What the axioms do, and how much of that was machine code under `native` and under `auto`.
pub struct Agreement {
    pub run: Run,
    pub eager: Statistics,
    pub lazy: Statistics,
}

#[track_caller]
pub fn run_all(program: &Program, options: Options, deck: &str, tuning: Tuning) -> Agreement {
    let expected = run(&mut Interpreter::new(program, options), program, &options, deck);
    assert_eq!(
        run(&mut Vm::new(program, options).unwrap(), program, &options, deck),
        expected,
        "vm"
    );
    let engines = [
        ("native", Native::eager(program, options, tuning).unwrap()),
        ("auto", Native::lazy(program, options, tuning).unwrap()),
    ];
    let [eager, lazy] = engines.map(|(name, mut engine)| {
        assert_eq!(run(&mut engine, program, &options, deck), expected, "{name} with {tuning:?}");
        assert!(engine.refusal().is_none(), "{:?}", engine.refusal());
        engine.statistics()
    });
    Agreement { run: expected, eager, lazy }
}

pub fn compile(source: &str, options: &Options) -> Program {
    let compiled = nucleus_compiler::compile(source, options);
    compiled.unwrap_or_else(|errors| panic!("{errors:?} in\n{source}")).program
}

/// A program with these statements as MAIN, and any more procedures after a `|||`.
pub fn program(statements: &str, options: &Options) -> Program {
    let (main, others) = statements.split_once("|||").unwrap_or((statements, ""));
    let declarations =
        "INTEGER I, J, K, N, X, Y; INTEGER ARRAY A[99], B[99]; CHARACTER ARRAY CARD[9];";
    compile(&format!("{declarations} PROCEDURE MAIN; {main} EXIT; {others} START MAIN"), options)
}

/// Runs such a program on every engine, with the deck `7`.
#[track_caller]
pub fn run_statements(statements: &str, options: Options) -> Agreement {
    run_all(&program(statements, &options), options, "7\n", HASTY)
}
