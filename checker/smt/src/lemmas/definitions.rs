//! Functions whose definitions are known to terminate. The last two schemas hold by induction on
//! the recursive calls: each names the deepest call at which something goes wrong.

use super::lemma::{Lemma, require_ground};
use crate::logic::{Function, FunctionId, Interval, Logic, Sort, Term};

/// `f(x) = body(x)`, for the value of a call or for whether it is defined.
pub(crate) fn unfold(logic: &mut Logic, call: Term) -> Option<Lemma> {
    require_ground(logic, &[call])?;
    let (template, arguments) =
        (template(logic, logic.applied(call)?)?, logic.operands(call).to_vec());
    let unfolded = logic.instantiate(template, &arguments);
    Lemma::equation(logic, call, unfolded)
}

/// `¬defined(x)  →  x reaches y ∧ the body at y is undefined even if its own calls are defined`,
/// for new symbols `y`.
pub(crate) fn cause_of_undefined(logic: &mut Logic, call: Term) -> Option<Lemma> {
    let function @ Function::Defined(id) = logic.applied(call)? else { return None };
    let (reached, is_reached) = reached_from(logic, id, call)?;
    let template = template(logic, function)?;
    let template =
        replace_calls(logic, template, |_, each, _| (each == function).then_some(Term::TRUE));
    let is_defined = logic.instantiate(template, &reached);
    let (fails, is_undefined) = (logic.not(call), logic.not(is_defined));
    let is_cause = logic.and(is_reached, is_undefined);
    Lemma::rule(logic, [fails], is_cause)
}

/// `(x reaches y  →  body_f(y) = body_g(y) with f for g)  →  f(x) = g(x)`, for new symbols `y`.
///
/// Here `f` and `g` are one definition with different arrays. So a change to a cell that a call
/// never reads changes nothing. Unless they are total, being defined is compared as well.
pub(crate) fn frame(logic: &mut Logic, call: Term, g: FunctionId) -> Option<Lemma> {
    let Function::Value(f) = logic.applied(call)? else { return None };
    (logic.function(f).definition == logic.function(g).definition).then_some(())?;
    let (reached, is_reached) = reached_from(logic, f, call)?;
    let given = logic.operands(call).to_vec();
    let pairs = [[f, g].map(Function::Value), [f, g].map(Function::Defined)];
    let compared = if logic.function(f).body.as_ref()?.is_total { &pairs[..1] } else { &pairs[..] };
    let (mut bodies_agree, mut calls_agree) = (Term::TRUE, Term::TRUE);
    for &[own, other] in compared {
        let theirs = template(logic, other)?;
        let theirs = replace_calls(logic, theirs, |logic, function, arguments| {
            let [own, _] = pairs.iter().find(|[_, other]| *other == function)?;
            Some(logic.apply(*own, arguments))
        });
        let bodies = [template(logic, own)?, theirs].map(|each| logic.instantiate(each, &reached));
        let calls = [own, other].map(|each| logic.apply(each, &given));
        let [bodies, calls] = [bodies, calls].map(|[left, right]| logic.equal(left, right));
        (bodies_agree, calls_agree) =
            (logic.and(bodies_agree, bodies), logic.and(calls_agree, calls));
    }
    let premise = logic.implies(is_reached, bodies_agree);
    Lemma::rule(logic, [premise], calls_agree)
}

fn template(logic: &Logic, function: Function) -> Option<Term> {
    match function {
        Function::Value(id) => Some(logic.function(id).body.as_ref()?.value),
        Function::Defined(id) => Some(logic.function(id).body.as_ref()?.defined),
        _ => None,
    }
}

/// The template, with what `change` gives for each application that is not ground.
fn replace_calls(
    logic: &mut Logic,
    template: Term,
    change: impl Fn(&mut Logic, Function, &[Term]) -> Option<Term>,
) -> Term {
    let is_open = |logic: &Logic, term| !logic.is_ground(term);
    logic.rewrite(template, is_open, |logic, term, operands| {
        let function = logic.applied(term).filter(|_| is_open(logic, term))?;
        change(logic, function, operands)
    })
}

/// New symbols for the arguments of any call that this one leads to, and what the drift says of
/// them: a parameter that no call moves is the same, and one that moves one way has gone that way.
fn reached_from(logic: &mut Logic, id: FunctionId, call: Term) -> Option<(Vec<Term>, Term)> {
    require_ground(logic, &[call])?;
    let drift = logic.function(id).body.as_ref()?.drift.clone()?;
    let (mut reached, mut known) = (Vec::new(), Vec::new());
    for (argument, drift) in logic.operands(call).to_vec().into_iter().zip(drift) {
        if drift == Interval::new(0, 0) {
            reached.push(argument);
            continue;
        }
        let sort = logic.sort(argument);
        let later = logic.fresh("reached", sort, Interval::ALL);
        if sort == Sort::Integer {
            known.extend(drift.is_at_least(0).then(|| logic.at_most(argument, later)));
            known.extend(drift.is_at_most(0).then(|| logic.at_most(later, argument)));
        }
        reached.push(later);
    }
    Some((reached, logic.conjunction(known)))
}
