//! Which loops are vectorised, how far, and that it makes no difference.

use std::cell::Cell;

use nucleus_axioms::{Options, Program, Progress, Streams};
use nucleus_testing::programs::{Sample, options};
use nucleus_testing::seeded;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::harness::{compile, run_both};
use crate::state::MachineState;
use crate::tracing::SteppedCode;
use crate::vectorise::{Plan, Vectoriser};

fn source(statements: &str) -> String {
    format!(
        "INTEGER I, J, K, N, X, Y; INTEGER ARRAY A[999], B[999], SHORT[9]; BOOLEAN P;
        BOOLEAN ARRAY F[999]; CHARACTER ARRAY S[999]; PROCEDURE MAIN; {statements} EXIT; START MAIN"
    )
}

/// Steps to the last loop, and vectorises it once. None if it has no plan.
fn turns_vectorised(program: &Program, options: Options) -> Option<u64> {
    let mut state = MachineState::new(program, options).unwrap();
    let mut points = program.procedure(program.start).points();
    let head = points.rfind(|&point| program.successors(point).len() == 2)?;
    let plan = Plan::new(program, &state.layout, head)?;
    let mut code = SteppedCode::new(&state).unwrap();
    let mut files = Streams::new(std::io::empty(), std::io::sink(), &options);
    while state.point != head {
        let Some(Progress::Went { .. }) = code.step(&mut state, &mut files).unwrap() else {
            return Some(0);
        };
    }
    let before = state.steps;
    Vectoriser::default().vectorise(head, u64::MAX, &mut state, &false.into());
    Some((state.steps - before) / plan.steps)
}

#[track_caller]
fn assert_vectorised(statements: &str, turns: Option<u64>) {
    let options = Options::default();
    let program = compile(&source(statements), &options);
    assert_eq!(turns_vectorised(&program, options), turns);
    run_both(&program, options, "");
}

#[track_caller]
fn assert_body_vectorised(body: &str, turns: Option<u64>) {
    assert_vectorised(
        &format!("I := 1; N := 3; WHILE I <= 300 DO {body} I := I + 1; ELIHW;"),
        turns,
    );
}

#[test]
fn a_counter_may_go_either_way_by_any_step() {
    assert_vectorised("WHILE I < 100 DO I := I + 1; ELIHW;", Some(100));
    assert_vectorised("WHILE 999 >= I DO A[I] := I; I := 7 + I; ELIHW;", Some(143));
    assert_vectorised("I := 500; WHILE I <> 0 DO I := I - 2; F[I] := TRUE; ELIHW;", Some(250));
    assert_vectorised("J := 999; WHILE I < J DO I := I + 1; J := J - 1; ELIHW;", Some(500));
    assert_vectorised("N := 9; WHILE I <= N * N * N DO A[I] := 1; I := I + N; ELIHW;", Some(82));
}

#[test]
fn only_counters_and_totals_pass_from_turn_to_turn() {
    assert_body_vectorised(
        "Y := I * I; X := X + Y - N; A[I] := X; B[J] := A[I]; J := J + N;",
        Some(300),
    );
    assert_body_vectorised("X := X * 3 % 7 + I;", None);
    assert_body_vectorised("A[I] := X; X := I;", None);
    assert_body_vectorised("X := X + I; X := X + N;", None);
    assert_body_vectorised("J := J + N; A[I] := J; N := N + 1;", Some(300));
    assert_body_vectorised("A[I] := J; J := J + N; N := N + 1;", None);
}

#[test]
fn other_loops_have_no_plan() {
    assert_body_vectorised("IF F[I] THEN X := 1; FI;", None);
    assert_body_vectorised("A[I] := 1; A[I + 1] := 2;", None);
    assert_body_vectorised("SHORT[I % 9] := I;", None);
    assert_vectorised("WHILE I < 10 DO A[I] := 1; I := I + 1; ELIHW;", None);
}

#[test]
fn no_turn_may_read_what_the_batch_has_stored() {
    assert_body_vectorised("A[I] := A[I] + A[I + 1] + A[I + 600];", Some(300));
    assert_body_vectorised("A[2 * I] := A[2 * I - 1] + 1;", Some(300));
    assert_body_vectorised("A[I] := A[I - 1] + 1;", Some(0));
    assert_body_vectorised("A[I] := I; X := X + A[I + N - 3];", Some(0));
    assert_body_vectorised("A[B[I]] := A[B[I]] + 1;", Some(0));
    assert_vectorised(
        "A[300] := 900; WHILE I < A[300] DO A[I] := 0; I := I + 1; ELIHW;",
        Some(256),
    );
}

