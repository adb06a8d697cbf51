//! Proves each program of the library in turn: `cargo bench --bench library [-- --solver PATH]`.
//!
//! It also proves the expansion of each, which takes no standard unit on trust. It fails if a
//! verdict is not the expected one, or if the programs themselves take a minute in all.

mod support;

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, io};

use serde_json::Value;
use support::{nucleus, programs_in};

const LIMIT: Duration = Duration::from_secs(60);

fn main() -> io::Result<()> {
    let (flags, options): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|each| each == "--bench");
    // `cargo test --all-targets` runs benchmarks too, in a build whose times mean nothing.
    if flags.is_empty() {
        return Ok(());
    }
    let scratch = tempfile::tempdir()?;
    let mut totals = [Duration::ZERO; 2];
    println!("{:32}{:>10}{:>10}", "program", "seconds", "expanded");
    for (folder, verdict) in [("programs", "proved"), ("programs/faulty", "refuted")] {
        for path in programs_in(folder.as_ref())? {
            let expansion = scratch.path().join(path.file_name().unwrap_or_default());
            fs::write(&expansion, nucleus(&["expand"]).arg(&path).output()?.stdout)?;
            let times = [prove(&path, &options, verdict)?, prove(&expansion, &options, verdict)?];
            print_row(&path.display().to_string(), times);
            totals = [totals[0] + times[0], totals[1] + times[1]];
        }
    }
    print_row("all", totals);
    assert!(totals[0] < LIMIT, "the library takes over a minute to prove");
    Ok(())
}

/// The time that a program takes to get this verdict.
fn prove(path: &Path, options: &[String], verdict: &str) -> io::Result<Duration> {
    let mut command = nucleus(&["prove", "--json"]);
    command.arg(path).args(options);
    if path.ends_with("midpoint.nuc") {
        command.args(["--int-bits", "16"]);
    }
    let start = Instant::now();
    let output = command.output()?;
    let time = start.elapsed();
    io::copy(&mut &output.stderr[..], &mut io::stderr())?;
    let report: Value = serde_json::from_slice(&output.stdout)?;
    assert_eq!(report["verdict"], verdict, "{}", path.display());
    Ok(time)
}

fn print_row(name: &str, [own, expanded]: [Duration; 2]) {
    println!("{name:32}{:10.2}{:10.2}", own.as_secs_f64(), expanded.as_secs_f64());
}
