//! Setting, listing and removing breaks, watches and ignores.

use nucleus_axioms::VariableId;
use nucleus_compiler::Sort;
use nucleus_debug::{Trigger, TriggerId};

use super::session::{Problem, Session};

impl Session<'_> {
    pub(super) fn add_breakpoint(&mut self, operand: &str) -> Result<(), Problem> {
        let (place, text) = match format!(" {operand} ").to_ascii_lowercase().find(" if ") {
            Some(start) => (operand[..start].trim(), Some(operand[start + 2..].trim())),
            None => (operand, None),
        };
        let (point, only_on_entry) = self.place(place)?;
        let condition = text.map(|text| self.formula_at(text, point)).transpose()?;
        if let Some(sort) = condition.as_ref().map(|each| each.sort).filter(|&s| s != Sort::Boolean)
        {
            return Err(format!("a condition must be BOOLEAN, and this is {sort}").into());
        }
        let (name, line) = (self.program().point_name(point), self.loaded.line_of(point));
        let when = text.map_or(String::new(), |text| format!(", if {text}"));
        let trigger = Trigger::Break { point, only_on_entry, condition };
        self.add(trigger, "breakpoint", format!("{name}, line {line}{when}"))
    }

    pub(super) fn add_watch(&mut self, operand: &str) -> Result<(), Problem> {
        let (name, subscript) = match operand.strip_suffix(']').and_then(|s| s.split_once('[')) {
            Some((name, subscript)) => (name, Some(subscript)),
            None => (operand, None),
        };
        let variable = self.variable(name).ok_or_else(|| match name {
            "" => "expected a variable".to_owned(),
            _ => format!("there is no variable {name}"),
        })?;
        let subscript = subscript.map(|text| self.subscript(variable, text)).transpose()?;
        let cell = subscript.map_or(String::new(), |subscript| format!("[{subscript}]"));
        let words = format!("{}{cell}", self.program().variable(variable).name);
        self.add(Trigger::Watch { variable, subscript }, "watch", words)
    }

    /// The value that a formula has now, as a subscript of this array.
    pub(super) fn subscript(&mut self, array: VariableId, text: &str) -> Result<u32, Problem> {
        let array = self.program().variable(array);
        let bound = array.bound.ok_or_else(|| format!("{} is not an array", array.name))?;
        let formula = self.formula(text.trim())?;
        if formula.sort != Sort::Integer {
            return Err(format!("a subscript must be INTEGER, and this is {}", formula.sort).into());
        }
        let value = self.value(&formula, text)?;
        let subscript = u32::try_from(&value.number).ok().filter(|&each| each <= bound);
        let outside = || format!("subscript {} is outside {}[0..{bound}]", value.text, array.name);
        Ok(subscript.ok_or_else(outside)?)
    }

    pub(super) fn ignore(&mut self, name: &str) -> Result<(), Problem> {
        let all = self.loaded.compiled.assertions.all();
        let assertion = all.iter().find(|each| each.name.eq_ignore_ascii_case(name));
        let assertion = assertion
            .ok_or_else(|| format!("expected an assertion, like MAIN:3.1, and found `{name}`"))?;
        self.add(Trigger::Ignore(assertion.id), "ignore", assertion.name.clone())
    }

    fn add(&mut self, trigger: Trigger, kind: &str, words: String) -> Result<(), Problem> {
        let id = self.debugger.add(trigger);
        let words = self.triggers.entry(id).or_insert(format!("{kind} {}: {words}", id.0));
        Ok(writeln!(self.out, "{words}")?)
    }

    pub(super) fn delete(&mut self, numbers: &str) -> Result<(), Problem> {
        let known = |word: &str| {
            let id = word.parse().ok().map(TriggerId).filter(|id| self.triggers.contains_key(id));
            id.ok_or_else(|| format!("nothing has the number `{word}`; `breakpoints` lists them"))
        };
        let ids: Vec<_> = match numbers {
            "" => self.triggers.keys().copied().collect(),
            _ => numbers.split_whitespace().map(known).collect::<Result<_, _>>()?,
        };
        for id in ids {
            self.debugger.remove(id);
            if let Some(words) = self.triggers.remove(&id) {
                writeln!(self.out, "deleted {words}")?;
            }
        }
        Ok(())
    }

    pub(super) fn list_triggers(&mut self) -> Result<(), Problem> {
        if self.triggers.is_empty() {
            writeln!(self.out, "there are no breakpoints")?;
        }
        Ok(self.triggers.values().try_for_each(|words| writeln!(self.out, "{words}"))?)
    }
}
