//! The commands, through the binary.

mod check;
mod debug;
mod faults;
mod graph;
mod html;
mod limits;
mod listings;
mod manual;
mod run;
mod saved;
mod scan;
mod syntax;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const COPY: &str = "CHARACTER ARRAY CARD[80];
PROCEDURE MAIN;
  READ CARD;
  ASSERT :RDHD = :WTHD + 1;
  WHILE CARD[0] = 'F DO WRITE CARD; READ CARD; ELIHW;
EXIT;
START MAIN
";

/// A folder in which commands run.
struct Folder(TempDir);

/// How a command ended.
#[derive(Debug, PartialEq)]
struct Ended {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    fn empty() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    /// It holds the program as `p.nuc`.
    fn new(program: impl AsRef<[u8]>) -> Folder {
        Folder::empty().with("p.nuc", program)
    }

    /// A program with a few variables and this MAIN, which begins on line 2.
    fn main(body: &str) -> Folder {
        let declarations =
            "INTEGER I, J; BOOLEAN P; CHARACTER C; INTEGER ARRAY V[2]; CHARACTER ARRAY A[3];";
        Folder::new(format!("{declarations} PROCEDURE MAIN;\n{body}\nEXIT; START MAIN\n"))
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Folder {
        self.write(name, content);
        self
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nucleus"));
        command.args(words.split_whitespace()).current_dir(self.0.path());
        command
    }

    fn nucleus(&self, words: &str) -> Ended {
        self.command(words).output().unwrap().into()
    }

    fn nucleus_reading(&self, words: &str, input: impl AsRef<[u8]>) -> Ended {
        Ended::reading(self.command(words), input)
    }
}

impl From<std::process::Output> for Ended {
    fn from(output: std::process::Output) -> Ended {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ended {
            code: output.status.code().expect("not ended by a signal"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Ended {
    /// Runs a command with this standard input.
    fn reading(command: Command, input: impl AsRef<[u8]>) -> Ended {
        assert_cmd::Command::from_std(command).write_stdin(input.as_ref()).output().unwrap().into()
    }

    #[track_caller]
    fn code(self, expected: i32) -> Ended {
        assert_eq!(self.code, expected, "{:.2000}", self.err);
        self
    }

    #[track_caller]
    fn prints(self, expected: &str) -> Ended {
        assert_eq!(self.out, expected);
        self
    }

    #[track_caller]
    fn says(self, expected: &str) -> Ended {
        assert!(self.err.contains(expected), "{:.2000}", self.err);
        self
    }

    #[track_caller]
    fn says_all(self, expected: &[&str]) -> Ended {
        expected.iter().fold(self, |ended, part| ended.says(part))
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}
