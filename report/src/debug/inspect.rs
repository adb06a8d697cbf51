//! The commands that show the state and change nothing.

use std::ops::RangeInclusive;

use nucleus_axioms::{Character, Point, Record, Type, VariableId};
use nucleus_compiler::{Formula, FormulaKind, Sort};
use nucleus_formula::Value;
use nucleus_text::Span;

use super::session::{Problem, Session};
use crate::explanation;
use crate::loaded::Loaded;
use crate::words::{printable, ruler};

/// The most of an array that is shown: values or runs of equal values, and characters.
const MOST_VALUES: usize = 100;
const MOST_CHARACTERS: usize = 1000;
const LINES_AROUND: usize = 5;
const MOST_LINE_BYTES: usize = 500;

impl Session<'_> {
    pub(super) fn print(&mut self, text: &str) -> Result<(), Problem> {
        if let Some(variable) = self.variable(text) {
            return self.show(variable, None);
        }
        if let Some((name, range)) = text.strip_suffix(']').and_then(|s| s.split_once('['))
            && let (Some(array), Some((low, high))) = (self.variable(name), range.split_once(".."))
            && self.loaded.compiled.formula(text).is_err()
        {
            let range =
                self.subscript(array, low)? as usize..=self.subscript(array, high)? as usize;
            return self.show(array, Some(range));
        }
        let formula = self.formula(text)?;
        let value = self.value(&formula, text)?.text;
        let is_claim =
            formula.sort == Sort::Boolean && !matches!(formula.kind, FormulaKind::State { .. });
        Ok(writeln!(self.out, "{text} {} {value}", if is_claim { "is" } else { "=" })?)
    }

    pub(super) fn value(&mut self, formula: &Formula, text: &str) -> Result<Value, String> {
        let undefined = |why| format!("{text} has no value: {}", explanation::sentence(&why));
        self.debugger.value(formula).map_err(undefined)
    }

    pub(super) fn variables(&mut self) -> Result<(), Problem> {
        self.program().variable_ids().try_for_each(|variable| self.show(variable, None))
    }

    fn show(&mut self, id: VariableId, part: Option<RangeInclusive<usize>>) -> Result<(), Problem> {
        let (variable, state) = (self.program().variable(id), self.debugger.state());
        let Some(bound) = variable.bound else {
            let value = variable.ty.spell(state.cell(id, 0));
            return Ok(writeln!(self.out, "{} = {value}", variable.name)?);
        };
        let range = part.unwrap_or(0..=bound as usize);
        let cells = range.clone().map(|subscript| state.cell(id, subscript));
        let contents = match variable.ty {
            Type::Character => spell_characters(cells, self.options.glyphs),
            ty => spell_values(cells, ty),
        };
        Ok(writeln!(
            self.out,
            "{}[{}..{}] = {contents}",
            variable.name,
            range.start(),
            range.end()
        )?)
    }

    pub(super) fn assertions(&mut self) -> Result<(), Problem> {
        let verdicts = self.debugger.verdicts();
        if verdicts.is_empty() {
            writeln!(self.out, "no assertion is due here")?;
        }
        for (id, verdict) in verdicts {
            let name = &self.loaded.compiled.assertions.get(id).name;
            match verdict {
                Some(Ok(())) => writeln!(self.out, "{name} holds")?,
                Some(Err(why)) => {
                    writeln!(self.out, "{name} fails: {}", explanation::sentence(&why))?
                }
                None => writeln!(self.out, "{name} is prose")?,
            }
        }
        Ok(())
    }

    pub(super) fn stack(&mut self, most: u64) -> Result<(), Problem> {
        let state = self.debugger.state();
        let hidden = state.pending_calls().saturating_sub(most as usize);
        writeln!(self.out, "at {}", self.describe(state.point()))?;
        for level in (hidden..state.pending_calls()).rev() {
            let point = state.return_point(level);
            let (name, call) = (self.program().point_name(point), Point::new(point.index() - 1));
            writeln!(self.out, ":RTNPT[{level}] = {name}, after {}", self.describe(call))?;
        }
        match (state.pending_calls(), hidden) {
            (0, _) => writeln!(self.out, "the return-point stack is empty")?,
            (_, 0) => {}
            _ => writeln!(self.out, "... and {hidden} more")?,
        }
        Ok(())
    }

    pub(super) fn heads(&mut self) -> Result<(), Problem> {
        let state = self.debugger.state();
        let (read, written, steps) = (state.read_head(), state.write_head(), state.steps());
        let level = state.pending_calls() as i64 - 1;
        Ok(writeln!(
            self.out,
            ":RDHD = {read}, :WTHD = {written}, :STEP = {steps}, :LVL = {level}"
        )?)
    }

    pub(super) fn cards(&mut self, count: u64) -> Result<(), Problem> {
        let (state, glyphs) = (self.debugger.state(), self.options.glyphs);
        let (read, written) = (state.read_head(), state.write_head());
        let spell = |record: Option<Record<'_>>| {
            record.map_or("(not available)".to_owned(), |record| spell_record(record, glyphs))
        };
        let mut rows = Vec::new();
        for number in read.saturating_sub(count) + 1..=read + 1 {
            let kind = if number > read { "next" } else { "read" };
            rows.push((format!("{kind} {number}"), spell(self.debugger.read_record(number))));
        }
        for number in written.saturating_sub(count) + 1..=written {
            rows.push((format!("wrote {number}"), spell(self.debugger.written_record(number))));
        }
        let margin = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let columns = rows.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(0);
        writeln!(self.out, "{:margin$}  {}", "", ruler(columns))?;
        for (name, text) in rows {
            writeln!(self.out, "{}", format!("{name:>margin$}: {text}").trim_end())?;
        }
        Ok(())
    }

    /// The listing around a place, with an arrow at the line that is due.
    pub(super) fn list(&mut self, place: &str) -> Result<(), Problem> {
        let Loaded { source, compiled } = self.loaded;
        let [middle, due] = [self.place(place)?.0, self.debugger.state().point()]
            .map(|point| compiled.source_map.span(point));
        let (text, file) = (&source.text, source.file_around(middle));
        let end_of_file = file.start as usize + text[file.range()].trim_end().len();
        let middle = source.line(middle);
        let last = (middle + LINES_AROUND).min(source.line(Span::new(end_of_file, end_of_file)));
        for line in middle.saturating_sub(LINES_AROUND).max(1)..=last {
            let (range, marks) = (source.line_range(file, line), compiled.source_map.marks());
            let end = text.floor_char_boundary(range.end.min(range.start + MOST_LINE_BYTES));
            let first = marks.partition_point(|&(offset, _)| offset < range.start);
            let (mut listed, mut start) = (String::new(), range.start);
            for &(offset, mark) in marks[first..].iter().take_while(|(offset, _)| *offset <= end) {
                listed.extend([&text[start..offset], &compiled.spell_mark(mark)]);
                start = offset;
            }
            listed.extend([&text[start..end], if end < range.end { "…" } else { "" }]);
            let arrow = if range.contains(&due.range().start) { "=>" } else { "" };
            let row = format!("{arrow:2}{line:>4} | {}", printable(&listed));
            writeln!(self.out, "{}", row.trim_end())?;
        }
        Ok(())
    }
}

