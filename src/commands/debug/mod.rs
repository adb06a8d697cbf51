//! `nucleus debug`

mod console;

use std::io::{self, BufWriter, IsTerminal, Read};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use nucleus_debug::Settings;
use nucleus_report::debug::{Host, Problem, Session};

use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::{input, interrupt, messages, program};
use console::Console;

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

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    if [&arguments.program].into_iter().chain(&arguments.deck).any(|path| input::is_standard(path))
    {
        return Err(Failure::trouble(
            "`debug` takes its commands from standard input; name files for the program and the deck",
        ));
    }
    let mut settings = Settings::default();
    (settings.options, settings.history) = (arguments.machine.options(), arguments.history);
    let loaded = program::load(&arguments.program, &settings.options, false)?;
    let mut out = BufWriter::new(anstream::stdout());
    let mut session = Session::new(&loaded, settings, arguments.open_deck()?, &arguments, &mut out);
    let mut console = Console::new(&loaded.compiled)?;
    let mut result = session.greet(console.is_interactive());
    loop {
        settle(&mut session, result)?;
        if !console.recover() {
            return Ok(Exit::Interrupted);
        }
        let line = match console.read() {
            Err(_) if interrupt::has_come() => return Ok(Exit::Interrupted),
            line => line?,
        };
        result = match line.map(|line| session.obey(&line)) {
            None | Some(Ok(ControlFlow::Break(()))) => return Ok(Exit::Done),
            Some(obeyed) => obeyed.map(drop),
        };
    }
}

/// A command that is refused does not end the session, but output that is lost does.
fn settle(session: &mut Session, result: Result<(), Problem>) -> Result<(), Failure> {
    let lost = |error: io::Error| Failure::writing("the output", error);
    session.flush().map_err(lost)?;
    match result {
        Ok(()) => {}
        Err(Problem::Refused(message)) => messages::error(&message),
        Err(Problem::Quoted(text)) => messages::write(&text),
        Err(Problem::Output(error)) => return Err(lost(error)),
    }
    Ok(())
}

impl Arguments {
    fn open_deck(&self) -> Result<Box<dyn Read>, Failure> {
        Ok(match &self.deck {
            Some(path) => input::open(path)?,
            None => Box::new(io::empty()),
        })
    }
}

impl Host for Arguments {
    fn deck_name(&self) -> Option<String> {
        self.deck.as_deref().map(input::name)
    }

    fn reopen_deck(&self) -> Result<Box<dyn Read>, String> {
        if let Some(deck) = self.deck.as_ref().filter(|deck| !deck.is_file()) {
            return Err(format!("{} cannot be read again; try `rewind`", deck.display()));
        }
        self.open_deck().map_err(|failure| match failure {
            Failure::Trouble(message) => message,
            _ => "the deck cannot be read again".to_owned(),
        })
    }

    fn is_interrupted(&self) -> bool {
        interrupt::has_come()
    }

    fn is_terminal(&self) -> bool {
        io::stdout().is_terminal()
    }
}
