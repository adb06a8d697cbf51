//! Lays a flow graph out as a flowchart: the longest way runs straight down, the other ways leave
//! to its right, and loops go back on its left.
//!
//! A general layered layout, like that of `layout-rs`, knows nothing of the order of points, and
//! puts a node on every row that an edge passes, so long jumps cost quadratic time. Here an edge
//! costs O(log n) however long it is.

mod columns;
mod outline;
mod routes;
#[cfg(test)]
mod tests;

use super::{BlockId, Edge};

pub struct Layout {
    pub size: Size,
    /// For each block.
    pub frames: Vec<Frame>,
    /// For each edge.
    pub routes: Vec<Route>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub width: i64,
    pub height: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub x: i64,
    pub y: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: i64,
    pub top: i64,
    pub right: i64,
    pub bottom: i64,
}

pub struct Route {
    /// From the source's frame to the target's, with right angles between.
    pub corners: Vec<Position>,
    /// Where the baseline of its label begins.
    pub label: Position,
}

/// `sizes` has an entry for each block, and `label_widths` for each edge.
pub fn lay_out(sizes: &[Size], edges: &[Edge], label_widths: &[i64]) -> Layout {
    let skeleton = Skeleton::new(sizes.len(), edges, label_widths);
    let columns = columns::place(&skeleton, sizes);
    routes::draw(&skeleton, &columns, sizes, edges)
}

/// The graph without cycles, in rows. Every vector has an entry for each block.
struct Skeleton {
    /// The ways down from a block, with the one that goes straight on first.
    links: Vec<Vec<Link>>,
    /// The edges that come back to a block, with their sources.
    returns: Vec<Vec<(usize, BlockId)>>,
    rows: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Link {
    from: BlockId,
    to: BlockId,
    /// None for a link that is not drawn, and only keeps a block below the one before it.
    edge: Option<usize>,
    label_width: i64,
}

impl Skeleton {
    fn new(count: usize, edges: &[Edge], label_widths: &[i64]) -> Skeleton {
        let (mut links, mut returns) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let (mut is_linked, mut goes_back_to) = (vec![false; count], vec![None; count]);
        for (index, (&Edge { from, to, .. }, &label_width)) in
            edges.iter().zip(label_widths).enumerate()
        {
            // Only a JUMPTO goes back, and the block after a loop belongs below it.
            let link = if to <= from {
                returns[to.0].push((index, from));
                goes_back_to[from.0] = Some(to);
                Link { from, to: BlockId(from.0 + 1), edge: None, label_width }
            } else {
                Link { from, to, edge: Some(index), label_width }
            };
            is_linked[link.to.0] = true;
            links[from.0].push(link);
        }
        for block in (1..count).filter(|&block| !is_linked[block]) {
            let (from, to) = (BlockId(block - 1), BlockId(block));
            links[from.0].push(Link { from, to, edge: None, label_width: 0 });
        }

        let mut rows = vec![0; count];
        for block in 0..count {
            if let Some(head) = goes_back_to[block].filter(|head| head.0 != block) {
                rows[block] = rows[block].max(rows[head.0] + 1);
            }
            for link in &links[block] {
                rows[link.to.0] = rows[link.to.0].max(rows[block] + 1);
            }
        }

        let mut longest_way = vec![0usize; count];
        for block in (0..count).rev() {
            // Going round a loop wins a tie with leaving it, and dead code counts for nothing.
            let length = |link: &Link| match link.edge {
                Some(_) => longest_way[link.to.0] + 1,
                None if goes_back_to[block].is_some() => longest_way[link.to.0] + 2,
                None => 0,
            };
            let longest = links[block].iter().map(length).max().unwrap_or(0);
            if let Some(straight) = links[block].iter().position(|link| length(link) == longest) {
                links[block][..=straight].rotate_right(1);
            }
            longest_way[block] = longest;
        }
        Skeleton { links, returns, rows }
    }

    fn row(&self, block: BlockId) -> usize {
        self.rows[block.0]
    }
}
