//! The commands, through the binary.

mod check;
mod debug;
mod faults;
mod files;
#[path = "../support/folder.rs"]
mod folder;
mod graph;
mod html;
mod infer;
mod limits;
mod listings;
mod manual;
mod run;
mod saved;
mod scan;
mod syntax;
mod units;

use std::process::Command;

use serde_json::Value;

use crate::folder::Folder;

const COPY: &str = "CHARACTER ARRAY CARD[80];
PROCEDURE MAIN;
  READ CARD;
  ASSERT :RDHD = :WTHD + 1;
  WHILE CARD[0] = 'F DO WRITE CARD; READ CARD; ELIHW;
EXIT;
START MAIN
";

/// How a command ended.
#[derive(Debug, PartialEq)]
struct Ended {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    /// A program with a few variables and this MAIN, which begins on line 2.
    fn main(body: &str) -> Folder {
        let declarations =
            "INTEGER I, J; BOOLEAN P; CHARACTER C; INTEGER ARRAY V[2]; CHARACTER ARRAY A[3];";
        Folder::new(format!("{declarations} PROCEDURE MAIN;\n{body}\nEXIT; START MAIN\n"))
    }

    fn nucleus(&self, words: &str) -> Ended {
        self.command(words).output().unwrap().into()
    }

    /// A shell script, in which `$0` is `nucleus`.
    #[cfg(target_os = "linux")]
    fn shell(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_nucleus")]).current_dir(self.path(""));
        shell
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
