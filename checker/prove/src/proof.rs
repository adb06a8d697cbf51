//! The stages of a proof: quick tactics, a few plain decks, slow tactics, and a search for decks.

use std::collections::BTreeSet;

use nucleus_axioms::Point;
use nucleus_smt::logic::{Logic, Term};
use nucleus_smt::search::Refiner;
use nucleus_smt::solver::{Answer, Oracle};
use nucleus_text::Diagnostic;

use super::goals::{Conditions, conditions};
use super::hypotheses::is_evident;
use super::job::Job;
use super::tactics::{Attempt, Prover, converse};
use super::translate::Translator;
use super::witness::{Refutations, meet_assumptions};
use super::{Finding, Obligation, Report, TerminationGap, admission, conclusion};

/// A contradiction shows within a few models, if it shows at all.
const MODELS_OF_AN_ASSERTION: usize = 5;

pub(super) fn prove(job: &Job<'_>) -> Report {
    let (definitions, mut others) = admission::admit(job);
    let mut translator = Translator::new(job.compiled, job.options, definitions.clone());
    let mut conditions = conditions(&mut translator, &job.loops, &job.calls);
    if !job.observer.wants_queries() {
        let Conditions { tasks, facts, .. } = &mut conditions;
        let goals = tasks.iter_mut().flat_map(|task| &mut task.goals);
        for goal in goals.take_while(|_| !job.observer.is_interrupted()) {
            goal.is_evident = is_evident(&translator.logic, facts, goal);
        }
    }
    let (logic, tasks) = (&translator.logic, &conditions.tasks);
    let mut attempts = vec![Attempt::default(); tasks.len()];
    let mut refutations = Refutations::new(job, tasks);

    let due: Vec<usize> = (0..tasks.len())
        .filter(|&index| tasks[index].goals.iter().any(|goal| !goal.is_evident))
        .collect();
    attempt(job, "proving", &translator, &conditions, &due, &mut attempts, |prover, _| {
        prover.begin()
    });
    let seeks_witnesses = job.settings.seeks_witnesses;
    let unrefuted = |refutations: &Refutations<'_>,
                     attempts: &[Attempt],
                     wanted: fn(&Attempt) -> bool|
     -> Vec<usize> {
        due.iter()
            .copied()
            .filter(|&index| wanted(&attempts[index]) && !refutations.has(index))
            .collect()
    };
    let open = unrefuted(&refutations, &attempts, Attempt::is_open);
    if seeks_witnesses && !open.is_empty() {
        refutations.try_plain_decks(&open);
    }
    let hard = unrefuted(&refutations, &attempts, Attempt::has_hope);
    attempt(
        job,
        "trying harder",
        &translator,
        &conditions,
        &hard,
        &mut attempts,
        |prover, so_far| prover.persist(so_far.clone()),
    );
    if seeks_witnesses {
        let open = unrefuted(&refutations, &attempts, Attempt::is_open);
        refutations.search(&definitions, &open);
    }

    let conclude = |(index, (task, attempt)): (usize, (&super::goals::Task, &Attempt))| {
        let mut obligation = Obligation {
            time: attempt.time,
            ..task.obligation(Finding::Proved { assuming: None })
        };
        if let Some((goal, finding)) = attempt.conclusion() {
            let conjunct = &task.goals[goal].conjunct;
            (obligation.span, obligation.inner_span, obligation.finding) =
                (conjunct.span, conjunct.inner_span, finding);
        }
        refutations.apply(index, &mut obligation);
        obligation
    };
    let mut obligations: Vec<_> = tasks.iter().zip(&attempts).enumerate().map(conclude).collect();
    conclusion::trace_doubts(&conditions, &mut obligations);
    others.extend(meet_assumptions(job, &definitions));
    let warnings = impossible_assertions(job, logic, &conditions.alone);
    let gap: Option<TerminationGap> = conclusion::missing_measure(job);
    conclusion::report(job, [obligations, others].concat(), gap, warnings)
}

fn attempt<'a>(
    job: &Job<'a>,
    stage: &'static str,
    Translator { logic, origins, .. }: &Translator<'_>,
    Conditions { tasks, facts, .. }: &Conditions,
    due: &[usize],
    attempts: &mut [Attempt],
    work: impl Fn(&mut Prover<'_, 'a>, &Attempt) -> Attempt + Sync,
) {
    let results = job.map(stage, logic, due, |logic, oracle, &index| {
        work(
            &mut Prover { job, facts, origins, logic, oracle, task: (index, &tasks[index]) },
            &attempts[index],
        )
    });
    due.iter().zip(results).for_each(|(&index, result)| attempts[index] = result);
}

/// Anything follows from these, so that what comes after them is proved for no reason.
fn impossible_assertions(job: &Job<'_>, logic: &Logic, alone: &[(Point, Term)]) -> Vec<Diagnostic> {
    let program = &job.compiled.program;
    let start = program.procedure(program.start).entry;
    let alone = || alone.iter().filter(|&&(point, holds)| point != start && holds != Term::TRUE);
    let due = Vec::from_iter(BTreeSet::from_iter(alone().map(|&(_, holds)| holds)));
    let deadline = job.deadline(1.0);
    let is_impossible = |logic: &mut Logic, oracle: &mut Oracle<'_>, &holds: &Term| {
        let deadline = deadline.within(job.settings.timeout / 20);
        let guide = Refiner::new(logic, &[holds], &[], deadline);
        matches!(converse(guide, oracle, MODELS_OF_AN_ASSERTION, deadline).1, Answer::Impossible)
    };
    let answers = job.map("looking for contradictions", logic, &due, is_impossible);
    let warning = |point: Point| {
        let all = job.compiled.assertions.at(point);
        let message = format!("nothing can meet what is asserted at {}", program.point_name(point));
        Diagnostic::warning("contradiction", all[0].span.to(all[all.len() - 1].span), message)
            .with_note(
                "so it is proved only if no run comes here, and anything after it follows from it",
            )
    };
    let impossible =
        alone().filter(|(_, holds)| due.binary_search(holds).is_ok_and(|at| answers[at]));
    impossible.map(|&(point, _)| warning(point)).collect()
}
