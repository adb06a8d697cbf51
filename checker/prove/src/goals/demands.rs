//! What an assertion asks of a state.

use nucleus_compiler::{Assertion, Content, FormulaKind, Use};
use nucleus_formula::decreases::{self, Ceiling};
use nucleus_smt::logic::Term;

use crate::job::Job;
use crate::report::Claim;
use crate::translate::{Conjunct, Scope, Slot, State, Translator, operate};

/// The assertion holds if all of these do. Prose asks nothing.
///
/// A measure must be below the ceiling, if there is one, and its value is kept in the state.
pub(crate) fn demands(
    translator: &mut Translator<'_>,
    assertion: &Assertion,
    state: &mut State,
    entry: &State,
    ceiling: Option<Term>,
) -> Vec<Conjunct> {
    let scope = Scope::new(state, entry);
    let measure = match &assertion.content {
        Content::Formula(formula) => return translator.conjuncts(formula, &scope),
        Content::Decreases(measure) => translator.meaning(measure, &scope),
        Content::Prose(_) => return Vec::new(),
    };
    state.set(Slot::Measure(assertion.id), measure.value);
    let bounds = decreases::bounds(Term::ZERO, ceiling)
        .map(|(relation, bound)| operate(&mut translator.logic, relation, measure.value, bound));
    let conjunct = |holds| Conjunct { holds, span: assertion.span, inner_span: None };
    std::iter::once(measure.defined).chain(bounds).map(conjunct).collect()
}

/// The value that a DECREASES must be below, when control arrives in this way and in this state.
/// `entry` is the state on entry to the procedure from which control comes.
pub(super) fn ceiling(
    job: &Job<'_>,
    translator: &mut Translator<'_>,
    assertion: &Assertion,
    arrival: decreases::Arrival,
    (state, entry): (&State, &State),
) -> Option<Term> {
    decreases::measure(assertion)?;
    Some(match decreases::ceiling(job.compiled, (&job.loops, &job.calls), assertion, arrival)? {
        Ceiling::LastRound => translator.get(state, Slot::Measure(assertion.id)),
        Ceiling::Caller(id) => {
            let measure = decreases::measure(job.compiled.assertions.get(id))?;
            translator.meaning(measure, &Scope::new(entry, entry)).value
        }
    })
}

/// That the arguments of a USE have values, and what a proof may then assume: its instance of the
/// lemma, if that lemma has been proved.
pub(super) fn instance(
    translator: &mut Translator<'_>,
    each: &Use,
    scope: &Scope<'_>,
) -> [Term; 2] {
    let FormulaKind::Call(lemma, arguments) = &each.instance.kind else {
        return [Term::TRUE; 2];
    };
    let (arguments, are_defined) = translator.arguments(arguments, scope);
    if !translator.definitions.proved_lemmas.contains(lemma) {
        return [are_defined, Term::TRUE];
    }
    let body = &translator.compiled.assertions.definition(*lemma).body;
    [are_defined, translator.holds(body, &scope.calling(arguments))]
}

pub(crate) fn claim_of(assertion: &Assertion) -> Claim {
    match assertion.content {
        Content::Decreases(_) => Claim::Decreases(assertion.id),
        Content::Formula(_) | Content::Prose(_) => Claim::Assertion(assertion.id),
    }
}
