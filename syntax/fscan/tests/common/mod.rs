//! Scans as one line of text, so that a case is one call.

use nucleus_fscan::{Event, Options, Scanner};

pub fn compile(specification: &str) -> Scanner {
    Scanner::compile(specification).unwrap_or_else(|errors| panic!("{errors:#?}"))
}

/// `KIND:text` for a token, `KIND` if its text is empty, and `!2` for an error. The end is left out.
pub fn summary(scanner: &Scanner, input: &str, options: Options) -> String {
    let words = scanner.scan_with(input.as_bytes(), options).map(|event| match event {
        Ok(Event::Token(token)) if token.text.is_empty() => token.kind.to_owned(),
        Ok(Event::Token(token)) => format!("{}:{}", token.kind, token.text),
        Ok(Event::Fault(fault)) => format!("!{}", fault.number()),
        Err(stop) => format!("<{stop}>"),
    });
    let all = words.collect::<Vec<_>>().join(" ");
    all.strip_suffix("EOFTOK").map_or(all.as_str(), str::trim_end).to_owned()
}
