//! How a command ends.

use std::fmt::Display;
use std::io;

/// The exit codes, which scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// An assertion failed, something was not proved, or a scan met errors.
    Negative = 1,
    /// Usage, a file, a bad card or a missing solver.
    Trouble = 2,
    /// The program or the specification has errors.
    Errors = 3,
    Trapped = 4,
    /// What a shell reports for Ctrl-C.
    Interrupted = 130,
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// A message to show, with [`Exit::Trouble`].
    Trouble(String),
    /// The user has been told.
    Reported(Exit),
    /// Nobody reads the output any more.
    ClosedPipe,
}

impl Failure {
    pub fn trouble(message: impl Display) -> Failure {
        Failure::Trouble(message.to_string())
    }

    pub fn reading(name: impl Display, error: io::Error) -> Failure {
        Failure::Trouble(format!("cannot read {name}: {error}"))
    }

    pub fn writing(name: impl Display, error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Trouble(format!("cannot write {name}: {error}")),
        }
    }
}
