//! Times the `nucleus` binary beside its peers, and prints the tables of docs/performance.md.
//!
//! `cargo bench --bench compare` prints them all, and `-- NAME...` picks some.
//! `--engine ENGINE` and `--peer PEER`, each as often as wanted, pick the columns.

mod c;
mod lua;
mod peers;
#[path = "../support/mod.rs"]
mod support;
mod workload;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use peers::Peer;
use support::{command, heading, long_program, nucleus, print_tables, race, row};
use workload::{Workload, printed};

const BENCHES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches");

const ENGINES: [&str; 3] = ["auto", "native", "vm"];

fn main() -> io::Result<()> {
    print_tables(&[
        ("workloads", |scratch| peers(&["workloads", "assorted"], scratch)),
        ("unseen", |scratch| peers(&["unseen"], scratch)),
        ("verifier", verifier),
        ("options", options),
        ("cards", cards),
        ("compiling", compiling),
    ])
}

/// The words that follow each use of an option on the command line.
fn given(option: &str) -> Vec<String> {
    let words: Vec<String> = std::env::args().collect();
    words.windows(2).filter(|pair| pair[0] == option).map(|pair| pair[1].clone()).collect()
}

fn engines() -> Vec<String> {
    Some(given("--engine"))
        .filter(|all| !all.is_empty())
        .unwrap_or_else(|| ENGINES.map(String::from).into())
}

fn peers(folders: &[&str], scratch: &Path) -> io::Result<()> {
    let (engines, wanted) = (engines(), given("--peer"));
    let is_wanted = |peer: &Peer| wanted.is_empty() || wanted.iter().any(|it| it == peer.option());
    let peers: Vec<Peer> =
        Peer::ALL.into_iter().filter(|it| is_wanted(it) && is_installed(it.tools())).collect();
    let names = peers.iter().map(|peer| peer.name()).chain(engines.iter().map(String::as_str));
    heading(["ms"].into_iter().chain(names.clone()));
    let mut rows = Vec::new();
    for folder in folders {
        for workload in Workload::all(folder)? {
            let mut commands = peer_commands(&workload, &peers, scratch)?;
            commands.extend(engines.iter().map(|engine| workload.command(&["--engine", engine])));
            rows.push(row(&workload.name, milliseconds(race(&mut commands, 3)?), 0));
        }
    }
    let first = names.clone().next().unwrap_or_default();
    row(&format!("**geometric mean, over {first}**"), mean_ratios(&rows), 2);
    row(&format!("**worst, over {first}**"), worst_ratios(&rows), 2);
    Ok(())
}

fn peer_commands(workload: &Workload, peers: &[Peer], scratch: &Path) -> io::Result<Vec<Command>> {
    let answer = workload.answer()?;
    let checked_command = |peer: &Peer| {
        let mut command = peer.command(workload, scratch)?;
        if peer.is_exact() {
            assert_eq!(printed(&mut command)?, answer, "{} on {}", peer.name(), workload.name);
        }
        Ok(command)
    };
    peers.iter().map(checked_command).collect()
}

/// A large program that reads and writes cards, and whose time is spread over many procedures.
fn verifier(scratch: &Path) -> io::Result<()> {
    let (program, deck) =
        (format!("{BENCHES}/../programs/verifier/main.nuc"), scratch.join("deck"));
    fs::write(&deck, nucleus(&["expand", "--cards", &program]).output()?.stdout)?;
    let engines = ["auto", "native", "vm", "axioms"];
    heading(["ms"].into_iter().chain(engines));
    let mut commands = engines
        .map(|engine| nucleus(&["run", "--engine", engine, &program, &deck.to_string_lossy()]));
    row("the verifier reads itself", milliseconds(race(&mut commands, 5)?), 0);
    Ok(())
}

fn options(_: &Path) -> io::Result<()> {
    heading(["ms", "plain", "`--max-steps`", "`--int-bits`"]);
    let mut rows = Vec::new();
    for workload in Workload::all("workloads")? {
        // Every workload fits in 63 bits.
        let fits = workload.command(&["--int-bits", "32"]).output()?.status.success();
        let bits = if fits { "32" } else { "63" };
        let settings: [&[&str]; 3] =
            [&[], &["--max-steps", "1000000000000"], &["--int-bits", bits]];
        let times = race(&mut settings.map(|setting| workload.command(setting)), 3)?;
        rows.push(row(&format!("{}, {bits} bits", workload.name), milliseconds(times), 0));
    }
    row("**geometric mean, over plain**", mean_ratios(&rows), 2);
    Ok(())
}

