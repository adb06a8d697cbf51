//! Chooses the arguments at which a proof takes an earlier lemma, or its induction hypothesis.
//!
//! The calls, sums and quantifiers of a lemma are its patterns. If the goal has `POW(S, 2 * N)`,
//! then the pattern `POW(B, E + 1)` suggests `B = S` and `E = 2 * N - 1`. Any arguments would be
//! sound, so a poor choice only proves less.

use std::collections::BTreeSet;

use nucleus_compiler::DefinitionId;
use nucleus_smt::logic::{Function, Kind, Logic, Sort, Term};
use num_traits::One;

use super::statement::Statement;
use crate::measures;
use crate::translate::Argument;

/// The most ways of giving a lemma its arrays, and then its other arguments, that are looked at.
const MOST_ARRAY_CHOICES: usize = 16;
const MOST_BINDINGS: usize = 120;

/// How many instances of one lemma are kept. They are those that bring the fewest new terms.
const MOST_INSTANCES: usize = 12;

/// An instance with more new terms than this is about something else.
pub(super) const MOST_NEW_TERMS: usize = 3;

/// A value for some of a lemma's parameters.
type Binding = Vec<Option<Term>>;

/// The terms that patterns are matched with: those of the formulas, and those of one unfolding of
/// each call in them.
pub(super) fn targets(statement: &mut Statement<'_>, formulas: &[Term]) -> Vec<Term> {
    let unfolded = unfoldings(statement, formulas);
    patterns(&statement.translator.logic, &[formulas, &unfolded].concat())
}

/// The body of each call in the formulas, at the call's arguments.
pub(super) fn unfoldings(statement: &mut Statement<'_>, formulas: &[Term]) -> Vec<Term> {
    statement.translator.finish();
    let (logic, mut bodies) = (&mut statement.translator.logic, Vec::new());
    for term in patterns(logic, formulas) {
        if let Kind::Apply(Function::Value(id)) = *logic.kind(term)
            && let Some(body) = logic.function(id).body.as_ref().map(|body| body.value)
            && logic.is_ground(term)
        {
            let arguments = logic.operands(term).to_vec();
            bodies.push(logic.instantiate(body, &arguments));
        }
    }
    bodies
}

/// Arguments for the induction hypothesis: those of the recursive calls, and each number one lower
/// or one higher.
pub(super) fn steps(statement: &mut Statement<'_>, targets: &[Term]) -> Vec<Vec<Argument>> {
    let own = statement.arguments.clone();
    let bindings = bindings(statement, statement.id, &own, targets);
    let mut steps: Vec<Vec<Argument>> = bindings.iter().map(|it| complete(it, &own)).collect();
    // The unfolded calls are among the targets, but so are the lemma's own, which lead nowhere.
    steps.retain(|step| !is_rearrangement(step, &own));
    steps = likeliest(statement, statement.id, steps, targets, MOST_NEW_TERMS);
    for number in statement.numbers() {
        for change in [-1, 1] {
            let value = statement.translator.logic.offset(number, change);
            let changed = |&each: &Argument| {
                if each.value == number { Argument::simple(value) } else { each }
            };
            steps.push(own.iter().map(changed).collect());
        }
    }
    let mut seen = rustc_hash::FxHashSet::from_iter([own]);
    steps.retain(|each| seen.insert(each.clone()));
    steps
}

/// Whether the step only moves the lemma's own arguments about.
fn is_rearrangement(step: &[Argument], own: &[Argument]) -> bool {
    step.iter().all(|each| own.contains(each))
}

/// Arguments at which an earlier lemma speaks of the targets.
pub(super) fn uses(
    statement: &mut Statement<'_>,
    lemma: DefinitionId,
    targets: &[Term],
    most_new_terms: usize,
) -> Vec<Vec<Argument>> {
    let mut found = Vec::new();
    for arrays in array_choices(statement, lemma) {
        for binding in bindings(statement, lemma, &arrays, targets) {
            found.extend(fill_from_own(statement, lemma, &binding, &arrays));
        }
    }
    found.truncate(MOST_BINDINGS);
    likeliest(statement, lemma, found, targets, most_new_terms)
}

