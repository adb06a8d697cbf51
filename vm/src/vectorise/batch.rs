//! Runs a batch of turns. Every value is worked out and checked before any is stored.

use nucleus_axioms::{Operator, Options};

use super::lanes::{Integers, Lanes, Line, divide};
use super::operation::{Id, Operation, Step, Store};
use super::plan::Plan;
use crate::machine::Memory;

pub struct Batch<'a> {
    plan: &'a Plan,
    /// One for each operation.
    lanes: &'a mut [Lanes],
    memory: &'a mut Memory,
    integers: Integers,
}

impl<'a> Batch<'a> {
    pub fn new(
        plan: &'a Plan,
        lanes: &'a mut [Lanes],
        memory: &'a mut Memory,
        options: &Options,
    ) -> Batch<'a> {
        Batch { plan, lanes, memory, integers: Integers::new(options) }
    }

    /// How many more turns the loop's test allows, at least, if no turn stores into what it reads.
    pub fn turns_left(&mut self) -> Option<u64> {
        let (left, relation, right) = self.plan.test;
        (0..=left.max(right).0).try_for_each(|index| self.evaluate(index, 1))?;
        let difference = self.line(left)?.apply(Operator::Subtract, self.line(right)?)?;
        difference.turns_while(relation)
    }

    /// Carries out some of the turns that are left, or else changes nothing.
    pub fn run(&mut self, turns: usize) -> Option<()> {
        (0..self.plan.operations.len()).try_for_each(|index| self.evaluate(index, turns))?;
        self.plan.stores.iter().try_for_each(|store| self.check(store, turns))?;
        for &Store { array, subscript, value } in &self.plan.stores {
            self.lanes[value.0].write_out(turns);
            let (subscripts, values) =
                (&self.lanes[subscript.0], self.lanes[value.0].values(turns));
            match array.is_bytes {
                true => scatter(&mut self.memory.bytes[array.indices()], subscripts, values, |v| {
                    v as u8
                }),
                false => {
                    scatter(&mut self.memory.words[array.indices()], subscripts, values, |v| v)
                }
            }
        }
        for &(word, value) in &self.plan.results {
            self.memory.words[word as usize] = self.lanes[value.0].last(turns);
        }
        Some(())
    }

    fn evaluate(&mut self, index: usize, turns: usize) -> Option<()> {
        let operation = self.plan.operations[index];
        if let Some(line) = self.as_line(operation) {
            self.lanes[index].set_line(line);
            return self.integers.hold(line, turns).then_some(());
        }
        let (earlier, rest) = self.lanes.split_at_mut(index);
        let results = rest[0].overwrite(turns);
        match operation {
            Operation::Binary(left, operator @ (Operator::Divide | Operator::Remainder), right)
                if let Some(divisor @ 2..) = earlier[right.0].constant() =>
            {
                earlier[left.0].write_out(turns);
                divide(operator, earlier[left.0].values(turns), divisor, results);
            }
            Operation::Binary(left, operator, right) => {
                earlier[left.0].write_out(turns);
                earlier[right.0].write_out(turns);
                let (left, right) = (earlier[left.0].values(turns), earlier[right.0].values(turns));
                self.integers.apply(operator, left, right, results)?;
            }
            Operation::Element { array, subscript, .. } => match array.is_bytes {
                true => {
                    gather(&self.memory.bytes[array.indices()], &earlier[subscript.0], results)?
                }
                false => {
                    gather(&self.memory.words[array.indices()], &earlier[subscript.0], results)?
                }
            },
            Operation::Total { word, change } => {
                earlier[change.0].write_out(turns);
                let (start, changes) =
                    (self.memory.words[word as usize], earlier[change.0].values(turns));
                self.integers.accumulate(start, changes, results)?;
            }
            Operation::ToCharacter(operand) => {
                earlier[operand.0].write_out(turns);
                for (result, value) in results.iter_mut().zip(earlier[operand.0].values(turns)) {
                    *result = value.wrapping_abs() & 63;
                }
            }
            Operation::Constant(_) | Operation::Counter { .. } => unreachable!("these are lines"),
        }
        Some(())
    }

    #[inline(always)]
    fn as_line(&self, operation: Operation) -> Option<Line> {
        let word = |word: u32| self.memory.words[word as usize];
        match operation {
            Operation::Constant(value) => Some(Line::constant(value)),
            Operation::Counter { word: own, step } => Some(Line {
                first: word(own),
                step: match step {
                    Step::Constant(step) => step,
                    Step::Variable(step) => word(step),
                },
            }),
            Operation::Total { word: own, change } => {
                let step = self.lanes[change.0].constant()?;
                Some(Line { first: word(own).checked_add(step)?, step })
            }
            Operation::Element { array, subscript, .. } => {
                let subscript = usize::try_from(self.lanes[subscript.0].constant()?).ok()?;
                let is_within = subscript < array.cells as usize;
                is_within.then(|| Line::constant(self.memory.cell(array, subscript)))
            }
            Operation::Binary(left, operator, right) => {
                self.line(left)?.apply(operator, self.line(right)?)
            }
            Operation::ToCharacter(_) => None,
        }
    }

    fn line(&self, id: Id) -> Option<Line> {
        self.lanes[id.0].line
    }

    /// None if a subscript is out of bounds, or the store may change what the batch has read.
    fn check(&self, store: &Store, turns: usize) -> Option<()> {
        for operation in &self.plan.operations {
            if let Operation::Element { array, subscript, follows_store } = *operation
                && array == store.array
                && may_feed(
                    self.line(store.subscript)?,
                    self.line(subscript)?,
                    follows_store,
                    turns,
                )
            {
                return None;
            }
        }
        let is_within = |subscript: i64| (subscript as u64) < store.array.cells.into();
        let subscripts = &self.lanes[store.subscript.0];
        match subscripts.line {
            Some(line) => is_within(line.first) && is_within(line.last(turns)?),
            None => subscripts.values(turns).iter().copied().all(is_within),
        }
        .then_some(())
    }
}

