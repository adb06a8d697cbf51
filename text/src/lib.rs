//! Text as people save it, places in it, and messages about those places.
//!
//! ```
//! use nucleus_text::{Lines, decode};
//!
//! let text = decode(b"\xEF\xBB\xBFONE\r\n\xACTWO\x1A");
//! assert_eq!(text, "ONE\n¬TWO");
//! let place = Lines::new(&text).place(text.find('T').unwrap());
//! assert_eq!((place.line, place.column), (2, 2));
//! ```

mod decoder;
mod diagnostic;
mod encoding;
mod lookalike;
mod span;
mod splice;

pub use decoder::{Decoder, decode};
pub use diagnostic::{Diagnostic, Severity};
pub use lookalike::{describe, plain_spelling};
pub use span::{Lines, Place, Span};
pub use splice::splice;

/// The longest text, in bytes, that is held whole: a program, a grammar or a specification.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;
