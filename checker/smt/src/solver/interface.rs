//! What the prover needs of a solver: SMT-LIB text in, and SMT-LIB text out.

use std::io;
use std::time::Duration;

use super::dialect::Dialect;
use crate::Deadline;

/// A solver that can be started any number of times, once for each query that runs at once.
pub trait Solver: Send + Sync {
    /// No query of the session will be given longer than `timeout`.
    fn start(&self, timeout: Duration) -> io::Result<Box<dyn Session>>;
}

/// A running solver. Dropping it ends the solver.
pub trait Session: Send {
    /// Which options it understands.
    fn dialect(&self) -> Dialect;

    /// Carries out the commands, and returns all that they print.
    ///
    /// Every `check-sat` has a resource limit, so a solver that cannot be stopped from outside may
    /// ignore the deadline. After an error the session is dropped.
    fn run(&mut self, commands: &str, deadline: Deadline<'_>) -> Result<String, Unknown>;
}

/// Why a query is neither satisfiable nor unsatisfiable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknown {
    /// The budget was spent. This does not depend on how busy the machine is.
    OutOfResources,
    /// The deadline passed, or the work was interrupted.
    TimeOut,
    /// The solver answered `unknown` with resources to spare.
    GaveUp,
    /// The solver crashed, or said something that is not understood.
    Solver(String),
    /// The solver answered `unsat`, but the one that cross-checks it answered `sat`.
    Disagreed,
}
