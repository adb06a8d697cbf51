//! A solver's process: the one place where this library starts one.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::reply;
use crate::Deadline;

/// The longest reply that is read.
const LONGEST_REPLY: usize = 64 << 20;

/// The most memory that Z3 may take, in megabytes.
const MEMORY: u32 = 4096;

/// Z3's options for each turn at a linear query. Splitting cases only where they are relevant, and
/// the older simplex, are each several times faster on most; but each stalls on a few.
const LINEAR_OPTIONS: [&str; 3] = [
    "auto_config=false smt.case_split=3 smt.arith.solver=2",
    "",
    "auto_config=false smt.case_split=3",
];

/// How often a wait looks for an interrupt.
const GLANCE: Duration = Duration::from_millis(20);

/// A program that speaks SMT-LIB on its standard input and output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solver {
    program: PathBuf,
}

impl Solver {
    /// A name to look for on `PATH`, or a path. It gets the options of cvc5 if its file's name
    /// has `cvc` in it, and otherwise those of Z3.
    pub fn new(program: impl Into<PathBuf>) -> Solver {
        Solver { program: program.into() }
    }

    pub fn program(&self) -> &Path {
        &self.program
    }

    pub fn is_cvc5(&self) -> bool {
        self.program
            .file_name()
            .is_some_and(|name| name.to_string_lossy().to_lowercase().contains("cvc"))
    }

    /// The solver's own limit is only for when this process is killed and cannot end it.
    fn arguments(&self, manner: Manner, timeout: Duration) -> Vec<String> {
        let limit = (timeout.as_millis() + 2000).min(u32::MAX.into());
        if self.is_cvc5() {
            vec!["--lang=smt2".into(), "--incremental".into(), format!("--tlimit-per={limit}")]
        } else {
            let mut all = vec![
                "-smt2".into(),
                "-in".into(),
                format!("-t:{limit}"),
                format!("-memory:{MEMORY}"),
            ];
            if let Manner::Linear { restarts } = manner {
                let options = LINEAR_OPTIONS[restarts as usize % LINEAR_OPTIONS.len()];
                all.extend(options.split_whitespace().map(String::from));
                all.push(format!("smt.random_seed={restarts}"));
            }
            all
        }
    }
}

impl Default for Solver {
    fn default() -> Solver {
        Solver::new("z3")
    }
}

/// What a solver is started for.
#[derive(Clone, Copy)]
pub enum Manner {
    General,
    /// Each restart searches in another order.
    Linear {
        restarts: u32,
    },
}

/// A running solver. Dropping it ends the process, and any that it started.
pub struct Session {
    child: Child,
    input: Sender<String>,
    output: Receiver<Vec<u8>>,
}

pub enum Silence {
    /// Or an interrupt.
    TimeOut,
    Fault(String),
}

impl Session {
    pub fn start(solver: &Solver, manner: Manner, timeout: Duration) -> io::Result<Session> {
        let mut command = Command::new(&solver.program);
        command.args(solver.arguments(manner, timeout));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let ((input, to_write), (was_read, output)) =
            (mpsc::channel::<String>(), mpsc::sync_channel(16));
        let session = Session { child, input, output };
        let (mut stdin, mut stdout) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        // Either pipe can block for ever, so each has a thread, which ends when the solver does.
        let small = || thread::Builder::new().stack_size(128 << 10);
        small()
            .spawn(move || to_write.iter().try_for_each(|text| stdin.write_all(text.as_bytes())))?;
        small().spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                match stdout.read(&mut buffer) {
                    Ok(count @ 1..) if was_read.send(buffer[..count].to_vec()).is_ok() => {}
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    _ => break,
                }
            }
        })?;
        Ok(session)
    }

    /// All that the solver says to these commands. A reply counts only if the solver lives to end it.
    pub fn ask(&mut self, commands: String, deadline: Deadline<'_>) -> Result<String, Silence> {
        // If the solver has gone, the wait for its reply says so.
        let _ = self.input.send(commands + reply::REQUEST_FOR_END);
        let mut received = Vec::new();
        loop {
            let left = deadline.left();
            if left.is_zero() {
                return Err(Silence::TimeOut);
            }
            match self.output.recv_timeout(left.min(GLANCE)) {
                Ok(bytes) => received.extend(bytes),
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => {
                    let said = reply::excerpt(&String::from_utf8_lossy(&received));
                    let said = if said.is_empty() {
                        "without an answer".to_owned()
                    } else {
                        format!("after `{said}`")
                    };
                    return Err(Silence::Fault(format!("it stopped {said}")));
                }
            }
            if let Some(reply) = reply::ended(&received) {
                return Ok(String::from_utf8_lossy(reply).into_owned());
            }
            if received.len() > LONGEST_REPLY {
                return Err(Silence::Fault(format!(
                    "its answer is longer than {LONGEST_REPLY} bytes"
                )));
            }
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // These fail only if it has ended already.
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::KILL,
        );
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
