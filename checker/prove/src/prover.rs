//! The ways into the crate.

use std::io;
use std::sync::Arc;

use nucleus_axioms::Options;
use nucleus_compiler::{Compiled, Content, CutPoints, Errors};
use nucleus_smt::solver::Solver;
use nucleus_text::Diagnostic;

use crate::job::Job;
use crate::pool::Pool;
use crate::report::Report;
use crate::settings::{Observer, Settings};
use crate::translate::{MAX_FOLD_DEPTH, fold_depth};
use crate::{proof, unrolling};

/// Decides each obligation of a program, as far as the solver can.
#[cfg(not(target_family = "wasm"))]
pub fn prove(
    compiled: &Compiled,
    options: &Options,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Report, ProveError> {
    Prover::of(settings).prove(compiled, options, settings, observer)
}

/// Proves one program after another with any solver, which it keeps running in between.
pub struct Prover {
    pub(crate) pool: Pool,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// A loop has no invariant, or a formula is past a limit.
    #[error("the program has errors")]
    Program(Errors),
    #[error("the traps of a limit on steps, and of unset cells, are not proved absent")]
    UnprovedTrap,
    #[error("cannot start the solver: {0}")]
    NoSolver(io::Error),
    #[error("cannot start the solver that cross-checks: {0}")]
    NoSecondSolver(io::Error),
    #[error(transparent)]
    Machine(nucleus_vm::VmError),
    #[error("interrupted")]
    Interrupted,
}

impl Prover {
    pub fn new(solver: impl Solver + 'static) -> Prover {
        Prover { pool: Pool::new(Arc::new(solver), None) }
    }

    /// With the solvers that the settings name.
    #[cfg(not(target_family = "wasm"))]
    pub fn of(settings: &Settings) -> Prover {
        let mut prover = Prover::new(settings.solver.clone());
        if let Some(second) = &settings.cross_check {
            prover = prover.with_cross_check(second.clone());
        }
        prover
    }

    /// Each query that the first solver finds unsatisfiable is put to this one too.
    pub fn with_cross_check(self, second: impl Solver + 'static) -> Prover {
        Prover { pool: Pool::new(self.pool.solver, Some(Arc::new(second))) }
    }

    /// Decides each obligation of a program, as far as the solver can.
    pub fn prove(
        &self,
        compiled: &Compiled,
        options: &Options,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Report, ProveError> {
        if settings.unroll.is_none() {
            CutPoints::new(compiled).require_invariants(compiled).map_err(ProveError::Program)?;
        }
        self.with_job(compiled, options, settings, observer, |job| match settings.unroll {
            Some(rounds) => unrolling::explore(job, rounds),
            None => proof::prove(job),
        })
    }

    /// Does some work on a program that is within the prover's limits, once the solvers have started.
    pub(crate) fn with_job<R>(
        &self,
        compiled: &Compiled,
        options: &Options,
        settings: &Settings,
        observer: &dyn Observer,
        work: impl FnOnce(&Job<'_>) -> R,
    ) -> Result<R, ProveError> {
        Prover::accept(compiled, options)?;
        let is_interrupted = || observer.is_interrupted();
        let job = Job::new(compiled, options, settings, observer, &is_interrupted, &self.pool);
        job.connect(|connection| {
            connection.open().map_err(ProveError::NoSolver)?;
            connection.open_second().map_err(ProveError::NoSecondSolver)
        })?;
        let result = work(&job);
        if observer.is_interrupted() { Err(ProveError::Interrupted) } else { Ok(result) }
    }

    /// The solver that it starts.
    pub fn solver(&self) -> Arc<dyn Solver> {
        self.pool.solver.clone()
    }

    /// Refuses what no proof can take.
    pub(crate) fn accept(compiled: &Compiled, options: &Options) -> Result<(), ProveError> {
        if options.max_steps.is_some() || options.trap_unset {
            return Err(ProveError::UnprovedTrap);
        }
        limit_folds(compiled).map_err(ProveError::Program)
    }
}

fn limit_folds(compiled: &Compiled) -> Result<(), Errors> {
    let asserted = compiled.assertions.all().iter().filter_map(|each| match &each.content {
        Content::Formula(formula) | Content::Decreases(formula) => Some(formula),
        Content::Prose(_) => None,
    });
    let formulas = asserted
        .chain(compiled.assertions.definitions().iter().map(|each| &each.body))
        .chain(compiled.assertions.uses().iter().map(|each| &each.instance));
    let message = format!("`prove` takes ALL, SOME, COUNT and SUM at most {MAX_FOLD_DEPTH} deep");
    let too_deep = formulas.filter(|each| fold_depth(each) > MAX_FOLD_DEPTH);
    let errors: Vec<_> =
        too_deep.map(|each| Diagnostic::error("out-of-range", each.span, &message)).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors.into()) }
}
