//! The `nucleus` command. Only this crate opens files, prints or exits.

mod cli;
mod commands;
mod engines;
mod exhaustion;
mod failure;
mod input;
mod interrupt;
mod machine;
mod messages;
mod output;
mod program;
mod source;

use std::process::ExitCode;

use failure::{Exit, Failure};

fn main() -> ExitCode {
    exhaustion::make_an_error();
    let exit = match cli::run() {
        Ok(exit) | Err(Failure::Reported(exit)) => exit,
        Err(Failure::ClosedPipe) => Exit::Done,
        Err(Failure::Trouble(message)) => {
            messages::error(&message);
            Exit::Trouble
        }
    };
    ExitCode::from(exit as u8)
}
