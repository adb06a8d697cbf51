//! The first verdict: each assertion, evaluated whenever its point is reached.

use nucleus_axioms::{Part, Point, ProcedureId};
use nucleus_compiler::{Assertion, AssertionId, Content, Loops};
use nucleus_formula::{Code, Executor, Inquiry, MAX_WORK, Number, Undefined, translate};

use super::shadow::{Shadow, View};
use super::{Checker, Failure};

/// An assertion that has passed a limit gets this share of the work from then on, so that a loop
/// around it does not take hours.
const LATER_SHARE: u64 = 10_000;

pub(super) struct Monitor<'c> {
    checker: &'c Checker<'c>,
    loops: Option<Loops>,
    /// By assertion.
    pub watched: Vec<Watched>,
    pub failures: Vec<Failure>,
    /// For each activation, two for each of its DECREASES: its last value, and that on entry.
    measures: Vec<Option<Number>>,
}

pub(super) struct Watched {
    code: Option<Code<View>>,
    pub arrivals: u64,
    /// Its value when its point was last reached.
    pub value: Result<Number, Undefined>,
    pub has_held: bool,
    pub allowance: u64,
    failure: Option<usize>,
}

/// How control came to a point.
#[derive(Clone, Copy)]
pub(super) enum Arrival {
    /// A new activation, with the procedure that entered it.
    Entry(Option<ProcedureId>),
    From(Point),
}

impl<'c> Monitor<'c> {
    pub fn new(checker: &'c Checker<'c>) -> Monitor<'c> {
        let has_measures = checker.shapes.iter().any(|shape| !shape.measures.is_empty());
        let watch = |_| Watched {
            code: None,
            arrivals: 0,
            value: Ok(Number::TRUE),
            has_held: true,
            allowance: MAX_WORK,
            failure: None,
        };
        Monitor {
            checker,
            loops: has_measures.then(|| Loops::new(&checker.compiled.program)),
            watched: checker.compiled.assertions.all().iter().map(watch).collect(),
            failures: Vec::new(),
            measures: Vec::new(),
        }
    }

    pub fn begin_activation(&mut self, procedure: ProcedureId) {
        self.measures.resize(self.measures.len() + self.measure_slots(procedure), None);
    }

    pub fn end_activation(&mut self, procedure: ProcedureId) {
        self.measures.truncate(self.measures.len() - self.measure_slots(procedure));
    }

    /// Evaluates an assertion of the running procedure. `path` gives the way there, if it fails.
    pub fn evaluate(
        &mut self,
        assertion: &Assertion,
        (procedure, arrival): (ProcedureId, Arrival),
        (executor, shadow): (&mut Executor, &mut Shadow<'_>),
        path: impl FnOnce() -> Vec<Point>,
    ) {
        let (compiled, shape) = (self.checker.compiled, &self.checker.shapes[procedure.index()]);
        let watched = &mut self.watched[assertion.id.index()];
        watched.arrivals += 1;
        let (Content::Formula(formula) | Content::Decreases(formula)) = &assertion.content else {
            return;
        };
        executor.allowance = watched.allowance;
        let value = executor.evaluate(
            watched.code.get_or_insert_with(|| translate(compiled, shape, formula, 0)),
            &[],
            shadow,
        );
        let is_measure = matches!(assertion.content, Content::Decreases(_));
        let excess = if is_measure {
            self.compare_measure(assertion, procedure, arrival, value.clone().ok())
        } else {
            None
        };

        let watched = &mut self.watched[assertion.id.index()];
        watched.has_held =
            if is_measure { value.is_ok() && excess.is_none() } else { value == Ok(Number::TRUE) };
        watched.value = value;
        if watched.has_held || shadow.records.is_blocked {
            return;
        }
        if let Err(Undefined::Limit(_)) = watched.value {
            watched.allowance = MAX_WORK / LATER_SHARE;
        }
        let index = *watched.failure.get_or_insert(self.failures.len());
        if index == self.failures.len() {
            let step = shadow.get(Part::Step) as u64;
            let inquiry = Inquiry::new(compiled, shape, executor, shadow);
            let explanation = match excess {
                Some(excess) => inquiry.explain_measure(formula, excess.describe()),
                None => inquiry.explain(formula, watched.value.as_ref().err()),
            };
            // The verdict did not need whatever only the explanation asked for.
            shadow.records.is_blocked = false;
            self.failures.push(Failure {
                assertion: assertion.id,
                step,
                count: 0,
                path: path(),
                explanation,
            });
        }
        self.failures[index].count += 1;
    }

    /// Notes the value of a DECREASES, and says what is wrong with it.
    fn compare_measure(
        &mut self,
        assertion: &Assertion,
        procedure: ProcedureId,
        arrival: Arrival,
        value: Option<Number>,
    ) -> Option<Excess> {
        let base = self.measures.len() - self.measure_slots(procedure);
        let index =
            self.checker.shapes[procedure.index()].measures.binary_search(&assertion.id).ok()?;
        let last = std::mem::replace(&mut self.measures[base + 2 * index], value.clone());
        let (limit, whose) = match arrival {
            Arrival::From(point) => (
                last.filter(|_| {
                    self.loops.as_ref().is_some_and(|loops| loops.contains(assertion.point, point))
                }),
                "the last time round",
            ),
            Arrival::Entry(caller) => {
                self.measures[base + 2 * index + 1] = value.clone();
                (
                    caller.and_then(|caller| self.callers_measure(caller, procedure, base, index)),
                    "on entry to the caller",
                )
            }
        };
        let value = value?;
        if value < Number::Small(0) {
            return Some(Excess::Negative(value));
        }
        limit.filter(|limit| value >= *limit).map(|limit| Excess::NotLower { value, limit, whose })
    }

    /// That of the same ordinal at the caller's point 0, or else its first.
    fn callers_measure(
        &self,
        caller: ProcedureId,
        callee: ProcedureId,
        callee_base: usize,
        ordinal: usize,
    ) -> Option<Number> {
        let (compiled, measures) =
            (self.checker.compiled, &self.checker.shapes[caller.index()].measures);
        let is_on_entry = |id: &AssertionId| {
            compiled.assertions.get(*id).point == compiled.program.procedure(caller).entry
        };
        let index =
            [ordinal, 0].into_iter().find(|&index| measures.get(index).is_some_and(is_on_entry))?;
        let value = &self.measures[callee_base - self.measure_slots(caller) + 2 * index + 1];
        value.clone().filter(|_| self.checker.conditions.calls().are_in_one_group(caller, callee))
    }

    fn measure_slots(&self, procedure: ProcedureId) -> usize {
        2 * self.checker.shapes[procedure.index()].measures.len()
    }
}

/// What is wrong with the value of a measure.
enum Excess {
    Negative(Number),
    NotLower { value: Number, limit: Number, whose: &'static str },
}

impl Excess {
    fn describe(&self) -> String {
        match self {
            Excess::Negative(value) => format!("the measure is {value}, which is below 0"),
            Excess::NotLower { value, limit, whose } => {
                format!("the measure is {value}, and was {limit} {whose}")
            }
        }
    }
}
