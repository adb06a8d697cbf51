//! Reads cells and records, or says why there are none.

use nucleus_axioms::{Character, Part, Record};
use nucleus_compiler::Function;

use super::{Executor, Outcome, undefined};
use crate::code::{Array, Code, Columns, Operand};
use crate::number::Number;
use crate::undefined::Undefined;
use crate::world::World;

impl Executor {
    #[inline(always)]
    pub(super) fn element<W: World>(
        &self,
        (part, view, last): (Part, &W::View, i64),
        subscript: &Operand,
        frame: usize,
        world: &W,
    ) -> Outcome<Number> {
        match self.small(subscript, frame, world) {
            Some(cell @ 0..) if cell <= last => {
                Ok(Number::Small(world.element(view, cell as usize)))
            }
            _ => {
                let subscript = self.get(subscript, frame, world);
                undefined(Undefined::Subscript { part, subscript, last })
            }
        }
    }

    /// The array that a parameter stands for.
    pub(super) fn array<'c, W: World>(
        &self,
        code: &'c Code<W::View>,
        parameter: &Operand,
        frame: usize,
        world: &W,
    ) -> &'c Array<W::View> {
        let index = self.small(parameter, frame, world).expect("an array is a small index");
        &code.arrays[index as usize]
    }

    pub(super) fn file<W: World>(
        &self,
        function: Function,
        record: Number,
        column: Number,
        last: &Number,
        world: &mut W,
    ) -> Outcome<i64> {
        let is_written = matches!(function, Function::WrittenEnd | Function::WrittenColumn);
        let size = self.record_size(is_written);
        let exists = record > Number::Small(0) && (!is_written || record <= *last);
        // No deck is so long that a larger number means anything else.
        let number = record.small().unwrap_or(i64::MAX) as u64;
        let Some(found) = exists.then(|| world.record(is_written, number)).flatten() else {
            return undefined(Undefined::NoRecord { is_written, record });
        };
        match (function, found, column.small()) {
            (Function::ReadEnd | Function::WrittenEnd, ..) => Ok((found == Record::End).into()),
            (_, Record::End, _) => undefined(Undefined::EndOfFile { is_written, record }),
            (_, Record::Card(card), Some(column @ 1..)) if column <= size.into() => {
                Ok(card.get(column as usize - 1).unwrap_or(&Character::BLANK).code().into())
            }
            _ => undefined(Undefined::Column { column, size }),
        }
    }

    /// Compares a card as a slice. Gives `None` where that cannot be done.
    pub(super) fn columns_agree<W: World>(
        &self,
        columns: &Columns<W::View>,
        frame: usize,
        world: &mut W,
    ) -> Option<bool> {
        let &Columns { is_written, low, high, .. } = columns;
        let number = self.small(&columns.record, frame, world)?;
        if number < 1 || low < 1 || low > high || high > self.record_size(is_written).into() {
            return None;
        }
        let (low, high) = (low as usize, high as usize);
        let Some(view) = &columns.cells else {
            let Record::Card(card) = world.record(is_written, number as u64)? else { return None };
            return Some(punched(card, low, high).iter().all(|&each| each == Character::BLANK));
        };
        let (card, cells) = world.card_and_cells(is_written, number as u64, view)?;
        let card = punched(card, low, high);
        let (beside, beyond) = cells.get(low..=high)?.split_at(card.len());
        // Without an early exit, the compiler can compare many columns at once.
        let differences = card.iter().zip(beside).map(|(each, cell)| i64::from(each.code()) ^ cell);
        Some(differences.chain(beyond.iter().copied()).fold(0, |all, each| all | each) == 0)
    }

    fn record_size(&self, is_written: bool) -> u32 {
        if is_written { self.options.write_size } else { self.options.read_size }
    }
}

/// Those of columns `low` to `high` that the card holds. The rest are blank, which is code 0.
fn punched(card: &[Character], low: usize, high: usize) -> &[Character] {
    card.get(low - 1..high.min(card.len())).unwrap_or(&[])
}
