//! `nucleus list`

use std::path::PathBuf;

use nucleus_axioms::Point;
use nucleus_compiler::{Content, Notation, listing};
use nucleus_text::Lines;
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::input::Source;
use crate::machine::Machine;
use crate::program::{Loaded, refuse};
use crate::{messages, output};

/// Lists a program with its points, and marks its errors as in 1973
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nucleus list gcd.nuc")]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print the listing, points, assertions and messages as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Status, Failure> {
    let source = Source::read(&arguments.program, arguments.json)?;
    let listing = listing(&source.text, &arguments.machine.options());
    let is_binary = listing.result.is_err() && source.binary_error().is_some();
    if !arguments.json && !is_binary {
        output::print_lines(&listing.lines)?;
    }
    let compiled = listing.result.map_err(|errors| refuse(&source, &errors, arguments.json))?;
    let loaded = Loaded { source, compiled };
    if arguments.json {
        output::print_json(&to_json(&loaded, &listing.lines))?;
    } else {
        loaded.show_warnings();
    }
    Ok(Status::Done)
}

fn to_json(Loaded { source, compiled }: &Loaded, listing: &[String]) -> Value {
    let (program, lines) = (&compiled.program, Lines::new(&source.text));
    let points = (0..program.instructions.len()).map(Point::new).map(|point| {
        let place = lines.place(compiled.source_map.span(point).start as usize);
        json!({
            "point": program.point_name(point), "line": place.line, "column": place.column,
            "instruction": compiled.spell_instruction(point, Notation::Glyphs),
        })
    });
    let assertions = compiled.assertions.all().iter().map(|each| {
        let place = lines.place(each.span.start as usize);
        let kind = match each.content {
            Content::Formula(_) => "formula",
            Content::Decreases(_) => "decreases",
            Content::Prose(_) => "prose",
        };
        json!({
            "assertion": each.name, "line": place.line, "column": place.column,
            "kind": kind, "text": source.text[each.span.range()],
        })
    });
    json!({
        "errors": [],
        "warnings": messages::diagnostics_json(source, &compiled.warnings),
        "listing": listing,
        "points": Value::from_iter(points),
        "assertions": Value::from_iter(assertions),
    })
}
