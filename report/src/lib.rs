//! The results of the Nucleus tools as messages, JSON, HTML and graphs.
//!
//! The command line, the language server and the playground all speak through this crate. It
//! takes text and writers and returns values: it opens no file and prints nothing. There is a
//! module for each command, and the others hold what several commands share.
//!
//! ```
//! use nucleus_report::{Source, diagnostic};
//!
//! let source = Source::new("p.nuc", "INTEGER N;\nPROCEDURE P; M := 1; EXIT;\nSTART P");
//! let errors = nucleus_compiler::compile(&source.text, &Default::default()).unwrap_err();
//! let error = &errors.diagnostics[0];
//! assert_eq!(source.locate(error.span).to_string(), "p.nuc:2:14");
//! assert_eq!(diagnostic::to_json(&source, error)["code"], "undefined-variable");
//! ```

pub mod check;
pub mod cover;
pub mod debug;
pub mod diagnostic;
mod explanation;
pub mod graph;
mod html;
pub mod infer;
pub mod list;
mod loaded;
pub mod prove;
pub mod reduce;
pub mod run;
pub mod scan;
mod source;
mod status;
pub mod trap;
pub mod vcs;
pub mod warnings;
mod words;

pub use loaded::Loaded;
pub use source::{Location, Source};
pub use status::Status;
