//! The first step of a layout, which gives each block its row.

use crate::graph::flow::{BlockId, Edge};

/// The graph without cycles, in rows. Every vector has an entry for each block.
pub struct Skeleton {
    /// The ways down from a block, with the one that goes straight on first.
    pub links: Vec<Vec<Link>>,
    /// The edges that come back to a block, with their sources.
    pub returns: Vec<Vec<(usize, BlockId)>>,
    pub rows: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub from: BlockId,
    pub to: BlockId,
    /// None for a link that is not drawn, and only keeps a block below the one before it.
    pub edge: Option<usize>,
    pub label_width: i64,
}

impl Skeleton {
    pub fn new(count: usize, edges: &[Edge], label_widths: &[i64]) -> Skeleton {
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

    pub fn row(&self, block: BlockId) -> usize {
        self.rows[block.0]
    }
}
