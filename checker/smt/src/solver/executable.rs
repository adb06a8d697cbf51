//! A solver that is a program on this machine.

use std::path::{Path, PathBuf};

/// Z3 or cvc5, as a program that speaks SMT-LIB on its standard input and output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Executable {
    program: PathBuf,
}

impl Executable {
    /// A name to look for on `PATH`, or a path. The program is asked which solver it is.
    pub fn new(program: impl Into<PathBuf>) -> Executable {
        Executable { program: program.into() }
    }

    pub fn program(&self) -> &Path {
        &self.program
    }

    /// Whether its file's name has `cvc` in it. That decides only if the program does not say.
    pub fn is_cvc5(&self) -> bool {
        self.program
            .file_name()
            .is_some_and(|name| name.to_string_lossy().to_lowercase().contains("cvc"))
    }
}

impl Default for Executable {
    fn default() -> Executable {
        Executable::new("z3")
    }
}
