//! Errors that may only follow from a syntax error, and so are not reported.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::syntax::{Node, Phrase, TokenKind, Tree, upper_case};

#[derive(Default)]
pub(super) struct Doubts<'t> {
    /// Whether the declaration of any variable may have been lost, and likewise for the next two.
    pub any_variable: bool,
    pub any_procedure: bool,
    pub any_label: bool,
    /// Two procedures, or two CASE statements, may have been read as one.
    pub repeated_labels: bool,
    pub repeated_numbers: bool,
    /// The names in a declaration or a heading, even one that is out of place.
    pub declared_names: FxHashSet<Cow<'t, str>>,
    /// The names that stand anywhere but after GO TO, and so may have been meant as labels.
    pub label_names: FxHashSet<Cow<'t, str>>,
}

impl<'t> Doubts<'t> {
    pub fn new(lacks_a_file: bool) -> Doubts<'t> {
        Doubts { any_variable: lacks_a_file, any_procedure: lacks_a_file, ..Doubts::default() }
    }

    /// Adds what the syntax errors of one file put in doubt.
    pub fn add(&mut self, text: &'t str, tree: &Tree<'_>) {
        use TokenKind::*;
        if tree.disturbed.is_empty() {
            return;
        }
        let is_damaged =
            |phrase| tree.root.is_damaged() || tree.root.nodes_of(phrase).any(Node::is_damaged);
        let disturbs = |kinds: &[TokenKind]| kinds.iter().any(|kind| tree.disturbed.contains(kind));
        self.any_variable |= is_damaged(Phrase::Declaration);
        self.any_procedure |= is_damaged(Phrase::Procedure);
        self.any_label |= disturbs(&[Colon]);
        self.repeated_labels |= disturbs(&[Procedure, Exit]);
        self.repeated_numbers |= disturbs(&[Case, Of, Esac]);
        let (mut is_declaring, mut previous) = (false, Semicolon);
        for token in &tree.tokens {
            match token.kind {
                Semicolon | OpenParenthesis => is_declaring = false,
                Name if previous != To => {
                    let name = upper_case(&text[token.span.range()]);
                    self.declared_names.extend(is_declaring.then(|| name.clone()));
                    self.label_names.insert(name);
                }
                kind => is_declaring |= kind == Procedure || kind.ty().is_some(),
            }
            previous = token.kind;
        }
    }
}
