//! `check`, through the library.

mod coverage;
mod formulas;
mod generated;
mod lemmas;
mod limits;
mod verdicts;

use nucleus_check::{Checker, Run, Settings};
use nucleus_compiler::{Compiled, compile};

/// Checks a program with this MAIN, after these other procedures.
#[track_caller]
fn check_with(
    procedures: &str,
    body: &str,
    deck: &str,
    adjust: fn(&mut Settings),
) -> (Compiled, Run) {
    let source = format!(
        "INTEGER I, J, N; BOOLEAN P; INTEGER ARRAY V[3]; CHARACTER ARRAY S[4];
         {procedures} PROCEDURE MAIN; {body} EXIT; START MAIN"
    );
    let (compiled, mut settings) =
        (compile(&source, &Default::default()).unwrap(), Settings::default());
    assert_eq!(compiled.warnings.iter().find(|each| each.code == "prose"), None);
    adjust(&mut settings);
    let run = Checker::new(&compiled, Default::default(), settings)
        .run(deck.as_bytes(), &mut |_| true)
        .unwrap();
    (compiled, run)
}

/// Likewise, and the conditions agree with the run.
#[track_caller]
fn check(procedures: &str, body: &str, deck: &str) -> (Compiled, Run) {
    let (compiled, run) = check_with(procedures, body, deck, |_| {});
    assert_eq!(run.mismatches, []);
    (compiled, run)
}
