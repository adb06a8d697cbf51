//! Why an instruction traps, found by trying it again on the state that the trap left.

use nucleus_text::Span;

use crate::concrete::concrete_operations;
use crate::{
    Cell, Domain, Expression, ExpressionKind, Instruction, Options, Part, Program, State, Trap,
    VariableId, step,
};

/// The first trap that the instruction at the state's point meets, if any.
pub fn explain(program: &Program, options: &Options, state: &dyn State) -> Option<Fault> {
    let mut trial = Trial { state, last_tested: 0, readings: Vec::new() };
    let mut fault = step(program, options, state.point(), &mut trial).err()?;
    if matches!(fault.trap, Trap::Bounds | Trap::Unset) {
        let cell = fault.span.and_then(|span| cell_at(program.instruction(state.point()), span));
        fault.cell = cell.map(|cell| (cell.variable, cell.subscript.as_ref().map(|_| fault.value)));
    }
    Some(fault)
}

fn cell_at(instruction: &Instruction, span: Span) -> Option<&Cell> {
    let (mut cells, mut expressions): (Vec<&Cell>, Vec<&Expression>) = match instruction {
        Instruction::Assign { cell, value } => (vec![cell], vec![value]),
        Instruction::If { condition, .. } => (vec![], vec![condition]),
        Instruction::Case(case) => (vec![], vec![&case.selector]),
        _ => return None,
    };
    loop {
        match cells.pop() {
            Some(cell) if cell.span == span => return Some(cell),
            Some(cell) => expressions.extend(cell.subscript.as_deref()),
            None => match &expressions.pop()?.kind {
                ExpressionKind::Constant(_) => {}
                ExpressionKind::Cell(cell) => cells.push(cell),
                ExpressionKind::Negate(operand)
                | ExpressionKind::Not(operand)
                | ExpressionKind::Transfer(operand) => expressions.push(operand),
                ExpressionKind::Chain(first, rest) => {
                    expressions.extend(rest.iter().map(|(_, operand)| operand).chain([&**first]))
                }
            },
        }
    }
}

/// A trap, with the values behind it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    pub trap: Trap,
    /// The expression at fault; none for `stack` and `steps`.
    pub span: Option<Span>,
    /// The subscript, the result, the level or the count of steps that is out of range.
    pub value: i128,
    /// For `bounds` and `unset`: the variable, and the subscript if it has one.
    pub cell: Option<(VariableId, Option<i128>)>,
    /// The cells that the instruction had read by then, in order.
    pub readings: Vec<Reading>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Reading {
    pub variable: VariableId,
    pub subscript: Option<usize>,
    pub value: i64,
}

/// Reads a state, and changes nothing.
struct Trial<'a> {
    state: &'a dyn State,
    last_tested: i128,
    readings: Vec<Reading>,
}

impl Domain for Trial<'_> {
    type Value = i128;
    type Stop = Fault;

    concrete_operations!();

    fn within(&mut self, value: i128, least: i64, most: i64) -> i128 {
        self.last_tested = value;
        (least.into()..=most.into()).contains(&value).into()
    }

    fn require(&mut self, trap: Trap, holds: i128, span: Option<Span>) -> Result<(), Fault> {
        if holds == 1 {
            return Ok(());
        }
        let readings = std::mem::take(&mut self.readings);
        Err(Fault { trap, span, value: self.last_tested, cell: None, readings })
    }

    fn load(&mut self, part: Part, subscript: Option<i128>) -> i128 {
        match part {
            Part::Variable(variable) => {
                let subscript = subscript.map(|subscript| subscript as usize);
                let value = self.state.cell(variable, subscript.unwrap_or(0));
                self.readings.push(Reading { variable, subscript, value });
                value.into()
            }
            Part::Step => self.state.steps().into(),
            Part::Level => self.state.pending_calls() as i128 - 1,
            // No trap depends on these.
            Part::ReadHead | Part::WriteHead | Part::ReturnPoints => 0,
        }
    }

    fn store(&mut self, _: Part, _: Option<i128>, _: i128) {}

    fn is_set(&mut self, variable: VariableId, subscript: Option<i128>) -> i128 {
        self.state.is_set(variable, subscript.unwrap_or(0) as usize).into()
    }

    fn read_record(&mut self, _: i128, _: VariableId, _: u32) -> Result<i128, Fault> {
        Ok(1)
    }

    fn write_record(&mut self, _: i128, _: i128, _: VariableId, _: u32) -> Result<(), Fault> {
        Ok(())
    }
}
