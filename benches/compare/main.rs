//! Times the `nucleus` binary beside its peers, and prints the tables of docs/performance.md.
//!
//! `cargo bench --bench compare` prints them all, and `-- NAME...` picks some.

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

fn main() -> io::Result<()> {
    print_tables(&[
        ("workloads", |scratch| peers("workloads", scratch)),
        ("assorted", |scratch| peers("assorted", scratch)),
        ("options", options),
        ("cards", cards),
        ("compiling", compiling),
    ])
}

fn peers(folder: &str, scratch: &Path) -> io::Result<()> {
    let peers: Vec<Peer> =
        Peer::ALL.into_iter().filter(|peer| is_installed(peer.tools())).collect();
    heading(["ms", "Nucleus"].into_iter().chain(peers.iter().map(|peer| peer.name())));
    let mut rows = Vec::new();
    for workload in Workload::all(folder)? {
        let (mut commands, answer) = (vec![workload.command(&[])], workload.answer()?);
        for peer in &peers {
            let mut command = peer.command(&workload, scratch)?;
            if peer.is_exact() {
                assert_eq!(printed(&mut command)?, answer, "{} on {}", peer.name(), workload.name);
            }
            commands.push(command);
        }
        rows.push(row(&workload.name, milliseconds(race(&mut commands, 3)?), 0));
    }
    row("**geometric mean, over Nucleus's**", mean_ratios(&rows), 2);
    Ok(())
}

fn options(_: &Path) -> io::Result<()> {
    heading(["ms", "plain", "`--max-steps`", "`--int-bits`"]);
    let mut rows = Vec::new();
    for workload in Workload::all("workloads")? {
        // All narrow widths run the same code, and every workload fits in 63 bits.
        let fits = workload.command(&["--int-bits", "32"]).output()?.status.success();
        let bits = if fits { "32" } else { "63" };
        let settings: [&[&str]; 3] =
            [&[], &["--max-steps", "1000000000000"], &["--int-bits", bits]];
        let times = race(&mut settings.map(|setting| workload.command(setting)), 7)?;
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
    let run = |lines: usize| {
        let path = scratch.join(format!("{lines}.nuc"));
        fs::write(&path, long_program(lines)).map(|()| nucleus(&["run", &path.to_string_lossy()]))
    };
    heading(["ms", "first", "second", "ratio"]);
    for (name, mut commands, rounds) in [
        ("ten lines; `lua5.4 -e ''`", [run(10)?, command("lua5.4", &["-e", ""])], 300),
        ("100,000 lines; 10,000 lines", [run(100_000)?, run(10_000)?], 20),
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
