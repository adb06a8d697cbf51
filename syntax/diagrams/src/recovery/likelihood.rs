//! Ranks repairs that parse equally far, by the habits of the text itself.
//!
//! The text shows which terminals follow which, and which end lines. Where it is too short to
//! tell, a terminal is as likely as it is common in the grammar.

use super::{Action, Edit, Slip};
use crate::grammar::{Symbol, Terminal};
use crate::parse::Input;
use crate::words::is_word;

/// How many observations the prior expectation is worth.
const PRIOR_WEIGHT: f32 = 8.0;

pub(super) struct Likelihood {
    /// The cost of each terminal after each other.
    pairs: Vec<f32>,
    /// For each terminal, the cost of its line going on after it, and of its line ending.
    line_ends: Vec<[f32; 2]>,
    /// For each lexeme, whether a line ends before it.
    begins_line: Vec<bool>,
}

impl Likelihood {
    pub fn new(input: Input) -> Likelihood {
        let width = input.grammar.terminals.len() + 1;
        let count = input.lexemes.len();
        let begins_line: Vec<bool> =
            (0..=count).map(|index| index == count || input.indentation(index).is_some()).collect();
        let mut singles = vec![1.0; width];
        for arc in &input.grammar.arcs {
            if let Symbol::Terminal(terminal) = arc.symbol {
                singles[terminal.index()] += 1.0;
            }
        }
        let mut pairs = vec![0.0; width * width];
        let mut line_ends = vec![[0.8, 0.2]; width];
        for index in 0..count {
            let terminal = input.terminal(index).index();
            singles[terminal] += 1.0;
            pairs[terminal * width + input.terminal(index + 1).index()] += 1.0;
            line_ends[terminal][usize::from(begins_line[index + 1])] += 1.0;
        }
        let total: f32 = singles.iter().sum();
        for row in pairs.chunks_mut(width) {
            for (pair, single) in row.iter_mut().zip(&singles) {
                // A pair that occurs once may be the error itself.
                *pair = (*pair - 0.9f32).max(0.0) + PRIOR_WEIGHT * single / total;
            }
            counts_to_costs(row);
        }
        line_ends.iter_mut().for_each(|counts| counts_to_costs(counts));
        Likelihood { pairs, line_ends, begins_line }
    }

    pub fn begins_line(&self, index: usize) -> bool {
        self.begins_line[index]
    }

    /// How much less likely than the written text it is that the repaired one was meant.
    pub fn cost(&self, input: Input, edit: &Edit) -> f32 {
        let Action::Repair(slip, terminals) = edit.action else { return 0.0 };
        let distance = edit.seen.map_or(0, |seen| seen - edit.at);
        let mistake = rarity(slip, input.grammar.spelling(input.terminal(edit.at)))
            + 2.0 * (distance as f32).ln_1p();
        if slip == Slip::Misspelt {
            return mistake; // The spelling says more than any habit.
        }
        let before = edit.at.checked_sub(1).map_or(input.grammar.end(), |at| input.terminal(at));
        let after = input.terminal(edit.end());
        let written = (edit.at..edit.end()).map(|index| input.terminal(index));
        let order = self.chain(before, terminals.into_iter().flatten(), after)
            - self.chain(before, written, after);
        let ends =
            |terminal: Terminal, ends: bool| self.line_ends[terminal.index()][usize::from(ends)];
        let broken = self.begins_line[edit.end()];
        let layout = match (slip, terminals) {
            (Slip::Omitted, [Some(added), _]) => {
                let on_earlier_line =
                    ends(before, false) + ends(added, broken) - ends(before, broken);
                on_earlier_line.min(ends(added, false))
            }
            (Slip::Wrong | Slip::Confused, [Some(meant), _]) => {
                ends(meant, broken) - ends(input.terminal(edit.at), broken)
            }
            _ => 0.0,
        };
        mistake + order + layout
    }

    fn chain(
        &self,
        first: Terminal,
        middle: impl Iterator<Item = Terminal>,
        last: Terminal,
    ) -> f32 {
        let mut before = first;
        let pair = |next: Terminal| {
            let row = std::mem::replace(&mut before, next).index();
            self.pairs[row * self.line_ends.len() + next.index()]
        };
        middle.chain([last]).map(pair).sum()
    }
}

/// Leaving a lexeme out can be done in one way, but a wrong one must be picked from dozens.
/// People type a sign by accident much more readily than a keyword.
fn rarity(slip: Slip, spelling: Option<&str>) -> f32 {
    match (slip, spelling.map(is_word)) {
        (Slip::Misspelt, _) => -4.0,
        (Slip::Omitted, _) => 1.0,
        (Slip::Confused, _) => 2.0,
        (Slip::Extra, Some(false)) => 4.0,
        (Slip::Wrong, Some(true)) => 8.5,
        (Slip::Extra, Some(true)) => 14.0,
        (Slip::Extra | Slip::Wrong, _) => 6.5,
        (Slip::Swapped, _) => 8.0,
    }
}

fn counts_to_costs(counts: &mut [f32]) {
    let total: f32 = counts.iter().sum();
    counts.iter_mut().for_each(|count| *count = (total / *count).ln());
}
