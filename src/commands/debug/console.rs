//! Where commands come from: a terminal with line editing, or a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use nucleus_compiler::Compiled;
use nucleus_text::Decoder;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use signal_hook::consts::SIGTERM;

use super::verbs::{self, Verb};
use crate::failure::Failure;
use crate::{input, interrupt};

const MAX_LINE_BYTES: usize = 1 << 20;
const NAME: &str = "the commands";

pub enum Console {
    Terminal { editor: Box<Editor<Names, DefaultHistory>>, repeated: String },
    Pipe(Box<Decoder<Box<dyn Read + Send>>>),
}

impl Console {
    pub fn new(compiled: &Compiled) -> Result<Console, Failure> {
        interrupt::watch();
        if !io::stdin().is_terminal() {
            return Ok(Console::Pipe(Box::new(Decoder::new(input::open(Path::new("-"))?))));
        }
        // A session outlives Ctrl-C, but must not outlive a request to terminate.
        let _ = signal_hook::flag::register_conditional_default(SIGTERM, Arc::new(true.into()));
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
        let mut editor = Editor::with_config(config.build()).map_err(unreadable)?;
        editor.set_helper(Some(Names::new(compiled)));
        Ok(Console::Terminal { editor: Box::new(editor), repeated: String::new() })
    }

    pub fn is_interactive(&self) -> bool {
        matches!(self, Console::Terminal { .. })
    }

    /// Says whether to go on. At a terminal Ctrl-C stops only the command; it ends a script.
    pub fn recover(&self) -> bool {
        !interrupt::watch().swap(false, Ordering::Relaxed) || self.is_interactive()
    }

    /// `None` at the end. At a terminal, an empty line repeats a motion.
    pub fn read(&mut self) -> Result<Option<String>, Failure> {
        match self {
            Console::Terminal { editor, repeated } => match editor.readline("(nucleus) ") {
                Ok(line) if line.trim().is_empty() => Ok(Some(repeated.clone())),
                Ok(line) => {
                    let is_motion = matches!(verbs::parse(&line), Ok(Some((Verb::Go(_), _))));
                    *repeated = if is_motion { line.clone() } else { String::new() };
                    Ok(Some(line))
                }
                Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
                Err(ReadlineError::Eof) => Ok(None),
                Err(error) => Err(unreadable(error)),
            },
            Console::Pipe(text) => {
                let mut line = String::new();
                let mut limited = text.take(MAX_LINE_BYTES as u64 + 1);
                match limited.read_line(&mut line) {
                    _ if limited.limit() == 0 => Err(Failure::trouble(format!(
                        "a command is longer than the limit of {} MiB",
                        MAX_LINE_BYTES >> 20
                    ))),
                    Ok(length) => Ok((length > 0).then_some(line)),
                    Err(error) => Err(Failure::reading(NAME, error)),
                }
            }
        }
    }
}

fn unreadable(error: ReadlineError) -> Failure {
    Failure::reading(NAME, io::Error::other(error))
}

/// What Tab completes after a command.
pub struct Names(Vec<String>);

impl Names {
    fn new(Compiled { program, source_map, .. }: &Compiled) -> Names {
        let variables = program.variables.iter().map(|each| &each.name);
        let procedures = program.procedures.iter().map(|each| &each.name);
        let labels = source_map.labels().iter().map(|each| &each.name);
        Names(variables.chain(procedures).chain(labels).cloned().collect())
    }
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = line[..cursor].trim_end_matches(|each: char| each.is_ascii_alphanumeric());
        let word = &line[before.len()..cursor];
        let fits =
            |name: &&str| name.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
        let candidates = if before.trim().is_empty() {
            verbs::names().filter(fits).map(str::to_owned).collect()
        } else {
            self.0.iter().map(String::as_str).filter(fits).map(str::to_owned).collect()
        };
        Ok((before.len(), candidates))
    }
}

impl rustyline::Helper for Names {}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
