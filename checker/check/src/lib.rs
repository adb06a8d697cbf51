//! Checks a run: its assertions, and the verification conditions of the paths that it travels.
//!
//! ```text
//! engine ──▶ trace ──▶ monitor ──▶ fast code ──▶ shadow state
//!                         │            ▲
//!                         └──▶ trie of edges ◀── templates, and symbolic execution
//! ```
//!
//! The engine's steps come in batches (`trace`). The `monitor` follows them down a `trie` of the
//! paths seen so far, and rebuilds the state of the run from them (`shadow`). Each edge of the trie
//! is one instruction of one path, with all that the templates and symbolic execution say of it
//! (`edges`). So no path is enumerated, and nothing of the trace is kept.
//!
//! Each edge is compiled once to code on machine integers (`fast`). That code can only say that
//! all is well. Whenever it cannot, the same terms are evaluated over unbounded integers, and only
//! that evaluation reports anything: `assertions` gives the first verdict, and `path_checker` the
//! second. For the first verdict alone, the assertions are compiled into the program (`instrument`).

mod assertions;
mod checker;
mod context;
mod coverage;
mod edges;
mod fast;
mod findings;
mod frame;
mod instrument;
mod logbook;
mod monitor;
mod notes;
mod path_checker;
mod settings;
mod shadow;
#[cfg(test)]
mod tests;
mod trace;
mod trie;
mod ways;

pub use checker::Checker;
pub use coverage::{Coverage, Passage, TermValues, Travel};
pub use findings::{CheckError, Ending, FailedUse, Failure, Mismatch, Run};
pub use settings::Settings;
