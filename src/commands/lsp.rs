//! `nucleus lsp`

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::{fs, io};

use nucleus_lsp::{Disk, Ending, Settings, serve};
use tempfile::TempDir;

use super::prove::{self, SolverOptions};
use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::{input, interrupt, program};

const EXAMPLES: &str = "\
Examples, of what an editor is told to run:
  nucleus lsp
  nucleus lsp --solver cvc5 --int-bits 16";

/// Serves an editor, by the Language Server Protocol on standard input and output
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Do not prove programs in the background
    #[arg(long)]
    no_prove: bool,
    /// Changes nothing; many editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    solver: SolverOptions,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let mut settings = Settings::default();
    settings.options = prove::machine_options(&arguments.machine, "lsp")?;
    settings.proves = !arguments.no_prove;
    settings.proof = arguments.solver.settings();
    // A signal makes the input fail, and the server then stops its solvers.
    interrupt::watch();
    match serve(input::open(Path::new("-"))?, &mut io::stdout(), &Files::default(), settings) {
        _ if interrupt::has_come() => Ok(Exit::Interrupted),
        Ok(Ending::Orderly) => Ok(Exit::Done),
        // The protocol asks for this code.
        Ok(Ending::Abrupt) => Ok(Exit::Negative),
        Err(error) => Err(Failure::trouble(format!("lost the editor: {error}"))),
    }
}

#[derive(Default)]
struct Files {
    /// Holds copies of standard units for the editor to open, until the server ends.
    copies: OnceCell<Option<TempDir>>,
}

impl Disk for Files {
    fn read(&self, path: &Path) -> io::Result<Option<String>> {
        Ok(program::read_unit(path)?.map(|file| file.text))
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }

    fn standard_unit(&self, file_name: &str, text: &str) -> Option<PathBuf> {
        let folder = self.copies.get_or_init(|| TempDir::with_prefix("nucleus-units-").ok());
        let path = folder.as_ref()?.path().join(file_name);
        if !path.exists() {
            fs::write(&path, text).ok()?;
            let mut permissions = fs::metadata(&path).ok()?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions).ok()?;
        }
        Some(path)
    }
}
