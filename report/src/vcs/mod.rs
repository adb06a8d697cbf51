//! The verification conditions, and what `--prove` and `--validate` find of them.

mod judgements;
mod page;

pub use judgements::Judgements;
pub use page::Page;
