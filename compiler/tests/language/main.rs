//! The compiler, through its public interface.

mod assertions;
mod conditions;
mod errors;
mod expansion;
mod flow;
mod fuzz;
mod lemmas;
mod names;
mod reduced;
mod traps;
mod units;

use nucleus_compiler::{Compiled, compile};

const DECLARATIONS: &str =
    "INTEGER I, J, SUM; BOOLEAN P; CHARACTER C; INTEGER ARRAY V[3]; CHARACTER ARRAY A[4];";

/// A program whose second line is the body of MAIN.
fn program(body: &str) -> String {
    format!("{DECLARATIONS} PROCEDURE MAIN;\n{body}\nEXIT; START MAIN")
}

#[track_caller]
fn compiled(body: &str) -> Compiled {
    compile(&program(body), &Default::default()).unwrap()
}
