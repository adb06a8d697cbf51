//! The assertions at point 0 of the START procedure, which a proof takes as given about the deck.

use nucleus_compiler::{Assertion, AssertionId};
use nucleus_smt::logic::Term;
use nucleus_smt::search::Refiner;
use nucleus_smt::solver::{Answer, Connection};
use nucleus_text::Diagnostic;

use crate::goals::{Task, claim_of, demands};
use crate::job::Job;
use crate::query::refine;
use crate::report::{Arrival, Finding, Obligation};
use crate::translate::Translator;
use crate::witness::{DeckAnswer, Replayer, find_deck, plain_deck_that_meets_the_assumptions};

/// The resources for finding a deck that meets the assumptions.
const DECK_RESOURCES: u64 = 10_000_000;

/// What the initial state implies is mostly plain to see. Anything else is listed, which is safe.
const IMPLICATION_RESOURCES: u64 = 500_000;
const MOST_MODELS: usize = 20;

#[derive(Default)]
pub(crate) struct Assumptions {
    /// Those that the initial state does not imply, and which therefore exclude some decks.
    pub listed: Vec<AssertionId>,
    /// That some deck meets them, since otherwise they prove anything. They stand or fall together.
    pub obligations: Vec<Obligation>,
}

impl Assumptions {
    pub fn new(job: &Job<'_>, translator: &Translator<'_>) -> Assumptions {
        let formulas: Vec<&Assertion> =
            job.compiled.assertions.at(job.start()).iter().filter(|it| !it.is_prose()).collect();
        if formulas.is_empty() || !job.speaks_of(job.start()) {
            return Assumptions::default();
        }
        let mut translator = translator.clone();
        let terms = in_the_initial_state(&mut translator, &formulas);
        job.connect(|connection| {
            let listed = formulas.iter().zip(&terms);
            let listed = listed
                .filter(|&(_, &holds)| !is_implied(job, &mut translator, connection, holds))
                .map(|(assertion, _)| assertion.id)
                .collect();
            let (time, finding) = (job.deadline(), meet(job, &mut translator, connection, &terms));
            let cross_check = connection.take_cross_check();
            let obligation = |each: &&Assertion| {
                let (procedure, claim) = (job.compiled.program.start, claim_of(each));
                let task = Task::new(procedure, claim, each.point, Arrival::Start, each.span);
                let obligation = task.obligation(finding.clone()).with_cross_check(cross_check);
                Obligation { time: time.spent(), ..obligation }
            };
            Assumptions { listed, obligations: formulas.iter().map(obligation).collect() }
        })
    }

    pub fn are_vacuous(&self) -> bool {
        self.obligations.iter().any(|each| each.finding == Finding::Vacuous)
    }

    /// One for each that looks like the invariant of a loop that begins the program.
    pub fn warnings(&self, job: &Job<'_>) -> Vec<Diagnostic> {
        let warning = |&id: &AssertionId| {
            let Assertion { name, span, .. } = job.compiled.assertions.get(id);
            let message = format!("the invariant {name} has become an assumption about the deck");
            Diagnostic::warning("assumed-invariant", *span, message)
                .with_note(
                    "its loop begins the START procedure, so it is taken as given on the way in",
                )
                .with_help("to have it proved instead, put `NOP;` before the loop's assertions")
        };
        self.listed.iter().filter(|_| job.loops.is_head(job.start())).map(warning).collect()
    }
}

/// What each formula says of the deck, when the run begins.
fn in_the_initial_state(translator: &mut Translator<'_>, formulas: &[&Assertion]) -> Vec<Term> {
    let entry = translator.state(None);
    let holds = |assertion: &&Assertion| {
        let conjuncts = demands(translator, assertion, &mut entry.clone(), &entry, None);
        translator.logic.conjunction(conjuncts.iter().map(|each| each.holds))
    };
    let terms = formulas.iter().map(holds).collect();
    translator.finish();
    terms
}

fn is_implied(
    job: &Job<'_>,
    translator: &mut Translator<'_>,
    connection: &mut Connection,
    holds: Term,
) -> bool {
    let (logic, mut budget) = (&mut translator.logic, job.budget(IMPLICATION_RESOURCES));
    let fails = logic.not(holds);
    let refiner = Refiner::new(logic, &[fails], &[], budget.deadline);
    matches!(refine(refiner, connection, MOST_MODELS, &mut budget).answer, Answer::Unsat)
}

/// Looks for a deck on which `check` finds all the assumptions true.
fn meet(
    job: &Job<'_>,
    translator: &mut Translator<'_>,
    connection: &mut Connection,
    terms: &[Term],
) -> Finding {
    let mut options = *job.options;
    options.max_steps = Some(0);
    let replayer = Replayer::new(job, options, &[]);
    if plain_deck_that_meets_the_assumptions(&replayer).is_some() {
        return Finding::Proved { assuming: None };
    }
    let (logic, mut budget) = (&mut translator.logic, job.budget(DECK_RESOURCES));
    let condition = logic.conjunction(terms.iter().copied());
    let meets = &mut |deck: &str| replayer.meets_the_assumptions(deck);
    match find_deck(job, logic, connection, condition, &mut budget, meets, None) {
        DeckAnswer::Found(_) => Finding::Proved { assuming: None },
        DeckAnswer::Impossible => Finding::Vacuous,
        DeckAnswer::Unknown(reason) => Finding::Unknown(reason),
    }
}
