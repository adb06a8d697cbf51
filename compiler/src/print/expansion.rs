//! A program and its units as one file with no INCLUDE.

use nucleus_text::Span;

use crate::syntax::{Includes, TokenKind, comment_length, file_tokens};
use crate::translation::Translation;

impl Translation<'_> {
    /// One text with the same meaning: all declarations, and then all procedures. Comments and
    /// layout are kept, so a program without units comes back as it is.
    pub fn expanded(&self) -> String {
        let units = &self.compiled.units;
        if units.all().is_empty() {
            return self.text.to_string();
        }
        let mut expanded = String::new();
        let mut previous_unit = None;
        for part in self.parts() {
            let text = &self.text[part.range()];
            let Some(first) = text.find(|each: char| !each.is_whitespace()) else { continue };
            let first_line = text[..first].rfind('\n').map_or(first, |line_end| line_end + 1);
            if !expanded.is_empty() {
                expanded.push('\n');
            }
            let unit = units.at(part).map(|unit| &unit.name);
            if let Some(name) = unit.filter(|_| unit != previous_unit) {
                expanded.push_str(&format!("$ From the unit {name}. $\n"));
            }
            previous_unit = unit;
            expanded.extend([text[first_line..].trim_end(), "\n"]);
        }
        expanded
    }

    /// All the text but the INCLUDEs, in the order in which one file must have it.
    pub(super) fn parts(&self) -> Vec<Span> {
        let (mut declarations, mut procedures) = (Vec::new(), Vec::new());
        for file in self.compiled.units.files(&self.text) {
            let includes = Includes::read(&self.text, file).span;
            let middle = end_of_declarations(&self.text, Span { start: includes.end, ..file });
            declarations.push(Span { end: includes.start, ..file });
            declarations.push(Span { start: includes.end, end: middle });
            procedures.push(Span { start: middle, ..file });
        }
        [declarations, procedures].concat()
    }
}

/// A comment on the line of the last declaration stays with it.
fn end_of_declarations(text: &str, file: Span) -> u32 {
    let declarations = file_tokens(text, file)
        .take_while(|token| !matches!(token.kind, TokenKind::Procedure | TokenKind::Start));
    let Some(last) = declarations.last() else { return file.start };
    let rest = text[last.span.end as usize..file.end as usize].trim_start_matches([' ', '\t']);
    comment_length(rest).map_or(last.span.end, |length| file.end - (rest.len() - length) as u32)
}
