//! The conditions just as `vcs` prints them: proving them, and validating them against the axioms.
//!
//! [`Prover::prove`] never reads a printed condition. It executes the axioms symbolically, and
//! carries facts over cut points. Here each condition stands alone, with its alteration counters.

mod draft;
mod lacking;
mod lines;
mod proof;
mod report;
#[cfg(test)]
mod tests;
mod validation;

use nucleus_analysis::Ranges;
use nucleus_axioms::Options;
use nucleus_compiler::Compiled;
use nucleus_compiler::conditions::{Conditions, Path, Style};

pub use report::{Flaw, Judgement, Question};

use crate::admission;
use crate::job::Job;
use crate::prover::{ProveError, Prover};
use crate::settings::{Observer, Settings};
use crate::translate::Translator;
use validation::{Effects, Templates};

impl Prover {
    /// Proves each condition from its own lines alone. The result is in the order of the paths.
    pub fn prove_conditions(
        &self,
        compiled: &Compiled,
        options: &Options,
        style: Style,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Vec<Judgement>, ProveError> {
        let conditions = Conditions::new(compiled, *options, style);
        let ranges = Ranges::new(&compiled.program, options);
        self.with_job(compiled, options, settings, observer, |job| {
            let translator = translator(job);
            job.map("proving conditions", &numbered(&conditions), |connection, (index, path)| {
                let mut draft = proof::draft(job, translator.clone(), &conditions, path);
                draft.suggest(lacking::candidates(job, &ranges, path.points[0]));
                draft.judge(job, connection, *index, "prove")
            })
        })
    }

    /// Asks of each condition whether it says, for all states, just what the axioms say of its
    /// path. The terms for overflow are always included.
    pub fn validate_conditions(
        &self,
        compiled: &Compiled,
        options: &Options,
        mut style: Style,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Vec<Judgement>, ProveError> {
        style.overflow = true;
        let conditions = Conditions::new(compiled, *options, style);
        let templates = Templates {
            conditions: &conditions,
            style,
            #[cfg(test)]
            fault: None,
        };
        self.with_job(compiled, options, settings, observer, |job| validate(job, &templates))
    }
}

fn validate(job: &Job<'_>, templates: &Templates<'_>) -> Vec<Judgement> {
    let (translator, effects) = (translator(job), Effects::new(job));
    job.map(
        "validating conditions",
        &numbered(templates.conditions),
        |connection, (index, path)| {
            let draft = validation::draft(job, translator.clone(), templates, &effects, path);
            draft.judge(job, connection, *index, "validate")
        },
    )
}

fn translator<'a>(job: &Job<'a>) -> Translator<'a> {
    Translator::new(job.compiled, job.options, admission::admit(job).0)
}

fn numbered(conditions: &Conditions<'_>) -> Vec<(usize, Path)> {
    conditions.paths().enumerate().collect()
}
