//! Runs a witness again, for the values with which it fails.

use nucleus_axioms::Options;
use nucleus_check::{Checker, Ending, Failure, Run, Settings};
use nucleus_prove::{Claim, Obligation};
use nucleus_text::Diagnostic;

use crate::loaded::Loaded;
use crate::{explanation, trap};

/// A witness's run need not end, and is followed only this far past its failure.
const STEPS_PAST_FAILURE: u64 = 10_000;

/// The run that refutes an obligation.
pub struct Replay<'a> {
    pub(super) checker: Checker<'a>,
    pub(super) run: Run,
    claim: Claim,
    /// The message for the trap, if that is what the obligation rules out.
    trap: Option<Diagnostic>,
}

impl<'a> Replay<'a> {
    /// None if the obligation has no witness, or if the run is interrupted.
    pub fn new(
        loaded: &'a Loaded,
        mut options: Options,
        obligation: &Obligation,
        is_interrupted: &dyn Fn() -> bool,
    ) -> Option<Replay<'a>> {
        let (witness, claim) = (obligation.witness()?, obligation.claim);
        options.max_steps = Some(witness.step + STEPS_PAST_FAILURE);
        let mut settings = Settings::default();
        settings.keeps_values = true;
        let checker = Checker::new(&loaded.compiled, options, settings);
        let inspect = |run: Result<Run, _>, ending: Ending<'_>| {
            let trap = match claim {
                Claim::NoTrap(kind) => Some(trap::describe(loaded, &options, kind, ending.state)),
                _ => None,
            };
            Some((run.ok()?, trap))
        };
        let (deck, mut watch) = (witness.deck.as_bytes(), |_| !is_interrupted());
        let (run, trap) = checker.run_and_inspect(deck, &mut watch, inspect).ok()??;
        Some(Replay { checker, run, claim, trap })
    }

    /// Labels the obligation's message with the values at the failure.
    pub fn add_values(&self, message: &mut Diagnostic) {
        if let Some(trap) = &self.trap {
            message.notes.insert(0, trap.message.clone());
            message.label = trap.label.clone();
        } else if let Some(failure) = self.failure() {
            message.label = explanation::values(&failure.explanation.values);
        }
    }

    pub(super) fn failure(&self) -> Option<&Failure> {
        let id = self.claim.assertion()?;
        self.run.failures.iter().find(|each| each.assertion == id)
    }
}
