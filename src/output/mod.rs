//! Results: to standard output, or to a file that the user names.

mod destination;
mod file;
mod standard;

pub use destination::{Destination, html_destination};
pub use standard::{print, print_json, print_lines, write_json};
