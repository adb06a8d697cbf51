//! What the conditions of all paths of a program have in common.

use nucleus_analysis::Calls;
use nucleus_axioms::{Options, Part, Point};

use crate::compiled::Compiled;
use crate::cut_points::CutPoints;

/// Makes the conditions of one program, a path at a time.
#[derive(Clone, Debug)]
pub struct Conditions<'c> {
    pub(super) compiled: &'c Compiled,
    pub(super) options: Options,
    pub(super) style: Style,
    pub(super) cut_points: CutPoints,
    pub(super) calls: Calls,
    pub(super) mentions_step: bool,
    /// For each procedure, whether its paths are left out of the list and the count.
    is_left_out: Vec<bool>,
}

/// Which conditions are made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Style {
    /// Keeps the three rules of 1973 that are false of some runs: the start facts on every path
    /// from point 0 of the START procedure, `X` for `X.0` there, and `:STEP+n` across ENTER.
    pub as_1973: bool,
    /// Adds a `(PRV)` term for each operation that can overflow.
    pub overflow: bool,
}

impl<'c> Conditions<'c> {
    /// The head of a cycle with no assertion counts as a cut point asserting TRUE.
    pub fn new(compiled: &'c Compiled, options: Options, style: Style) -> Conditions<'c> {
        let mentions_step =
            compiled.assertions.all().iter().any(|each| each.mentions.has(Part::Step));
        let (cut_points, calls) = (CutPoints::new(compiled), Calls::new(&compiled.program));
        let is_left_out = vec![false; compiled.program.procedures.len()];
        Conditions { compiled, options, style, cut_points, calls, mentions_step, is_left_out }
    }

    /// Leaves out each procedure of a unit that the program's own procedures never enter, even
    /// through others. No deck could travel its paths, and they are not the user's to test.
    pub fn without_unused_units(mut self) -> Conditions<'c> {
        let (compiled, program) = (self.compiled, &self.compiled.program);
        self.is_left_out =
            program.procedures.iter().map(|each| compiled.unit_of(each.entry).is_some()).collect();
        self.is_left_out[program.start.index()] = false;
        let mut pending: Vec<_> =
            program.procedure_ids().filter(|id| !self.is_left_out[id.index()]).collect();
        while let Some(caller) = pending.pop() {
            for &callee in self.calls.callees(caller) {
                if std::mem::take(&mut self.is_left_out[callee.index()]) {
                    pending.push(callee);
                }
            }
        }
        self
    }

    /// Whether [`without_unused_units`](Self::without_unused_units) has left out this point.
    pub fn leaves_out(&self, point: Point) -> bool {
        self.is_left_out[self.compiled.program.procedure_of(point).index()]
    }

    #[inline]
    pub fn cut_points(&self) -> &CutPoints {
        &self.cut_points
    }

    #[inline]
    pub fn calls(&self) -> &Calls {
        &self.calls
    }
}