fn cards(scratch: &Path) -> io::Result<()> {
    if !is_installed(&["mawk"]) {
        return Ok(());
    }
    heading(["a million cards", "Nucleus, ms", "`mawk '{print}'`, ms", "ratio"]);
    let text = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG, 1234567890 TIMES (OR SO) A DAY.";
    let decks =
        [("7 columns", 0, "\n"), ("80 columns", 73, "\n"), ("80 columns, CRLF", 73, "\r\n")];
    for (name, width, end) in decks {
        let path = scratch.join("deck");
        let mut deck = BufWriter::new(File::create(&path)?);
        (0..1_000_000).try_for_each(|number| write!(deck, "{}{number:07}{end}", &text[..width]))?;
        deck.flush()?;
        let copy = nucleus(&["run", &format!("{BENCHES}/copy.nuc")]);
        let mut commands = [copy, command("mawk", &["{print}"])];
        for command in &mut commands {
            command.arg(&path);
        }
        pair(name, &mut commands, 15)?;
    }
    Ok(())
}

fn compiling(scratch: &Path) -> io::Result<()> {
    if !is_installed(&["lua5.4"]) {
        return Ok(());
    }
    let run = |text: &str, engine: &str| {
        let path = scratch.join(format!("{}.nuc", text.len()));
        fs::write(&path, text)
            .map(|()| nucleus(&["run", &path.to_string_lossy(), "--engine", engine]))
    };
    let (short, medium, long) = (long_program(10), long_program(10_000), long_program(100_000));
    let repeated = |times: u32| {
        let again = format!(
            "SUM := 0; TIMES := TIMES + 1; IF TIMES < {times} THEN GO TO AGAIN; FI; EXIT; START"
        );
        let text = long
            .replace("PROCEDURE MAIN;", "PROCEDURE MAIN; AGAIN:")
            .replace("EXIT; START", &again);
        format!("INTEGER TIMES; {text}")
    };
    let both = |text: &str| io::Result::Ok([run(text, "auto")?, run(text, "vm")?]);
    heading(["ms", "first", "second", "ratio"]);
    for (name, mut commands, rounds) in [
        (
            "ten lines: `auto`; `lua5.4 -e ''`",
            [run(&short, "auto")?, command("lua5.4", &["-e", ""])],
            300,
        ),
        ("ten lines: `auto`; `vm`", both(&short)?, 300),
        ("`auto`: 100,000 lines; 10,000 lines", [run(&long, "auto")?, run(&medium, "auto")?], 5),
        ("100,000 lines, run once: `auto`; `vm`", both(&long)?, 5),
        ("100,000 lines, run 600 times: `auto`; `vm`", both(&repeated(600))?, 3),
        ("100,000 lines, run 2,000 times: `auto`; `vm`", both(&repeated(2000))?, 3),
    ] {
        pair(name, &mut commands, rounds)?;
    }
    Ok(())
}

/// A row of two times and their ratio.
fn pair(name: &str, commands: &mut [Command; 2], rounds: usize) -> io::Result<()> {
    let times = milliseconds(race(commands, rounds)?);
    row(name, vec![times[0], times[1], times[0] / times[1]], 2);
    Ok(())
}

fn is_installed(tools: &[&str]) -> bool {
    let missing = tools.iter().find(|tool| command(tool, &["--version"]).output().is_err());
    missing.inspect(|tool| eprintln!("left out, because {tool} is not installed")).is_none()
}

fn milliseconds(seconds: Vec<f64>) -> Vec<f64> {
    seconds.iter().map(|each| each * 1000.0).collect()
}

/// For each column, the geometric mean of its ratios to the first.
fn mean_ratios(rows: &[Vec<f64>]) -> Vec<f64> {
    let product = |column: usize| rows.iter().map(|row| row[column] / row[0]).product::<f64>();
    (0..rows[0].len()).map(|column| product(column).powf(1.0 / rows.len() as f64)).collect()
}

/// For each column, the greatest of its ratios to the first.
fn worst_ratios(rows: &[Vec<f64>]) -> Vec<f64> {
    let worst = |column: usize| rows.iter().map(|row| row[column] / row[0]).fold(0.0, f64::max);
    (0..rows[0].len()).map(worst).collect()
}
