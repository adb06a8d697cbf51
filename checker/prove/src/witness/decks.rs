//! Making decks: a model's, and shorter ones.

use std::collections::BTreeMap;

use nucleus_axioms::{Character, Options};
use nucleus_smt::logic::{Function, Kind, Logic};
use nucleus_smt::solver::Model;
use num_traits::{ToPrimitive, Zero};

pub(crate) const END_OF_FILE: &str = "~EOF";

/// The most cards in a model's deck.
const MOST_CARDS: usize = 100_000;

/// The most decks that are tried in shortening one.
const MOST_TRIALS: usize = 400;

pub(crate) fn spell(codes: impl Iterator<Item = u8>) -> String {
    codes.map(|code| Character::from_code(code).ascii()).collect::<String>().trim_end().to_owned()
}

/// What the model leaves open is blank, or past its last card an end of file.
pub(crate) fn from_model(logic: &Logic, model: &Model, options: &Options) -> Option<String> {
    let mut cards = BTreeMap::<usize, Option<Vec<u8>>>::new();
    for &atom in &model.atoms {
        let argument = |index: usize| {
            model.value(logic.operands(atom)[index])?.to_usize().filter(|&each| each >= 1)
        };
        let (Kind::Apply(function @ (Function::ReadEnd | Function::ReadColumn)), Some(value)) =
            (logic.kind(atom), model.value(atom))
        else {
            continue;
        };
        let Some(card) = argument(0).map(|record| cards.entry(record).or_insert(Some(Vec::new())))
        else {
            continue;
        };
        match (function, card.as_mut()) {
            (Function::ReadEnd, _) if !value.is_zero() => *card = None,
            (Function::ReadColumn, Some(columns))
                if let Some(column) =
                    argument(1).filter(|&each| each <= options.read_size as usize) =>
            {
                columns.resize(columns.len().max(column), 0);
                columns[column - 1] = value.to_u8()?;
            }
            _ => {}
        }
    }
    let count = cards
        .iter()
        .rev()
        .find(|(record, card)| **record <= MOST_CARDS && card.is_some())
        .map_or(0, |(record, _)| *record);
    let line = |record| match cards.get(&record) {
        Some(None) => END_OF_FILE.to_owned() + "\n",
        card => spell(card.into_iter().flatten().flatten().copied()) + "\n",
    };
    Some((1..=count).map(line).collect())
}

/// Offers shorter decks, and goes on from each that `fails` accepts: fewer cards, then more blanks.
/// It stops when `fails` gives `None`.
pub(crate) fn shorten(deck: &str, mut fails: impl FnMut(&str) -> Option<bool>) {
    let mut trials = 0;
    let mut accepts = |cards: &[Vec<char>]| {
        trials += 1;
        let line = |card: &Vec<char>| String::from_iter(card).trim_end().to_owned() + "\n";
        (trials <= MOST_TRIALS).then(|| fails(&cards.iter().map(line).collect::<String>()))?
    };
    let mut cards: Vec<Vec<char>> = deck.lines().map(|line| line.chars().collect()).collect();
    let mut work = || {
        for size in halvings(cards.len()) {
            let mut end = cards.len();
            while end > 0 {
                let start = end.saturating_sub(size);
                let fewer = [&cards[..start], &cards[end..]].concat();
                if accepts(&fewer)? {
                    cards = fewer;
                }
                end = start;
            }
        }
        for card in 0..cards.len() {
            let width =
                if String::from_iter(&cards[card]) == END_OF_FILE { 0 } else { cards[card].len() };
            for (size, start) in halvings(width)
                .flat_map(|size| (0..width).step_by(size).rev().map(move |start| (size, start)))
            {
                let before = cards[card].clone();
                cards[card][start..width.min(start + size)].fill(' ');
                if cards[card] != before && !accepts(&cards)? {
                    cards[card] = before;
                }
            }
        }
        Some(())
    };
    work();
}

fn halvings(size: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(size).filter(|&size| size > 0), |&size| {
        (size > 1).then(|| size.div_ceil(2))
    })
}
