//! Depth-first search over points, with an explicit stack.

use nucleus_axioms::{Point, Program};

pub enum Visit<'s> {
    Enter(Point),
    /// An edge to a point that is still open. The path runs from the root to the edge's source.
    Back {
        path: &'s [Point],
        to: Point,
    },
    Leave(Point),
}

/// Searches from several roots in turn, visiting no point twice.
pub struct Search<'p> {
    program: &'p Program,
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    New,
    Open,
    Done,
}

impl<'p> Search<'p> {
    pub fn new(program: &'p Program) -> Search<'p> {
        Search { program, states: vec![State::New; program.instructions.len()] }
    }

    /// Follows no edge to a point where it `stops`.
    pub fn run(
        &mut self,
        root: Point,
        stops: impl Fn(Point) -> bool,
        mut visit: impl FnMut(Visit<'_>),
    ) {
        let (mut path, mut pending) = (Vec::new(), vec![vec![root].into_iter()]);
        while let Some(successors) = pending.last_mut() {
            let Some(point) = successors.next() else {
                pending.pop();
                if let Some(left) = path.pop() {
                    self.states[Point::index(left)] = State::Done;
                    visit(Visit::Leave(left));
                }
                continue;
            };
            match self.states[point.index()] {
                _ if !path.is_empty() && stops(point) => {}
                State::Open => visit(Visit::Back { path: &path, to: point }),
                State::Done => {}
                State::New => {
                    self.states[point.index()] = State::Open;
                    visit(Visit::Enter(point));
                    path.push(point);
                    pending.push(self.program.successors(point).into_iter());
                }
            }
        }
    }
}
