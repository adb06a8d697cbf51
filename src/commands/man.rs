//! `nucleus man`

use std::path::PathBuf;

use clap::CommandFactory;
use clap_mangen::Man;

use crate::cli::Command;
use crate::failure::{Failure, Status};
use crate::output;

/// Prints the man page, or writes a page for every command
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  nucleus man | man -l -\n  nucleus man ~/.local/share/man/man1"
)]
pub struct Arguments {
    /// The folder for nucleus.1, nucleus-run.1 and the rest
    folder: Option<PathBuf>,
}

pub fn execute(arguments: Arguments) -> Result<Status, Failure> {
    match arguments.folder {
        None => output::print(|out| Man::new(Command::command()).render(out))?,
        Some(folder) => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Command::command(), &folder))
            .map_err(|error| Failure::writing(folder.display(), error))?,
    }
    Ok(Status::Done)
}
