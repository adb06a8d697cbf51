//! Why an instruction traps, found by trying it again on the state that the trap left.

use nucleus_text::Span;

use crate::concrete::concrete_operations;
use crate::{Domain, Options, Part, Program, State, Trap, VariableId, step};

/// The first trap that the instruction at the state's point meets, if any.
pub fn explain(program: &Program, options: &Options, state: &dyn State) -> Option<Fault> {
    let mut trial = Trial { state, last_tested: 0, readings: Vec::new() };
    step(program, options, state.point(), &mut trial).err()
}

/// A trap, with the values behind it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    pub trap: Trap,
    /// The expression at fault; none for `stack` and `steps`.
    pub span: Option<Span>,
    /// The subscript, the result or the level that is out of range.
    pub value: i128,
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
        Err(Fault { trap, span, value: self.last_tested, readings })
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
