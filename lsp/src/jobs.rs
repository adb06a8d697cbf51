//! The long work, which a thread of its own does: a proof, or an inference.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_axioms::ProcedureId;
use nucleus_infer::{Inference, infer};
use nucleus_prove::{Obligation, Observer, ProveError, Prover, Report, Verdict, fingerprints};
use nucleus_report::prove::replay::Replay;
use nucleus_report::prove::summary;
use nucleus_text::{Diagnostic, Severity};

use crate::program::Program;
use crate::settings::Settings;

/// Past this many proofs all are forgotten, so that a long session does not grow.
const MOST_REMEMBERED: usize = 100_000;

/// What lasts from one job to the next.
pub struct Worker {
    pub settings: Settings,
    prover: Prover,
    /// The fingerprint of each procedure that has been proved.
    proved: Mutex<HashSet<u64>>,
}

/// What a job tells the server.
pub enum News {
    /// An obligation is not proved, and the proof goes on.
    Finding(Diagnostic),
    Proved(Result<Proof, ProveError>),
    Inferred(Result<Inference, ProveError>),
}

pub struct Proof {
    pub report: Report,
    /// How many procedures were unchanged, and so not proved again.
    pub reused: usize,
}

/// The two ways between a job and the server.
pub struct Link<'a> {
    pub program: &'a Program,
    pub is_cancelled: &'a AtomicBool,
    pub tell: &'a (dyn Fn(News) + Sync),
}

impl Worker {
    pub fn new(settings: Settings) -> Worker {
        let prover = Prover::of(&settings.proof);
        Worker { settings, prover, proved: Mutex::default() }
    }

    pub fn prove(&self, link: &Link) -> Result<Proof, ProveError> {
        let (compiled, options) = (link.program.compiled(), &self.settings.options);
        let fingerprints = fingerprints(link.program.text(), compiled, options);
        let fingerprint = |id: ProcedureId| fingerprints[id.index()];
        let procedures = || compiled.program.procedure_ids();
        let mut proved = self.proved.lock().expect("no job has panicked");

        let mut settings = self.settings.proof.clone();
        settings
            .already_proved
            .extend(procedures().filter(|&id| proved.contains(&fingerprint(id))));
        let report = self.prover.prove(compiled, options, &settings, link)?;

        if proved.len() > MOST_REMEMBERED {
            proved.clear();
        }
        proved.extend(procedures().filter(|&id| report.proves(id)).map(fingerprint));
        Ok(Proof { report, reused: settings.already_proved.len() })
    }

    pub fn infer(&self, link: &Link) -> Result<Inference, ProveError> {
        let Settings { options, inference, .. } = &self.settings;
        let (text, compiled) = (link.program.own_file().text.plain(), link.program.compiled());
        // The proofs that the search tries are not of the user's program, so they are not shown.
        let quiet = Link { tell: &|_| (), ..*link };
        let inference = infer(&self.prover, text, compiled, options, inference, &quiet)?;
        if link.is_interrupted() { Err(ProveError::Interrupted) } else { Ok(inference) }
    }
}

impl Observer for Link<'_> {
    fn is_interrupted(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    fn failure(&self, obligation: &Obligation) {
        if let Some(mut finding) = summary::message(self.program.compiled(), obligation) {
            let (loaded, is_interrupted) = (&self.program.loaded, || self.is_interrupted());
            let options = loaded.compiled.options;
            if let Some(replay) = Replay::new(loaded, options, obligation, &is_interrupted) {
                replay.add_values(&mut finding);
            }
            // Nothing is known to be wrong with the program.
            if obligation.verdict() == Verdict::Unknown {
                finding.severity = Severity::Warning;
            }
            (self.tell)(News::Finding(finding));
        }
    }
}
