//! The public API of the first release, commit 09fa8ba. This crate compiles only while it holds.
//!
//! Each public path is used here with its released type: each function is called, each field is
//! read, each exhaustive enum is matched and each trait is implemented. Nothing here is ever run,
//! and nothing here may be edited to make a change pass.

#![allow(dead_code, deprecated, clippy::all)]

mod axioms;
mod checker_check;
mod checker_debug;
mod checker_evaluate;
mod checker_prove;
mod compiler;
mod compiler_conditions;
mod diagrams;
mod fscan;
mod fscan_limits;
mod text;
mod vm;

/// A user's type, which implements the public traits.
struct Implementor;

/// Compiles only if the value has this type.
fn is<T>(_: T) {}
