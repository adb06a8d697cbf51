//! The stages of a proof. Each failure is told to the observer as soon as it is settled.

use nucleus_smt::logic::Logic;
use nucleus_smt::solver::Connection;

use crate::assumptions::Assumptions;
use crate::attempt::{Attempt, Worker, prepare};
use crate::goals::{Conditions, Task};
use crate::job::Job;
use crate::report::{Finding, Obligation, Report};
use crate::translate::Translator;
use crate::witness::{DeckSearch, Refutations, Replayer};
use crate::{admission, conclusion, contradictions, lemmas};

/// Clearing a solver takes as long as twenty easy queries, so tasks go to it in batches. A batch
/// has tasks of one procedure only, so that no verdict depends on the other procedures.
const SMALLEST_BATCH: usize = 16;

/// Each batch copies the terms of its procedure, so a long procedure gets larger batches.
const MOST_BATCHES: usize = 16;

pub(crate) fn prove(job: &Job<'_>) -> Report {
    let (definitions, mut others) = admission::admit(job);
    let translator = &mut Translator::new(job.compiled, job.options, definitions);
    let assumptions = Assumptions::new(job, translator);
    // If the assumptions are impossible, that is all that the report will say.
    let announce = |each: &Obligation| {
        if !assumptions.are_vacuous() {
            job.announce(each);
        }
    };
    others.iter().chain(&assumptions.obligations).for_each(announce);
    others.extend(lemmas::prove(job, translator, announce));
    let translator = &*translator;
    let procedures: Vec<Conditions> = job
        .procedures()
        .take_while(|_| !job.observer.is_interrupted())
        .map(|id| prepare(job, translator, id, &[]))
        .collect();
    let proof = Proof::new(job, translator, &procedures);
    let mut obligations = if assumptions.are_vacuous() {
        proof.tasks.iter().map(|task| task.obligation(Finding::Vacuous)).collect()
    } else {
        proof.run()
    };
    conclusion::mark_conditional_proofs(&procedures, &mut obligations);
    obligations.append(&mut others);
    let warnings = contradictions::warnings(job, translator.clone());
    conclusion::report(job, obligations, assumptions, conclusion::missing_measure(job), warnings)
}

/// The tasks of all procedures, numbered in order.
struct Proof<'p> {
    job: &'p Job<'p>,
    translator: &'p Translator<'p>,
    tasks: Vec<&'p Task>,
    /// For each task, the conditions of its procedure.
    conditions: Vec<&'p Conditions>,
}

impl<'p> Proof<'p> {
    fn new(job: &'p Job<'p>, translator: &'p Translator<'p>, procedures: &'p [Conditions]) -> Self {
        let (tasks, conditions) = procedures
            .iter()
            .flat_map(|conditions| conditions.tasks.iter().map(move |task| (task, conditions)))
            .unzip();
        Proof { job, translator, tasks, conditions }
    }

    /// The obligation of each task.
    fn run(&self) -> Vec<Obligation> {
        let (job, attempts) = (self.job, self.try_quick_strategies());
        let mut obligations: Vec<Obligation> =
            attempts.iter().zip(&self.tasks).map(|(each, task)| each.obligation(task)).collect();
        let mut open: Vec<usize> =
            (0..attempts.len()).filter(|&number| attempts[number].is_open()).collect();
        if open.is_empty() {
            return obligations;
        }

        let replayer = &Replayer::new(job, *job.options, &self.tasks);
        let mut refutations = Refutations::default();
        if job.settings.seeks_witnesses {
            refutations = Refutations::from_plain_decks(replayer, &open);
        }
        open.retain(|&number| !refutations.has(number));
        refutations.overrule(job, &mut obligations, |_| true);

        // Sure failures come first, since they take the least time.
        open.sort_by_key(|&number| attempts[number].has_hope());
        let search = DeckSearch::new(replayer, self.translator, open.len(), &refutations);
        let mut later = Refutations::default();
        job.for_each(
            "trying harder",
            &open,
            |connection, &number| self.finish(connection, number, &attempts[number], &search),
            |&number, (obligation, found)| {
                later.merge(found);
                obligations[number] = obligation;
                later.apply(number, &mut obligations[number]);
                job.announce(&obligations[number]);
            },
        );
        // A run that fails overrules a proof, which must have assumed something false.
        later
            .overrule(job, &mut obligations, |each| matches!(each.finding, Finding::Proved { .. }));
        obligations
    }

    fn try_quick_strategies(&self) -> Vec<Attempt> {
        let is_due = |&number: &usize| self.tasks[number].goals.iter().any(|it| !it.is_evident);
        let due: Vec<usize> = (0..self.tasks.len()).filter(is_due).collect();
        let batches: Vec<&[usize]> = due
            .chunk_by(|&a, &b| self.tasks[a].procedure == self.tasks[b].procedure)
            .flat_map(|all| all.chunks(all.len().div_ceil(MOST_BATCHES).max(SMALLEST_BATCH)))
            .collect();
        let results = self.job.map("proving", &batches, |connection, batch| {
            let logic = &mut self.conditions[batch[0]].logic.clone();
            let begin = |&number: &usize| self.worker(number, logic, connection).begin();
            batch.iter().map(begin).collect::<Vec<_>>()
        });
        let mut attempts = vec![Attempt::default(); self.tasks.len()];
        for (&number, attempt) in due.iter().zip(results.into_iter().flatten()) {
            attempts[number] = attempt;
        }
        attempts
    }

    /// Tries the slow strategies on a task, and if they fail, asks the solver for a deck.
    fn finish(
        &self,
        connection: &mut Connection,
        number: usize,
        so_far: &Attempt,
        search: &DeckSearch<'_>,
    ) -> (Obligation, Refutations) {
        let logic = &mut self.conditions[number].logic.clone();
        let attempt = self.worker(number, logic, connection).persist(so_far);
        let found = match attempt.is_open() && self.job.settings.seeks_witnesses {
            true => search.refute(connection, self.tasks[number]),
            false => Refutations::default(),
        };
        (attempt.obligation(self.tasks[number]), found)
    }

    fn worker<'w>(
        &'w self,
        number: usize,
        logic: &'w mut Logic,
        connection: &'w mut Connection,
    ) -> Worker<'w> {
        let (conditions, task) = (self.conditions[number], self.tasks[number]);
        let (job, translator) = (self.job, self.translator);
        Worker { job, translator, conditions, logic, connection, task, number, branches: &[] }
    }
}
