//! What every command costs at ten times the size.
//!
//! `cargo bench --bench growth` prints both tables; `-- runs` or `-- programs` picks one.

mod support;

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use support::{costs, heading, long_program, nucleus, print_tables, row};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn main() -> io::Result<()> {
    print_tables(&[("runs", runs), ("programs", programs)])
}

/// Ten times the steps, the cells or the cards.
fn runs(scratch: &Path) -> io::Result<()> {
    let counting = |turns: usize, bound: usize| {
        format!(
            "INTEGER I; INTEGER ARRAY A[{bound}];
             PROCEDURE PUT; A[I % 1000] := I; ASSERT A[I % 1000] >= A.0[I % 1000]; EXIT;
             PROCEDURE MAIN; NOP; ASSERT I >= 0; ASSERT DECREASES {turns} - I;
               WHILE I < {turns} DO ENTER PUT; I := I + 1; ELIHW;
             EXIT; START MAIN"
        )
    };
    fs::write(scratch.join("turns-1.nuc"), counting(200_000, 10_000_000))?;
    fs::write(scratch.join("turns-10.nuc"), counting(2_000_000, 10_000_000))?;
    fs::write(scratch.join("cells-1.nuc"), counting(2_000_000, 1_000))?;
    fs::write(scratch.join("cells-10.nuc"), counting(2_000_000, 100_000_000))?;
    fs::copy(format!("{ROOT}/benches/copy.nuc"), scratch.join("copy.nuc"))?;
    for size in [1, 10] {
        let mut deck = BufWriter::new(fs::File::create(scratch.join(format!("{size}.deck")))?);
        (0..size * 100_000).try_for_each(|card| writeln!(deck, "CARD {card:70}"))?;
        deck.flush()?;
    }
    growth_heading("a longer run");
    for (title, words) in [
        ("`run --engine axioms`, 1.2 million steps", "run --engine axioms turns-#.nuc"),
        ("`check`, 1.2 million steps", "check turns-#.nuc"),
        ("`check --html`, 1.2 million steps", "check turns-#.nuc --html /dev/null"),
        ("`check`, from 1,000 to 100 million cells", "check cells-#.nuc"),
        ("`run`, 100,000 cards", "run copy.nuc #.deck"),
        ("`check`, 100,000 cards", "check copy.nuc #.deck"),
    ] {
        grow(scratch, title, words)?;
    }
    Ok(())
}

/// Ten times the lines.
fn programs(scratch: &Path) -> io::Result<()> {
    for size in [1, 10] {
        fs::write(scratch.join(format!("{size}.nuc")), long_program(size * 10_000))?;
    }
    fs::write(scratch.join("nucleus.fscan"), nucleus_fscan::NUCLEUS)?;
    growth_heading("10,000 lines");
    for command in [
        "run",
        "list",
        "reduce",
        "reduce --bytecode",
        "vcs --max-paths 100000",
        "check",
        "check --html /dev/null",
        "prove",
        "graph",
        "graph --svg",
        "debug",
        "syntax",
        "scan nucleus.fscan",
    ] {
        grow(scratch, &format!("`{command}`"), &format!("{command} #.nuc"))?;
    }
    Ok(())
}

fn growth_heading(title: &str) {
    heading([title, "ms", "ms at ten times", "ratio", "MB", "MB at ten times"]);
}

/// In the words, `#` stands for the size: 1, and then 10.
fn grow(scratch: &Path, title: &str, words: &str) -> io::Result<()> {
    let sized = |size: &str| -> Command {
        let mut command = nucleus(&words.replace('#', size).split(' ').collect::<Vec<_>>());
        command.current_dir(scratch);
        command
    };
    let rounds = if words.starts_with("prove") { 1 } else { 3 };
    let [small, large] = costs(&mut ["1", "10"].map(sized), rounds)?[..] else { unreachable!() };
    let [before, after] = [small, large].map(|cost| cost.seconds * 1000.0);
    row(title, vec![before, after, after / before, small.megabytes, large.megabytes], 1);
    Ok(())
}
