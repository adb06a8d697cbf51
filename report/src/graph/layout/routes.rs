//! Down the page: the heights of the rows, and the edges' ways through the gaps between them.

use super::columns::Columns;
use super::geometry::{Frame, Layout, Position, Route, Size};
use super::skeleton::Skeleton;
use crate::graph::flow::{BlockId, Edge};

const MARGIN: i64 = 6;
/// A gap has room for labels, then tracks for edges that run across, then room for arrowheads.
const LABEL_ROOM: i64 = 18;
const TRACK: i64 = 10;
const ARROW_ROOM: i64 = 10;
/// How far from the top or the bottom of a frame an edge meets its side.
const SIDE_PORT: i64 = 12;

pub fn draw(skeleton: &Skeleton, columns: &Columns, sizes: &[Size], edges: &[Edge]) -> Layout {
    let mut rows = vec![Row::default(); skeleton.rows.iter().max().map_or(0, |last| last + 1)];
    for (size, &row) in sizes.iter().zip(&skeleton.rows) {
        rows[row].height = rows[row].height.max(size.height);
    }
    let tracks = assign_tracks(skeleton, columns, edges, &mut rows);
    let mut height = MARGIN;
    for row in &mut rows {
        row.top = height;
        height += row.height + LABEL_ROOM + (row.returns + row.joins) * TRACK + ARROW_ROOM;
    }

    let frame = |((size, centre), &row): ((&Size, &i64), &usize)| {
        let (top, half) = (rows[row].top, size.width / 2);
        Frame { left: centre - half, top, right: centre + half, bottom: top + size.height }
    };
    let frames: Vec<_> =
        sizes.iter().zip(&columns.centres).zip(&skeleton.rows).map(frame).collect();
    let route = |(index, &Edge { from, to, .. }): (usize, &Edge)| {
        let (source, target, lane) = (frames[from.0], frames[to.0], columns.lanes[&index]);
        let (start, end) = (columns.centres[from.0], columns.centres[to.0]);
        let mut corners = Vec::new();
        if to <= from {
            let across = rows[skeleton.row(from)].track(tracks[index]);
            let port = target.top + SIDE_PORT;
            corners.extend([(start, source.bottom), (start, across), (lane, across)]);
            corners.extend([(lane, port), (target.left, port)]);
        } else {
            if lane == start {
                corners.push((start, source.bottom));
            } else {
                let port = source.bottom - SIDE_PORT;
                corners.extend([(source.right, port), (lane, port)]);
            }
            if lane != end {
                let above = rows[skeleton.row(to) - 1];
                let across = above.track(above.returns + tracks[index]);
                corners.extend([(lane, across), (end, across)]);
            }
            corners.push((end, target.top));
        }
        let label =
            Position { x: if to <= from { start } else { lane } + 6, y: source.bottom + 14 };
        Route { corners: corners.into_iter().map(|(x, y)| Position { x, y }).collect(), label }
    };
    let routes = edges.iter().enumerate().map(route).collect();
    let height = height - LABEL_ROOM - ARROW_ROOM + MARGIN;
    Layout { size: Size { width: columns.width, height }, frames, routes }
}

#[derive(Clone, Copy, Default)]
struct Row {
    top: i64,
    height: i64,
    /// The tracks in the gap below it: first of edges that go back, then of those that join a block.
    returns: i64,
    joins: i64,
}

impl Row {
    fn track(&self, number: i64) -> i64 {
        self.top + self.height + LABEL_ROOM + number * TRACK + TRACK / 4
    }
}

/// For each edge, its track among those of its kind. Only edges to one block share a track.
fn assign_tracks(
    skeleton: &Skeleton,
    columns: &Columns,
    edges: &[Edge],
    rows: &mut [Row],
) -> Vec<i64> {
    let take = |count: &mut i64| std::mem::replace(count, *count + 1);
    let mut joins = vec![None; skeleton.rows.len()];
    let track = |(index, &Edge { from, to, .. }): (usize, &Edge)| {
        let BlockId(target) = to;
        if to <= from {
            take(&mut rows[skeleton.row(from)].returns)
        } else if columns.lanes[&index] != columns.centres[target] {
            *joins[target].get_or_insert_with(|| take(&mut rows[skeleton.row(to) - 1].joins))
        } else {
            0
        }
    };
    edges.iter().enumerate().map(track).collect()
}
