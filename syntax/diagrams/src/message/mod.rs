//! Says what was bad, what had been recognised, what would have been legal, and what to do.

mod context;
mod hint;
mod unclosed;

use nucleus_text::{Diagnostic, describe, plain_spelling};

pub(crate) use self::hint::underline_skipped;
use crate::grammar::{State, Symbol};
use crate::parse::{Input, Supposed, Walker};
use crate::recovery::{Action, Edit};
use crate::words::either;

/// More choices than this go in a note, and not in the headline.
const MAX_HEADLINE_CHOICES: usize = 3;
const MAX_QUOTED_CHARACTERS: usize = 32;

/// What the parser knew when it saw an error.
pub(crate) struct Message {
    seen: usize,
    /// The diagram that could neither go on nor end.
    bad: String,
    recognised: Vec<String>,
    legal: Vec<String>,
}

impl Message {
    pub fn new(stuck: &Walker, after_last_lexeme: &[State]) -> Message {
        let grammar = stuck.input.grammar;
        Message {
            seen: stuck.position(),
            bad: grammar.noun(Symbol::Rule(stuck.rule())),
            recognised: context::recognised(stuck.input, &stuck.events),
            legal: context::legal(
                grammar,
                after_last_lexeme,
                stuck.input.terminal(stuck.position()),
            ),
        }
    }

    pub fn with_hint(self, input: Input, edit: &Edit, supposed: &Supposed) -> Diagnostic {
        let Message { seen, bad, recognised, legal } = self;
        let found = found(input, seen);
        let is_short = legal.len() <= MAX_HEADLINE_CHOICES;
        let is_bad_text = input.lexemes.get(seen).is_some_and(|lexeme| lexeme.terminal.is_none())
            && !input.written(seen).starts_with(|first: char| first.is_ascii_alphanumeric());
        let headline = match (edit.action, supposed.symbols.first()) {
            _ if is_bad_text => format!("{found} has no meaning here"),
            (Action::Restart(rule), _) if edit.skipped == 0 => {
                format!("{} cannot come here", input.grammar.one(Symbol::Rule(rule)))
            }
            _ if is_short => format!("expected {}, found {found}", either(&legal)),
            (_, Some(&meant))
                if edit.at == seen && supposed.rivals.is_empty() && edit.skipped <= 2 =>
            {
                format!("expected {}, found {found}", input.grammar.one(meant))
            }
            _ if seen == input.lexemes.len() => format!("the text ends inside this {bad}"),
            _ => format!("{found} cannot come here"),
        };
        let lists_legal = is_short && headline.starts_with("expected");
        let mut error = Diagnostic::error("syntax", input.span(seen), headline);
        match input.written(seen).chars().next().and_then(plain_spelling) {
            Some(plain) if is_bad_text => {
                error.label = Some(format!("type `{plain}` instead"));
                underline_skipped(&mut error, input, edit);
            }
            _ if legal.len() > 1
                && let Some(rule) = hint::misplaced_phrase(input, edit) =>
            {
                let phrase = input.grammar.one(Symbol::Rule(rule));
                error.label = Some(format!("this begins {phrase}, which is out of place here"));
            }
            _ => hint::add(&mut error, input, edit, supposed),
        }
        if !recognised.is_empty() {
            error.notes.push(format!("in this {bad}, recognised so far: {}", recognised.join(" ")));
        }
        if !lists_legal {
            error.notes.push(format!("legal here: {}", either(&legal)));
        }
        error
    }
}

/// A lexeme as it was written, if that is short and can be seen.
fn found(input: Input, index: usize) -> String {
    let Some(lexeme) = input.lexemes.get(index) else {
        return input.grammar.one(input.grammar.end());
    };
    let written = input.written(index);
    let is_quotable = written.chars().nth(MAX_QUOTED_CHARACTERS).is_none()
        && !written.is_empty()
        && !written.contains(char::is_control);
    let mut characters = written.chars();
    match (lexeme.terminal, characters.next(), characters.next()) {
        (None, Some(only), None) => describe(only),
        _ if is_quotable => format!("`{written}`"),
        (Some(terminal), ..) => input.grammar.one(terminal),
        (None, ..) => "this text".to_owned(),
    }
}
