//! Solvers that are kept between pieces of work, since starting one takes longer than most queries.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use nucleus_smt::solver::{Connection, Solver};

pub(crate) struct Pool {
    pub solver: Arc<dyn Solver>,
    /// The one that cross-checks.
    pub second: Option<Arc<dyn Solver>>,
    idle: Mutex<Vec<Connection>>,
}

impl Pool {
    pub fn new(solver: Arc<dyn Solver>, second: Option<Arc<dyn Solver>>) -> Pool {
        Pool { solver, second, idle: Mutex::default() }
    }

    /// A connection whose answers do not depend on what it was used for before.
    pub fn take(&self, timeout: Duration) -> Connection {
        let kept = self.idle().pop().filter(|each| each.timeout() >= timeout);
        let mut connection = kept.unwrap_or_else(|| Connection::new(self.solver.clone(), timeout));
        connection.reset();
        connection
    }

    pub fn put_back(&self, connection: Connection) {
        self.idle().push(connection);
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Connection>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
