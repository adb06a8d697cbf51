//! `nucleus completions`

use clap::Command;
use clap_complete::Shell;

use crate::failure::{Exit, Failure};
use crate::output;

/// Prints a completion script for a shell
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  nucleus completions bash > ~/.local/share/bash-completion/completions/nucleus"
)]
pub struct Arguments {
    shell: Shell,
}

pub fn execute(arguments: Arguments, mut command: Command) -> Result<Exit, Failure> {
    // The generator panics at a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "nucleus", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Exit::Done)
}
