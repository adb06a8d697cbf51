//! What the caller may choose, and what it is told on the way.

use std::num::NonZeroUsize;
use std::time::Duration;

use nucleus_axioms::ProcedureId;
use nucleus_smt::solver::Executable;

use crate::report::Obligation;

/// About ten times what the usual budget takes, so that even a busy machine spends it in time.
const USUAL_TIMEOUT: Duration = Duration::from_secs(60);

/// Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// A [`Prover`](crate::Prover) has its own solvers, and ignores this and the next.
    pub solver: Executable,
    /// A second solver, which is asked again each query that the first finds unsatisfiable.
    pub cross_check: Option<Executable>,
    /// Multiplies every budget. Budgets are counts of work, so they give the same verdicts however
    /// busy the machine is. `None` means 1, or the minutes of the time-out if those are more.
    pub effort: Option<f64>,
    /// The backstop: the most time for each obligation, and as much again to seek its witness.
    pub timeout: Duration,
    /// How many solvers run at once. With one job, the prover starts no thread of its own.
    pub jobs: NonZeroUsize,
    /// Uses no invariant, but follows every run that goes round no loop more often than this.
    pub unroll: Option<u32>,
    /// Decks to try as witnesses, before any other.
    pub decks: Vec<String>,
    /// Without the search for decks, a proof that fails ends sooner, and nothing is refuted.
    /// [`unroll`](Self::unroll) is that search, and ignores this.
    pub seeks_witnesses: bool,
    /// The report speaks only of these procedures, and takes the contracts of the others on trust.
    /// `None` means all of them. Unrolling ignores this and the next.
    pub procedures: Option<Vec<ProcedureId>>,
    /// The obligations of these procedures are reported as proved, with no query. The caller
    /// vouches for them, as by their [`fingerprints`](crate::fingerprints).
    pub already_proved: Vec<ProcedureId>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            solver: Executable::default(),
            cross_check: None,
            effort: None,
            timeout: USUAL_TIMEOUT,
            jobs: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            unroll: None,
            decks: Vec::new(),
            seeks_witnesses: true,
            procedures: None,
            already_proved: Vec::new(),
        }
    }
}

impl Settings {
    /// What [`effort`](Self::effort) comes to.
    pub fn actual_effort(&self) -> f64 {
        self.effort.unwrap_or_else(|| self.timeout.div_duration_f64(USUAL_TIMEOUT).max(1.0))
    }
}

/// Follows the work, from several threads. `()` ignores it.
pub trait Observer: Sync {
    /// Soon after this is true, every busy solver has been ended and the proof returns.
    fn is_interrupted(&self) -> bool {
        false
    }

    /// This many pieces of a stage of the work are done.
    fn progress(&self, _stage: &'static str, _done: usize, _total: usize) {}

    /// An obligation is not proved, and the report will say just this of it. Each but prose is
    /// told once, as soon as it is settled, in an order that does not depend on the threads.
    fn failure(&self, _obligation: &Obligation) {}

    /// Whether [`query`](Self::query) is to be called.
    fn wants_queries(&self) -> bool {
        false
    }

    /// The query that decided a goal, or else the last that was tried, as a whole SMT-LIB script.
    /// The name has only letters, digits, `-` and `.`; a later query of that name replaces it.
    fn query(&self, _name: &str, _script: &str) {}
}

impl Observer for () {}
