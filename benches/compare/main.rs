//! Times the `nucleus` binary beside its peers, and prints the tables of docs/performance.md.
//!
//! `cargo bench --bench compare` prints them all; `-- peers`, `options`, `cards` or `compiling`
//! picks some. Commands take turns, and each counts its best time.

mod peers;

use std::fmt::Write as _;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use peers::Peer;

type Table = fn(&Path) -> io::Result<()>;

fn main() -> io::Result<()> {
    let (flags, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|a| a.starts_with('-'));
    // `cargo test --all-targets` runs this too, in a build whose times mean nothing.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let scratch = tempfile::tempdir()?;
    let tables: [(&str, Table); 4] =
        [("peers", peers), ("options", options), ("cards", cards), ("compiling", compiling)];
    for (name, table) in tables {
        if names.is_empty() || names.iter().any(|each| each == name) {
            table(scratch.path())?;
            println!();
        }
    }
    Ok(())
}

fn peers(scratch: &Path) -> io::Result<()> {
    let peers: Vec<Peer> =
        Peer::ALL.into_iter().filter(|peer| is_installed(peer.tools())).collect();
    heading(["seconds", "Nucleus"].into_iter().chain(peers.iter().map(|peer| peer.name())));
    let mut rows = Vec::new();
    for workload in workloads()? {
        let mut commands = vec![run_workload(&workload, &[])];
        for peer in &peers {
            commands.push(peer.command(&workload, scratch)?);
        }
        let answer = last_number(&mut commands[0])?;
        for (peer, command) in peers.iter().zip(&mut commands[1..]).filter(|(p, _)| p.is_exact()) {
            assert_eq!(last_number(command)?, answer, "{} on {workload:?}", peer.name());
        }
        rows.push(row(&stem(&workload), race(&mut commands, 5)?, 3));
    }
    row("geometric mean, over Nucleus's", mean_ratios(&rows), 2);
    Ok(())
}

fn options(_: &Path) -> io::Result<()> {
    heading(["seconds", "plain", "`--max-steps`", "`--int-bits`"]);
    let mut rows = Vec::new();
    for workload in workloads()? {
        // All narrow widths run the same handlers, and every workload fits in 63 bits.
        let fits = run_workload(&workload, &["--int-bits", "32"]).output()?.status.success();
        let narrow = ["--int-bits", if fits { "32" } else { "63" }];
        let settings: [&[&str]; 3] = [&[], &["--max-steps", "1000000000000"], &narrow];
        let mut commands = settings.map(|setting| run_workload(&workload, setting));
        rows.push(row(&stem(&workload), race(&mut commands, 5)?, 3));
    }
    row("geometric mean, over plain", mean_ratios(&rows), 2);
    Ok(())
}

fn cards(scratch: &Path) -> io::Result<()> {
    if !is_installed(&["mawk"]) {
        return Ok(());
    }
    let copy = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/copy.nuc");
    heading(["a million cards, ms", "Nucleus", "`mawk '{print}'`"]);
    let text = "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG, 1234567890 TIMES (OR SO) A DAY.";
    for (name, width, end) in [("short", 0, "\n"), ("full", 73, "\n"), ("full, CRLF", 73, "\r\n")] {
        let deck = scratch.join("deck");
        let card = |number| format!("{}{number:07}{end}", &text[..width]);
        fs::write(&deck, (0..1_000_000).map(card).collect::<String>())?;
        let mut commands = [nucleus(&copy), command("mawk", &["{print}"])];
        for command in &mut commands {
            command.arg(&deck);
        }
        row(name, milliseconds(race(&mut commands, 9)?), 1);
    }
    Ok(())
}

fn compiling(scratch: &Path) -> io::Result<()> {
    heading(["compile and run, ms", "10 lines", "10,000 lines", "100,000 lines", "`lua5.4 -e ''`"]);
    let mut commands = Vec::new();
    for lines in [10, 10_000, 100_000] {
        let path = scratch.join(format!("{lines}.nuc"));
        fs::write(&path, long_program(lines))?;
        commands.push(nucleus(&path));
    }
    commands.extend(is_installed(&["lua5.4"]).then(|| command("lua5.4", &["-e", ""])));
    row("whole process", milliseconds(race(&mut commands, 40)?), 2);
    Ok(())
}

/// A program of procedures that are eight lines each.
fn long_program(lines: usize) -> String {
    let mut text = "INTEGER I, SUM; INTEGER ARRAY A[9];\n".to_owned();
    let count = (lines - 2) / 8;
    for number in 0..count {
        let call = if number % 100 == 99 || number + 1 == count {
            "NOP".into()
        } else {
            format!("ENTER P{}", number + 1)
        };
        let body = format!(
            "I := 0;\nWHILE I < 9 DO\nIF A[I] < {number} THEN A[I] := A[I] + 1; FI;
            SUM := (SUM + A[I] * I) % 1000; I := I + 1;\nELIHW;\n{call};"
        );
        writeln!(text, "PROCEDURE P{number};\n{body}\nEXIT;").unwrap();
    }
    let calls: String =
        (0..count).step_by(100).map(|number| format!("ENTER P{number}; ")).collect();
    text + &format!("PROCEDURE MAIN; {calls}EXIT; START MAIN\n")
}

fn workloads() -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads"))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "nuc"));
    paths.sort();
    Ok(paths)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn command(program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null());
    command
}

fn nucleus(program: &Path) -> Command {
    let mut command = command(env!("CARGO_BIN_EXE_nucleus"), &["run"]);
    command.arg(program);
    command
}

fn run_workload(workload: &Path, options: &[&str]) -> Command {
    let mut command = nucleus(workload);
    command.arg(workload.with_extension("deck")).args(options);
    command
}

fn is_installed(tools: &[&str]) -> bool {
    let missing = tools.iter().find(|tool| command(tool, &["--version"]).output().is_err());
    missing.inspect(|tool| eprintln!("left out, because {tool} is not installed")).is_none()
}

fn last_number(command: &mut Command) -> io::Result<String> {
    let output = String::from_utf8_lossy(&command.output()?.stdout).into_owned();
    let mut numbers = output.rsplit(|each: char| !each.is_ascii_digit());
    Ok(numbers.find(|number| !number.is_empty()).expect("a workload prints a number").to_owned())
}

/// The least seconds that each command takes.
fn race(commands: &mut [Command], rounds: usize) -> io::Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; commands.len()];
    for _ in 0..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let began = Instant::now();
            assert!(command.stdout(Stdio::null()).status()?.success(), "{command:?} failed");
            *best = best.min(began.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}

fn milliseconds(seconds: Vec<f64>) -> Vec<f64> {
    seconds.iter().map(|each| each * 1000.0).collect()
}

/// For each column, the geometric mean of its ratios to the first.
fn mean_ratios(rows: &[Vec<f64>]) -> Vec<f64> {
    let product = |column: usize| rows.iter().map(|row| row[column] / row[0]).product::<f64>();
    (0..rows[0].len()).map(|column| product(column).powf(1.0 / rows.len() as f64)).collect()
}

fn heading<'a>(titles: impl IntoIterator<Item = &'a str>) {
    let titles: Vec<&str> = titles.into_iter().collect();
    println!("| {} |\n|---|{}", titles.join(" | "), "--:|".repeat(titles.len() - 1));
}

fn row(title: &str, figures: Vec<f64>, decimals: usize) -> Vec<f64> {
    let cells: String = figures.iter().map(|figure| format!(" {figure:.decimals$} |")).collect();
    println!("| {title} |{cells}");
    figures
}
