//! The HTML report: a listing, flow graphs, and a list of things to choose and see in both.
//!
//! `check` and `prove` each fill in a [`Report`]. All text goes through `maud`, which escapes it.

mod callout;
mod condition;
mod graphs;
mod items;
mod listing;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use nucleus_check::Coverage;

use crate::loaded::Loaded;
use crate::status::Status;
use crate::words::printable;
pub use callout::{callout, deck};
pub use condition::{condition, failing_path, path_item};
pub use items::{Group, Item, Trail};
pub use listing::Remark;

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
    pub verdict: (Status, String),
    /// Short statements under the verdict.
    pub facts: Vec<String>,
    /// For each assertion, by its index.
    pub statuses: Vec<Status>,
    pub remarks: Vec<Remark>,
    /// What the runs travelled, if there were any.
    pub coverage: Option<&'a Coverage>,
    /// The report opens on the first item of the first group that has any.
    pub groups: Vec<Group<'a>>,
}

impl Report<'_> {
    pub fn render(self, loaded: &Loaded) -> String {
        let (name, (status, verdict)) = (&loaded.source.name, &self.verdict);
        let listing = listing::render(loaded, &self.statuses, &self.remarks);
        let header = self.header(name);
        let fixed = [&listing.0, &header.0, STYLE, SCRIPT].map(str::len);
        let room = MAX_BYTES.saturating_sub(fixed.iter().sum()).max(LEAST_ROOM);
        let graphs = graphs::render(loaded, &self.statuses, self.coverage, room / 2);
        let (chooser, panels) =
            items::render(&loaded.source, self.groups, room.saturating_sub(graphs.0.len()));
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    title { (status.sign()) " " (name) ": " (verdict) }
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
        let (status, verdict) = &self.verdict;
        let mut statuses = self.statuses.clone();
        statuses.retain(|&each| each != Status::Plain);
        statuses.sort();
        html! {
            header class=(status.class()) {
                span.emblem aria-hidden="true" { (status.sign()) }
                div {
                    h1 { (verdict) }
                    p.facts {
                        code { "nucleus " (self.command) " " (name) }
                        @for fact in &self.facts { span { (fact) } }
                    }
                }
                ul.tallies {
                    @if !statuses.is_empty() { li { "Assertions" } }
                    @for alike in statuses.chunk_by(Status::eq) {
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
