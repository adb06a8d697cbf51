//! Chooses the fusions from counts over some programs, and prints `build/fusions.txt`.
//!
//! Bytecode is cut into phrases, such as `Load Add Store`. The counts of phrases, and of which
//! follows which, make a model of code that has not been seen. The fusions are the runs of phrases
//! and the short loops that the model finds most likely, and the commonest fragments, which cover
//! the phrases that it does not know.

mod listing;
mod loops;
mod runs;

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;

use nucleus_axioms::Options;
use nucleus_vm::Vm;

// Each fusion adds about 10 ms to an optimised build.
const RUNS: usize = 1200;
const FRAGMENTS: usize = 300;
const LOOPS: usize = 250;
const LONGEST_RUN: usize = 12;

/// The names of some opcodes.
type Run = Vec<String>;
type Counts = BTreeMap<Run, f64>;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut runs, mut loops) = (runs::Model::default(), loops::Model::default());
    for path in std::env::args().skip(1) {
        let options = Options::default();
        let compiled = nucleus_compiler::compile(&std::fs::read_to_string(&path)?, &options);
        let program = compiled.map_err(|_| format!("{path} has errors"))?.program;
        let lines = listing::parse(&Vm::new(&program, options)?.listing());
        runs.count(&lines);
        loops.count(&lines);
    }
    let mut fusions: BTreeSet<Run> = runs.likeliest(RUNS);
    fusions.extend(commonest(&runs.fragments, FRAGMENTS));
    let repeated = |run: Run| [run, vec!["Repeat".to_owned()]].concat();
    fusions.extend(commonest(&loops.worths(&runs.phrases), LOOPS).map(repeated));
    println!("# Runs of instructions that share one dispatch, from examples/choose_fusions.");
    fusions.iter().for_each(|run| println!("{}", run.join(" ")));
    Ok(())
}

fn add(counts: &mut Counts, run: Run, weight: f64) {
    *counts.entry(run).or_default() += weight;
}

fn commonest(counts: &Counts, how_many: usize) -> impl Iterator<Item = Run> + use<> {
    let mut all: Vec<(Run, f64)> = counts.clone().into_iter().collect();
    all.sort_by(|left, right| right.1.total_cmp(&left.1));
    all.into_iter().take(how_many).map(|(run, _)| run)
}
