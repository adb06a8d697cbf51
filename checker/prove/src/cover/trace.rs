//! A quick run that notes which paths it travels, and how near it comes to the ways not yet taken.

use std::hash::{BuildHasher, Hash};

use nucleus_axioms::{
    Instruction, Options, Outcome, Point, Program, Progress, State, Stepper, Streams,
};
use nucleus_compiler::CutPoints;
use nucleus_compiler::conditions::Path;
use nucleus_vm::{TracingVm, VmError};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::distance::{Machine, distance};

/// What one run did.
pub(super) struct Trace {
    /// `None` if it met a bad card or did not end in time.
    pub end: Option<(Outcome, Point)>,
    pub steps: u64,
    pub cards_read: u64,
    /// How often it travelled each path, by the path's index.
    pub passages: FxHashMap<usize, u64>,
    /// For each way of an IF that is watched, the least distance from taking it.
    pub nearest: FxHashMap<(Point, bool), u64>,
}

pub(super) struct Tracer<'t> {
    program: &'t Program,
    options: Options,
    cut_points: &'t CutPoints,
    /// The index of each path, by a hash of its points and ways.
    indices: FxHashMap<u64, usize>,
    /// For each point, whether its test is measured.
    pub is_watched: Vec<bool>,
}

impl<'t> Tracer<'t> {
    pub fn new(
        program: &'t Program,
        options: Options,
        cut_points: &'t CutPoints,
        paths: &[Path],
    ) -> Result<Tracer<'t>, VmError> {
        TracingVm::new(program, options)?;
        let hash_of = |path: &Path| {
            let edges = path.points.windows(2).zip(&path.ways);
            edges.fold(hash(path.points[0]), |so_far, (edge, &way)| {
                hash((so_far, edge[1], has_one_target(program, edge[0]) && way == 0))
            })
        };
        let indices =
            paths.iter().enumerate().map(|(index, path)| (hash_of(path), index)).collect();
        Ok(Tracer {
            program,
            options,
            cut_points,
            indices,
            is_watched: vec![false; program.instructions.len()],
        })
    }

    pub fn run(&self, deck: &str, most_steps: u64) -> Trace {
        let (passages, nearest) = Default::default();
        let mut trace = Trace { end: None, steps: 0, cards_read: 0, passages, nearest };
        let Ok(mut vm) = TracingVm::new(self.program, self.options) else { return trace };
        let mut files = Streams::new(deck.as_bytes(), std::io::sink(), &self.options);
        let (mut path, mut callers) = (hash(vm.point()), Vec::new());
        while trace.end.is_none() && vm.steps() < most_steps {
            let from = vm.point();
            let is_then = self.measure(&vm, &mut trace);
            match vm.step(&mut files) {
                Ok(Progress::Went { to, .. }) => {
                    path = match self.program.instruction(from) {
                        Instruction::Enter(_) => {
                            callers.push(path);
                            hash(to)
                        }
                        Instruction::Exit => {
                            self.go(callers.pop().unwrap_or(path), to, false, &mut trace)
                        }
                        _ => self.go(path, to, is_then, &mut trace),
                    };
                }
                Ok(Progress::Ended(outcome)) => {
                    if outcome == Outcome::Halt {
                        self.count(path, &mut trace);
                    }
                    trace.end = Some((outcome, from));
                }
                Err(_) => break,
            }
        }
        (trace.steps, trace.cards_read) = (vm.steps(), vm.read_head());
        trace
    }

    /// Notes the distances of a watched test. Says whether the THEN way is next, if only the test can tell.
    fn measure(&self, state: &dyn State, trace: &mut Trace) -> bool {
        let point = state.point();
        let Instruction::If { condition, .. } = self.program.instruction(point) else {
            return false;
        };
        let machine = Machine { program: self.program, state };
        if self.is_watched[point.index()] {
            for wanted in [false, true] {
                let nearest = trace.nearest.entry((point, wanted)).or_insert(u64::MAX);
                *nearest = distance(condition, wanted, &machine).min(*nearest);
            }
        }
        has_one_target(self.program, point) && distance(condition, true, &machine) == 0
    }

    /// The hash of the path once it has gone to this point.
    fn go(&self, path: u64, to: Point, is_then: bool, trace: &mut Trace) -> u64 {
        let longer = hash((path, to, is_then));
        if !self.cut_points.contains(to) {
            return longer;
        }
        self.count(longer, trace);
        hash(to)
    }

    fn count(&self, path: u64, trace: &mut Trace) {
        self.indices.get(&path).inspect(|&&index| *trace.passages.entry(index).or_default() += 1);
    }
}

/// Both ways of an IF lead to one point, if its THEN part has only assertions.
fn has_one_target(program: &Program, point: Point) -> bool {
    matches!(program.instruction(point), Instruction::If { then, otherwise, .. } if then == otherwise)
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}
