//! Chooses the facts from which a lemma is to be proved.

use nucleus_smt::logic::{Logic, Term};
use rustc_hash::FxHashSet;

use super::matching;
use super::statement::Statement;
use crate::measures;
use crate::translate::Argument;

/// How many sets of hypotheses are tried.
const MOST_INDUCTIONS: usize = 10;

/// The most instances of earlier lemmas that one proof is given. The latest lemmas come first.
const MOST_INSTANCES: usize = 48;

/// For each measure that falls at some step, its induction hypotheses. The likeliest come first.
pub(super) fn inductions(statement: &mut Statement<'_>, claim: Term) -> Vec<Vec<Term>> {
    let targets = matching::targets(statement, &[claim]);
    let steps = matching::steps(statement, &targets);
    let (mut inductions, mut seen) = (Vec::new(), FxHashSet::default());
    for group in groups_of_measures(statement, claim, &targets) {
        let mut ranked = Vec::new();
        for measure in group {
            let falls: Vec<Term> = steps.iter().map(|it| statement.is_lower(measure, it)).collect();
            // The steps are in order of likelihood too.
            let first_sure_step = falls.iter().position(|&each| each == Term::TRUE);
            if falls.iter().any(|&each| each != Term::FALSE) && seen.insert(falls) {
                ranked.push((first_sure_step.unwrap_or(usize::MAX), measure));
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        for (_, measure) in ranked {
            // A step that only may lower the measure is often a poor match, which slows the solver.
            let is_sure = |step: &&Vec<Argument>| statement.is_lower(measure, step) == Term::TRUE;
            let sure: Vec<Vec<Argument>> = steps.iter().filter(is_sure).cloned().collect();
            for steps in [&sure, &steps] {
                let all = steps.iter().map(|arguments| statement.hypothesis(measure, arguments));
                let hypotheses: Vec<Term> = all.filter(|&each| each != Term::TRUE).collect();
                if !hypotheses.is_empty() && !inductions.contains(&hypotheses) {
                    inductions.push(hypotheses);
                }
            }
            if inductions.len() >= MOST_INDUCTIONS {
                return inductions;
            }
        }
    }
    inductions
}

/// Those of the recursions and the ranges, those of the lemma's own tests, and its parameters.
fn groups_of_measures(
    statement: &mut Statement<'_>,
    claim: Term,
    targets: &[Term],
) -> [Vec<Term>; 3] {
    let (numbers, unfolded) = (statement.numbers(), matching::unfoldings(statement, &[claim]));
    let (logic, any) = (&mut statement.translator.logic, |_: &Logic, _| true);
    let of_recursions = measures::from_comparisons(logic, &[&unfolded, targets].concat(), any);
    let of_tests = measures::from_comparisons(logic, &[claim], any);
    let of_parameters = [&numbers[..], &measures::from_parameters(logic, &numbers)].concat();
    [of_recursions, of_tests, of_parameters]
}

/// Instances of the proved lemmas that speak of the claim, or of these hypotheses, and of at most so
/// many other calls, sums and quantifiers.
pub(super) fn earlier_lemmas(
    statement: &mut Statement<'_>,
    claim: Term,
    hypotheses: &[Term],
    most_new_terms: usize,
) -> Vec<Term> {
    let mut targets = matching::targets(statement, &[claim]);
    targets.extend(matching::patterns(&statement.translator.logic, hypotheses));
    let mut instances = Vec::new();
    for lemma in statement.translator.definitions.proved_lemmas.clone().into_iter().rev() {
        if instances.len() < MOST_INSTANCES {
            let uses = matching::uses(statement, lemma, &targets, most_new_terms);
            instances.extend(uses.iter().map(|each| statement.instance(lemma, each)));
        }
    }
    instances
}
