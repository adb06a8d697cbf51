//! Joins an FSCAN scanner to a grammar, and so checks the syntax of a text. Pascal is built in.
//!
//! ```
//! let checked = nucleus_languages::pascal::check("program p; begin x := 1. end.").unwrap();
//! assert_eq!(checked.errors[0].message, "this number is malformed");
//! ```

mod lexer;
mod parser;
pub mod pascal;
mod tree;

pub use parser::{Checked, Parser};
pub use tree::write_tree;
