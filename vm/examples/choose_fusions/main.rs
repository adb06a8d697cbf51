//! Chooses the fusions from counts over some programs, and prints `build/fusions.txt`.
//!
//! It invents much more code like theirs, and starts from all the runs that are common in that.
//! Then it covers the code with them again and again, each time dropping those that save the least.

mod invent;
mod listing;

use std::collections::BTreeSet;
use std::error::Error;

use nucleus_axioms::Options;
use nucleus_vm::Vm;
use rustc_hash::FxHashMap;

/// Each adds about 10 ms to an optimised build.
const FUSIONS: usize = 2400;
const LONGEST_RUN: usize = 12;
const TRACES: usize = 100_000;
/// The chance of passing a forward jump, as in the VM's own choice of a cover.
const PASSING: f64 = 0.6;
/// Keeps two fusions that can stand in for each other from both being dropped at once.
const CREDIT_FOR_USE: f64 = 0.1;

type Run<'a> = &'a [&'a str];
type Worths<'a> = FxHashMap<Run<'a>, f64>;

fn main() -> Result<(), Box<dyn Error>> {
    let mut lines = Vec::new();
    for path in std::env::args().skip(1) {
        let options = Options::default();
        let compiled = nucleus_compiler::compile(&std::fs::read_to_string(&path)?, &options);
        let program = compiled.map_err(|_| format!("{path} has errors"))?.program;
        lines.extend(listing::parse(&Vm::new(&program, options)?.listing()));
    }
    let mut inventor = invent::Inventor::new(&lines);
    let traces: Vec<Vec<&str>> = (0..TRACES).map(|_| inventor.trace()).collect();

    let mut fusions = Worths::default();
    for (trace, length) in
        traces.iter().flat_map(|trace| (2..=LONGEST_RUN).map(move |n| (trace, n)))
    {
        trace.windows(length).for_each(|run| *fusions.entry(run).or_default() += 1.0);
    }
    fusions = best(fusions, 12 * FUSIONS);
    while fusions.len() > FUSIONS {
        fusions.values_mut().for_each(|worth| *worth = 0.0);
        traces.iter().for_each(|trace| cover(trace, &mut fusions));
        let kept = (fusions.len() * 9 / 10).max(FUSIONS);
        fusions = best(fusions, kept);
    }
    println!("# Runs of instructions that share one dispatch, from examples/choose_fusions.");
    BTreeSet::from_iter(fusions.keys()).iter().for_each(|run| println!("{}", run.join(" ")));
    Ok(())
}

/// Covers a trace with the fewest dispatches, and credits each fusion that it uses.
fn cover<'a>(trace: Run<'a>, fusions: &mut Worths<'a>) {
    let passing = |run: Run| {
        PASSING.powi(run.iter().filter(|name| name.starts_with("JumpIf")).count() as i32)
    };
    let mut costs = vec![0.0; trace.len() + 1];
    // For each start, where its best fusion ends, and how much worse the next best would be.
    let mut choices = vec![(0, 0.0); trace.len()];
    for start in (0..trace.len()).rev() {
        let ends = (start + 1..=trace.len().min(start + LONGEST_RUN))
            .filter(|&end| end == start + 1 || fusions.contains_key(&trace[start..end]));
        let mut ways: Vec<(f64, usize)> =
            ends.map(|end| (1.0 + passing(&trace[start..end]) * costs[end], end)).collect();
        ways.sort_by(|this, other| this.0.total_cmp(&other.0));
        let (cost, end) = ways[0];
        costs[start] = cost;
        choices[start] = (end, ways.get(1).map_or(0.0, |next| next.0 - cost));
    }
    let mut start = 0;
    while let Some(&(end, saving)) = choices.get(start) {
        if let Some(worth) = fusions.get_mut(&trace[start..end]) {
            *worth += passing(&trace[..start]) * (saving + CREDIT_FOR_USE);
        }
        start = end;
    }
}

fn best(worths: Worths, how_many: usize) -> Worths {
    let mut all = Vec::from_iter(worths);
    all.sort_by(|this, other| other.1.total_cmp(&this.1).then(this.0.cmp(other.0)));
    all.into_iter().take(how_many).collect()
}
