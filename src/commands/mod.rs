//! One module for each command: its `Arguments`, and `execute`.

pub mod bench;
pub mod check;
pub mod completions;
pub mod cover;
pub mod debug;
pub mod expand;
pub mod graph;
pub mod infer;
pub mod list;
pub mod lsp;
pub mod man;
pub mod prove;
pub mod reduce;
pub mod run;
pub mod scan;
pub mod syntax;
pub mod vcs;
