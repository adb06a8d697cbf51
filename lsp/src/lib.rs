//! A language server for Nucleus: errors as you type, proof in the background, and navigation.
//!
//! ```
//! use nucleus_lsp::{Ending, Settings, serve};
//!
//! let request = r#"{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}"#;
//! let input = format!("Content-Length: {}\r\n\r\n{request}", request.len());
//! let mut output = Vec::new();
//! let ending = serve(std::io::Cursor::new(input), &mut output, &(), Settings::default())?;
//! assert!(String::from_utf8_lossy(&output).contains(r#""hoverProvider":true"#));
//! assert_eq!(ending, Ending::Abrupt);
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! To read the crate, begin with `server`, whose one thread takes each event in turn. An edit
//! changes a `text` in the `workspace`, which compiles each `program` that the text is part of.
//! `requests` hands a question to one of the `features`, and `background` proves and infers.

mod address;
mod background;
mod capabilities;
mod client;
mod diagnostics;
mod features;
mod jobs;
mod notifications;
mod program;
mod requests;
mod server;
mod settings;
mod text;
mod transport;
mod workspace;

pub use server::{Ending, serve};
pub use settings::{Disk, Settings};
