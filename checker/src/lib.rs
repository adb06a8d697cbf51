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

pub mod check;
pub mod debug;
pub mod evaluate;
pub mod prove;
mod symbolic;
