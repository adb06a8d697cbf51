//! `list --json`

use nucleus_axioms::Point;
use nucleus_compiler::{Assertion, Content, Notation};
use serde_json::{Value, json};

use crate::diagnostic;
use crate::loaded::Loaded;

/// The lines of the listing, with the points, assertions and warnings of the program.
pub fn to_json(loaded: &Loaded, listing: &[String]) -> Value {
    let Loaded { source, compiled } = loaded;
    let points = (0..compiled.program.instructions.len()).map(Point::new);
    let assertions = compiled.assertions.all().iter();
    json!({
        "errors": [],
        "warnings": diagnostic::list_json(source, &compiled.all_warnings()),
        "listing": listing,
        "points": Value::from_iter(points.map(|each| point(loaded, each))),
        "assertions": Value::from_iter(assertions.map(|each| assertion(loaded, each))),
    })
}

fn point(Loaded { source, compiled }: &Loaded, point: Point) -> Value {
    let mut entry = json!({ "point": compiled.program.point_name(point) });
    source.locate(compiled.source_map.span(point)).add_to(&mut entry);
    entry["instruction"] = compiled.spell_instruction(point, Notation::Glyphs).into();
    entry
}

fn assertion(Loaded { source, .. }: &Loaded, assertion: &Assertion) -> Value {
    let kind = match assertion.content {
        Content::Formula(_) => "formula",
        Content::Decreases(_) => "decreases",
        Content::Prose(_) => "prose",
    };
    let mut entry = json!({ "assertion": assertion.name });
    source.locate(assertion.span).add_to(&mut entry);
    entry["kind"] = kind.into();
    entry["text"] = source.text[assertion.span.range()].into();
    entry
}