/// Whether a cell may be read after it is stored into.
fn may_feed(stored: Line, read: Line, follows_store: bool, turns: usize) -> bool {
    let ends = |line: Line| {
        let last = line.last(turns).expect("its ends have been checked");
        (line.first.min(last), line.first.max(last))
    };
    let ((stored_low, stored_high), (read_low, read_high)) = (ends(stored), ends(read));
    if stored_high < read_low || read_high < stored_low {
        return false;
    }
    if stored.step != read.step || read.step == 0 {
        return true;
    }
    // Each cell is stored into `lead / step` turns after it is read.
    let (lead, step) = (i128::from(read.first) - i128::from(stored.first), i128::from(read.step));
    lead % step == 0 && lead / step < follows_store.into()
}

fn gather<Cell: Copy + Into<i64>>(
    cells: &[Cell],
    subscripts: &Lanes,
    results: &mut [i64],
) -> Option<()> {
    match subscripts.line {
        Some(Line { first, step: 1 }) => {
            let cells = cells.get(usize::try_from(first).ok()?..)?.get(..results.len())?;
            results.iter_mut().zip(cells).for_each(|(result, &cell)| *result = cell.into());
        }
        Some(Line { mut first, step }) => {
            for result in results {
                (*result, first) =
                    ((*cells.get(usize::try_from(first).ok()?)?).into(), first.wrapping_add(step));
            }
        }
        None => {
            for (&subscript, result) in subscripts.values(results.len()).iter().zip(results) {
                *result = (*cells.get(usize::try_from(subscript).ok()?)?).into();
            }
        }
    }
    Some(())
}

/// The subscripts have been checked.
fn scatter<Cell>(
    cells: &mut [Cell],
    subscripts: &Lanes,
    values: &[i64],
    narrowed: impl Fn(i64) -> Cell,
) {
    match subscripts.line {
        Some(Line { first, step: 1 }) => {
            let cells = cells[first as usize..].iter_mut();
            cells.zip(values).for_each(|(cell, &value)| *cell = narrowed(value));
        }
        Some(Line { mut first, step }) => {
            for &value in values {
                (cells[first as usize], first) = (narrowed(value), first.wrapping_add(step));
            }
        }
        None => {
            for (&subscript, &value) in subscripts.values(values.len()).iter().zip(values) {
                cells[subscript as usize] = narrowed(value);
            }
        }
    }
}
