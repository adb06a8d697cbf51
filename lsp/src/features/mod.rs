//! The answers to the editor's questions. Each is a function of the programs as they now are.

pub mod actions;
pub mod completion;
mod declarations;
mod edits;
pub mod hints;
pub mod hover;
pub mod navigation;
pub mod rename;
pub mod semantic_tokens;
pub mod symbols;
mod words;
