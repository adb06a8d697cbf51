//! Natural loops: the cycles that are entered only at their head.

use nucleus_axioms::{Point, ProcedureId, Program};

use super::search::{Search, Visit};

/// The natural loops of the points that a procedure's entry can reach. Two loops are apart, or
/// one lies within the other.
#[derive(Clone, Debug)]
pub struct Loops {
    /// For each point, the head of the innermost loop around it, not counting one that it heads.
    parents: Vec<Option<Point>>,
    is_head: Vec<bool>,
    /// A loop's points have the positions `first..first + size`, where `first` is its head's.
    positions: Vec<u32>,
    sizes: Vec<u32>,
    is_reachable: Vec<bool>,
    has_several_entries: Vec<bool>,
}

impl Loops {
    pub fn new(program: &Program) -> Loops {
        let (count, graph) = (program.instructions.len(), Graph::new(program));
        let mut loops = Loops {
            parents: vec![None; count],
            is_head: vec![false; count],
            positions: vec![0; count],
            sizes: vec![1; count],
            is_reachable: graph.subtrees.iter().map(|subtree| !subtree.is_empty()).collect(),
            has_several_entries: vec![false; program.procedures.len()],
        };
        let mut gatherer = Gatherer {
            outermost: (0..count).map(Point::new).collect(),
            is_taken: vec![false; count],
        };
        // Inner loops come first, and from then on their heads stand for them.
        for &head in graph.preorder.iter().rev() {
            for &latch in
                graph.predecessors[head.index()].iter().filter(|&&each| graph.is_below(each, head))
            {
                let Some(members) = gatherer.gather(&graph, head, latch) else {
                    loops.has_several_entries[program.procedure_of(head).index()] = true;
                    continue;
                };
                loops.is_head[head.index()] = true;
                for member in members {
                    loops.parents[member.index()] = Some(head);
                    loops.sizes[head.index()] += loops.sizes[member.index()];
                }
            }
        }
        loops.number(&graph.preorder);
        loops
    }

    fn number(&mut self, preorder: &[Point]) {
        let (mut next_outside, mut next_within) = (1, vec![0; self.sizes.len()]);
        for point in preorder.iter().map(|point| point.index()) {
            let next = self.parents[point]
                .map_or(&mut next_outside, |head| &mut next_within[head.index()]);
            self.positions[point] = *next;
            *next += self.sizes[point];
            next_within[point] = self.positions[point] + 1;
        }
    }

    #[inline]
    pub fn is_head(&self, point: Point) -> bool {
        self.is_head[point.index()]
    }

    /// Whether the point is in the loop of this head. A head is in its own loop.
    #[inline]
    pub fn contains(&self, head: Point, point: Point) -> bool {
        let distance = self.positions[point.index()].wrapping_sub(self.positions[head.index()]);
        self.is_head(head) && distance < self.sizes[head.index()]
    }

    /// The head of the innermost loop around a point, not counting one that it heads.
    pub fn around(&self, point: Point) -> Option<Point> {
        self.parents[point.index()]
    }

    /// Whether the entry of its procedure leads to the point.
    pub fn is_reachable(&self, point: Point) -> bool {
        self.is_reachable[point.index()]
    }

    /// Whether the procedure has a cycle that does not pass through the head of a natural loop
    /// that holds it.
    pub fn has_cycle_with_several_entries(&self, procedure: ProcedureId) -> bool {
        self.has_several_entries[procedure.index()]
    }
}

/// The reachable points, as a depth-first search finds them.
struct Graph {
    preorder: Vec<Point>,
    /// For each point, its own place in the preorder and those of its descendants.
    subtrees: Vec<std::ops::Range<usize>>,
    predecessors: Vec<Vec<Point>>,
}

impl Graph {
    fn new(program: &Program) -> Graph {
        let count = program.instructions.len();
        let mut graph = Graph {
            preorder: Vec::new(),
            subtrees: vec![0..0; count],
            predecessors: vec![Vec::new(); count],
        };
        let mut search = Search::new(program);
        for procedure in &program.procedures {
            search.run(
                procedure.entry,
                |_| false,
                |visit| match visit {
                    Visit::Enter(point) => {
                        graph.subtrees[point.index()].start = graph.preorder.len();
                        graph.preorder.push(point);
                        for successor in program.successors(point) {
                            graph.predecessors[successor.index()].push(point);
                        }
                    }
                    Visit::Leave(point) => graph.subtrees[point.index()].end = graph.preorder.len(),
                    Visit::Back { .. } => {}
                },
            );
        }
        graph
    }

    fn is_below(&self, point: Point, ancestor: Point) -> bool {
        self.subtrees[ancestor.index()].contains(&self.subtrees[point.index()].start)
    }
}

struct Gatherer {
    /// A union-find forest whose roots are the outermost heads found so far.
    outermost: Vec<Point>,
    is_taken: Vec<bool>,
}

impl Gatherer {
    /// What the edge from `latch` adds to the head's loop; `None` if it can be reached past the head.
    fn gather(&mut self, graph: &Graph, head: Point, latch: Point) -> Option<Vec<Point>> {
        let (mut members, mut pending) = (Vec::new(), vec![latch]);
        while let Some(point) = pending.pop() {
            let point = self.find(point);
            if !graph.is_below(point, head) {
                members.into_iter().for_each(|member: Point| self.is_taken[member.index()] = false);
                return None;
            }
            if point != head && !std::mem::replace(&mut self.is_taken[point.index()], true) {
                members.push(point);
                pending.extend(&graph.predecessors[point.index()]);
            }
        }
        members.iter().for_each(|member| self.outermost[member.index()] = head);
        Some(members)
    }

    fn find(&mut self, mut point: Point) -> Point {
        while self.outermost[point.index()] != point {
            let above = self.outermost[self.outermost[point.index()].index()];
            self.outermost[point.index()] = above;
            point = above;
        }
        point
    }
}
