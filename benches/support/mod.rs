//! What the benchmarks of whole commands share: timing them in turn, and printing tables.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{fs, io};

use wait4::Wait4;

/// Prints a table, using a scratch folder.
pub type Table = fn(&Path) -> io::Result<()>;

/// Prints the tables that the command line names before any option, or all.
pub fn print_tables(tables: &[(&str, Table)]) -> io::Result<()> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs benchmarks too, in a build whose times mean nothing.
    if !words.iter().any(|word| word == "--bench") {
        return Ok(());
    }
    let names: Vec<_> = words.iter().take_while(|word| !word.starts_with('-')).collect();
    let scratch = tempfile::tempdir()?;
    for (name, table) in tables {
        if names.is_empty() || names.iter().any(|each| each == name) {
            table(scratch.path())?;
            println!();
        }
    }
    Ok(())
}

pub fn command(program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null());
    command
}

pub fn nucleus(arguments: &[&str]) -> Command {
    command(env!("CARGO_BIN_EXE_nucleus"), arguments)
}

/// The Nucleus programs of a folder, by name.
pub fn programs_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "nuc"));
    paths.sort();
    Ok(paths)
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Peak resident memory. It is never less than that of the benchmark itself.
    pub megabytes: f64,
}

/// The least that each command costs, over rounds in which they take turns.
pub fn costs(commands: &mut [Command], rounds: usize) -> io::Result<Vec<Cost>> {
    let mut best = vec![Cost { seconds: f64::INFINITY, megabytes: f64::INFINITY }; commands.len()];
    for _ in 0..rounds {
        for (command, best) in commands.iter_mut().zip(&mut best) {
            let began = Instant::now();
            let ended = command.stdout(Stdio::null()).spawn()?.wait4()?;
            best.seconds = best.seconds.min(began.elapsed().as_secs_f64());
            best.megabytes = best.megabytes.min(ended.rusage.maxrss as f64 / 1e6);
            assert!(ended.status.success(), "{command:?} failed");
        }
    }
    Ok(best)
}

/// The least seconds that each command takes.
pub fn race(commands: &mut [Command], rounds: usize) -> io::Result<Vec<f64>> {
    Ok(costs(commands, rounds)?.iter().map(|cost| cost.seconds).collect())
}

pub fn heading<'a>(titles: impl IntoIterator<Item = &'a str>) {
    let titles: Vec<&str> = titles.into_iter().collect();
    println!("| {} |\n|---|{}", titles.join(" | "), "--:|".repeat(titles.len() - 1));
}

pub fn row(title: &str, figures: Vec<f64>, decimals: usize) -> Vec<f64> {
    let cells: String = figures.iter().map(|figure| format!(" {figure:.decimals$} |")).collect();
    println!("| {title} |{cells}");
    figures
}

/// A program of procedures that are eight lines each. It runs in a moment, and can be proved.
pub fn long_program(lines: usize) -> String {
    let mut text = "INTEGER I, SUM; INTEGER ARRAY A[9];\n".to_owned();
    let count = (lines - 2) / 8;
    for number in 0..count {
        let is_last = number % 100 == 99 || number + 1 == count;
        let call = if is_last { "NOP".into() } else { format!("ENTER P{}", number + 1) };
        let body = format!(
            "I := 0; ASSERT 0 <= I <= 9;\nWHILE I < 9 DO\nIF A[I] < {number} THEN A[I] := A[I] + 1; FI;
            SUM := (SUM % 1000 + A[I] % 1000 * I) % 1000; I := I + 1;\nELIHW;\n{call};"
        );
        writeln!(text, "PROCEDURE P{number};\n{body}\nEXIT;").unwrap();
    }
    let calls: String =
        (0..count).step_by(100).map(|number| format!("ENTER P{number}; ")).collect();
    text + &format!("PROCEDURE MAIN; {calls}EXIT; START MAIN\n")
}
