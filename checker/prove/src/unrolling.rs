//! `--unroll`: every run within a bound, with no invariant.

use nucleus_axioms::Point;
use nucleus_smt::logic::Term;

use super::goals::{Bounds, Task, claim_of, unroll};
use super::job::Job;
use super::translate::Translator;
use super::witness::{Found, Refutations, find_deck, meet_assumptions};
use super::{
    Arrival, Claim, Finding, Obligation, Place, Reason, Report, TerminationGap, admission,
    conclusion,
};

/// Rounds that the deck has no say in cost the solver nothing, so they have a bound of their own.
const CERTAIN_ROUNDS: u32 = 10_000;

/// The most instructions and terms.
const SIZE: usize = 2_000_000;

pub(super) fn explore(job: &Job<'_>, rounds: u32) -> Report {
    let (definitions, mut others) = admission::admit(job);
    let mut translator = Translator::new(job.compiled, job.options, definitions.clone());
    let (tasks, is_evident): (Vec<Task>, Vec<bool>) = tasks(&mut translator).into_iter().unzip();
    let mut refutations = Refutations::new(job, &tasks);
    let mut due: Vec<usize> = (0..tasks.len()).filter(|&index| !is_evident[index]).collect();
    refutations.try_plain_decks(&due);
    due.retain(|&index| !refutations.has(index));
    let unrolled = unroll(
        &mut translator,
        job,
        Bounds { rounds, certain_rounds: CERTAIN_ROUNDS, size: SIZE },
        job.deadline(1.0),
    );
    let answers = refutations.ask_for(&translator.logic, &unrolled, &due, || job.deadline(1.0));

    let further = find_deck(
        &mut translator.logic,
        &mut job.oracle(),
        unrolled.goes_further,
        job,
        job.deadline(1.0),
        &mut |_| true,
        None,
    );
    let is_whole = matches!(further, Found::None);
    let proved = Finding::Proved { assuming: None };
    let mut obligations: Vec<Obligation> =
        tasks.iter().map(|task| task.obligation(proved.clone())).collect();
    for (&index, (found, time)) in due.iter().zip(answers) {
        obligations[index].time = time;
        obligations[index].finding = match found {
            Found::None if is_whole => continue,
            Found::None if unrolled.is_too_large => Finding::Unknown(Reason::TooLarge),
            Found::None => Finding::Unknown(Reason::Bounded(rounds)),
            Found::Deck(_) => Finding::Unknown(Reason::NotReplayed),
            Found::Open(reason) => Finding::Unknown(reason),
        };
    }
    obligations.iter_mut().enumerate().for_each(|(index, each)| refutations.apply(index, each));
    others.extend(meet_assumptions(job, &definitions));
    let gap = (!is_whole).then_some(TerminationGap::Unrolled);
    conclusion::report(job, [obligations, others].concat(), gap, Vec::new())
}

/// Each obligation, and whether it holds in any state at all.
fn tasks(translator: &mut Translator<'_>) -> Vec<(Task, bool)> {
    let (compiled, mut tasks) = (translator.compiled, Vec::new());
    let anywhere = translator.state(Some(Place::Deck));
    for point in (0..compiled.program.instructions.len()).map(Point::new) {
        for assertion in compiled.assertions.at(point).iter().filter(|each| !each.is_prose()) {
            tasks
                .push((Task::new(claim_of(assertion), point, Arrival::Any, assertion.span), false));
        }
        for check in translator.step(&mut anywhere.clone(), point).1 {
            let task = Task::new(Claim::NoTrap(check.trap), point, Arrival::Any, check.span);
            tasks.push((task, check.holds == Term::TRUE));
        }
    }
    tasks
}
