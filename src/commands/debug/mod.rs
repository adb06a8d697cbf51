//! `nucleus debug`

mod console;
mod inspect;
mod motion;
mod places;
mod session;
mod triggers;
mod verbs;

use std::io::{self, BufWriter};
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use nucleus_checker::debug::Settings;

use crate::failure::{Failure, Status};
use crate::machine::Machine;
use crate::program::Loaded;
use crate::{input, interrupt, messages};
use console::Console;
use session::{Problem, Session};
use verbs::Verb;

const EXAMPLES: &str = "\
Examples:
  nucleus debug gcd.nuc gcd.deck        then type `help`
  printf 'break EUCLID:7\\ncontinue\\nprint X * Y\\nback\\n' | nucleus debug gcd.nuc gcd.deck";

const MOST_HISTORY: u64 = 10_000_000;

/// Steps through a run, forward and back
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The program
    program: PathBuf,
    /// A text file with one card a line; without it, every READ meets an end of file
    deck: Option<PathBuf>,
    /// How many steps `back` can undo, at most 10000000
    #[arg(long, value_name = "STEPS", default_value_t = Settings::default().history,
        value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_HISTORY))]
    history: usize,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Status, Failure> {
    if [&arguments.program].into_iter().chain(&arguments.deck).any(|path| input::is_standard(path))
    {
        return Err(Failure::trouble(
            "`debug` takes its commands from standard input; name files for the program and the deck",
        ));
    }
    let mut settings = Settings::default();
    (settings.options, settings.history) = (arguments.machine.options(), arguments.history);
    let loaded = Loaded::new(&arguments.program, &settings.options, false)?;
    let mut out = BufWriter::new(anstream::stdout());
    let mut session = Session::new(&loaded, settings, arguments.deck.as_deref(), &mut out)?;
    let mut console = Console::new(&loaded.compiled)?;
    let mut result = session.greet(console.is_interactive());
    loop {
        settle(&mut session, result)?;
        if !console.recover() {
            return Ok(Status::Interrupted);
        }
        let line = match console.read() {
            Err(_) if interrupt::has_come() => return Ok(Status::Interrupted),
            line => line?,
        };
        result = match line.as_deref().map(verbs::parse) {
            None | Some(Ok(Some((Verb::Quit, _)))) => return Ok(Status::Done),
            Some(Ok(None)) => Ok(()),
            Some(Ok(Some((verb, operand)))) => session.obey(verb, operand),
            Some(Err(message)) => Err(Problem::Refused(message)),
        };
    }
}

/// A command that is refused does not end the session, but output that is lost does.
fn settle(session: &mut Session, result: Result<(), Problem>) -> Result<(), Failure> {
    let lost = |error: io::Error| Failure::writing("the output", error);
    session.out.flush().map_err(lost)?;
    match result {
        Ok(()) => {}
        Err(Problem::Refused(message)) => messages::error(&message),
        Err(Problem::Quoted(text)) => messages::write(&text),
        Err(Problem::Output(error)) => return Err(lost(error)),
    }
    Ok(())
}
