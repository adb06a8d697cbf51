//! Flow graphs as SVG, for a file of their own or for a report.

use std::io::{self, Write};

use maud::{Markup, PreEscaped, html};
use nucleus_axioms::Point;
use unicode_width::UnicodeWidthStr;

use super::flow::{Block, Edge, FlowGraph};
use super::layout::{Frame, Position, Size, lay_out};
use crate::words::printable;

const LINE: i64 = 17;
const PADDING: i64 = 4;
const CORNER: i64 = 7;
/// Procedures stand side by side until a shelf is this wide.
const SHELF_WIDTH: i64 = 1500;
const TITLE_ROOM: i64 = 44;

/// What is known about a graph beyond its shape.
pub trait Findings {
    /// The class of a cut point, and the sign before its number.
    fn cut_point(&self, point: Point) -> (&'static str, &'static str);
    /// How often control left the point by this one of its successors, if there was a run.
    fn passages(&self, from: Point, way: usize) -> Option<u64>;
}

struct Plain;

impl Findings for Plain {
    fn cut_point(&self, _: Point) -> (&'static str, &'static str) {
        ("plain", "◆")
    }

    fn passages(&self, _: Point, _: usize) -> Option<u64> {
        None
    }
}

pub struct Drawing {
    pub width: i64,
    pub height: i64,
    /// The content of an `svg` element. Points are named by their indices, in `data-` attributes.
    pub shapes: Markup,
}

/// One document with all the graphs.
pub fn write(
    out: &mut dyn Write,
    title: &str,
    graphs: impl Iterator<Item = FlowGraph>,
) -> io::Result<()> {
    let (mut next, mut page, mut placed) = (Position { x: 0, y: 0 }, Size::default(), Vec::new());
    for graph in graphs {
        let drawing = draw(&graph, &Plain);
        let width = drawing.width.max(text_width(&graph.title()) * 3 / 2) + 24;
        if next.x > 0 && next.x + width > SHELF_WIDTH {
            next = Position { x: 0, y: page.height };
        }
        page.width = page.width.max(next.x + width);
        page.height = page.height.max(next.y + TITLE_ROOM + drawing.height + 16);
        placed.push((printable(&graph.title()), next, drawing.shapes));
        next.x += width;
    }
    let document = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(page.width) height=(page.height)
            viewBox={ "0 0 " (page.width) " " (page.height) } {
            title { (printable(title)) }
            style { (PreEscaped(include_str!("svg.css"))) }
            rect width="100%" height="100%" fill="white" {}
            @for (name, Position { x, y }, shapes) in placed {
                "\n"
                g transform={ "translate(" (x) " " (y + TITLE_ROOM) ")" } {
                    text.procedure x="18" y="-10" { (name) }
                    (shapes)
                }
            }
        }
    };
    writeln!(out, "{}", document.0)
}

pub fn draw(graph: &FlowGraph, findings: &dyn Findings) -> Drawing {
    let headings: Vec<_> = graph.blocks.iter().map(|block| heading(block, findings)).collect();
    let sizes: Vec<_> = graph.blocks.iter().zip(&headings).map(|(b, h)| size(b, h)).collect();
    let passages = |edge: &Edge| findings.passages(graph.block(edge.from).last(), edge.way);
    let label = |edge: &Edge| match passages(edge) {
        Some(count @ 1..) => format!("{} ×{count}", edge.label).trim_start().to_owned(),
        _ => edge.label.clone(),
    };
    let labels: Vec<_> = graph.edges.iter().map(label).collect();
    let label_widths: Vec<_> = labels.iter().map(|label| text_width(label)).collect();
    let layout = lay_out(&sizes, &graph.edges, &label_widths);

    let mut edges: Vec<_> = graph.edges.iter().zip(&layout.routes).zip(&labels).collect();
    // Where edges share a stretch, the travelled one is drawn last.
    edges.sort_by_key(|((edge, _), _)| passages(edge).is_some_and(|count| count > 0));
    let shapes = html! {
        g {
            @for ((edge, route), label) in edges {
                @let count = passages(edge);
                g.edge.untravelled[count == Some(0)].travelled[count > Some(0)]
                    data-edge={ (graph.block(edge.from).last().index()) "/" (edge.way) } {
                    path d=(rounded(&route.corners)) {}
                    path.head d=(arrowhead(&route.corners)) {}
                    @if !label.is_empty() { text x=(route.label.x) y=(route.label.y) { (label) } }
                }
            }
        }
        @for ((block, heading), frame) in graph.blocks.iter().zip(&headings).zip(&layout.frames) {
            (draw_block(block, heading, frame, findings))
        }
    };
    Drawing { width: layout.size.width, height: layout.size.height, shapes }
}

