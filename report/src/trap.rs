//! The message for a trap: what, where, the values, the pending calls and the card last read.

use std::collections::HashSet;

use nucleus_axioms::{Fault, Options, Point, Program, Reading, Record, State, Trap, explain};
use nucleus_text::Diagnostic;

use crate::loaded::Loaded;

const SHOWN_VALUES: usize = 6;
const SHOWN_CALLS: usize = 8;

/// Describes the trap that left this state.
pub fn describe(loaded: &Loaded, options: &Options, trap: Trap, state: &dyn State) -> Diagnostic {
    let program = &loaded.compiled.program;
    let fault = explain(program, options, state);
    let statement = loaded.compiled.source_map.span(state.point());
    let Some(fault) = fault else {
        return Diagnostic::error("", statement, format!("{} trap", trap.name()))
            .with_note(whereabouts(program, state));
    };
    let span = fault.span.unwrap_or(statement);
    let (message, help) = cause(program, options, &fault);
    let mut error = Diagnostic::error("", span, message).with_note(format!(
        "{} trap {}",
        fault.trap.name(),
        whereabouts(program, state)
    ));
    error.label = Some(values(program, &fault.readings)).filter(|label| !label.is_empty());
    error.help = help.map(str::to_owned);
    error
}

/// "at PUT:3, entered from MAIN:7, on step 212, with card 3 last read"
pub fn whereabouts(program: &Program, state: &dyn State) -> String {
    let mut text = format!("at {}", program.point_name(state.point()));
    let mut calls =
        (0..state.pending_calls()).rev().map(|level| state.return_point(level)).peekable();
    for _ in 0..SHOWN_CALLS {
        let Some(return_point) = calls.next() else { break };
        text +=
            &format!(", entered from {}", program.point_name(Point::new(return_point.index() - 1)));
        let repeats = std::iter::from_fn(|| calls.next_if_eq(&return_point)).count();
        if repeats > 0 {
            text += &format!(" ({} times)", repeats + 1);
        }
    }
    if calls.len() > 0 {
        text += &format!(" and {} more", calls.len());
    }
    text += &format!(", on step {}", state.steps());
    match state.read_head() {
        0 => text + ", with no card read",
        card => text + &format!(", with card {card} last read"),
    }
}

/// Quotes the card under the read head, given the last line that the deck had.
pub fn last_card(state: &dyn State, last_line: Option<(u64, Record<'_>)>) -> Option<String> {
    let number = Some(state.read_head()).filter(|&number| number > 0)?;
    Some(match last_line {
        Some((line, Record::Card(card))) if line == number => {
            let text: String = card.iter().take(200).map(|each| each.ascii()).collect();
            format!("card {number} is `{}`", text.trim_end())
        }
        _ => format!("card {number} is an end of file"),
    })
}

fn cause(program: &Program, options: &Options, fault: &Fault) -> (String, Option<&'static str>) {
    let value = fault.value;
    let cell = fault.cell.map(|(variable, subscript)| (program.variable(variable), subscript));
    match (fault.trap, cell) {
        (Trap::Bounds, Some((array, _))) => {
            (format!("subscript {value} is outside {}[0..{}]", array.name, array.cells() - 1), None)
        }
        (Trap::Unset, Some((variable, subscript))) => {
            let subscript = subscript.map_or(String::new(), |subscript| format!("[{subscript}]"));
            (format!("{}{subscript} is read before it is given a value", variable.name), None)
        }
        (Trap::Overflow, _) => {
            let range = format!("{}..{}", options.least_integer(), options.greatest_integer());
            (
                format!("overflow: {value} is outside the {}-bit range {range}", options.int_bits),
                None,
            )
        }
        (Trap::Stack, _) => (
            format!("the return-point stack is full, with {value} calls pending"),
            Some("if the recursion does end, raise --max-level"),
        ),
        (Trap::Steps, _) => (
            format!("the run has reached its limit of {value} steps"),
            Some("if it does end, raise --max-steps"),
        ),
        _ => ("division by zero".to_owned(), None),
    }
}

/// The cells read last, which are those of the expression at fault.
fn values(program: &Program, readings: &[Reading]) -> String {
    let mut seen = HashSet::new();
    let spell = |reading: &Reading| {
        let variable = program.variable(reading.variable);
        let subscript =
            reading.subscript.map_or(String::new(), |subscript| format!("[{subscript}]"));
        format!("{}{subscript} = {}", variable.name, variable.ty.spell(reading.value))
    };
    let mut shown: Vec<_> = readings
        .iter()
        .rev()
        .filter(|&each| seen.insert(each))
        .take(SHOWN_VALUES)
        .map(spell)
        .collect();
    shown.reverse();
    shown.join(", ")
}

/// Says where a run was when it was interrupted.
pub fn interrupted(loaded: &Loaded, state: &dyn State) -> Diagnostic {
    let statement = loaded.compiled.source_map.span(state.point());
    Diagnostic::error("", statement, "interrupted")
        .with_note(whereabouts(&loaded.compiled.program, state))
}
