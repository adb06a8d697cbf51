//! Why a proof could not begin.

use std::io;

use nucleus_compiler::Errors;
use nucleus_prove::Solver;

/// Adds to the errors of a program what `prove` can do about them.
pub fn with_advice(mut errors: Errors) -> Errors {
    const UNROLL: &str = "`--unroll N` needs no invariants, and looks for faults in short runs";
    for each in errors.diagnostics.iter_mut().filter(|each| each.code == "missing-invariant") {
        each.notes.push(UNROLL.to_owned());
    }
    errors
}

/// Says why the solver did not start, and how to get one.
pub fn no_solver(solver: &Solver, error: &io::Error) -> String {
    let name = solver.program().display();
    let what = match error.kind() {
        io::ErrorKind::NotFound => format!("`prove` needs an SMT solver, and {name} is not found"),
        _ => format!("cannot start the solver {name}: {error}"),
    };
    let install = match solver.is_cvc5() {
        true => "`apt install cvc5`",
        false => "`pip install z3-solver` or `apt install z3`",
    };
    format!("{what}\ninstall one with {install}, or give its path with --solver")
}
