//! Programs with claims and no invariants, and what `prove` says once `infer` has been at them.

mod arrays;
mod contracts;
mod loops;
mod text;

use std::time::Duration;

use nucleus_axioms::Options;
use nucleus_compiler::compile;
use nucleus_infer::{Inference, Settings, infer};
use nucleus_prove::{Claim, Observer, Prover, Report, Solver, Verdict};

/// The result of a search, and its proof.
struct Outcome {
    text: String,
    inference: Inference,
    report: Report,
}

/// A program whose MAIN has this body. GET sets N to a number from -63 to 63.
fn program(declarations: &str, body: &str) -> String {
    format!(
        "{declarations}
INTEGER N; CHARACTER ARRAY CARD[2];
PROCEDURE GET;
  READ CARD; N := INTEGER(CARD[1]);
  IF CARD[2] = '- THEN N := -N; FI;
EXIT;
PROCEDURE MAIN;
  {body}
EXIT;
START MAIN"
    )
}

/// Seeks all that a whole proof needs.
fn inferred(text: &str) -> Outcome {
    search(text, false, Solver::default(), &())
}

/// Seeks what the claims need, and insists that they are then proved.
#[track_caller]
fn claims_proved(text: &str) -> Outcome {
    let outcome = search(text, true, Solver::default(), &());
    let mut claims =
        outcome.report.obligations.iter().filter(|it| !matches!(it.claim, Claim::NoTrap(_)));
    assert!(claims.all(|each| each.verdict() == Verdict::Proved), "{}", outcome.text);
    outcome
}

/// Whatever is found, the instructions and the user's assertions stay, and nothing is assumed.
fn search(
    text: &str,
    is_for_claims_only: bool,
    solver: Solver,
    observer: &dyn Observer,
) -> Outcome {
    let (options, prover, mut settings) =
        (Options::default(), Prover::new(solver), Settings::default());
    // Every search ends by its counts of work long before this, however busy the machine is.
    (settings.budget, settings.is_for_claims_only) =
        (Duration::from_secs(3600), is_for_claims_only);
    let before = compile(text, &options).unwrap();
    let inference = infer(&prover, text, &before, &options, &settings, observer).unwrap();
    let text = inference.apply(text);
    let after = compile(&text, &options).unwrap_or_else(|errors| panic!("{text}\n{errors:?}"));
    assert_eq!(after.sentences(Default::default()), before.sentences(Default::default()));
    assert!(!after.assertions.all().iter().any(|each| each.is_prose()), "{text}");

    let mut settings = nucleus_prove::Settings::default();
    (settings.decks, settings.seeks_witnesses) =
        (inference.decks.clone(), !inference.decks.is_empty());
    settings.effort = Some(0.2);
    let report = prover.prove(&after, &options, &settings, &()).unwrap();
    let start = before.program.procedure(before.program.start).entry;
    assert!(report.assumptions.len() <= before.assertions.at(start).len(), "{text}");
    Outcome { text, inference, report }
}

impl Outcome {
    #[track_caller]
    fn wholly_proved(self) -> Outcome {
        assert!(
            self.report.verdict() == Verdict::Proved && self.report.terminates(),
            "{}",
            self.text
        );
        self
    }

    #[track_caller]
    fn has(self, part: &str) -> Outcome {
        assert!(self.text.contains(part), "{}", self.text);
        self
    }
}
