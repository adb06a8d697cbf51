//! Diagnostics as text under their source lines, and as JSON.

mod json;
mod text;

pub use json::{errors_json, list_json, to_json};
pub use text::{render, render_error};
