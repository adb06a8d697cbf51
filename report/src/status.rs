//! The status of an assertion, a term or a path: a word and a sign, and only then a colour.

use maud::{Markup, html};

/// The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    Failed,
    Refuted,
    Vacuous,
    Unproved,
    Unknown,
    /// Proved only if an assertion holds that is not itself proved.
    Conditional,
    NeverReached,
    Held,
    Proved,
    /// Taken as given about the deck.
    Assumed,
    Prose,
    /// Nothing is claimed.
    Plain,
}

impl Status {
    pub fn word(self) -> &'static str {
        self.look().0
    }

    pub fn sign(self) -> &'static str {
        self.look().1
    }

    pub(crate) fn class(self) -> &'static str {
        self.look().2
    }

    pub(crate) fn badge(self) -> Markup {
        html! { span class={ "badge " (self.class()) } { (self.sign()) " " (self.word()) } }
    }

    fn look(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Status::Failed => ("failed", "✗", "bad"),
            Status::Refuted => ("refuted", "✗", "bad"),
            Status::Vacuous => ("vacuous", "∅", "open"),
            Status::Unproved => ("unproved", "?", "open"),
            Status::Unknown => ("unknown", "…", "open"),
            Status::Conditional => ("conditional", "→", "open"),
            Status::NeverReached => ("never reached", "○", "open"),
            Status::Held => ("held", "✓", "good"),
            Status::Proved => ("proved", "⊢", "good"),
            Status::Assumed => ("assumed", "◇", "plain"),
            Status::Prose => ("prose", "¶", "prose"),
            Status::Plain => ("", "◆", "plain"),
        }
    }
}