/// Each way to give the lemma the statement's own arrays. Its other parameters get new unknowns.
fn array_choices(statement: &mut Statement<'_>, lemma: DefinitionId) -> Vec<Vec<Argument>> {
    let mut choices = vec![statement.translator.any_arguments(lemma)];
    let types = &statement.definition(lemma).parameter_types;
    for position in (0..types.len()).filter(|&position| types[position].is_array) {
        choices =
            vary(choices, position, &own_like(statement, lemma, position), MOST_ARRAY_CHOICES);
    }
    choices
}

/// Each way to give the statement's own arguments to the parameters that no pattern has bound.
fn fill_from_own(
    statement: &Statement<'_>,
    lemma: DefinitionId,
    binding: &Binding,
    arrays: &[Argument],
) -> Vec<Vec<Argument>> {
    let mut choices = vec![complete(binding, arrays)];
    for position in
        (0..arrays.len()).filter(|&at| binding[at].is_none() && arrays[at].bound.is_none())
    {
        choices = vary(choices, position, &own_like(statement, lemma, position), MOST_INSTANCES);
    }
    choices
}

/// The statement's arguments that have the type of one of the lemma's parameters.
fn own_like(statement: &Statement<'_>, lemma: DefinitionId, position: usize) -> Vec<Argument> {
    let wanted = statement.definition(lemma).parameter_types[position];
    let own = statement.arguments.iter().zip(&statement.definition(statement.id).parameter_types);
    own.filter(|&(_, &ty)| ty == wanted).map(|(&argument, _)| argument).collect()
}

/// Each of the choices, with each of the options at this position.
fn vary(
    choices: Vec<Vec<Argument>>,
    position: usize,
    options: &[Argument],
    most: usize,
) -> Vec<Vec<Argument>> {
    let with = |choice: &[Argument], option| {
        [&choice[..position], &[option], &choice[position + 1..]].concat()
    };
    let all = choices.iter().flat_map(|choice| options.iter().map(|&option| with(choice, option)));
    all.take(most).collect()
}

fn complete(binding: &Binding, defaults: &[Argument]) -> Vec<Argument> {
    let pairs = binding.iter().zip(defaults);
    pairs.map(|(value, &default)| value.map_or(default, Argument::simple)).collect()
}

/// What matching the lemma's patterns with the targets binds, with the arrays of `arrays`. A
/// binding is extended by one match after another, for as long as that binds more.
fn bindings(
    statement: &mut Statement<'_>,
    lemma: DefinitionId,
    arrays: &[Argument],
    targets: &[Term],
) -> Vec<Binding> {
    let unknowns = statement.translator.any_arguments(lemma).into_iter().zip(arrays);
    let arguments: Vec<Argument> =
        unknowns.map(|(new, &given)| if given.bound.is_some() { given } else { new }).collect();
    let holds = statement.instance(lemma, &arguments);
    let logic = &mut statement.translator.logic;
    let variables: Vec<Term> = arguments.iter().map(|each| each.value).collect();
    let pairs: Vec<(Term, Term)> = (patterns(logic, &[holds]).into_iter())
        .flat_map(|pattern| targets.iter().map(move |&target| (pattern, target)))
        .filter(|&(pattern, target)| logic.kind(pattern) == logic.kind(target))
        .collect();
    let (mut all, mut seen) = (vec![vec![None; variables.len()]], BTreeSet::new());
    let mut next = 0;
    while next < all.len() && all.len() < MOST_BINDINGS {
        for &(pattern, target) in &pairs {
            let mut binding = all[next].clone();
            bind(logic, &variables, &mut binding, pattern, target);
            if binding != all[next] && seen.insert(binding.clone()) {
                all.push(binding);
            }
        }
        next += 1;
    }
    // The fullest bindings leave the least to guess.
    all.sort_by_key(|binding| binding.iter().filter(|value| value.is_none()).count());
    all.pop();
    all
}

