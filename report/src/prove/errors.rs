//! Why a proof could not begin, or could not go on.

use std::io;

use nucleus_compiler::Errors;
use nucleus_prove::{Finding, Reason, Report, Solver};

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
    format!("{what}\ninstall one with {}, or give its path with --solver", installation(solver))
}

/// The same, for the solver that cross-checks.
pub fn no_second_solver(solver: &Solver, error: &io::Error) -> String {
    format!(
        "--cross-check needs a second solver, and {} did not start: {error}\n\
         install it with {}, or give its path with --cross-check=PATH",
        solver.program().display(),
        installation(solver)
    )
}

fn installation(solver: &Solver) -> &'static str {
    match solver.is_cvc5() {
        true => "`apt install cvc5`",
        false => "`pip install z3-solver` or `apt install z3`",
    }
}

/// Says once why the solver failed, if that left any obligation open.
pub fn solver_failure(solver: &Solver, report: &Report) -> Option<String> {
    let mut causes = report.obligations.iter().filter_map(|each| match &each.finding {
        Finding::Unknown(Reason::Solver(cause)) => Some(cause),
        _ => None,
    });
    let (cause, name) = (causes.next()?, solver.program().display());
    let where_it_failed = match causes.count() {
        0 => "1 obligation".to_owned(),
        others => format!("{} obligations", others + 1),
    };
    Some(format!("the solver {name} failed on {where_it_failed}: {cause}"))
}
