//! `nucleus man`

use std::path::PathBuf;

use clap::Command;
use clap_mangen::Man;

use crate::failure::{Exit, Failure};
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

pub fn execute(arguments: Arguments, command: Command) -> Result<Exit, Failure> {
    match arguments.folder {
        None => output::print(|out| Man::new(command).render(out))?,
        Some(folder) => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(command, &folder))
            .map_err(|error| Failure::writing(folder.display(), error))?,
    }
    Ok(Exit::Done)
}
