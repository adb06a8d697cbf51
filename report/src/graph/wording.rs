//! The words in a flow graph, each short and on one line.

use nucleus_axioms::{Instruction, Point};
use nucleus_compiler::{Assertion, Compiled, TokenKind, tokens};

use crate::loaded::Loaded;
use crate::words::printable;

const MOST_ASSERTIONS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Full,
    /// For a graph that stands beside the listing: short lines, and no text of assertions.
    Brief,
}

/// The words for a cut point.
pub struct Cut {
    /// Like "entry" or "2 assertions".
    pub role: String,
    /// The first few, each with its number.
    pub assertions: Vec<String>,
}

pub struct Wording<'a> {
    text: &'a str,
    compiled: &'a Compiled,
    detail: Detail,
}

impl<'a> Wording<'a> {
    pub fn new(loaded: &'a Loaded, detail: Detail) -> Wording<'a> {
        Wording { text: &loaded.source.text, compiled: &loaded.compiled, detail }
    }

    /// The statement as written, without its comments, or the jump that a closing word stands for.
    pub fn statement(&self, point: Point) -> String {
        use TokenKind::{Do, Of, Semicolon, Then};
        if let Some(target) = self.implied_jump(point) {
            return format!("JUMPTO {}", self.compiled.program.point_number(target));
        }
        let (source, tokens) = (self.source(point), tokens(self.source(point)));
        let (mut text, mut end) = (String::new(), 0);
        for token in tokens.iter().filter(|each| !matches!(each.kind, Then | Do | Of | Semicolon)) {
            if token.span.start > end {
                text.push(' ');
            }
            text.push_str(&source[token.span.range()]);
            end = token.span.end;
        }
        self.shorten(&text)
    }

    /// Where the point jumps to, if no GO TO, RETURN or NOP says so.
    pub fn implied_jump(&self, point: Point) -> Option<Point> {
        use TokenKind::{Go, Nop, Return};
        let &Instruction::JumpTo(target) = self.compiled.program.instruction(point) else {
            return None;
        };
        let first = tokens(self.source(point)).first().map(|token| token.kind);
        (!matches!(first, Some(Go | Return | Nop))).then_some(target)
    }

    fn source(&self, point: Point) -> &'a str {
        &self.text[self.compiled.source_map.span(point).range()]
    }

    /// What sends control to this one of the point's successors.
    pub fn way(&self, point: Point, way: usize) -> String {
        match self.compiled.program.instruction(point) {
            Instruction::If { .. } => if way == 0 { "true" } else { "false" }.to_owned(),
            Instruction::Case(case) => {
                case.alternatives.get(way).map_or("else".to_owned(), |alternative| {
                    let labels: Vec<_> = alternative.labels.iter().map(i64::to_string).collect();
                    self.shorten(&labels.join(", "))
                })
            }
            _ => String::new(),
        }
    }

    pub fn cut(&self, point: Point) -> Cut {
        let (program, all) = (&self.compiled.program, self.compiled.assertions.at(point));
        let procedure = program.procedure(program.procedure_of(point));
        let role = match all.len() {
            _ if point == procedure.entry => "entry".to_owned(),
            _ if point == procedure.exit => "exit".to_owned(),
            0 => "no invariant".to_owned(),
            1 => "1 assertion".to_owned(),
            count => format!("{count} assertions"),
        };
        if self.detail == Detail::Brief {
            return Cut { role, assertions: Vec::new() };
        }
        let spell = |each: &Assertion| {
            let (point, text) = (program.point_number(point), &self.text[each.span.range()]);
            format!("{point}.{} {}", each.number, self.shorten(text))
        };
        let rest = all.len().saturating_sub(MOST_ASSERTIONS);
        let more = (rest > 0).then(|| format!("and {rest} more"));
        Cut { role, assertions: all.iter().take(MOST_ASSERTIONS).map(spell).chain(more).collect() }
    }

    pub fn shorten(&self, text: &str) -> String {
        let most = if self.detail == Detail::Full { 56 } else { 24 };
        let folded = text.split_whitespace().flat_map(|word| [' '].into_iter().chain(word.chars()));
        let mut kept: Vec<char> = folded.skip(1).take(most + 1).collect();
        if kept.len() > most {
            kept.splice(most - 1.., ['…']);
        }
        printable(&String::from_iter(kept))
    }
}
