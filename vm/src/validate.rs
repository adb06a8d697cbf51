//! Refuses a reduced program that the compiler would never make, before any pass relies on it.

use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Instruction, Options, Point, Procedure, Program, Type,
    Variable, VariableId,
};
use rustc_hash::FxHashSet;

use crate::error::VmError;

/// Deeper than any expression of a source within the compiler's limit on nesting.
const MAX_DEPTH: usize = 4096;

type Verdict<T = ()> = Result<T, &'static str>;

pub fn validate(program: &Program, options: &Options) -> Result<(), VmError> {
    outline(program, options).map_err(|fault| VmError::Malformed(fault.to_owned()))?;
    for procedure in &program.procedures {
        let validator = Validator { program, options, procedure };
        for point in procedure.points() {
            validator.instruction(point).map_err(|fault| {
                VmError::Malformed(format!("at {}, {fault}", program.point_name(point)))
            })?;
        }
    }
    Ok(())
}

fn require(holds: bool, fault: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(fault) }
}

fn outline(program: &Program, options: &Options) -> Verdict {
    let options_are_in_range = Options::INT_BITS.contains(&options.int_bits)
        && Options::LEVELS.contains(&options.max_level)
        && Options::RECORD_SIZES.contains(&options.read_size)
        && Options::RECORD_SIZES.contains(&options.write_size);
    require(options_are_in_range, "a machine option is out of range")?;
    let cells = program.variables.iter().map(|each| u64::from(each.bound.unwrap_or(0)) + 1);
    require(cells.sum::<u64>() <= Program::MAX_CELLS as u64, "there are too many cells")?;
    require(program.start.index() < program.procedures.len(), "the start is not a procedure")?;
    let mut next = 0;
    for Procedure { entry, exit, .. } in &program.procedures {
        require(entry.index() == next && entry <= exit, "the procedures are out of order")?;
        next = exit.index() + 1;
    }
    require(next == program.instructions.len(), "the procedures do not cover the instructions")
}

struct Validator<'a> {
    program: &'a Program,
    options: &'a Options,
    procedure: &'a Procedure,
}

impl Validator<'_> {
    fn instruction(&self, point: Point) -> Verdict {
        let instruction = self.program.instruction(point);
        let is_exit = matches!(instruction, Instruction::Exit);
        require(is_exit == (point == self.procedure.exit), "EXIT is not the last point alone")?;
        match instruction {
            Instruction::Assign { cell, value } => self.typed(value, self.cell(cell, 0)?, 0),
            Instruction::JumpTo(target) => self.target(*target),
            Instruction::If { condition, then, otherwise } => {
                self.typed(condition, Type::Boolean, 0)?;
                self.target(*then).and(self.target(*otherwise))
            }
            Instruction::Case(case) => {
                self.typed(&case.selector, Type::Integer, 0)?;
                let mut seen = FxHashSet::default();
                for alternative in &case.alternatives {
                    self.target(alternative.target)?;
                    let are_new = alternative.labels.iter().all(|&label| seen.insert(label));
                    require(are_new, "a label occurs twice")?;
                }
                self.target(case.otherwise)
            }
            Instruction::Enter(callee) => {
                require(callee.index() < self.program.procedures.len(), "no such procedure exists")
            }
            Instruction::Read(array) | Instruction::Write(array) => {
                let Variable { ty, bound, .. } = self.variable(*array)?;
                require(*ty == Type::Character && bound.is_some(), "a CHARACTER array is needed")
            }
            Instruction::Halt | Instruction::Exit => Ok(()),
        }
    }

    fn target(&self, target: Point) -> Verdict {
        let Procedure { entry, exit, .. } = *self.procedure;
        require((entry..=exit).contains(&target), "a jump leaves the procedure")
    }

    fn variable(&self, id: VariableId) -> Verdict<&Variable> {
        self.program.variables.get(id.index()).ok_or("no such variable exists")
    }

    fn cell(&self, cell: &Cell, depth: usize) -> Verdict<Type> {
        let variable = self.variable(cell.variable)?;
        let agree = variable.bound.is_some() == cell.subscript.is_some();
        require(agree, "an array, and only an array, takes a subscript")?;
        if let Some(subscript) = &cell.subscript {
            self.typed(subscript, Type::Integer, depth + 1)?;
        }
        Ok(variable.ty)
    }

    fn typed(&self, expression: &Expression, wanted: Type, depth: usize) -> Verdict {
        require(depth < MAX_DEPTH, "an expression is nested too deeply")?;
        let found = match &expression.kind {
            ExpressionKind::Constant(value) => self.constant(*value, wanted).map(|()| wanted)?,
            ExpressionKind::Cell(cell) => self.cell(cell, depth)?,
            ExpressionKind::Negate(operand) => {
                self.typed(operand, Type::Integer, depth + 1).map(|()| Type::Integer)?
            }
            ExpressionKind::Not(operand) => {
                self.typed(operand, Type::Boolean, depth + 1).map(|()| Type::Boolean)?
            }
            ExpressionKind::Transfer(operand) => {
                self.typed(operand, operand.ty, depth + 1).map(|()| wanted)?
            }
            ExpressionKind::Chain(first, rest) => {
                self.typed(first, first.ty, depth + 1)?;
                let mut left = first.ty;
                for (operator, operand) in rest {
                    self.typed(operand, left, depth + 1)?;
                    let result =
                        if operator.is_arithmetic() { Type::Integer } else { Type::Boolean };
                    require(operator.is_relation() || left == result, "a type is wrong")?;
                    left = result;
                }
                left
            }
        };
        require(found == wanted && expression.ty == wanted, "a type is wrong")
    }

    fn constant(&self, value: i64, ty: Type) -> Verdict {
        let range = match ty {
            Type::Integer => self.options.least_integer()..=self.options.greatest_integer(),
            Type::Boolean => 0..=1,
            Type::Character => 0..=63,
        };
        require(range.contains(&value), "a constant is out of range")
    }
}