#[test]
fn the_batch_that_would_trap_is_left_to_the_bytecode() {
    assert_body_vectorised("A[I + 700] := 1;", Some(256));
    assert_body_vectorised("X := X + N / (I - 299);", Some(256));
    assert_body_vectorised("X := X + 9223372036854775807 - 9223372036854775806;", Some(0));
}

#[test]
fn fuzz_vectorised_loops_against_the_axioms() {
    let (config, vectorised) = (seeded(800), Cell::new(0));
    proptest!(config.clone(), |(sample in samples())| {
        let program = compile(&sample.source, &sample.options);
        run_both(&program, sample.options, "");
        vectorised.update(|count| count + u32::from(turns_vectorised(&program, sample.options) > Some(0)));
    });
    assert!(vectorised.get() > config.cases / 8, "only {} loops were vectorised", vectorised.get());
}

/// Programs that fill some arrays, and then run one loop of a kind that may be vectorised.
pub fn samples() -> impl Strategy<Value = Sample> {
    let (start, stride) = (select(&["0", "1", "N", "-3"][..]), select(&["1", "1", "2", "K"][..]));
    let frame = (start, stride, 0..6_usize).prop_map(|(start, stride, form)| match form {
        0 => ("I := 4 * N; WHILE I > N DO".to_owned(), format!("I := I - {stride};")),
        _ => {
            let test = ["", "I < 3 * N", "I <= 300", "I <> 2 * N", "4 * N > I", "I < A[N]"][form];
            (format!("I := {start}; WHILE {test} DO"), format!("I := I + {stride};"))
        }
    });
    let sizes = (40..120, 0..4, any::<prop::sample::Index>(), 1000..9000_u64);
    (frame, vec(statement(), 1..4), sizes, options()).prop_map(
        |((head, step), mut body, (n, k, place, steps), mut options)| {
            options.int_bits = options.int_bits.max(11);
            options.max_steps = Some(steps);
            body.insert(place.index(body.len() + 1), step);
            let statements = format!(
                "N := {n}; K := {k}; J := 5; X := 1; Y := 2; I := 0; WHILE I < 160 DO
                A[I] := 2 * I; B[I] := I % 7 - 2; F[I] := I % 3 = 0; I := I + 1; ELIHW;
                {head} {} ELIHW;",
                body.join(" ").replace("MOST", &options.greatest_integer().to_string())
            );
            Sample { source: source(&statements), deck: String::new(), options }
        },
    )
}

fn statement() -> impl Strategy<Value = String> {
    let subscripts =
        ["I", "I", "I + 1", "I - 1", "I + N", "2 * I", "999 - I", "J", "N", "A[I]", "I % 9"];
    let subscript = || select(subscripts.to_vec());
    let leaves = ["I", "I", "J", "K", "N", "Y", "3", "8", "(-1)", "(MOST - 200)", "(MOST / 200)"];
    let leaf = prop_oneof![
        select(leaves.to_vec()).prop_map(String::from),
        (select(&["A", "B", "F", "S"][..]), subscript())
            .prop_map(|(a, i)| format!("INTEGER({a}[{i}])")),
    ];
    let value = leaf.prop_recursive(2, 6, 2, |inner| {
        let signs = ["+", "+", "-", "-", "*", "*", "/", "%", "<", "<=", ">=", ">", "=", "<>"];
        let shapes =
            ["(-(@))", "INTEGER(~BOOLEAN(@) | P)", "INTEGER(CHARACTER(@))", "(@ / 5)", "(@ % 4)"];
        prop_oneof![
            3 => (inner.clone(), select(signs.to_vec()), inner.clone())
                .prop_map(|(left, sign, right)| format!("INTEGER({left} {sign} {right})")),
            1 => (inner, select(shapes.to_vec())).prop_map(|(it, shape)| shape.replace('@', &it)),
        ]
    });
    let shapes = [
        "A[#] := @;",
        "A[#] := @;",
        "B[#] := @;",
        "F[#] := BOOLEAN(@);",
        "S[#] := CHARACTER(@);",
        "X := X + @;",
        "X := X - @;",
        "X := @ + X - J;",
        "Y := @;",
        "J := J + 2;",
        "J := J + K;",
    ];
    (select(shapes.to_vec()), subscript(), value)
        .prop_map(|(shape, subscript, value)| shape.replace('#', subscript).replace('@', &value))
}
