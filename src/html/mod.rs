//! The HTML report: a listing, flow graphs, and a list of things to choose and see in both.
//!
//! `check` and `prove` each fill in a [`Report`]. All text goes through `maud`, which escapes it.

mod callout;
mod condition;
mod graphs;
mod items;
mod listing;
mod standing;

use std::path::Path;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use nucleus_checker::check::Coverage;
use nucleus_text::{Lines, Span};

use crate::failure::Failure;
use crate::graph::printable;
use crate::input;
use crate::output::Destination;
use crate::program::Loaded;
pub use callout::{callout, deck};
pub use condition::{condition, failing_path, path_item};
pub use items::{Group, Item, Trail};
pub use standing::Standing;

/// Graphs and items are left out to keep the file within this size.
const MAX_BYTES: usize = 1_900_000;
/// What they may take even beside a listing that fills the file.
const LEAST_ROOM: usize = 200_000;
const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub struct Report<'a> {
    /// `check` or `prove`.
    pub command: &'static str,
    pub verdict: (Standing, String),
    /// Short statements under the verdict.
    pub facts: Vec<String>,
    /// For each assertion, by its index.
    pub standings: Vec<Standing>,
    pub remarks: Vec<Remark>,
    /// What the runs travelled, if there were any.
    pub coverage: Option<&'a Coverage>,
    /// The report opens on the first item of the first group that has any.
    pub groups: Vec<Group<'a>>,
}

/// Words in the listing, under the text that they are about.
pub struct Remark {
    pub span: Span,
    pub standing: Standing,
    pub text: String,
}

/// The program, as each part of the report needs it.
pub struct Subject<'a> {
    pub loaded: &'a Loaded,
    lines: Lines<'a>,
}

impl<'a> Subject<'a> {
    pub fn new(loaded: &'a Loaded) -> Subject<'a> {
        Subject { loaded, lines: Lines::new(&loaded.source.text) }
    }

    fn line(&self, span: Span) -> usize {
        self.lines.line(span.start as usize)
    }
}

/// Where `--html` is to go, if it is given. `json` says that standard output is taken.
pub fn destination<'a>(
    path: Option<&Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
    json: bool,
) -> Result<Option<Destination>, Failure> {
    if json && path.is_some_and(input::is_standard) {
        return Err(Failure::trouble("--json and --html cannot both go to standard output"));
    }
    path.map(|path| Destination::new(path, inputs)).transpose()
}

impl Report<'_> {
    pub fn render(self, subject: &Subject) -> String {
        let (name, (standing, verdict)) = (&subject.loaded.source.name, &self.verdict);
        let listing = listing::render(subject, &self.standings, &self.remarks);
        let header = self.header(name);
        let fixed = [&listing.0, &header.0, STYLE, SCRIPT].map(str::len);
        let room = MAX_BYTES.saturating_sub(fixed.iter().sum()).max(LEAST_ROOM);
        let graphs = graphs::render(subject.loaded, &self.standings, self.coverage, room / 2);
        let (chooser, panels) =
            items::render(subject, self.groups, room.saturating_sub(graphs.0.len()));
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    title { (standing.sign()) " " (name) ": " (verdict) }
                    style { (PreEscaped(STYLE)) }
                }
                body {
                    (header)
                    main {
                        nav #chooser aria-label="Findings and paths" { (chooser) }
                        section #listing tabindex="0" aria-label="Listing" { (listing) }
                        section #graphs tabindex="0" aria-label="Flow graphs" { (graphs) }
                        section #detail tabindex="0" aria-label="Detail" { (panels) }
                    }
                    script type="module" { (PreEscaped(SCRIPT)) }
                }
            }
        };
        printable(&page.0) + "\n"
    }

    fn header(&self, name: &str) -> Markup {
        let (standing, verdict) = &self.verdict;
        let mut standings = self.standings.clone();
        standings.sort();
        html! {
            header class=(standing.class()) {
                span.emblem aria-hidden="true" { (standing.sign()) }
                div {
                    h1 { (verdict) }
                    p.facts {
                        code { "nucleus " (self.command) " " (name) }
                        @for fact in &self.facts { span { (fact) } }
                    }
                }
                ul.tallies {
                    @if !standings.is_empty() { li { "Assertions" } }
                    @for alike in standings.chunk_by(Standing::eq) {
                        li class={ "badge " (alike[0].class()) } {
                            (alike[0].sign()) " " (alike.len()) " " (alike[0].word())
                        }
                    }
                }
                button #theme type="button" title="Light or dark" aria-label="Light or dark" { "◐" }
            }
        }
    }
}

/// At most so many characters of a text.
fn clipped(text: &str, most: usize) -> String {
    text.char_indices()
        .nth(most)
        .map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