pub fn spell_record(record: Record<'_>, glyphs: bool) -> String {
    match record {
        Record::End => "~EOF".to_owned(),
        Record::Card(card) => card.iter().map(|&each| spell_character(each, glyphs)).collect(),
    }
}

fn spell_character(character: Character, glyphs: bool) -> char {
    if glyphs { character.glyph() } else { character.ascii() }
}

fn spell_characters(mut cells: impl Iterator<Item = i64>, glyphs: bool) -> String {
    let spell = |code| spell_character(Character::from_code(code as u8), glyphs);
    let text: String = cells.by_ref().take(MOST_CHARACTERS).map(spell).collect();
    match (cells.any(|code| code != 0), text.trim_end()) {
        (true, _) => format!("`{text}` ..."),
        (false, "") if !text.is_empty() => "all blank".to_owned(),
        (false, trimmed) if trimmed.len() < text.len() => format!("`{trimmed}` and blanks"),
        (false, _) => format!("`{text}`"),
    }
}

fn spell_values(cells: impl Iterator<Item = i64>, ty: Type) -> String {
    let (mut cells, mut items) = (cells.peekable(), Vec::new());
    while let Some(value) = cells.next_if(|_| items.len() < MOST_VALUES) {
        match 1 + std::iter::from_fn(|| cells.next_if_eq(&value)).count() {
            count @ ..4 => items.extend(vec![ty.spell(value); count]),
            count => items.push(format!("{} ({count} times)", ty.spell(value))),
        }
    }
    items.extend(cells.next().map(|_| "...".to_owned()));
    format!("[{}]", items.join(", "))
}
