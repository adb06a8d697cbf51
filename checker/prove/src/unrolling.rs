//! `--unroll`: every run within a bound, with no invariant.

use nucleus_axioms::Point;
use nucleus_smt::logic::Term;
use nucleus_smt::solver::Connection;

use crate::assumptions::Assumptions;
use crate::goals::{Limits, Task, Unrolled, claim_of};
use crate::job::Job;
use crate::query::file_name;
use crate::report::{Arrival, Claim, Finding, Obligation, Place, Reason, Report, TerminationGap};
use crate::translate::Translator;
use crate::witness::{DeckAnswer, Refutations, Replayer, find_deck};
use crate::{admission, conclusion, lemmas};

/// Rounds that the deck has no say in cost the solver nothing, so they have a bound of their own.
const CERTAIN_ROUNDS: u32 = 10_000;

/// The most instructions and terms, which take about half a gigabyte.
const SIZE: usize = 2_000_000;

/// The resources for each obligation.
const RESOURCES: u64 = 20_000_000;

pub(crate) fn explore(job: &Job<'_>, rounds: u32) -> Report {
    let (definitions, mut others) = admission::admit(job);
    let mut translator = Translator::new(job.compiled, job.options, definitions);
    others.extend(lemmas::prove(job, &mut translator, |_| {}));
    let assumptions = Assumptions::new(job, &translator);
    let (tasks, is_evident): (Vec<Task>, Vec<bool>) = tasks(translator.clone()).into_iter().unzip();
    let tasks: Vec<&Task> = tasks.iter().collect();
    let replayer = &Replayer::new(job, *job.options, &tasks);
    let mut due: Vec<usize> = (0..tasks.len()).filter(|&number| !is_evident[number]).collect();
    let mut refutations = Refutations::from_plain_decks(replayer, &due);
    due.retain(|&number| !refutations.has(number));

    let limits = Limits { rounds, certain_rounds: CERTAIN_ROUNDS, size: SIZE };
    let unrolled = &Unrolled::new(job, translator, limits);
    let is_whole = job.connect(|connection| has_every_run(job, connection, unrolled));
    let beyond = match (is_whole, unrolled.is_too_large) {
        (true, _) => Finding::Proved { assuming: None },
        (false, true) => Finding::Unknown(Reason::TooLarge),
        (false, false) => Finding::Unknown(Reason::Bounded(rounds)),
    };
    let mut obligations: Vec<Obligation> =
        tasks.iter().map(|task| task.obligation(Finding::Proved { assuming: None })).collect();
    job.for_each(
        "looking for decks",
        &due,
        |connection, &number| ask(replayer, connection, unrolled, (number, tasks[number]), &beyond),
        |&number, (obligation, found)| {
            obligations[number] = obligation;
            refutations.merge(found);
        },
    );
    obligations.iter_mut().enumerate().for_each(|(number, each)| refutations.apply(number, each));
    obligations.append(&mut others);
    if !assumptions.are_vacuous() {
        obligations.iter().chain(&assumptions.obligations).for_each(|each| job.announce(each));
    }
    let gap = (!is_whole).then_some(TerminationGap::Unrolled);
    conclusion::report(job, obligations, assumptions, gap, Vec::new())
}

/// Whether it is proved that no run goes past the bound.
fn has_every_run(job: &Job<'_>, connection: &mut Connection, unrolled: &Unrolled) -> bool {
    let (logic, budget) = (&mut unrolled.logic.clone(), &mut job.budget(RESOURCES));
    let longer =
        find_deck(job, logic, connection, unrolled.goes_further, budget, &mut |_| true, None);
    matches!(longer, DeckAnswer::Impossible)
}

/// Asks for a run within the bound that fails the task. If there is none, the finding is `beyond`.
fn ask(
    replayer: &Replayer<'_>,
    connection: &mut Connection,
    unrolled: &Unrolled,
    (number, task): (usize, &Task),
    beyond: &Finding,
) -> (Obligation, Refutations) {
    let (job, mut budget) = (replayer.job, replayer.job.budget(RESOURCES));
    let name = file_name(number, &job.compiled.program.point_name(task.point), task.claim.kind());
    let (logic, failure) = (&mut unrolled.logic.clone(), unrolled.failure(task));
    let fails = &mut |deck: &str| replayer.fails(deck, task);
    let mut found = Refutations::default();
    let finding = match find_deck(job, logic, connection, failure, &mut budget, fails, Some(&name))
    {
        DeckAnswer::Impossible => beyond.clone(),
        DeckAnswer::Unknown(reason) => Finding::Unknown(reason),
        DeckAnswer::Found(deck) => {
            found = Refutations::from_deck(replayer, &deck);
            Finding::Unknown(Reason::NotReplayed)
        }
    };
    let obligation = Obligation { time: budget.deadline.spent(), ..task.obligation(finding) };
    (obligation.with_cross_check(connection.take_cross_check()), found)
}

/// Each obligation, and whether it holds in any state at all.
fn tasks(mut translator: Translator<'_>) -> Vec<(Task, bool)> {
    let (compiled, mut tasks) = (translator.compiled, Vec::new());
    let anywhere = translator.state(Some(Place::Deck));
    for point in (0..compiled.program.instructions.len()).map(Point::new) {
        let procedure = compiled.program.procedure_of(point);
        let task = |claim, span| Task::new(procedure, claim, point, Arrival::Any, span);
        for assertion in compiled.assertions.at(point).iter().filter(|each| !each.is_prose()) {
            tasks.push((task(claim_of(assertion), assertion.span), false));
        }
        for each in compiled.assertions.uses_at(point) {
            tasks.push((Task::of_use(procedure, each), false));
        }
        for check in translator.step(&mut anywhere.clone(), point).1 {
            tasks.push((task(Claim::NoTrap(check.trap), check.span), check.holds == Term::TRUE));
        }
    }
    tasks
}
