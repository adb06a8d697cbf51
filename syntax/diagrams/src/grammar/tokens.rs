//! Cuts a grammar's text into tokens.

use nucleus_text::{Diagnostic, Span, describe, plain_spelling};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Token<'t> {
    Name(&'t str),
    Quoted(&'t str),
    Sign(char),
    End,
}

/// The last token is always `End`.
pub(super) fn scan(text: &str) -> Result<Vec<(Token<'_>, Span)>, Box<Diagnostic>> {
    let mut tokens = Vec::with_capacity(512);
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let here = Span::new(start, start + first.len_utf8());
        let (token, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            '#' => (None, rest.find('\n').unwrap_or(rest.len())),
            '"' | '\'' => {
                let spelling = quoted(&rest[1..], first, here)?;
                (Some(Token::Quoted(spelling)), spelling.len() + 2)
            }
            '=' | ';' | ',' | '|' | '(' | ')' | '[' | ']' | '{' | '}' => {
                (Some(Token::Sign(first)), 1)
            }
            _ if first.is_alphabetic() || first == '_' => {
                let ends_name = |c: char| !c.is_alphanumeric() && c != '_' && c != '-';
                let length = rest.find(ends_name).unwrap_or(rest.len());
                (Some(Token::Name(&rest[..length])), length)
            }
            _ => return Err(Box::new(stray(first, here))),
        };
        tokens.extend(token.map(|token| (token, Span::new(start, start + length))));
        start += length;
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, Span { start: end, end }));
    Ok(tokens)
}

fn quoted(rest: &str, quote: char, opening: Span) -> Result<&str, Box<Diagnostic>> {
    let (message, help) = match rest.find([quote, '\n']).map(|length| rest.split_at(length)) {
        Some(("", after)) if after.starts_with(quote) => {
            ("this spelling is empty", "write `[x]` for what may be left out, and '\"' for a quote")
        }
        Some((spelling, after)) if after.starts_with(quote) => return Ok(spelling),
        _ => ("this spelling is not closed on its line", "end it with the same straight quote"),
    };
    Err(Box::new(Diagnostic::error("syntax", opening, message).with_help(help)))
}

fn stray(character: char, span: Span) -> Diagnostic {
    let help = match (character, plain_spelling(character)) {
        (_, Some(plain)) => format!("type `{plain}` instead"),
        ('*', _) => "write `{x}` for any number of x; a comment begins with `#`".to_owned(),
        ('+', _) => "write `x {x}` for one or more of x".to_owned(),
        ('?', _) => "write `[x]` for an x that may be left out".to_owned(),
        (':' | '<' | '.' | '→', _) => "a rule is written `name = a \"b\" c ;`".to_owned(),
        _ => "a terminal goes in quotes, and a comment begins with `#`".to_owned(),
    };
    Diagnostic::error("syntax", span, format!("{} has no meaning here", describe(character)))
        .with_help(help)
}
