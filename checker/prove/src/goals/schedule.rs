//! The order in which the points of a procedure are executed.

use nucleus_axioms::{Point, ProcedureId, Program};
use nucleus_compiler::Loops;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// Every edge goes forward, or else to the cut point of a region that holds its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Point(Point),
    /// Begins a region: points that all lead to each other. Its cut point comes next.
    Open {
        cut: Point,
        close: usize,
    },
    Close {
        cut: Point,
        open: usize,
    },
}

enum Work {
    Order(Vec<Point>, Option<Point>),
    Component(Vec<Point>),
    Close(Point, usize),
}

/// Each region is cut at a point that `may_cut` accepts, if it has one, and as far out as can be.
pub(super) fn schedule(
    program: &Program,
    loops: &Loops,
    procedure: ProcedureId,
    may_cut: impl Fn(Point) -> bool,
) -> Vec<Item> {
    let depth =
        |point| std::iter::successors(loops.around(point), |&head| loops.around(head)).count();
    let mut items = Vec::new();
    let mut work = vec![Work::Order(program.procedure(procedure).points().collect(), None)];
    while let Some(next) = work.pop() {
        match next {
            Work::Order(points, cut) => {
                work.extend(components(program, &points, cut).into_iter().map(Work::Component));
            }
            Work::Component(points) => {
                let is_cut = matches!(items.last(), Some(Item::Open { .. }));
                if let [point] = points[..]
                    && (is_cut || !program.successors(point).contains(&point))
                {
                    items.push(Item::Point(point));
                    continue;
                }
                let rank = |&&point: &&Point| match may_cut(point) {
                    true => (depth(point), loops.is_head(point), point),
                    false => (usize::MAX, false, point),
                };
                let Some(&cut) = points.iter().min_by_key(rank) else { continue };
                work.extend([Work::Close(cut, items.len()), Work::Order(points, Some(cut))]);
                items.push(Item::Open { cut, close: 0 });
            }
            Work::Close(cut, open) => {
                items[open] = Item::Open { cut, close: items.len() };
                items.push(Item::Close { cut, open });
            }
        }
    }
    items
}

pub(super) fn points(items: &[Item]) -> impl Iterator<Item = Point> {
    items.iter().filter_map(|item| if let Item::Point(point) = item { Some(*point) } else { None })
}

/// The strongly connected components, last first, without the edges to the cut point.
fn components(program: &Program, points: &[Point], cut: Option<Point>) -> Vec<Vec<Point>> {
    let mut graph = DiGraph::<Point, ()>::default();
    let nodes: FxHashMap<Point, NodeIndex> =
        points.iter().map(|&point| (point, graph.add_node(point))).collect();
    for point in points {
        for successor in program.successors(*point).iter().filter(|&&each| Some(each) != cut) {
            nodes.get(successor).map(|&target| graph.add_edge(nodes[point], target, ()));
        }
    }
    let members = |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| graph[node]).collect();
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(members).collect()
}
