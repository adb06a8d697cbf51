//! Reports code that is not deterministic, or that would not halt (section 3.6).

use cranelift_entity::EntityRef;
use nucleus_text::{Diagnostic, Span};

use super::determinize::{Code, Conflict};
use super::tree::{Program, RuleId};
use super::witness::{Witnesses, spell};
use super::{Checked, conclude, error};
use crate::halting::{self, Endless};
use crate::tables::{Class, Count, Operation, Procedure, State, Variable};

pub(super) fn verify(program: &Program, code: &Code) -> Checked<()> {
    let mut reporter = Reporter {
        program,
        code,
        procedures: program.procedures().collect(),
        witnesses: Witnesses::new(&code.tables),
    };
    conclude(code.conflicts.iter().map(|conflict| reporter.conflict(conflict)).collect())?;
    if let Some(endless) = halting::find_endless_steps(&code.tables) {
        return Err(vec![reporter.endless_steps(&endless)]);
    }
    if let Some((state, text)) = halting::find_endless_screening(&code.tables) {
        let message = "this action screens the same text for ever";
        let note = format!("for example the text {:?}", spell(&code.tables.alphabet, &text));
        let span = reporter.source(state, Class::END);
        return Err(vec![error("never-halts", "3.6", span, message).with_note(note)]);
    }
    Ok(())
}

struct Reporter<'r> {
    program: &'r Program<'r>,
    code: &'r Code,
    procedures: Vec<RuleId>,
    witnesses: Witnesses<'r>,
}

impl Reporter<'_> {
    fn conflict(&mut self, conflict: &Conflict) -> Diagnostic {
        let [(first, first_span), (second, second_span)] = conflict.rivals;
        let (one, other) = (self.describe(first), self.describe(second));
        let mut error = if first.consumes() && second.consumes() {
            let message = "one character would be both kept and deleted";
            error("kept-and-deleted", "2.3.1.1.3", second_span, message)
        } else {
            let message =
                format!("the next character does not decide whether to {one} or to {other}");
            error("conflict", "3.6", second_span, message)
                .with_help("make the two differ in that character, or try them in turn with `ELSE`")
        };
        error.notes.splice(..0, self.example(conflict.state, conflict.class));
        error.with_label(other).with_related(first_span, one)
    }

    fn endless_steps(&mut self, endless: &Endless) -> Diagnostic {
        let operation = |state| self.code.tables.step(state, endless.class).operation;
        let states = endless.states.iter().copied();
        let state = states.rev().max_by_key(|&state| operation(state).is_action());
        let state = state.unwrap_or(State::START);
        let message = format!(
            "the scanner could {} again and again, and consume nothing",
            self.describe(operation(state))
        );
        let mut error = error("never-halts", "3.6", self.source(state, endless.class), message)
            .with_help("each round of a repetition, and of the program, must consume a character");
        error.notes.splice(..0, self.example(state, endless.class));
        error
    }

    /// A short input that brings the scanner to a cell.
    fn example(&mut self, state: State, class: Class) -> Option<String> {
        let owner = self.code.owners[state.index()];
        let (text, origin) = match self.witnesses.find(State::START, state, class) {
            Some(text) => (text, "the input is".to_owned()),
            None => (
                self.witnesses.find(self.code.tables.entry(owner), state, class)?,
                format!("`{}` is given", self.name(owner)),
            ),
        };
        let alphabet = &self.code.tables.alphabet;
        Some(match class {
            Class::END => {
                format!("for example at the end, when {origin} {:?}", spell(alphabet, &text))
            }
            _ => {
                let text = spell(alphabet, &[&text[..], &[class]].concat());
                format!("for example at the last character, when {origin} {text:?}")
            }
        })
    }

    fn describe(&self, operation: Operation) -> String {
        let tables = &self.code.tables;
        let variable = |variable: Variable| {
            self.program.variables().nth(variable.index()).map_or("", |id| self.program.name(id))
        };
        let count = |count| match count {
            Count::Fixed(count) => count.to_string(),
            Count::Variable(name) => variable(name).to_owned(),
        };
        match operation {
            Operation::Fail => "fail".to_owned(),
            Operation::Finish => "finish".to_owned(),
            Operation::Keep => "keep it".to_owned(),
            Operation::Delete => "delete it".to_owned(),
            Operation::Call(callee) => format!("call `{}`", self.name(callee)),
            Operation::Else(choice) => {
                let names = tables.choices[choice.index()].iter().map(|&each| self.name(each));
                format!("try `{}`", names.collect::<Vec<_>>().join(" ELSE "))
            }
            Operation::Exactly(base, n) => format!("match `{}**{}`", self.name(base), count(n)),
            Operation::AtMost(base, n) => format!("try `{}?*{}`", self.name(base), count(n)),
            Operation::Emit { kind, has_text } => {
                let quote = if has_text { '"' } else { '\'' };
                format!("output {quote}{}{quote}", tables.kinds[kind.index()])
            }
            Operation::Screen(screener) => format!("screen with `{}`", self.name(screener)),
            Operation::Evaluate(name) => format!("set `{}`", variable(name)),
        }
    }

    fn name(&self, procedure: Procedure) -> &str {
        self.program.name(self.procedures[procedure.index()])
    }

    fn source(&self, state: State, class: Class) -> Span {
        self.code.sources[self.code.tables.cell(state, class).index()]
    }
}
