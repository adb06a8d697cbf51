//! What `check` costs beside `run --engine vm`.
//!
//! `cargo bench --bench check` prints both tables; `-- workloads` or `-- cards` picks one.

mod support;

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use nucleus_axioms::{Options, Type};
use support::{heading, nucleus, print_tables, programs_in, race, row};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const ROUNDS: usize = 2;
const CARDS: usize = 1_000_000;
/// No variable of a workload comes near this.
const LARGE: &str = "4000000000000000000";

fn main() -> io::Result<()> {
    print_tables(&[("workloads", workloads), ("cards", cards)])
}

fn workloads(scratch: &Path) -> io::Result<()> {
    print_heading("workload");
    let mut rows = Vec::new();
    for folder in ["benches/workloads", "benches/assorted"] {
        for program in programs_in(&Path::new(ROOT).join(folder))? {
            let name = program.file_stem().unwrap_or_default().to_string_lossy();
            let deck = program.with_extension("deck");
            let deck = if deck.exists() { &deck } else { Path::new("-") };
            rows.push(measure(scratch, &name, &program, deck)?);
        }
    }
    let mean = |column| {
        let logarithms = rows.iter().map(|row: &Vec<f64>| f64::ln(row[column]));
        (logarithms.sum::<f64>() / rows.len() as f64).exp()
    };
    row("**geometric mean**", (0..4).map(mean).collect(), 1);
    Ok(())
}

fn cards(scratch: &Path) -> io::Result<()> {
    print_heading("copying a million cards");
    for columns in [7, 80] {
        let path = scratch.join("cards.deck");
        let mut deck = BufWriter::new(fs::File::create(&path)?);
        (0..CARDS).try_for_each(|card| writeln!(deck, "{card:0columns$}"))?;
        deck.flush()?;
        let program = Path::new(ROOT).join("benches/copy.nuc");
        measure(scratch, &format!("{columns} columns"), &program, &path)?;
    }
    Ok(())
}

fn print_heading(title: &str) {
    heading([title, "`run`, ms", "`check`", "with invariants", "`--assertions-only`"]);
}

/// Prints the time of `run`, and how many times as long each kind of check takes.
fn measure(scratch: &Path, title: &str, program: &Path, deck: &Path) -> io::Result<Vec<f64>> {
    let annotated = scratch.join("annotated.nuc");
    fs::write(&annotated, with_invariants(&fs::read_to_string(program)?))?;
    let [program, annotated, deck] = [program, &annotated, deck].map(Path::to_string_lossy);
    let mut commands = [
        nucleus(&["run", "--engine", "vm", &program, &deck]),
        nucleus(&["check", &program, &deck]),
        nucleus(&["check", "--strict", &annotated, &deck]),
        nucleus(&["check", "--strict", "--assertions-only", &annotated, &deck]),
    ];
    let times = race(&mut commands, ROUNDS)?;
    let ratios = times[1..].iter().map(|time| time / times[0]);
    Ok(row(title, std::iter::once(times[0] * 1000.0).chain(ratios).collect(), 1))
}

/// Gives each loop an invariant of three comparisons and a sum, about the first two integer
/// variables that it names. That is as much work as `0 <= I <= N + 1, S >= 0`.
fn with_invariants(source: &str) -> String {
    let program = nucleus_compiler::compile(source, &Options::default()).unwrap().program;
    let is_integer = |word: &&str| {
        let mut scalars = program.variables.iter().filter(|each| each.bound.is_none());
        scalars.any(|each| each.name == *word && each.ty == Type::Integer)
    };
    let mut pieces = source.split("WHILE ");
    let mut annotated = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let mut names = piece.split(|each: char| !each.is_alphanumeric()).filter(is_integer);
        let first = names.next().unwrap_or(":RDHD");
        let second = names.find(|name| *name != first).unwrap_or(first);
        let invariant =
            format!("ASSERT -{LARGE} <= {first} <= {second} + {LARGE}, {second} >= -{LARGE};");
        annotated.insert_str(before_label(&annotated), &invariant);
        annotated += &format!(" WHILE {piece}");
    }
    annotated
}

/// Where an assertion can be added to a text. That is its end, or before a name that labels the
/// next statement.
fn before_label(text: &str) -> usize {
    let Some(labelled) = text.trim_end().strip_suffix(':') else { return text.len() };
    let start = labelled.trim_end_matches(char::is_alphanumeric).len();
    if labelled[start..].starts_with(char::is_alphabetic) { start } else { text.len() }
}
