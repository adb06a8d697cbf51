//! Across the page: blocks hang on vertical threads, which are packed from left to right.
//!
//! Threads are taken depth first, so an inner branch lies nearer to its parent than an outer one.

use std::collections::HashMap;
use std::ops::Range;

use super::geometry::Size;
use super::outline::Outline;
use super::skeleton::{Link, Skeleton};
use crate::graph::flow::BlockId;

/// Between a line or a frame and whatever is beside it.
const SPACE: i64 = 18;

#[derive(Default)]
pub struct Columns {
    /// The middle of each block.
    pub centres: Vec<i64>,
    /// For each edge, where it runs up or down.
    pub lanes: HashMap<usize, i64>,
    pub width: i64,
}

/// A way straight down, until it ends or meets a block that hangs on another.
#[derive(Default)]
struct Thread {
    blocks: Vec<BlockId>,
    links: Vec<Link>,
}

pub fn place(skeleton: &Skeleton, sizes: &[Size]) -> Columns {
    let mut columns = Columns { centres: vec![0; sizes.len()], ..Columns::default() };
    let (mut taken, mut is_hung) = (Outline::default(), vec![false; sizes.len()]);
    let mut forks = vec![None];
    while let Some(fork) = forks.pop() {
        let thread = Thread::follow(skeleton, fork, &mut is_hung);
        for block in &thread.blocks {
            forks.extend(skeleton.links[block.0].iter().skip(1).rev().copied().map(Some));
        }
        let (mut left, right) = thread.outlines(skeleton, sizes);
        let returns = thread.add_returns(skeleton, &mut left);
        let clear = |(levels, reach)| taken.reach(levels) + SPACE + reach;
        let centre = left.stretches().map(clear).max().unwrap_or(0);

        left.stretches().for_each(|(levels, _)| taken.raise(levels, centre));
        for (levels, reach) in right.stretches() {
            taken.raise(levels, centre + reach);
            columns.width = columns.width.max(centre + reach + SPACE);
        }
        thread.blocks.iter().for_each(|block| columns.centres[block.0] = centre);
        columns.lanes.extend(thread.links.iter().filter_map(|link| Some((link.edge?, centre))));
        columns.lanes.extend(returns.into_iter().map(|(edge, offset)| (edge, centre - offset)));
    }
    columns
}

impl Thread {
    /// From a fork, or else from the entry.
    fn follow(skeleton: &Skeleton, fork: Option<Link>, is_hung: &mut [bool]) -> Thread {
        let mut thread = Thread { blocks: Vec::new(), links: Vec::from_iter(fork) };
        let mut block = fork.map_or(BlockId(0), |link| link.to);
        while !std::mem::replace(&mut is_hung[block.0], true) {
            thread.blocks.push(block);
            let Some(&link) = skeleton.links[block.0].first() else { break };
            thread.links.push(link);
            block = link.to;
        }
        thread
    }

    /// How far it reaches to the left and to the right of its centre.
    fn outlines(&self, skeleton: &Skeleton, sizes: &[Size]) -> (Outline, Outline) {
        let (mut left, mut right) = (Outline::default(), Outline::default());
        for link in &self.links {
            let (from, to) = (level(skeleton, link.from), level(skeleton, link.to));
            left.raise(from..to, 0);
            right.raise(from..from + 2, link.label_width);
        }
        for &block in &self.blocks {
            let level = level(skeleton, block);
            for side in [&mut left, &mut right] {
                side.raise(level..level + 1, sizes[block.0].width / 2);
            }
        }
        (left, right)
    }

    /// Gives each edge that comes back to this thread its distance to the left, inner loops first.
    fn add_returns(&self, skeleton: &Skeleton, left: &mut Outline) -> Vec<(usize, i64)> {
        let mut loops: Vec<(usize, Range<usize>)> = Vec::new();
        for &head in &self.blocks {
            for &(edge, latch) in &skeleton.returns[head.0] {
                loops.push((edge, level(skeleton, head)..level(skeleton, latch) + 2));
            }
        }
        loops.sort_by_key(|(_, levels)| levels.len());
        let add = |(edge, levels): (usize, Range<usize>)| {
            let offset = left.reach(levels.clone()) + SPACE;
            left.raise(levels, offset);
            (edge, offset)
        };
        loops.into_iter().map(add).collect()
    }
}

/// Rows are the even levels of an outline, and the gaps between them the odd.
fn level(skeleton: &Skeleton, block: BlockId) -> usize {
    2 * skeleton.row(block)
}
