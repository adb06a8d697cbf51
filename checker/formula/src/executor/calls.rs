//! Calls of definitions, on a stack of their own, so that deep recursion cannot overflow ours.

use super::{Executor, Key, Outcome, Pending, undefined};
use crate::code::Code;
use crate::limits::{MAX_DEPTH, MAX_REGISTERS, MAX_REMEMBERED, MAX_REMEMBERED_PARAMETERS};
use crate::number::Number;
use crate::undefined::{Limit, Undefined};

impl Executor {
    /// Begins a call, unless its result is remembered.
    pub(super) fn call<V>(
        &mut self,
        code: &Code<V>,
        index: u32,
        frame: usize,
        mut caller: Pending,
    ) -> Outcome<Option<Number>> {
        let routine = code.routines[index as usize];
        self.charge(routine.length.into())?;
        caller.key = routine.remembers.and_then(|count| {
            let mut arguments = [0; MAX_REMEMBERED_PARAMETERS];
            for (argument, register) in
                arguments.iter_mut().zip(&self.registers[frame..frame + count])
            {
                *argument = register.small()?;
            }
            Some((index, arguments))
        });
        if let Some(value) = caller.key.and_then(|key| self.remembered.get(&key)) {
            return Ok(Some(value.clone()));
        }
        let end = frame + routine.registers as usize;
        if self.calls.len() >= MAX_DEPTH || end > MAX_REGISTERS {
            return undefined(Undefined::Limit(Limit::Depth));
        }
        self.reserve(end);
        self.calls.push(caller);
        Ok(None)
    }

    pub(super) fn remember(&mut self, key: Key, value: &Number) {
        if self.remembered.len() < MAX_REMEMBERED {
            self.remembered.insert(key, value.clone());
        }
    }
}
