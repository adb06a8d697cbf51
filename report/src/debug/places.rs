//! What the names in a command stand for.

use nucleus_axioms::{Point, Procedure, VariableId};

use super::session::Session;
use crate::graph::wording::{Detail, Wording};

impl Session<'_> {
    /// A point, a line, a label or a procedure, and whether it was named as a procedure. Nothing
    /// names the current point.
    pub(super) fn place(&self, text: &str) -> Result<(Point, bool), String> {
        let name = text.to_ascii_uppercase();
        if name.is_empty() {
            return Ok((self.debugger.state().point(), false));
        }
        if let Ok(line) = name.strip_prefix("LINE ").unwrap_or(&name).trim().parse() {
            return Ok((self.first_point_from(line)?, false));
        }
        let Some((within, rest)) = name.rsplit_once(':') else {
            return match self.procedure(&name) {
                Some(procedure) => Ok((procedure.entry, true)),
                None => Ok((self.label(None, &name)?, false)),
            };
        };
        let (within, rest) = (within.trim(), rest.trim());
        // An assertion's name stands for its point.
        let number = rest.split('.').next().and_then(|number| number.parse::<usize>().ok());
        let point = match (self.procedure(within), number) {
            (Some(procedure), Some(number)) => procedure.point(number).ok_or_else(|| {
                format!(
                    "{within} has only points 0 to {}",
                    self.program().point_number(procedure.exit)
                )
            }),
            (Some(procedure), None) => self.label(Some(procedure), rest),
            (None, Some(line))
                if self.loaded.source.name.to_ascii_uppercase().ends_with(within) =>
            {
                self.first_point_from(line)
            }
            (None, _) => Err(format!("there is no procedure {within}")),
        };
        Ok((point?, false))
    }

    pub(super) fn variable(&self, name: &str) -> Option<VariableId> {
        let program = self.program();
        program
            .variable_ids()
            .find(|&id| program.variable(id).name.eq_ignore_ascii_case(name.trim()))
    }

    fn procedure(&self, name: &str) -> Option<&Procedure> {
        self.program().procedures.iter().find(|each| each.name == name)
    }

    fn label(&self, within: Option<&Procedure>, name: &str) -> Result<Point, String> {
        let program = self.program();
        let owner = |point| program.procedure(program.procedure_of(point));
        let labels = self.loaded.compiled.source_map.labels().iter();
        let named = labels.filter(|label| label.name == name).map(|label| label.point);
        let points: Vec<_> =
            named.filter(|&point| within.is_none_or(|one| one == owner(point))).collect();
        match (&points[..], within) {
            (&[point], _) => Ok(point),
            ([], Some(procedure)) => Err(format!("{} has no label {name}", procedure.name)),
            ([], None) => Err(format!(
                "there is no procedure or label {name}; a place is like MAIN:3, 12 (a line), LOOP or MAIN"
            )),
            (&[first, ..], _) => Err(format!(
                "several procedures have a label {name}; name one, like {}:{name}",
                owner(first).name
            )),
        }
    }

    /// The jump that an ELSE or a CASE label stands for ends the branch before it, so a line
    /// that begins with one means the statement after.
    fn first_point_from(&self, line: usize) -> Result<Point, String> {
        let (program, source_map) = (self.program(), &self.loaded.compiled.source_map);
        let (start, wording) =
            (self.loaded.source.line_range(line).start, Wording::new(self.loaded, Detail::Full));
        let fits = |&point: &Point| {
            source_map.span(point).end as usize > start
                && wording.implied_jump(point).is_none_or(|target| target <= point)
        };
        let found = (0..program.instructions.len()).map(Point::new).find(fits);
        found.filter(|_| line > 0).ok_or_else(|| format!("there is no statement at line {line}"))
    }
}
