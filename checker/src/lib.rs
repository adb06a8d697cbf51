//! Checks Nucleus programs against real runs, and proves them.
//!
//! ```
//! use nucleus_axioms::Options;
//! use nucleus_checker::check::{Checker, Settings};
//!
//! let source = "INTEGER N; PROCEDURE P; N := 6 * 7; ASSERT N = 41; EXIT; START P";
//! let compiled = nucleus_compiler::compile(source, &Options::default()).unwrap();
//! let checker = Checker::new(&compiled, Options::default(), Settings::default());
//! let run = checker.run("".as_bytes(), &mut |_| true).unwrap();
//! assert_eq!(compiled.assertions.get(run.failures[0].assertion).name, "P:1.1");
//! assert!(run.mismatches.is_empty());
//! ```

/// Holds a program's assertions and verification conditions against real runs.
pub mod check {
    pub use nucleus_check::*;
}

/// A run that can go back.
pub mod debug {
    pub use nucleus_debug::*;
}

/// The values of formulas.
pub mod evaluate {
    pub use nucleus_formula::{Explanation, Value};
}

/// Proves programs, and refutes them with a deck that really fails.
pub mod prove {
    pub use nucleus_prove::*;
}
