//! Lays a flow graph out as a flowchart: the longest way runs straight down, the other ways leave
//! to its right, and loops go back on its left.
//!
//! A general layered layout, like that of `layout-rs`, knows nothing of the order of points, and
//! puts a node on every row that an edge passes, so long jumps cost quadratic time. Here an edge
//! costs O(log n) however long it is.

mod columns;
mod geometry;
mod outline;
mod routes;
mod skeleton;
#[cfg(test)]
mod tests;

use super::flow::Edge;
pub use geometry::{Frame, Layout, Position, Size};
use skeleton::Skeleton;

/// `sizes` has an entry for each block, and `label_widths` for each edge.
pub fn lay_out(sizes: &[Size], edges: &[Edge], label_widths: &[i64]) -> Layout {
    let skeleton = Skeleton::new(sizes.len(), edges, label_widths);
    let columns = columns::place(&skeleton, sizes);
    routes::draw(&skeleton, &columns, sizes, edges)
}
