//! Full disks, closed pipes, Ctrl-C, and files that must not be harmed.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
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

#[test]
fn a_report_that_cannot_be_finished_leaves_the_old_one() {
    let folder =
        Folder::new("INTEGER ARRAY A[9999]; PROCEDURE M; NOP; EXIT; START M").with("r.json", "old");
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" run p.nuc --report r.json";
    let mut limited = Command::new("sh");
    limited.args(["-c", script, env!("CARGO_BIN_EXE_nucleus")]).current_dir(folder.path(""));
    Ended::from(limited.output().unwrap()).code(2).says("cannot write r.json");
    assert_eq!(
        (folder.read("r.json").as_str(), std::fs::read_dir(folder.path("")).unwrap().count()),
        ("old", 2)
    );
}

#[test]
fn a_report_never_replaces_an_input_by_any_name() {
    let folder = Folder::new(COPY).with("deck", "A\n");
    std::os::unix::fs::symlink("deck", folder.path("link")).unwrap();
    for report in ["p.nuc", "./deck", "link"] {
        folder
            .nucleus(&format!("run p.nuc deck --report {report}"))
            .code(2)
            .prints("")
            .says("is an input");
    }
    let redirected = folder
        .command("run p.nuc --report deck")
        .stdin(File::open(folder.path("deck")).unwrap())
        .output();
    Ended::from(redirected.unwrap()).code(2).says("is an input");
    assert_eq!((folder.read("p.nuc").as_str(), folder.read("deck").as_str()), (COPY, "A\n"));
    folder
        .nucleus("run p.nuc deck --report nowhere/r.json")
        .code(2)
        .prints("")
        .says("cannot write nowhere/r.json");
}

fn spawn(folder: &Folder, words: &str) -> Child {
    folder
        .command(words)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let folder = Folder::main("L: WRITE A; GO TO L;");
    let mut child = spawn(&folder, "run p.nuc");
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    assert_eq!(Ended::from(child.wait_with_output().unwrap()).code(0).err, "");
}

/// Sends Ctrl-C, with standard input still open.
fn interrupt(mut child: Child) -> Ended {
    let _open = child.stdin.take();
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    Ended::from(child.wait_with_output().unwrap()).code(130).says("error: interrupted")
}

#[test]
fn ctrl_c_while_a_read_waits_says_where_the_run_was() {
    let folder = Folder::new(COPY);
    let mut child = spawn(&folder, "run p.nuc");
    writeln!(child.stdin.as_mut().unwrap(), "ONE").unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    interrupt(child).says("at MAIN:3, on step 3, with card 1 last read");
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
