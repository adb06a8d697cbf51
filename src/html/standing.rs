//! How an assertion, a term or a path stands: a word and a sign, and only then a colour.

use maud::{Markup, html};

/// The worst comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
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

impl Standing {
    pub fn word(self) -> &'static str {
        self.look().0
    }

    pub fn sign(self) -> &'static str {
        self.look().1
    }

    pub fn class(self) -> &'static str {
        self.look().2
    }

    pub fn badge(self) -> Markup {
        html! { span class={ "badge " (self.class()) } { (self.sign()) " " (self.word()) } }
    }

    fn look(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Standing::Failed => ("failed", "✗", "bad"),
            Standing::Refuted => ("refuted", "✗", "bad"),
            Standing::Vacuous => ("vacuous", "∅", "open"),
            Standing::Unproved => ("unproved", "?", "open"),
            Standing::Unknown => ("unknown", "…", "open"),
            Standing::Conditional => ("conditional", "→", "open"),
            Standing::NeverReached => ("never reached", "○", "open"),
            Standing::Held => ("held", "✓", "good"),
            Standing::Proved => ("proved", "⊢", "good"),
            Standing::Assumed => ("assumed", "◇", "plain"),
            Standing::Prose => ("prose", "¶", "prose"),
            Standing::Plain => ("", "◆", "plain"),
        }
    }
}
