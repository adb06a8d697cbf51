//! What `prove` found, as messages, a summary, JSON and HTML.

pub(crate) mod advice;
pub mod errors;
pub mod explain;
mod hints;
pub mod html;
pub mod json;
pub mod replay;
pub mod status;
pub mod summary;
