//! Full disks, closed pipes and signals.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use crate::{COPY, Ended, Folder};

#[test]
fn a_full_disk_is_an_error_for_every_command() {
    let folder = Folder::new(COPY).with("deck", "A\n");
    let commands = [
        "run p.nuc deck",
        "list p.nuc",
        "reduce p.nuc",
        "vcs p.nuc",
        "check p.nuc deck",
        "check p.nuc deck --json",
        "man",
        "completions zsh",
        "--help",
    ];
    for command in commands {
        let full = File::options().write(true).open("/dev/full").unwrap();
        Ended::from(folder.command(command).stdout(full).output().unwrap())
            .code(2)
            .says("cannot write the output");
    }
    folder.nucleus("run p.nuc deck --report /dev/full").code(2).says("cannot write /dev/full");
}

fn spawn(folder: &Folder, words: &str) -> Child {
    piped(&mut folder.command(words))
}

fn piped(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let folder = Folder::main("L: WRITE A; GO TO L;");
    let mut child = spawn(&folder, "run p.nuc");
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    assert_eq!(Ended::from(child.wait_with_output().unwrap()).code(0).err, "");
}

fn send(child: &Child, signal: &str) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// Sends a signal, with standard input still open.
fn stop(mut child: Child, signal: &str) -> Ended {
    let _open = child.stdin.take();
    send(&child, signal);
    Ended::from(child.wait_with_output().unwrap()).code(130)
}

fn interrupt(child: Child) -> Ended {
    stop(child, "INT").says("error: interrupted")
}

/// A run that has copied one card and waits for the next. `env` sets what SIGHUP does to it.
fn waiting_run(folder: &Folder, hang_up: &str) -> Child {
    let mut command = folder.shell(&format!("ulimit -c 0; exec env {hang_up}=HUP $0 run p.nuc"));
    let mut child = piped(&mut command);
    writeln!(child.stdin.as_mut().unwrap(), "ONE").unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    child
}

#[test]
fn each_signal_to_stop_says_where_the_run_was() {
    let folder = Folder::new(COPY);
    for signal in ["INT", "TERM", "HUP"] {
        stop(waiting_run(&folder, "--default-signal"), signal)
            .says_all(&["error: interrupted", "at MAIN:3, on step 3, with card 1 last read"]);
    }
}

#[test]
fn a_hang_up_is_ignored_under_nohup() {
    let folder = Folder::new(COPY);
    let mut child = waiting_run(&folder, "--ignore-signal");
    send(&child, "HUP");
    writeln!(child.stdin.take().unwrap(), "TWO").unwrap();
    Ended::from(child.wait_with_output().unwrap()).code(0).prints("TWO\n");
}

#[test]
fn an_abort_is_not_taken_for_lack_of_memory() {
    let folder = Folder::new(COPY);
    let mut child = waiting_run(&folder, "--default-signal");
    let _open = child.stdin.take();
    send(&child, "ABRT");
    assert_eq!(child.wait().unwrap().signal(), Some(signal_hook::consts::SIGABRT));
}

#[test]
fn a_signal_stops_the_wait_for_a_pipe_that_nobody_opens() {
    let folder = Folder::main("NOP;").with("deck", "");
    assert!(folder.shell("mkfifo page").status().unwrap().success());
    for signal in ["INT", "TERM"] {
        let mut child = spawn(&folder, "check p.nuc deck --html page");
        // The summary comes just before the page.
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        stop(child, signal);
    }
}

#[test]
fn a_request_to_terminate_ends_a_run_whose_output_nobody_reads() {
    let folder = Folder::main("L: A[1] := 'X; WRITE A; GO TO L;");
    let mut child = spawn(&folder, "run p.nuc --trace");
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    // The run sleeps once a pipe is full.
    let state = format!("/proc/{}/stat", child.id());
    while !std::fs::read_to_string(&state).unwrap().contains(") S ") {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    send(&child, "TERM");
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn ctrl_c_in_an_endless_loop_keeps_the_records_written() {
    // The deck is larger than a pipe holds, so once it is taken the run is under way.
    let folder =
        Folder::main("A[1] := 'K; WRITE A; L: READ A; IF A[1] <> 'Z THEN GO TO L; FI; M: GO TO M;");
    for (words, output) in
        [("run p.nuc", "K\n"), ("run p.nuc --engine axioms", "K\n"), ("check p.nuc", "")]
    {
        let mut child = spawn(&folder, words);
        child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(format!("{}Z\n", format!("{:79}\n", "A").repeat(2000)).as_bytes())
            .unwrap();
        interrupt(child).prints(output).says("at MAIN:");
    }
}
