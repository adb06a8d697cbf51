//! The verification conditions, as text and as JSON.

use std::io::{self, Write};

use nucleus_compiler::conditions::{Claim, Conditions, Line, Path};
use nucleus_compiler::{Compiled, Notation};
use serde_json::{Value, json};

use super::judgements::{Judgements, Words};

/// Writes a condition at a time, since there may be very many.
pub struct Page<'c> {
    compiled: &'c Compiled,
    conditions: Conditions<'c>,
    notation: Notation,
    /// Whether every operand is put in parentheses.
    pub is_parenthesised: bool,
    pub judgements: Judgements,
}

impl<'c> Page<'c> {
    pub fn new(compiled: &'c Compiled, conditions: Conditions<'c>, notation: Notation) -> Page<'c> {
        Page {
            compiled,
            conditions,
            notation,
            is_parenthesised: false,
            judgements: Judgements::default(),
        }
    }

    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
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
            self.judgements
                .lines(index, &self.words())
                .iter()
                .try_for_each(|line| writeln!(out, "{line}"))?;
        }
        let totals = self.judgements.totals();
        if totals.is_empty() { Ok(()) } else { writeln!(out, "\n{}", totals.join("\n")) }
    }

    fn words(&self) -> Words<'c> {
        Words { compiled: self.compiled, notation: self.notation }
    }

    fn write_assertions(&self, out: &mut dyn Write, terms: &[Line]) -> io::Result<()> {
        if terms.is_empty() {
            writeln!(out, "{:8} TRUE", "")?;
        }
        terms.iter().try_for_each(|term| {
            let number = self.assertion(term).and_then(|name| name.rsplit(':').next());
            self.write_line(out, number.unwrap_or(""), term)
        })
    }

    fn write_line(&self, out: &mut dyn Write, tag: &str, term: &Line) -> io::Result<()> {
        writeln!(out, "{tag:8} {}", self.spell(term))
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{{\"conditions\":[")?;
        for (index, path) in self.conditions.paths().enumerate() {
            let mut condition = self.to_json(&path);
            self.judgements.add_to(&mut condition, index, &self.words());
            write!(out, "{}\n{condition}", if index == 0 { "" } else { "," })?;
        }
        writeln!(out, "]}}")
    }

    fn to_json(&self, path: &Path) -> Value {
        let (program, condition) = (&self.compiled.program, self.conditions.condition(path));
        let text = |term: &Line| self.spell(term);
        let asserted = |term| json!({ "assertion": self.assertion(term), "text": text(term) });
        let term = |term: &Line| {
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

    fn spell(&self, line: &Line) -> String {
        if self.is_parenthesised {
            self.compiled.spell_claim_parenthesised(&line.claim, self.notation)
        } else {
            self.compiled.spell_claim(&line.claim, self.notation)
        }
    }

    fn assertion(&self, term: &Line) -> Option<&str> {
        match term.claim {
            Claim::Copy { assertion, .. } => Some(&self.compiled.assertions.get(assertion).name),
            _ => None,
        }
    }
}