/// The lines of the band at the top of a block that begins at a cut point.
fn heading(block: &Block, findings: &dyn Findings) -> Vec<String> {
    let Some(cut) = &block.cut else { return Vec::new() };
    let (_, sign) = findings.cut_point(block.first());
    let title = format!("{sign} {} · {}", block.statements[0].number, cut.role);
    [title].into_iter().chain(cut.assertions.iter().cloned()).collect()
}

fn size(block: &Block, heading: &[String]) -> Size {
    let indent = number_width(block);
    let statements = block.statements.iter().map(|each| indent + text_width(&each.text));
    let widest = statements.chain(heading.iter().map(|line| text_width(line))).max().unwrap_or(0);
    let height = band_height(heading.len()) + band_height(block.statements.len());
    Size { width: (widest / 2 + 2 * PADDING + 1) * 2, height }
}

fn draw_block(block: &Block, heading: &[String], frame: &Frame, findings: &dyn Findings) -> Markup {
    let (width, band) = (frame.right - frame.left, band_height(heading.len()));
    let points: Vec<_> =
        block.statements.iter().map(|each| each.point.index().to_string()).collect();
    let baseline = |line: usize| PADDING + line as i64 * LINE + 13;
    html! {
        g.block transform={ "translate(" (frame.left) " " (frame.top) ")" }
            data-block=(points.join(" ")) {
            rect width=(width) height=(frame.bottom - frame.top) rx="5" {}
            @if block.cut.is_some() {
                g class={ "cut " (findings.cut_point(block.first()).0) }
                    data-cut=(block.first().index()) {
                    path d=(format!("M0 {band}V5q0-5 5-5H{}q5 0 5 5V{band}z", width - 5)) {}
                    @for (line, text) in heading.iter().enumerate() {
                        text x=(2 * PADDING) y=(baseline(line)) { (text) }
                    }
                }
            }
            @for (line, statement) in block.statements.iter().enumerate() {
                text x=(2 * PADDING) y=(band + baseline(line)) {
                    tspan.number { (statement.number) " " }
                    tspan x=(2 * PADDING + number_width(block)) { (statement.text) }
                }
            }
        }
    }
}

fn band_height(lines: usize) -> i64 {
    if lines == 0 { 0 } else { lines as i64 * LINE + 2 * PADDING }
}

fn number_width(block: &Block) -> i64 {
    text_width(&format!("{} ", block.statements[block.statements.len() - 1].number))
}

/// At 12 pixels, no common monospaced font is wider than this.
fn text_width(text: &str) -> i64 {
    (text.width() as i64 * 29 + 3) / 4
}

fn rounded(corners: &[Position]) -> String {
    let toward = |from: Position, to: Position| {
        let step = |distance: i64| (distance / 2).clamp(-CORNER, CORNER);
        format!("{} {}", from.x + step(to.x - from.x), from.y + step(to.y - from.y))
    };
    let bend = |three: &[Position]| {
        let Position { x, y } = three[1];
        format!("L{}Q{x} {y} {}", toward(three[1], three[0]), toward(three[1], three[2]))
    };
    let (first, last) = (corners[0], corners[corners.len() - 1]);
    let bends: String = corners.windows(3).map(bend).collect();
    format!("M{} {}{bends}L{} {}", first.x, first.y, last.x, last.y)
}

/// An edge arrives from above, or from the left if it goes back.
fn arrowhead(corners: &[Position]) -> String {
    let (before, Position { x, y }) = (corners[corners.len() - 2], corners[corners.len() - 1]);
    if before.x == x { format!("M{x} {y}l-4-8h8z") } else { format!("M{x} {y}l-8-4v8z") }
}
