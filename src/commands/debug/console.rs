//! Where commands come from: a terminal with line editing, or a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use nucleus_compiler::Compiled;
use nucleus_report::debug::{Names, is_motion};
use nucleus_text::Decoder;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use signal_hook::consts::SIGTERM;

use crate::failure::Failure;
use crate::{input, interrupt};

const MAX_LINE_BYTES: usize = 1 << 20;
const NAME: &str = "the commands";

pub enum Console {
    Terminal { editor: Box<Editor<Completions, DefaultHistory>>, repeated: String },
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
        editor.set_helper(Some(Completions(Names::new(compiled))));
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
                    *repeated = if is_motion(&line) { line.clone() } else { String::new() };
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

/// Completes a word at Tab.
pub struct Completions(Names);

impl Completer for Completions {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.0.complete(line, cursor))
    }
}

impl rustyline::Helper for Completions {}
impl rustyline::highlight::Highlighter for Completions {}
impl rustyline::validate::Validator for Completions {}
impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}
