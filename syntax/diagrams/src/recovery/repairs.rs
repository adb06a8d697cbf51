//! The repairs of one lexeme.

use super::likelihood::Likelihood;
use super::machine::{Configuration, Machine};
use super::{Action, Candidate, Edit, Slip};
use crate::grammar::Terminal;
use crate::parse::Input;
use crate::words::{is_misspelling, is_word};

/// Signs that look alike, or that other languages use for one another.
const CONFUSABLE: &[&[&str]] = &[&[";", ":", ","], &[",", "."], &["(", "[", "{"], &[")", "]", "}"]];

/// Adds each repair at the lexeme `at`, before which the parser is at `from`, that lets the next
/// lexeme be read.
pub(super) fn propose(
    machine: &mut Machine,
    likelihood: &Likelihood,
    from: Configuration,
    (at, seen): (usize, usize),
    candidates: &mut Vec<Candidate>,
) {
    let input = machine.input;
    let grammar = input.grammar;
    let legal = machine.legal(from);
    let remaining = input.lexemes.len() - at;
    let mut attempt =
        |skipped: usize, terminals: [Option<Terminal>; 2], slip: &dyn Fn() -> Slip| {
            let mut added = terminals.into_iter().flatten();
            if skipped <= remaining
                && let Ok(after) = added.try_fold(from, |now, terminal| machine.step(now, terminal))
                && machine.survives(after, at + skipped, at + skipped + 1)
            {
                let action = Action::Repair(slip(), terminals);
                let edit = Edit { seen: Some(seen), at, skipped, levels: 0, action };
                candidates.push(Candidate { edit, after, cost: likelihood.cost(input, &edit) });
            }
        };

    let (this, next) = (input.terminal(at), input.terminal(at + 1));
    let (written, following) = (input.written(at), input.written(at + 1));
    attempt(1, [None, None], &|| Slip::Extra);
    if this != next && this != grammar.end() && legal.contains(next.index()) {
        attempt(2, [Some(next), Some(this)], &|| Slip::Swapped);
    }
    for meant in legal.iter().map(|index| Terminal(index as u16)) {
        attempt(0, [Some(meant), None], &|| Slip::Omitted);
        if meant != this {
            attempt(1, [Some(meant), None], &|| substitution(input, at, meant));
        }
        let Some(spelling) = grammar.spelling(meant) else { continue };
        let is_rest = |whole, part| after_prefix(whole, part) == Some("");
        let joins =
            |first, second| after_prefix(spelling, first).is_some_and(|rest| is_rest(rest, second));
        if joins(written, following) || (!is_word(spelling) && joins(following, written)) {
            attempt(2, [Some(meant), None], &|| Slip::Misspelt);
        }
        if let Some(rest) = after_prefix(written, spelling).filter(|rest| is_word(rest)) {
            let is_spelt_so = |second: &Terminal| {
                grammar.spelling(*second).is_some_and(|word| is_rest(rest, word))
            };
            if let Some(second) = grammar.terminals().find(is_spelt_so) {
                attempt(1, [Some(meant), Some(second)], &|| Slip::Misspelt);
            }
        }
    }
}

fn substitution(input: Input, at: usize, meant: Terminal) -> Slip {
    let written = input.written(at);
    let Some(meant) = input.grammar.spelling(meant) else { return Slip::Wrong };
    let is_sign = input.grammar.spelling(input.terminal(at)).is_some_and(|sign| !is_word(sign));
    let in_one_group = |group: &&[&str]| group.contains(&written) && group.contains(&meant);
    if is_sign {
        let is_alike = meant.contains(written) || written.contains(meant);
        if is_alike || CONFUSABLE.iter().any(in_one_group) { Slip::Confused } else { Slip::Wrong }
    } else if input.grammar.spelling(input.terminal(at)).is_none() && is_misspelling(written, meant)
    {
        Slip::Misspelt
    } else {
        Slip::Wrong
    }
}

/// What `whole` has after `prefix`, in either letter case.
fn after_prefix<'t>(whole: &'t str, prefix: &str) -> Option<&'t str> {
    let (head, rest) = whole.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}
