//! Runs a program on an engine, and takes down everything that can be seen afterwards.

use nucleus_axioms::{Engine, Interpreter, Options, Outcome, Point, Program, State, Streams};

use crate::Vm;
use crate::lower::{Tier, lower};
use crate::state::MachineState;
use crate::tiers::Tiers;

#[derive(Debug, PartialEq, Eq)]
pub struct Snapshot {
    pub point: Point,
    pub steps: u64,
    pub heads: (u64, u64),
    pub return_points: Vec<Point>,
    /// For each variable, the values of its cells; none where `--trap-unset` knows of none.
    pub cells: Vec<Vec<Option<i64>>>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Run {
    pub ending: Result<Outcome, String>,
    pub output: String,
    pub state: Snapshot,
}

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

pub fn snapshot(program: &Program, options: &Options, state: &dyn State) -> Snapshot {
    let cells = |id| {
        let cell = |at| (!options.trap_unset || state.is_set(id, at)).then(|| state.cell(id, at));
        (0..program.variable(id).cells()).map(cell).collect()
    };
    Snapshot {
        point: state.point(),
        steps: state.steps(),
        heads: (state.read_head(), state.write_head()),
        return_points: (0..state.pending_calls()).map(|level| state.return_point(level)).collect(),
        cells: program.variable_ids().map(cells).collect(),
    }
}

pub fn run(mut engine: impl Engine, program: &Program, options: &Options, deck: &str) -> Run {
    let mut output = Vec::new();
    let mut files = Streams::new(deck.as_bytes(), &mut output, options);
    let ending = engine.run(&mut files, &false.into()).map_err(|error| error.to_string());
    files.finish().unwrap();
    let state = snapshot(program, options, &engine);
    Run { ending, output: String::from_utf8(output).unwrap(), state }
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
