//! Scans 50 MB of Nucleus text beside flex, with its fastest tables: `cargo bench --bench scan`.
//!
//! It needs `flex` and `cc`, and Linux for the peak memory. It fails if the two scanners differ in
//! their output, if the command takes over twice as long as flex, or if its memory grows.

mod corpus;

use std::fs::{self, File};
use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use nucleus_fscan::{Event, NUCLEUS, Scanner};
use nucleus_text::Decoder;

const SIZE: usize = 50_000_000;
const ROUNDS: usize = 9;

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    std::env::set_current_dir(&folder)?;
    fs::write("nucleus.fscan", NUCLEUS)?;
    fs::write("nucleus.l", include_str!("nucleus.l"))?;
    succeed(Command::new("flex").args(["-Cf", "-o", "nucleus.c", "nucleus.l"]));
    succeed(Command::new("cc").args(["-O2", "-o", "print", "nucleus.c"]));
    succeed(Command::new("cc").args(["-O2", "-DCOUNT", "-o", "count", "nucleus.c"]));

    // A short text repeated is flex's best case: the processor learns all its branches.
    let (varied, piece) = (corpus::program(SIZE), corpus::program(10_000));
    let mut worst = 0.0_f64;
    for (name, text) in [("varied", &varied), ("repeated", &piece.repeat(SIZE / piece.len()))] {
        fs::write("input", text)?;
        let printed = [Command::new("./print"), nucleus()].map(|mut each| output(&mut each));
        assert!(printed[0] == printed[1], "the two scanners print different tokens");
        assert_eq!(output(&mut Command::new("./count")), count_tokens().as_bytes());

        let flex = |program| move || succeed(on_input(&mut Command::new(program)));
        let command = || succeed(on_input(&mut nucleus()));
        worst = worst.max(compare(&format!("{name}, printing"), command, flex("./print")));
        compare(&format!("{name}, counting"), || drop(count_tokens()), flex("./count"));
    }
    let [small, large] = [1, 10].map(|copies| peak_memory(&varied, copies));
    let (small, large) = (small?, large?);
    println!("peak memory: {small} KiB for 50 MB, {large} KiB for 500 MB");
    assert!(worst <= 2.0, "the command takes over twice as long as flex");
    assert!(large <= small + small / 10, "memory grows with the input");
    Ok(())
}

/// Prints the least times of the two, taken in turn, and returns their ratio.
fn compare(name: &str, ours: impl Fn(), flex: impl Fn()) -> f64 {
    let mut least = [Duration::MAX; 2];
    for _ in 0..ROUNDS {
        for (work, least) in [&ours as &dyn Fn(), &flex].into_iter().zip(&mut least) {
            let start = Instant::now();
            work();
            *least = start.elapsed().min(*least);
        }
    }
    let [ours, flex] = least;
    let ratio = ours.div_duration_f64(flex);
    println!("{name:20} FSCAN {ours:6.0?}   flex {flex:6.0?}   ratio {ratio:.2}");
    ratio
}

/// What flex prints with `-DCOUNT`, by way of the library.
fn count_tokens() -> String {
    let scanner = Scanner::compile(NUCLEUS).expect("the specification compiles");
    let mut scan = scanner.scan(Decoder::new(open("input")));
    let (mut tokens, mut bytes) = (0, 0);
    while let Some(Ok(Event::Token(token))) = scan.next_borrowed() {
        (tokens, bytes) = (tokens + 1, bytes + token.text.len());
    }
    format!("{tokens} {bytes}\n")
}

/// Read while the command still waits for the end of its input.
fn peak_memory(text: &str, copies: usize) -> io::Result<u64> {
    let mut child = nucleus().stdin(Stdio::piped()).stdout(Stdio::null()).spawn()?;
    let mut input = child.stdin.take().expect("it is piped");
    (0..copies).try_for_each(|_| input.write_all(text.as_bytes()))?;
    let status = fs::read_to_string(format!("/proc/{}/status", child.id()))?;
    drop(input);
    assert!(child.wait()?.success());
    let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
    Ok(peak.and_then(|number| number.parse().ok()).expect("Linux gives the peak"))
}

fn nucleus() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nucleus"));
    command.args(["scan", "nucleus.fscan"]);
    command
}

fn on_input(command: &mut Command) -> &mut Command {
    command.stdin(open("input")).stdout(Stdio::null())
}

fn output(command: &mut Command) -> Vec<u8> {
    command.stdin(open("input")).output().expect("the scanner runs").stdout
}

fn open(path: &str) -> File {
    File::open(path).expect("the file was just written")
}

fn succeed(command: &mut Command) {
    let status = command.status().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(status.success(), "{command:?} failed");
}
