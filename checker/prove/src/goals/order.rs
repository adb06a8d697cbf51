//! The order in which the points of a procedure are executed: a weak topological order, in
//! Bourdoncle's sense. For `0; WHILE 1 DO 2; 3 ELIHW; 4` it is `0 (1 2 3) 4`, where the brackets
//! hold a component, and 1 is its head.

use nucleus_analysis::Loops;
use nucleus_axioms::{Point, ProcedureId, Program};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// Every edge goes forward, or else to the head of a component that holds its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Point(Point),
    /// Begins a component: points that all lead to each other. Its head comes next, and `close` is
    /// the index of its end.
    Open {
        head: Point,
        close: usize,
    },
    Close {
        head: Point,
        open: usize,
    },
}

/// What is still to be done. It is kept on a stack, since loops may nest too deep for recursion.
enum Work {
    /// Order these points, ignoring the edges to this head.
    Order(Vec<Point>, Option<Point>),
    Component(Vec<Point>),
    Close(Point, usize),
}

/// The head of a component is a point that `may_cut` accepts, if it has one, as far out as can be.
pub(super) fn weak_topological_order(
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
            Work::Order(points, head) => {
                work.extend(components(program, &points, head).into_iter().map(Work::Component));
            }
            Work::Component(points) => {
                let is_head = matches!(items.last(), Some(Item::Open { .. }));
                if let [point] = points[..]
                    && (is_head || !program.successors(point).contains(&point))
                {
                    items.push(Item::Point(point));
                    continue;
                }
                let rank = |&&point: &&Point| match may_cut(point) {
                    true => (depth(point), loops.is_head(point), point),
                    false => (usize::MAX, false, point),
                };
                let Some(&head) = points.iter().min_by_key(rank) else { continue };
                work.extend([Work::Close(head, items.len()), Work::Order(points, Some(head))]);
                items.push(Item::Open { head, close: 0 });
            }
            Work::Close(head, open) => {
                items[open] = Item::Open { head, close: items.len() };
                items.push(Item::Close { head, open });
            }
        }
    }
    items
}

pub(super) fn points(items: &[Item]) -> impl Iterator<Item = Point> {
    items.iter().filter_map(|item| if let Item::Point(point) = item { Some(*point) } else { None })
}

/// The strongly connected components, last first, without the edges to the head.
fn components(program: &Program, points: &[Point], head: Option<Point>) -> Vec<Vec<Point>> {
    let mut graph = DiGraph::<Point, ()>::default();
    let nodes: FxHashMap<Point, NodeIndex> =
        points.iter().map(|&point| (point, graph.add_node(point))).collect();
    for point in points {
        for successor in program.successors(*point).iter().filter(|&&each| Some(each) != head) {
            nodes.get(successor).map(|&target| graph.add_edge(nodes[point], target, ()));
        }
    }
    let members = |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| graph[node]).collect();
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(members).collect()
}
