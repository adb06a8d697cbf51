//! Tells from the trace which way an instruction went.

use nucleus_axioms::{Instruction, Point};
use nucleus_compiler::{Formula, Version};
use nucleus_formula::{Code, Number, translate};
use rustc_hash::FxHashMap;

use super::Checker;
use super::builder::Turn;
use super::judge::Judge;
use super::shadow::View;

/// No point has this index.
const ENDED: u32 = u32::MAX - 1;

pub(super) struct Ways<'c> {
    checker: &'c Checker<'c>,
    /// By point.
    kinds: Vec<Kind>,
    tests: FxHashMap<Point, Code<View>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The next point tells.
    Plain,
    /// Any return point is the same way.
    Exit,
    /// An IF whose THEN part has no instruction, so that only its test tells.
    Ambiguous,
}

impl<'c> Ways<'c> {
    pub fn new(checker: &'c Checker<'c>) -> Ways<'c> {
        let (program, mut tests) = (&checker.compiled.program, FxHashMap::default());
        let kind = |point: Point| match program.instruction(point) {
            Instruction::Exit => Kind::Exit,
            Instruction::If { condition, then, otherwise } if then == otherwise => {
                let (test, shape) = (
                    Formula::from_expression(condition, &|_| Version::Current),
                    &checker.shapes[program.procedure_of(point).index()],
                );
                tests.insert(point, translate(checker.compiled, shape, &test, 0));
                Kind::Ambiguous
            }
            _ => Kind::Plain,
        };
        Ways {
            checker,
            kinds: (0..program.instructions.len()).map(Point::new).map(kind).collect(),
            tests,
        }
    }

    /// A number that differs for each way out of the point. `to` is `None` if the run ended.
    #[inline(always)]
    pub fn key(&self, point: Point, to: Option<Point>, judge: &mut Judge<'_>) -> u32 {
        match (self.kinds[point.index()], to) {
            (Kind::Plain, Some(to)) => to.index() as u32,
            (_, None) => ENDED,
            (Kind::Exit, _) => 0,
            (Kind::Ambiguous, _) => self.evaluate(point, judge),
        }
    }

    #[cold]
    fn evaluate(&self, point: Point, judge: &mut Judge<'_>) -> u32 {
        (judge.executor.evaluate(&self.tests[&point], &[], &mut judge.shadow) != Ok(Number::TRUE))
            .into()
    }

    #[cold]
    pub fn turn(&self, point: Point, to: Option<Point>, key: u32) -> Turn {
        let way =
            match (self.kinds[point.index()], self.checker.compiled.program.instruction(point)) {
                (Kind::Ambiguous, _) => key,
                (_, Instruction::If { then, .. }) => (to != Some(*then)).into(),
                // The alternatives lie in order, and the default comes after them.
                (_, Instruction::Case(case)) => {
                    case.alternatives.partition_point(|each| Some(each.target) < to) as u32
                }
                _ => 0,
            };
        Turn { way, to }
    }
}
