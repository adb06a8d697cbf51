//! The first verdict: each assertion and each USE, evaluated whenever its point is reached.

use nucleus_axioms::{Point, ProcedureId};
use nucleus_compiler::{Assertion, AssertionId, Content, Formula};
use nucleus_formula::code::Code;
use nucleus_formula::decreases::{self, Arrival, Ceiling};
use nucleus_formula::{Executor, Explainer, Explanation, MAX_WORK, Number, Undefined, translate};

use crate::context::Context;
use crate::findings::{FailedUse, Failure};
use crate::frame::{Frame, View};
use crate::shadow::Shadow;

/// A formula that has passed a limit gets only this much work from then on, so that a loop around
/// it does not take hours.
const LATER_ALLOWANCE: u64 = MAX_WORK / 10_000;

pub struct AssertionChecker<'c> {
    context: &'c Context<'c>,
    /// By assertion.
    pub assertions: Vec<Watched>,
    /// In the order of [`Assertions::uses`](nucleus_compiler::Assertions::uses).
    pub uses: Vec<Watched>,
    pub failures: Vec<Failure>,
    pub failed_uses: Vec<FailedUse>,
    /// For each pending activation, one for each measure of its procedure.
    measures: Vec<Measured>,
}

/// What is known of one formula.
pub struct Watched {
    /// It is made when the formula is first reached.
    code: Option<Code<View>>,
    pub arrivals: u64,
    /// Its value when the monitor last evaluated it.
    pub value: Result<Number, Undefined>,
    pub has_held: bool,
    pub allowance: u64,
    /// The index of its failure, once it has failed.
    failure: Option<usize>,
}

/// The values that a measure has had in one activation.
#[derive(Clone, Default)]
struct Measured {
    last: Option<Number>,
    on_entry: Option<Number>,
}

/// Where formulas are evaluated.
pub struct Site<'a, 'd> {
    pub procedure: ProcedureId,
    pub executor: &'a mut Executor,
    pub shadow: &'a mut Shadow<'d>,
    /// Gives the path that led here, which is wanted only at a failure.
    pub path: &'a dyn Fn() -> Vec<Point>,
}

