//! What `check` found on its decks, as messages, a summary, JSON and HTML.

mod deck;
mod findings;
pub mod html;
pub mod json;
mod summary;

pub use deck::{Checked, End, check_deck};
pub use findings::findings;
pub use summary::Summary;
