//! The source with its points, the status of each assertion, and remarks under their lines.

use std::ops::Range;

use maud::{Markup, html};
use nucleus_axioms::Point;
use nucleus_compiler::{AssertionId, Compiled, Mark, TokenKind, tokens};
use nucleus_text::Span;

use crate::graph::wording::{Detail, Wording};
use crate::loaded::Loaded;
use crate::status::Status;
use crate::words::clipped;

const MOST_REMARKS: usize = 200;
const MOST_REMARK_CHARACTERS: usize = 200;

/// Words in the listing, under the text that they are about.
pub struct Remark {
    pub span: Span,
    pub status: Status,
    pub text: String,
}

/// A stretch of one line that is all alike.
#[derive(Clone)]
struct Piece {
    range: Range<usize>,
    ink: Ink,
    owner: Option<Mark>,
    /// Whether the owner begins here.
    is_first: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Ink {
    Plain,
    Keyword,
    Comment,
}

pub fn render(loaded: &Loaded, statuses: &[Status], remarks: &[Remark]) -> Markup {
    let (text, wording) = (&loaded.source.text, Wording::new(loaded, Detail::Full));
    let listing = Listing { text, compiled: &loaded.compiled, wording, statuses };
    let mut remarks: Vec<_> = remarks.iter().take(MOST_REMARKS).collect();
    remarks.sort_by_key(|remark| remark.span.end);
    let mut remarks = remarks.into_iter().peekable();
    let (pieces, units) = (pieces(text, listing.compiled), loaded.compiled.units.all());
    html! {
        @for line in pieces.split_inclusive(|piece| text[piece.range.clone()].ends_with('\n')) {
            @let end = line[line.len() - 1].range.end;
            @if let Some(unit) = units.iter().find(|unit| unit.span.range().start == line[0].range.start) {
                div.file { (unit.file) }
            }
            (listing.line(line))
            @while let Some(remark) = remarks.next_if(|remark| remark.span.end as usize <= end) {
                div class={ "remark " (remark.status.class()) } {
                    (clipped(&remark.text, MOST_REMARK_CHARACTERS))
                }
            }
        }
    }
}

struct Listing<'a> {
    text: &'a str,
    compiled: &'a Compiled,
    wording: Wording<'a>,
    statuses: &'a [Status],
}

impl Listing<'_> {
    /// Lines are numbered by the style sheet, so they must all be there.
    fn line(&self, pieces: &[Piece]) -> Markup {
        let beginning = pieces.iter().filter(|piece| piece.is_first);
        let assertions = beginning.filter_map(|piece| match piece.owner? {
            Mark::Assertion(id) => Some(id),
            Mark::Point(_) => None,
        });
        html! {
            p {
                code { @for run in pieces.chunk_by(|a, b| a.owner == b.owner) { (self.run(run)) } }
                @for id in assertions { (self.statuses[id.index()].badge()) }
            }
            "\n"
        }
    }

    fn run(&self, pieces: &[Piece]) -> Markup {
        let words = html! {
            @for piece in pieces {
                @let text = self.text[piece.range.clone()].trim_end_matches('\n');
                @match piece.ink {
                    Ink::Plain => (text),
                    Ink::Keyword => b { (text) },
                    Ink::Comment => i { (text) },
                }
            }
        };
        let Some(owner) = pieces[0].owner else { return words };
        let mark = html! {
            @if pieces[0].is_first { sup { (self.compiled.spell_mark(owner).trim_matches(['(', ')'])) } }
        };
        match owner {
            Mark::Assertion(id) => self.assertion(id, html! { (mark) (words) }),
            // The ELSE or the label that ends a branch is not on that branch's path.
            Mark::Point(point) if self.wording.implied_jump(point).is_some_and(|to| to > point) => {
                html! { span data-point=(point.index()) { (mark) } (words) }
            }
            Mark::Point(point) => html! { span data-point=(point.index()) { (mark) (words) } },
        }
    }

    fn assertion(&self, id: AssertionId, content: Markup) -> Markup {
        let (point, status) = (self.compiled.assertions.get(id).point, self.statuses[id.index()]);
        html! {
            span class=(status.class()) data-assertion=(id.index()) data-at=(point.index()) { (content) }
        }
    }
}

/// The whole text, cut at every change of ink or owner and after every line.
fn pieces(text: &str, compiled: &Compiled) -> Vec<Piece> {
    let points = (0..compiled.program.instructions.len()).map(Point::new);
    let statements =
        points.map(|point| (compiled.source_map.span(point).range(), Mark::Point(point)));
    let assertions = compiled.source_map.marks().iter().filter_map(|&(start, mark)| match mark {
        Mark::Assertion(id) => Some((start..compiled.assertions.get(id).span.range().end, mark)),
        Mark::Point(_) => None,
    });
    let mut owners: Vec<_> = statements.chain(assertions).collect();
    owners.sort_by_key(|(range, _)| range.start);

    let mut pieces = Vec::new();
    for (range, ink) in inks(text) {
        let before = owners.partition_point(|(owned, _)| owned.start <= range.start);
        let owner = owners[..before].last().filter(|(owned, _)| owned.contains(&range.start));
        let mut start = range.start;
        for line in text[range].split_inclusive('\n') {
            let is_first = owner.is_some_and(|(owned, _)| owned.start == start);
            let (range, owner) = (start..start + line.len(), owner.map(|(_, mark)| *mark));
            start = range.end;
            pieces.push(Piece { range, ink, owner, is_first });
        }
    }
    pieces
}

/// Each token, and each gap between two.
fn inks(text: &str) -> Vec<(Range<usize>, Ink)> {
    let gap = |range: Range<usize>| {
        let ink = if text[range.clone()].contains('$') { Ink::Comment } else { Ink::Plain };
        (range, ink)
    };
    let (mut inks, mut end) = (Vec::new(), 0);
    for token in tokens(text) {
        let range = token.span.range();
        let keyword_end = match token.kind {
            TokenKind::Assertion => range.start + "ASSERT".len(),
            kind if kind.name().bytes().all(|each| each.is_ascii_uppercase()) => range.end,
            _ => range.start,
        };
        inks.extend([gap(end..range.start), (range.start..keyword_end, Ink::Keyword)]);
        inks.push((keyword_end..range.end, Ink::Plain));
        end = range.end;
    }
    inks.push(gap(end..text.len()));
    inks
}
