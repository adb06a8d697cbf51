//! Chooses the superinstructions from counts over some programs, and prints `build/superinstructions.txt`.
//!
//! It invents much more code like theirs, and starts from all the runs that are common in that.
//! Then it covers the code with them again and again, each time dropping those that save the least.

mod invent;
mod listing;

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;
use std::{fs, io};

use nucleus_axioms::{Options, Point, Progress, Stepper, Streams};
use nucleus_vm::{TracingVm, Vm};
use rustc_hash::FxHashMap;

use crate::listing::Line;

/// Each adds about 5 ms to an optimised build.
const SUPERINSTRUCTIONS: usize = 4800;
const LONGEST_RUN: usize = 12;
const TRACES: usize = 200_000;
/// How much the code for narrow integers counts, beside that for 64 bits.
const NARROW: f64 = 0.1;
/// The chance of passing a forward jump, as in the VM's own choice of a cover.
const PASSING: f64 = 0.6;
/// Keeps two superinstructions that can stand in for each other from both being dropped at once.
const CREDIT_FOR_USE: f64 = 0.1;

type Run<'a> = &'a [&'a str];
type Worths<'a> = FxHashMap<Run<'a>, f64>;

fn main() -> Result<(), Box<dyn Error>> {
    let mut lines = Vec::new();
    for path in std::env::args().skip(1) {
        lines.extend(profiled_code(Path::new(&path))?);
    }
    let mut inventor = invent::Inventor::new(&lines);
    let traces: Vec<Vec<&str>> = (0..TRACES).map(|_| inventor.trace()).collect();

    let mut superinstructions = Worths::default();
    for (trace, length) in
        traces.iter().flat_map(|trace| (2..=LONGEST_RUN).map(move |n| (trace, n)))
    {
        trace.windows(length).for_each(|run| *superinstructions.entry(run).or_default() += 1.0);
    }
    superinstructions = best(superinstructions, 12 * SUPERINSTRUCTIONS);
    while superinstructions.len() > SUPERINSTRUCTIONS {
        superinstructions.values_mut().for_each(|worth| *worth = 0.0);
        traces.iter().for_each(|trace| cover(trace, &mut superinstructions));
        let kept = (superinstructions.len() * 9 / 10).max(SUPERINSTRUCTIONS);
        superinstructions = best(superinstructions, kept);
    }
    println!(
        "# Runs of instructions that share one dispatch, from examples/choose_superinstructions."
    );
    BTreeSet::from_iter(superinstructions.keys())
        .iter()
        .for_each(|run| println!("{}", run.join(" ")));
    Ok(())
}

/// A program's bytecode, weighed by a run on the deck that lies beside it, if one does.
fn profiled_code(path: &Path) -> Result<Vec<Line>, Box<dyn Error>> {
    let mut options = Options::default();
    let compiled = nucleus_compiler::compile(&fs::read_to_string(path)?, &options);
    let program = compiled.map_err(|_| format!("{} has errors", path.display()))?.program;
    let deck = fs::read(path.with_extension("deck")).unwrap_or_default();
    let mut files = Streams::new(&deck[..], io::sink(), &options);
    let mut vm = TracingVm::new(&program, options)?;
    let mut counts = vec![0; program.instructions.len()];
    while let Progress::Went { to, .. } = vm.step(&mut files)? {
        counts[to.index()] += 1;
    }
    let names = (0..counts.len()).map(|index| program.point_name(Point::new(index)));
    let (counts, weight) =
        (names.zip(counts).collect(), (program.instructions.len() as f64).sqrt());
    let mut lines = listing::parse(&Vm::new(&program, options)?.listing(), &counts, weight);
    options.int_bits = 63;
    lines.extend(listing::parse(&Vm::new(&program, options)?.listing(), &counts, NARROW * weight));
    Ok(lines)
}

/// Covers a trace with the fewest dispatches, and credits each superinstruction that it uses.
fn cover<'a>(trace: Run<'a>, superinstructions: &mut Worths<'a>) {
    let passing = |run: Run| {
        PASSING.powi(run.iter().filter(|name| name.starts_with("JumpIf")).count() as i32)
    };
    let mut costs = vec![0.0; trace.len() + 1];
    // For each start, where its best superinstruction ends, and how much worse the next best would be.
    let mut choices = vec![(0, 0.0); trace.len()];
    for start in (0..trace.len()).rev() {
        let ends = (start + 1..=trace.len().min(start + LONGEST_RUN))
            .filter(|&end| end == start + 1 || superinstructions.contains_key(&trace[start..end]));
        let mut ways: Vec<(f64, usize)> =
            ends.map(|end| (1.0 + passing(&trace[start..end]) * costs[end], end)).collect();
        ways.sort_by(|this, other| this.0.total_cmp(&other.0));
        let (cost, end) = ways[0];
        costs[start] = cost;
        choices[start] = (end, ways.get(1).map_or(0.0, |next| next.0 - cost));
    }
    let mut start = 0;
    while let Some(&(end, saving)) = choices.get(start) {
        if let Some(worth) = superinstructions.get_mut(&trace[start..end]) {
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
