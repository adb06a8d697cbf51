//! Calls of definitions, and the arrays that are passed to them.

use nucleus_axioms::{Part, Program};
use nucleus_compiler::{Definition, DefinitionId, Formula, FormulaKind, Version};

use super::{Names, Out, Translator};
use crate::code::Operand::Constant;
use crate::code::{Array, Code, Operand, Operation, Register, Routine};
use crate::limits::MAX_REMEMBERED_PARAMETERS;

impl<N: Names> Translator<'_, N> {
    /// Ends the formula's own code, and adds a routine for each definition that it reaches. The
    /// list grows as it is worked through, so a long chain of definitions needs no recursion.
    pub(super) fn finish(mut self, mut code: Out<N>, value: Operand) -> Code<N::View> {
        code.emit(Operation::Return { value });
        let (registers, mut routines) = (code.registers, Vec::new());
        while let Some(&id) = self.called.get(routines.len()) {
            routines.push(self.routine(&mut code, id));
        }
        let array = |&(part, version): &(Part, Version)| Array {
            part,
            version,
            view: self.names.array(part, version),
            bound: bound(&self.compiled.program, part).unwrap_or(0),
        };
        code.link(registers, routines, self.arrays.iter().map(array).collect())
    }

    fn routine(&mut self, code: &mut Out<N>, id: DefinitionId) -> Routine {
        let (definition, start) = (self.compiled.assertions.definition(id), code.here());
        code.begin_routine();
        self.locals = definition.parameters.iter().map(|_| code.register().into()).collect();
        let value = self.value(code, &definition.body);
        code.emit(Operation::Return { value });
        let (length, registers) = (code.here() - start, code.registers);
        Routine { start, length, registers, remembers: remembers(id, definition) }
    }

    pub(super) fn call(
        &mut self,
        code: &mut Out<N>,
        id: DefinitionId,
        arguments: &[Formula],
    ) -> Operand {
        if id == DefinitionId::BOUND
            && let Some((part, _)) = whole_array(&self.compiled.program, &arguments[0])
        {
            return Constant(bound(&self.compiled.program, part).unwrap_or(0));
        }
        let values: Vec<_> = arguments.iter().map(|each| self.argument(code, each)).collect();
        match id {
            DefinitionId::BOUND => code.produce(|to| Operation::BoundOf { to, array: values[0] }),
            DefinitionId::ELEMENT => code.produce(|to| Operation::ElementOf {
                to,
                array: values[0],
                subscript: values[1],
            }),
            _ => self.call_definition(code, id, values),
        }
    }

    fn call_definition(
        &mut self,
        code: &mut Out<N>,
        id: DefinitionId,
        values: Vec<Operand>,
    ) -> Operand {
        let routine = *self.routine_indices.entry(id).or_insert_with(|| {
            self.called.push(id);
            self.called.len() as u32 - 1
        });
        let to = code.register();
        // Every live register lies below the arguments, so the callee's frame can begin at them.
        let frame = Register(code.registers);
        for value in values {
            code.copy(value);
        }
        code.emit(Operation::Call { to, routine, frame });
        to.into()
    }

    fn argument(&mut self, code: &mut Out<N>, argument: &Formula) -> Operand {
        let Some(array) = whole_array(&self.compiled.program, argument) else {
            return self.value(code, argument);
        };
        let known = self.arrays.iter().position(|each| *each == array);
        let index = known.unwrap_or_else(|| {
            self.arrays.push(array);
            self.arrays.len() - 1
        });
        Constant(index as i64)
    }
}

/// The array of the program that a formula names without a subscript, if it does.
pub(crate) fn whole_array(program: &Program, formula: &Formula) -> Option<(Part, Version)> {
    let FormulaKind::State { part, version, subscript: None } = formula.kind else { return None };
    bound(program, part).and(Some((part, version)))
}

fn bound(program: &Program, part: Part) -> Option<i64> {
    let Part::Variable(variable) = part else { return None };
    program.variable(variable).bound.map(i64::from)
}

/// A definition that calls itself twice, as Fibonacci's does, would take exponential time unless
/// its results were remembered.
fn remembers(id: DefinitionId, definition: &Definition) -> Option<usize> {
    let own_calls = definition.body.callees().filter(|&callee| callee == id).count();
    let parameters = definition.parameters.len();
    (own_calls > 1 && parameters <= MAX_REMEMBERED_PARAMETERS).then_some(parameters)
}
