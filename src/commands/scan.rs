//! `nucleus scan`

use std::cell::LazyCell;
use std::io::{self, BufRead, IsTerminal, Write};
use std::path::{Path, PathBuf};

use nucleus_fscan::{Event, Options, Scan, Scanner, Stop};
use nucleus_report::Source;
use nucleus_report::scan::{Faults, TokenLines, describe};
use nucleus_text::Decoder;

use crate::failure::{Exit, Failure};
use crate::input;
use crate::messages;
use crate::output::{self, Destination};
use crate::source::read_source;

const BUILT_IN: [(&str, &str); 3] = [
    ("fortran", nucleus_fscan::FORTRAN),
    ("nucleus", nucleus_fscan::NUCLEUS),
    ("pascal", nucleus_fscan::PASCAL),
];

/// A file up to this size is read again, to show errors under their lines.
const MAX_QUOTED_BYTES: u64 = 4 << 20;

const EXAMPLES: &str = "Examples:
  nucleus scan words.fscan letter.txt
  nucleus scan fortran program.f --cards 80
  nucleus scan words.fscan --tables words.tables
  nucleus scan words.fscan --tables words.rs
  nucleus scan words.tables letter.txt --json";

/// Runs an FSCAN scanner, and prints the kind and the text of each token
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// An FSCAN specification, tables that --tables wrote, or a built-in: fortran, nucleus, pascal
    #[arg(value_name = "SPEC")]
    specification: PathBuf,
    /// The text to scan [default: standard input, or none with --tables]
    input: Option<PathBuf>,
    /// Print a JSON object for each token and error, with its line and column
    #[arg(long)]
    json: bool,
    /// Write the compiled tables, which load in place of the specification; FILE.rs gets a Rust module
    #[arg(long, value_name = "FILE")]
    tables: Option<PathBuf>,
    /// Read each line as a card of this many columns: pad it, and expand its tabs
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u16).range(1..))]
    cards: Option<u16>,
    /// Read lower case as upper case, as --cards does for a specification all in upper case
    #[arg(long)]
    upper_case: bool,
    /// Cut the text of a longer token, with error 1; the 1979 manual has 30
    #[arg(long, value_name = "CHARACTERS")]
    max_token_length: Option<usize>,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let Arguments { specification, json, .. } = &arguments;
    let default_input = arguments.tables.is_none().then_some(Path::new("-"));
    let input = arguments.input.as_deref().or(default_input);
    if input::is_standard(specification) && input.is_some_and(input::is_standard) {
        return Err(Failure::trouble(
            "the specification and the text cannot both be standard input",
        ));
    }
    let inputs = input.into_iter().chain([specification.as_path()]);
    let tables =
        arguments.tables.as_deref().map(|path| Destination::new(path, inputs)).transpose()?;

    let source = built_in(specification).map_or_else(|| read_source(specification, *json), Ok)?;
    let scanner = Scanner::open(&source.text)
        .map_err(|errors| messages::refuse(&source, &errors, 0, *json))?;
    if let Some(tables) = tables {
        let extension = arguments.tables.as_deref().and_then(Path::extension);
        let text =
            if extension == Some("rs".as_ref()) { scanner.to_rust() } else { scanner.store() };
        tables.save(|out| out.write_all(text.as_bytes()))?;
    }
    input.map_or(Ok(Exit::Done), |input| scan(&scanner, input, &arguments))
}

/// The built-in specification of this name, with or without `.fscan`, unless a file has the name.
fn built_in(path: &Path) -> Option<Source> {
    let written = path.to_str().filter(|_| !path.is_file())?;
    let stem = written.strip_suffix(".fscan").unwrap_or(written);
    BUILT_IN.iter().find(|(name, _)| *name == stem).map(|&(name, text)| Source::new(name, text))
}

fn scan(scanner: &Scanner, path: &Path, arguments: &Arguments) -> Result<Exit, Failure> {
    let mut options = Options::default();
    options.max_token_length = arguments.max_token_length;
    options.cards = arguments.cards;
    options.upper_case =
        arguments.upper_case || arguments.cards.is_some() && scanner.is_upper_case_only();

    let mut scan = scanner.scan_with(Decoder::new(input::open(path)?), options);
    let mut faults = Faults::new(scanner, options);
    let mut stop = None;
    output::print(|out| {
        let mut lines = TokenLines::new(out, arguments.json, io::stdout().is_terminal());
        stop = print_events(&mut scan, &mut lines, &mut faults, path)?;
        lines.flush()
    })?;
    faults.closing_lines().iter().for_each(|line| messages::write(line));
    match stop {
        None => Ok(if faults.is_empty() { Exit::Done } else { Exit::Negative }),
        Some(Stop::Input(error)) => Err(Failure::reading(input::name(path), error)),
        Some(Stop::Exceeded { limit, at }) => {
            let place = format!("line {}, column {} of {}", at.line, at.column, input::name(path));
            Err(Failure::trouble(format!("the scan stops at {place}: {limit}")))
        }
    }
}

/// Returns why the scan stopped, if it did so before the end.
fn print_events(
    scan: &mut Scan<impl BufRead>,
    lines: &mut TokenLines<impl Write>,
    faults: &mut Faults,
    path: &Path,
) -> io::Result<Option<Stop>> {
    let source = LazyCell::new(|| read_again(path));
    while let Some(event) = scan.next_borrowed() {
        match event {
            Ok(Event::Token(token)) => lines.token(&token)?,
            Ok(Event::Fault(fault)) => {
                let help = faults.count(&fault);
                if lines.is_json() {
                    lines.fault(&fault, help)?;
                } else if faults.admits() {
                    lines.flush()?;
                    let message = describe(&fault, help, &input::name(path), source.as_ref());
                    messages::write(&format!("{message}\n"));
                }
            }
            Err(stop) => return Ok(Some(stop)),
        }
    }
    Ok(None)
}

fn read_again(path: &Path) -> Option<Source> {
    let metadata = path.metadata().ok().filter(|_| !input::is_standard(path))?;
    let is_small = metadata.is_file() && metadata.len() <= MAX_QUOTED_BYTES;
    is_small.then(|| read_source(path, false).ok())?
}
