//! The `nucleus` command. Only this crate opens files, prints, exits or knows JSON.

mod cli;
mod commands;
mod explanation;
mod failure;
mod graph;
mod html;
mod input;
mod interrupt;
mod machine;
mod memory;
mod messages;
mod output;
mod program;
mod ruler;
mod trap;

use std::process::ExitCode;

use failure::{Failure, Status};

fn main() -> ExitCode {
    memory::exit_when_exhausted();
    let status = match cli::run() {
        Ok(status) | Err(Failure::Reported(status)) => status,
        Err(Failure::ClosedPipe) => Status::Done,
        Err(Failure::Trouble(message)) => {
            messages::error(&message);
            Status::Trouble
        }
    };
    ExitCode::from(status as u8)
}
