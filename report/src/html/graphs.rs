//! The flow graphs of a report, with what is known of their cut points and edges.

use maud::{Markup, html};
use nucleus_axioms::Point;
use nucleus_check::Coverage;
use nucleus_compiler::Assertions;

use crate::graph::flow::{FlowGraph, Graphs};
use crate::graph::svg::{self, Findings};
use crate::graph::wording::Detail;
use crate::loaded::Loaded;
use crate::status::Status;

/// A graph that cannot fit is not even laid out.
const LEAST_BYTES_OF_A_POINT: usize = 80;

struct Known<'a> {
    assertions: &'a Assertions,
    statuses: &'a [Status],
    coverage: Option<&'a Coverage>,
}

/// As many as fit in `room` bytes.
pub fn render(
    loaded: &Loaded,
    statuses: &[Status],
    coverage: Option<&Coverage>,
    mut room: usize,
) -> Markup {
    let (program, assertions) = (&loaded.compiled.program, &loaded.compiled.assertions);
    let (graphs, known) =
        (Graphs::new(loaded, Detail::Brief), Known { assertions, statuses, coverage });
    // Where room is short, the procedures with the worst status have it.
    let mut ids: Vec<_> = program.procedure_ids().collect();
    ids.sort_by_cached_key(|&id| {
        let all = assertions.within(program, id).iter();
        all.map(|each| statuses[each.id.index()]).min().unwrap_or(Status::Plain)
    });
    let mut figures = Vec::new();
    for id in ids {
        if program.procedure(id).points().count() * LEAST_BYTES_OF_A_POINT < room {
            let figure = figure(&graphs.of(id), &known);
            if let Some(left) = room.checked_sub(figure.0.len()) {
                room = left;
                figures.push((id, figure));
            }
        }
    }
    figures.sort_by_key(|(id, _)| *id);
    let left_out = program.procedures.len() - figures.len();
    html! {
        @for (_, figure) in figures { (figure) }
        @if left_out > 0 {
            p.left-out { "Left out for their size: " (left_out) " of the graphs. " code { "nucleus graph --svg" } " draws them." }
        }
    }
}

fn figure(graph: &FlowGraph, known: &Known) -> Markup {
    let svg::Drawing { width, height, shapes } = svg::draw(graph, known);
    html! {
        figure {
            figcaption { (graph.name) }
            // It shrinks to fit its pane, but not past reading.
            svg role="img" aria-label={ "Flow graph of " (graph.name) } viewBox={ "0 0 " (width) " " (height) }
                style={ "width:clamp(" (width * 2 / 3) "px,100%," (width) "px)" } { (shapes) }
        }
        "\n"
    }
}

impl Findings for Known<'_> {
    fn cut_point(&self, point: Point) -> (&'static str, &'static str) {
        let statuses = self.assertions.at(point).iter().map(|each| self.statuses[each.id.index()]);
        let status = match (statuses.clone().min(), statuses.max()) {
            // A tick over prose would claim too much.
            (Some(Status::Held | Status::Proved), Some(Status::Prose)) => Status::Prose,
            (worst, _) => worst.unwrap_or(Status::Plain),
        };
        (status.class(), status.sign())
    }

    fn passages(&self, from: Point, way: usize) -> Option<u64> {
        Some(self.coverage?.traversals.get(&(from, way as u32)).copied().unwrap_or(0))
    }
}
