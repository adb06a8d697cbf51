//! The things to choose from, each with a panel, as many as there is room for.

use maud::{Markup, PreEscaped, html};
use nucleus_axioms::{Point, Program};
use nucleus_compiler::AssertionId;
use nucleus_compiler::conditions::Path;
use nucleus_text::Span;

use crate::source::Source;
use crate::status::Status;
use crate::words::clipped;

const MOST_ITEMS_IN_A_GROUP: usize = 500;
/// Of a longer path only the end is lit.
const MOST_LIT_POINTS: usize = 2000;

pub struct Group<'a> {
    pub title: &'static str,
    /// How many there are, or `u128::MAX` if that is not known.
    pub count: u128,
    /// The most wanted first. They are made only while there is room.
    pub items: Box<dyn Iterator<Item = Item> + 'a>,
}

pub struct Item {
    pub status: Status,
    pub title: String,
    /// A few words at the end of its row.
    pub note: String,
    pub trail: Trail,
    pub panel: Markup,
}

/// What choosing an item lights.
pub struct Trail {
    pub path: Path,
    pub assertion: Option<AssertionId>,
    /// What the listing scrolls to.
    pub focus: Span,
}

impl Trail {
    /// Along these points, which may be only the beginning of a path.
    pub fn along(program: &Program, points: &[Point], focus: Span) -> Trail {
        let way = |pair: &[Point]| {
            program.successors(pair[0]).iter().position(|&each| each == pair[1]).unwrap_or(0) as u32
        };
        let path = Path { points: points.to_vec(), ways: points.windows(2).map(way).collect() };
        Trail { path, assertion: None, focus }
    }

    /// Also lights the instruction at the last point, which a path stops short of.
    pub fn with_last_instruction(mut self) -> Trail {
        const NO_WAY: u32 = u32::MAX;
        self.path.ways.resize(self.path.points.len(), NO_WAY);
        self
    }
}

/// The rows, and the panels. Each group leaves some room for those after it.
pub fn render(source: &Source, mut groups: Vec<Group>, mut room: usize) -> (Markup, Markup) {
    groups.retain(|group| group.count > 0);
    let (mut chooser, mut panels, mut number) = (String::new(), String::new(), 0);
    let (reserve, mut later) = (room / (2 * groups.len().max(1)), groups.len());
    for Group { title, count, items } in groups {
        later -= 1;
        let (mut rows, first) = (String::new(), number);
        for item in items.take(MOST_ITEMS_IN_A_GROUP) {
            let (row, panel) = (row(source, &item, number).0, panel(&item, number).0);
            let size = row.len() + panel.len();
            if number > 0 && size + later * reserve > room {
                break;
            }
            (room, number) = (room.saturating_sub(size), number + 1);
            rows += &row;
            panels += &panel;
        }
        let left_out = count - (number - first) as u128;
        let group = html! {
            h2 { (title) }
            (PreEscaped(rows))
            @if count == u128::MAX { p.left-out { "Many more are left out." } }
            @else if left_out > 0 { p.left-out { "Left out: " (left_out) " more." } }
        };
        chooser += &group.0;
    }
    (PreEscaped(chooser), PreEscaped(panels))
}

fn row(source: &Source, item: &Item, number: usize) -> Markup {
    let Trail { path, assertion, focus } = &item.trail;
    let skipped = path.points.len().saturating_sub(MOST_LIT_POINTS);
    let step = |(index, point): (usize, &Point)| match path.ways.get(index) {
        Some(way) => format!("{}/{way}", point.index()),
        None => point.index().to_string(),
    };
    let trail: Vec<_> = path.points.iter().enumerate().skip(skipped).map(step).collect();
    html! {
        button type="button" class={ "item " (item.status.class()) } aria-current=(number == 0)
            aria-controls={ "panel-" (number) } data-trail=(trail.join(" "))
            data-focus=(source.row(*focus)) data-about=[assertion.map(AssertionId::index)] {
            span.sign role="img" aria-label=(item.status.word()) { (item.status.sign()) }
            code { (clipped(&item.title, 100)) }
            small { (item.note) }
        }
    }
}

fn panel(item: &Item, number: usize) -> Markup {
    html! { article id={ "panel-" (number) } hidden[number > 0] { (item.panel) } "\n" }
}
