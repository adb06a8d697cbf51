//! A solver's process: the one place where the libraries start one. WebAssembly builds omit it.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use super::dialect::Dialect;
use super::executable::Executable;
use super::interface::{Session, Solver, Unknown};
use super::reply;
use crate::Deadline;

/// The most bytes of a reply, so that a solver that babbles cannot fill the memory.
const LONGEST_REPLY: usize = 64 << 20;

/// The most memory that a solver may take, in megabytes.
const MEMORY: u64 = 4096;

/// How often a wait looks for an interrupt.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// How long a solver may take to print its version, or to finish dying.
const SHORT_WAIT: Duration = Duration::from_secs(5);

/// A solver's own time limit lies this far past ours. It serves only if we are killed.
const GRACE: Duration = Duration::from_secs(2);

/// The threads that copy bytes need little stack.
const PIPE_STACK_BYTES: usize = 128 << 10;

impl Solver for Executable {
    fn start(&self, timeout: Duration) -> io::Result<Box<dyn Session>> {
        let dialect = self.identify(timeout)?;
        let limit = timeout.saturating_add(GRACE).as_millis().min(u32::MAX.into());
        let arguments = match dialect {
            Dialect::Z3 => format!("-smt2 -in -t:{limit} -memory:{MEMORY}"),
            Dialect::Cvc5 => format!("--lang=smt2 --incremental --tlimit-per={limit}"),
        };
        let process = Process::spawn(self, &arguments, dialect)?;
        if dialect == Dialect::Cvc5 {
            process.limit_memory();
        }
        Ok(Box::new(process))
    }
}

impl Executable {
    /// Asks the program which solver it is. If it does not say, its file's name decides.
    pub fn identify(&self, timeout: Duration) -> io::Result<Dialect> {
        let by_name = if self.is_cvc5() { Dialect::Cvc5 } else { Dialect::Z3 };
        let mut process = Process::spawn(self, "--version", by_name)?;
        process.input = None;
        let version = process.output.recv_timeout(timeout.min(SHORT_WAIT)).unwrap_or_default();
        let version = String::from_utf8_lossy(&version);
        Ok(match version.lines().next() {
            Some(line) if line.contains("cvc5") => Dialect::Cvc5,
            Some(line) if line.contains("Z3") => Dialect::Z3,
            _ => by_name,
        })
    }
}

/// Dropping it ends the process, and any that it started.
///
/// Any of the three pipes can block for ever, so each has a thread, which ends with the process.
struct Process {
    child: Child,
    dialect: Dialect,
    /// `None` once the input is closed.
    input: Option<Sender<String>>,
    output: Receiver<Vec<u8>>,
    /// The start of standard error, once that has ended.
    errors: Receiver<Vec<u8>>,
    /// Once the child has been waited for, its number may belong to another process.
    has_ended: bool,
}

impl Process {
    fn spawn(solver: &Executable, arguments: &str, dialect: Dialect) -> io::Result<Process> {
        let mut command = Command::new(solver.program());
        command.args(arguments.split(' '));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn()?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (input, to_write) = mpsc::channel::<String>();
        let (was_read, output) = mpsc::sync_channel(16);
        let (complained, errors) = mpsc::channel();
        let process =
            Process { child, dialect, input: Some(input), output, errors, has_ended: false };
        let (Some(mut stdin), Some(stdout), Some(stderr)) = pipes else {
            return Err(io::ErrorKind::BrokenPipe.into());
        };
        let small = || thread::Builder::new().stack_size(PIPE_STACK_BYTES);
        small()
            .spawn(move || to_write.iter().try_for_each(|text| stdin.write_all(text.as_bytes())))?;
        small().spawn(move || forward(stdout, &was_read))?;
        small().spawn(move || complained.send(start_of(stderr)))?;
        Ok(process)
    }

    /// cvc5 has no option for this. Where the system cannot do it either, there is no limit.
    fn limit_memory(&self) {
        #[cfg(target_os = "linux")]
        {
            use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};
            let bytes = getrlimit(Resource::As).current.unwrap_or(u64::MAX).min(MEMORY << 20);
            let limit = Rlimit { current: Some(bytes), maximum: Some(bytes) };
            let _ = prlimit(Some(Pid::from_child(&self.child)), Resource::As, limit);
        }
    }

    /// Says how a solver that has closed its output ended, and what its last words were.
    fn cause_of_death(&mut self, received: &[u8], deadline: Deadline<'_>) -> Unknown {
        let excerpt = |bytes: &[u8]| reply::excerpt(&String::from_utf8_lossy(bytes));
        let errors = self.errors.recv_timeout(deadline.left().min(SHORT_WAIT)).unwrap_or_default();
        let mut message = match excerpt(received) {
            said if said.is_empty() => "it stopped without an answer".to_owned(),
            said => format!("it stopped after `{said}`"),
        };
        if let Ok(status) = self.end() {
            message += &format!(" ({status})");
        }
        if !errors.trim_ascii().is_empty() {
            message += &format!(": {}", excerpt(&errors));
        }
        Unknown::Solver(message)
    }

    fn end(&mut self) -> io::Result<std::process::ExitStatus> {
        if !std::mem::replace(&mut self.has_ended, true) {
            #[cfg(unix)]
            let _ = rustix::process::kill_process_group(
                rustix::process::Pid::from_child(&self.child),
                rustix::process::Signal::KILL,
            );
            let _ = self.child.kill();
        }
        self.child.wait()
    }
}

impl Session for Process {
    fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// A reply counts only if the solver lives to mark its end.
    fn run(&mut self, commands: &str, deadline: Deadline<'_>) -> Result<String, Unknown> {
        if let Some(input) = &self.input {
            // If the solver has gone, the wait for its reply says so.
            let _ = input.send([commands, reply::REQUEST_FOR_END].concat());
        }
        let mut received = Vec::new();
        while received.len() <= LONGEST_REPLY {
            let left = deadline.left();
            if left.is_zero() {
                return Err(Unknown::TimeOut);
            }
            match self.output.recv_timeout(left.min(POLL_INTERVAL)) {
                Ok(bytes) => received.extend(bytes),
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(self.cause_of_death(&received, deadline));
                }
            }
            if let Some(reply) = reply::ended(&received) {
                return Ok(String::from_utf8_lossy(reply).into_owned());
            }
        }
        Err(Unknown::Solver(format!("its answer is longer than {LONGEST_REPLY} bytes")))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

/// Passes on what comes down the pipe, until either end is closed.
fn forward(mut pipe: impl Read, to: &mpsc::SyncSender<Vec<u8>>) {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match pipe.read(&mut buffer) {
            Ok(count @ 1..) if to.send(buffer[..count].to_vec()).is_ok() => {}
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return,
        }
    }
}

/// Enough for a message. The rest is read too, so that the writer never blocks.
fn start_of(mut pipe: impl Read) -> Vec<u8> {
    let mut start = Vec::new();
    let _ = pipe.by_ref().take(4096).read_to_end(&mut start);
    let _ = io::copy(&mut pipe, &mut io::sink());
    start
}
