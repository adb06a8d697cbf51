//! Other terminals that would do as well as the one a repair chose, so that a hint claims no more
//! than the text shows.

use super::likelihood::Likelihood;
use super::machine::{Configuration, Machine};
use super::{Action, Edit, Slip};
use crate::grammar::Terminal;

/// A terminal that costs this much more than the chosen one is no rival.
const MARGIN: f32 = 3.0;
/// A rival must bring the parser to the same configuration within this many lexemes.
const HORIZON: usize = 12;

/// Likeliest first. The parser is at `from` before the edit, and at `after` after it.
pub(super) fn of(
    machine: &mut Machine,
    likelihood: &Likelihood,
    edit: &Edit,
    [from, after]: [Configuration; 2],
) -> Vec<Terminal> {
    let Action::Repair(slip @ (Slip::Omitted | Slip::Wrong), [Some(chosen), None]) = edit.action
    else {
        return Vec::new();
    };
    let input = machine.input;
    let cost = |terminal| {
        likelihood
            .cost(input, &Edit { action: Action::Repair(slip, [Some(terminal), None]), ..*edit })
    };
    let mut converges = |other: Terminal| {
        let mut pair = [after, machine.step(from, other).ok()?];
        for index in (edit.end()..).take(HORIZON) {
            pair = [machine.read(pair[0], index).ok()?, machine.read(pair[1], index).ok()?];
            if pair[0] == pair[1] {
                return Some(other);
            }
        }
        None
    };
    let others = input.grammar.terminals().filter(|&other| other != chosen);
    let likely = others.filter(|&other| cost(other) < cost(chosen) + MARGIN);
    let mut rivals: Vec<Terminal> = likely.filter_map(&mut converges).collect();
    rivals.sort_by(|&one, &other| cost(one).total_cmp(&cost(other)));
    rivals
}