impl<'c> AssertionChecker<'c> {
    pub fn new(context: &'c Context<'c>) -> AssertionChecker<'c> {
        let assertions = context.compiled.assertions.all().iter().map(|_| Watched::new()).collect();
        let uses = context.compiled.assertions.uses().iter().map(|_| Watched::new()).collect();
        let (failures, failed_uses, measures) = Default::default();
        AssertionChecker { context, assertions, uses, failures, failed_uses, measures }
    }

    #[inline]
    pub fn begin_activation(&mut self, frame: &Frame) {
        frame.measures.iter().for_each(|_| self.measures.push(Measured::default()));
    }

    #[inline]
    pub fn end_activation(&mut self, frame: &Frame) {
        frame.measures.iter().for_each(|_| drop(self.measures.pop()));
    }

    /// Evaluates an assertion of the running procedure.
    pub fn check(&mut self, assertion: &Assertion, arrival: Arrival, site: &mut Site<'_, '_>) {
        let (context, index) = (self.context, assertion.id.index());
        self.assertions[index].arrivals += 1;
        let (Content::Formula(formula) | Content::Decreases(formula)) = &assertion.content else {
            return;
        };
        self.assertions[index].evaluate(context, formula, site);
        let mut breach = None;
        if decreases::measure(assertion).is_some() {
            breach = self.test_measure(assertion, formula, site.procedure, arrival).err();
            self.assertions[index].has_held =
                self.assertions[index].value.is_ok() && breach.is_none();
        }
        let watched = &mut self.assertions[index];
        if watched.has_held || site.shadow.records.is_blocked {
            return;
        }
        let failure = *watched.failure.get_or_insert(self.failures.len());
        if failure == self.failures.len() {
            let explanation = watched.explain(context, formula, breach, site);
            let (step, path) = (site.shadow.step(), (site.path)());
            self.failures.push(Failure {
                assertion: assertion.id,
                step,
                count: 0,
                path,
                explanation,
            });
        }
        self.failures[failure].count += 1;
    }

    /// Evaluates the instances of lemmas at a point of the running procedure.
    pub fn check_uses(&mut self, point: Point, site: &mut Site<'_, '_>) {
        let all = self.context.compiled.assertions.uses();
        let first = all.partition_point(|each| each.point < point);
        for index in (first..all.len()).take_while(|&index| all[index].point == point) {
            let (watched, instance) = (&mut self.uses[index], &all[index].instance);
            watched.arrivals += 1;
            watched.evaluate(self.context, instance, site);
            if watched.has_held || site.shadow.records.is_blocked {
                continue;
            }
            let failure = *watched.failure.get_or_insert(self.failed_uses.len());
            if failure == self.failed_uses.len() {
                let explanation = watched.explain(self.context, instance, None, site);
                let (step, path) = (site.shadow.step(), (site.path)());
                self.failed_uses.push(FailedUse { index, step, count: 0, path, explanation });
            }
            self.failed_uses[failure].count += 1;
        }
    }

    /// Holds the value that a measure has just had against its ceiling, and remembers it.
    fn test_measure(
        &mut self,
        assertion: &Assertion,
        measure: &Formula,
        procedure: ProcedureId,
        arrival: Arrival,
    ) -> Result<(), Explanation> {
        let measures = |procedure| &self.context.frame(procedure).measures;
        let ordinal =
            |procedure, id: AssertionId| measures(procedure).partition_point(|each| *each < id);
        let base = self.measures.len() - measures(procedure).len();
        let own = base + ordinal(procedure, assertion.id);
        let earlier = self.context.ceiling(assertion, arrival).and_then(|ceiling| {
            let limit = match (ceiling, arrival) {
                (Ceiling::Caller(theirs), Arrival::Call(caller)) => {
                    &self.measures[base - measures(caller).len() + ordinal(caller, theirs)].on_entry
                }
                _ => &self.measures[own].last,
            };
            Some((ceiling, limit.as_ref()?))
        });
        let value = self.assertions[assertion.id.index()].value.as_ref().ok().cloned();
        let verdict =
            value.as_ref().map_or(Ok(()), |value| decreases::test(measure, value, earlier));
        if !matches!(arrival, Arrival::From(_)) {
            self.measures[own].on_entry = value.clone();
        }
        self.measures[own].last = value;
        verdict
    }
}

impl Watched {
    fn new() -> Watched {
        Watched {
            code: None,
            arrivals: 0,
            value: Ok(Number::TRUE),
            has_held: true,
            allowance: MAX_WORK,
            failure: None,
        }
    }

    #[inline]
    fn evaluate(&mut self, context: &Context<'_>, formula: &Formula, site: &mut Site<'_, '_>) {
        let frame = context.frame(site.procedure);
        let code = self.code.get_or_insert_with(|| translate(context.compiled, frame, formula));
        site.executor.allowance = self.allowance;
        self.value = site.executor.evaluate(code, site.shadow);
        self.has_held = matches!(self.value, Ok(Number::Small(1)));
        if let Err(Undefined::Limit(_)) = self.value {
            self.allowance = LATER_ALLOWANCE;
        }
    }

    /// Says why the formula has just failed. A measure with a value has its `breach` already.
    #[cold]
    fn explain(
        &self,
        context: &Context<'_>,
        formula: &Formula,
        breach: Option<Explanation>,
        site: &mut Site<'_, '_>,
    ) -> Explanation {
        let frame = context.frame(site.procedure);
        let explainer = Explainer::new(context.compiled, frame, site.executor, site.shadow);
        let explanation = match breach {
            Some(breach) => explainer.add_values(formula, breach),
            None => explainer.explain(formula, self.value.as_ref().err()),
        };
        // A card that only the explanation asked for must not stop the run.
        site.shadow.records.is_blocked = false;
        explanation
    }
}
