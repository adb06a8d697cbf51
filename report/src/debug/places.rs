//! What the names in a command stand for.

use std::ffi::OsStr;
use std::path::Path;

use nucleus_axioms::{Point, Procedure, VariableId};
use nucleus_text::Span;

use super::session::Session;
use crate::graph::wording::{Detail, Wording};
use crate::loaded::Loaded;

impl Session<'_> {
    /// A point, a line, a label or a procedure, and whether it was named as a procedure. Nothing
    /// names the current point.
    pub(super) fn place(&self, text: &str) -> Result<(Point, bool), String> {
        let name = text.to_ascii_uppercase();
        if name.is_empty() {
            return Ok((self.debugger.state().point(), false));
        }
        if let Ok(line) = name.strip_prefix("LINE ").unwrap_or(&name).trim().parse() {
            let own = self.loaded.source.file_around(Span::default());
            return Ok((self.first_point_from(own, line)?, false));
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
            (None, Some(line)) if let Some(file) = self.file(within) => {
                self.first_point_from(file, line)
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

    /// The file with the shortest name that ends so, in upper case.
    fn file(&self, ending: &str) -> Option<Span> {
        let Loaded { source, compiled } = self.loaded;
        let files = compiled.units.files(&source.text).into_iter();
        let fitting =
            files.filter(|&file| source.file(file).to_ascii_uppercase().ends_with(ending));
        fitting.min_by_key(|&file| Path::new(source.file(file)).file_name().map(OsStr::len))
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
    fn first_point_from(&self, file: Span, line: usize) -> Result<Point, String> {
        let (program, source_map) = (self.program(), &self.loaded.compiled.source_map);
        let (start, wording) = (
            self.loaded.source.line_range(file, line).start,
            Wording::new(self.loaded, Detail::Full),
        );
        let fits = |&point: &Point| {
            (start + 1..=file.end as usize).contains(&(source_map.span(point).end as usize))
                && wording.implied_jump(point).is_none_or(|target| target <= point)
        };
        let found = (0..program.instructions.len()).map(Point::new).find(fits);
        found.filter(|_| line > 0).ok_or_else(|| format!("there is no statement at line {line}"))
    }
}
