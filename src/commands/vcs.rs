//! `nucleus vcs`

use std::io::{self, Write};
use std::path::PathBuf;

use nucleus_compiler::conditions::{Claim, Conditions, Path, Style, Term};
use nucleus_compiler::{Compiled, Notation};
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::machine::{Machine, notation};
use crate::output;
use crate::program::{Loaded, refuse};

/// Prints the verification conditions, one for each path between assertions
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  nucleus vcs gcd.nuc\n  nucleus vcs gcd.nuc --overflow --ascii --json"
)]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print the conditions as JSON
    #[arg(long)]
    json: bool,
    /// Use the keyboard spellings in place of the 1973 glyphs
    #[arg(long)]
    ascii: bool,
    /// Add a (PRV) term for each operation that can overflow
    #[arg(long)]
    overflow: bool,
    /// Refuse a program with more conditions than this
    #[arg(long, value_name = "N", default_value = "10000")]
    max_paths: u64,
    /// Keep the three rules of 1973 that are false of some runs
    #[arg(long = "as-1973")]
    as_1973: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Status, Failure> {
    let options = arguments.machine.options();
    let loaded = Loaded::new(&arguments.program, &options, arguments.json)?;
    let (compiled, mut style) = (&loaded.compiled, Style::default());
    (style.as_1973, style.overflow) = (arguments.as_1973, arguments.overflow);
    let conditions = Conditions::new(compiled, options, style);
    (conditions.cut_points().require_invariants(compiled))
        .and_then(|()| conditions.require_at_most(arguments.max_paths))
        .map_err(|errors| refuse(&loaded.source, &errors, arguments.json))?;
    loaded.show_warnings();
    let page = Page { compiled, conditions, notation: notation(arguments.ascii) };
    output::print(|out| if arguments.json { page.write_json(out) } else { page.write_text(out) })?;
    Ok(Status::Done)
}

/// Writes a condition at a time, since there may be very many.
struct Page<'c> {
    compiled: &'c Compiled,
    conditions: Conditions<'c>,
    notation: Notation,
}

impl Page<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        for (index, path) in self.conditions.paths().enumerate() {
            let condition = self.conditions.condition(&path);
            let gap = if index == 0 { "" } else { "\n" };
            writeln!(out, "{gap}{}", self.compiled.spell_path(&path.points))?;
            self.write_assertions(out, &condition.assumes)?;
            writeln!(out, ".....")?;
            for term in &condition.terms {
                let number = self.compiled.program.point_number(term.point);
                self.write_line(
                    out,
                    &format!("{number}{}", if term.prove { "(PRV)" } else { "" }),
                    term,
                )?;
            }
            writeln!(out, "-----")?;
            self.write_assertions(out, &condition.concludes)?;
        }
        Ok(())
    }

    fn write_assertions(&self, out: &mut dyn Write, terms: &[Term]) -> io::Result<()> {
        if terms.is_empty() {
            writeln!(out, "{:8} TRUE", "")?;
        }
        terms.iter().try_for_each(|term| {
            let number = self.assertion(term).and_then(|name| name.rsplit(':').next());
            self.write_line(out, number.unwrap_or(""), term)
        })
    }

    fn write_line(&self, out: &mut dyn Write, tag: &str, term: &Term) -> io::Result<()> {
        writeln!(out, "{tag:8} {}", self.compiled.spell_claim(&term.claim, self.notation))
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{\"conditions\":[")?;
        for (index, path) in self.conditions.paths().enumerate() {
            write!(out, "{}\n{}", if index == 0 { "" } else { "," }, self.to_json(&path))?;
        }
        writeln!(out, "]}}")
    }

    fn to_json(&self, path: &Path) -> Value {
        let (program, condition) = (&self.compiled.program, self.conditions.condition(path));
        let text = |term: &Term| self.compiled.spell_claim(&term.claim, self.notation);
        let asserted = |term| json!({ "assertion": self.assertion(term), "text": text(term) });
        let term = |term: &Term| {
            let mut value = json!({ "point": program.point_number(term.point), "prove": term.prove, "text": text(term) });
            self.assertion(term).into_iter().for_each(|name| value["assertion"] = name.into());
            value
        };
        json!({
            "procedure": program.procedure(program.procedure_of(path.points[0])).name,
            "path": Value::from_iter(path.points.iter().map(|&point| program.point_number(point))),
            "assumes": Value::from_iter(condition.assumes.iter().map(asserted)),
            "terms": Value::from_iter(condition.terms.iter().map(term)),
            "concludes": Value::from_iter(condition.concludes.iter().map(asserted)),
        })
    }

    fn assertion(&self, term: &Term) -> Option<&str> {
        match term.claim {
            Claim::Copy { assertion, .. } => Some(&self.compiled.assertions.get(assertion).name),
            _ => None,
        }
    }
}