/// Binds what it can, so as to make the pattern equal to the target.
fn bind(logic: &mut Logic, variables: &[Term], binding: &mut Binding, pattern: Term, target: Term) {
    let unbound = |binding: &Binding, term| {
        variables.iter().position(|&each| each == term).filter(|&at| binding[at].is_none())
    };
    let operands = logic.operands(pattern).to_vec();
    match logic.kind(pattern).clone() {
        Kind::Symbol(_) if logic.is_ground(target) && logic.sort(pattern) == logic.sort(target) => {
            if let Some(position) = unbound(binding, pattern) {
                binding[position] = Some(target);
            }
        }
        Kind::Linear(factors, _)
            if logic.is_ground(target) && logic.sort(target) == Sort::Integer =>
        {
            let mut open =
                operands.iter().zip(factors).filter(|(it, _)| unbound(binding, **it).is_some());
            let (Some((&variable, factor)), None) = (open.next(), open.next()) else { return };
            // `factor * variable + rest = target`, where `rest` is the pattern with 0 for the variable.
            let value = |(&own, value): (&Term, &Option<Term>)| {
                if own == variable { Term::ZERO } else { value.unwrap_or(own) }
            };
            let values: Vec<Term> = variables.iter().zip(binding.iter()).map(value).collect();
            let rest = measures::at(logic, pattern, variables, &values);
            let mut solution = logic.subtract(target, rest);
            if !factor.is_one() {
                let factor = logic.integer(factor);
                solution = logic.quotient(solution, factor);
            }
            if logic.is_ground(solution) {
                bind(logic, variables, binding, variable, solution);
            }
        }
        kind @ (Kind::Apply(_) | Kind::Forall(_)) if kind == *logic.kind(target) => {
            // A quantifier is matched by its range alone.
            let count = if let Kind::Forall(_) = kind { 2 } else { operands.len() };
            let mut pairs: Vec<_> =
                operands.into_iter().zip(logic.operands(target).to_vec()).take(count).collect();
            // A bare variable is bound first, so that a sum has fewer that are not.
            pairs.sort_by_key(|&(pattern, _)| logic.symbol(pattern).is_none());
            for (pattern, target) in pairs {
                bind(logic, variables, binding, pattern, target);
            }
        }
        _ => {}
    }
}

/// The candidates whose instances bring the fewest terms that are not targets.
fn likeliest(
    statement: &mut Statement<'_>,
    lemma: DefinitionId,
    candidates: Vec<Vec<Argument>>,
    targets: &[Term],
    most_new_terms: usize,
) -> Vec<Vec<Argument>> {
    let (mut ranked, mut seen) = (Vec::new(), BTreeSet::from([Term::TRUE]));
    for arguments in candidates {
        let holds = statement.instance(lemma, &arguments);
        let logic = &statement.translator.logic;
        let is_new = |each: &Term| !targets.contains(each) && !is_arithmetic(logic, *each);
        let new_terms = patterns(logic, &[holds]).into_iter().filter(is_new).count();
        if new_terms <= most_new_terms && seen.insert(holds) {
            ranked.push((new_terms, arguments));
        }
    }
    ranked.sort_by_key(|&(new_terms, _)| new_terms);
    ranked.into_iter().take(MOST_INSTANCES).map(|(_, arguments)| arguments).collect()
}

/// The calls, sums and quantifiers within the formulas, and their products and divisions.
pub(super) fn patterns(logic: &Logic, formulas: &[Term]) -> Vec<Term> {
    let all = logic.subterms(formulas, |_| true);
    let is_pattern = |&term: &Term| match logic.kind(term) {
        Kind::Apply(Function::Value(_) | Function::Sum(_)) | Kind::Forall(_) => true,
        _ => is_arithmetic(logic, term),
    };
    all.into_iter().filter(is_pattern).collect()
}

fn is_arithmetic(logic: &Logic, term: Term) -> bool {
    use Function::{Multiply, Quotient, Remainder};
    matches!(logic.kind(term), Kind::Apply(Multiply | Quotient | Remainder))
}
