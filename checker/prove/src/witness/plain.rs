//! Decks that often find a fault, and cost far less than a solver. They are always the same.

use std::collections::BTreeSet;

use nucleus_axioms::{Expression, ExpressionKind, Instruction, Program, Type};

use super::decks::spell;
use crate::dice::Dice;
use crate::job::Job;

/// The code of the digit 0.
const ZERO: u8 = 27;

/// Enough to fill most tables.
const MANY_CARDS: usize = 600;

pub(crate) fn decks(job: &Job<'_>) -> impl Iterator<Item = String> + use<> {
    let width = job.options.read_size.min(80) as usize;
    let named = named_characters(&job.compiled.program);
    let alike = [("", 1), ("1", 1), ("9", 1), ("A", 1), ("#", 1), ("1", 3), ("9", 300)];
    let alike = alike.map(|(column, cards)| format!("{}\n", column.repeat(width)).repeat(cards));
    let mut dice = Dice::new();
    let mixed = (0..600).map(move |index| {
        let column = |dice: &mut Dice| match index % 8 {
            1 if dice.below(3) == 0 => 0,
            2 => dice.below(64) as u8,
            3.. if !named.is_empty() && dice.below(4) > 0 => named[dice.below(named.len())],
            _ => ZERO + dice.below(10) as u8,
        };
        let mut card = |_| {
            let length = 1 + dice.below(if index % 3 == 0 { width } else { width.min(4) });
            spell((0..length).map(|_| column(&mut dice))) + "\n"
        };
        match index % 5 {
            4 => card(0).repeat(MANY_CARDS),
            _ => (0..1 + index / 50).map(card).collect(),
        }
    });
    [String::new()].into_iter().chain(alike).chain(mixed)
}

/// The codes of the characters that the program's tests compare with.
pub(crate) fn named_characters(program: &Program) -> Vec<u8> {
    let tests = program.instructions.iter().filter_map(|each| match each {
        Instruction::If { condition, .. } => Some(condition),
        _ => None,
    });
    let (mut pending, mut codes): (Vec<&Expression>, _) = (tests.collect(), BTreeSet::new());
    while let Some(expression) = pending.pop() {
        match &expression.kind {
            ExpressionKind::Constant(code) if expression.ty == Type::Character => {
                codes.insert(*code as u8);
            }
            ExpressionKind::Constant(_) | ExpressionKind::Cell(_) => {}
            ExpressionKind::Negate(operand)
            | ExpressionKind::Not(operand)
            | ExpressionKind::Transfer(operand) => pending.push(operand),
            ExpressionKind::Chain(first, rest) => {
                pending.extend(rest.iter().map(|(_, operand)| operand).chain([&**first]));
            }
        }
    }
    codes.into_iter().collect()
}
