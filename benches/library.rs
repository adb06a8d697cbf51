//! Proves each program of the library in turn: `cargo bench --bench library [-- --solver PATH]`.
//!
//! It fails if a verdict is not the expected one, or if the whole takes two minutes.

mod support;

use std::io;
use std::time::{Duration, Instant};

use serde_json::Value;
use support::{nucleus, programs_in};

const LIMIT: Duration = Duration::from_secs(120);

fn main() -> io::Result<()> {
    let (flags, options): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|each| each == "--bench");
    // `cargo test --all-targets` runs benchmarks too, in a build whose times mean nothing.
    if flags.is_empty() {
        return Ok(());
    }
    let mut total = Duration::ZERO;
    println!("{:32}{:>12}{:>10}", "program", "obligations", "seconds");
    for (folder, verdict) in [("programs", "proved"), ("programs/faulty", "refuted")] {
        for path in programs_in(folder.as_ref())? {
            let mut command = nucleus(&["prove", "--json"]);
            command.arg(&path).args(&options);
            if path.ends_with("midpoint.nuc") {
                command.args(["--int-bits", "16"]);
            }
            let start = Instant::now();
            let output = command.output()?;
            let time = start.elapsed();
            io::copy(&mut &output.stderr[..], &mut io::stderr())?;
            let report: Value = serde_json::from_slice(&output.stdout)?;
            assert_eq!(report["verdict"], verdict, "{}", path.display());
            let obligations = report["obligations"].as_array().map_or(0, Vec::len);
            println!("{:32}{obligations:12}{:10.2}", path.display(), time.as_secs_f64());
            total += time;
        }
    }
    println!("{:44}{:10.2}", "all", total.as_secs_f64());
    assert!(total < LIMIT, "the library takes over two minutes to prove");
    Ok(())
}
