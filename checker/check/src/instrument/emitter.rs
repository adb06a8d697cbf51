//! Builds a reduced program an instruction at a time, noting where each one came from.

use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Instruction, Operator, Point, Program, Type, Variable,
    VariableId,
};
use nucleus_text::Span;

pub struct Emitter {
    /// The original variables keep their ids, and new ones come after them.
    pub variables: Vec<Variable>,
    /// Until [`link`](Self::link), the target of a jump is a label.
    pub instructions: Vec<Instruction>,
    pub origins: Vec<Origin>,
    /// That of the next instruction.
    pub origin: Origin,
    /// The place of each label. Each point of the original program is the label of its own code.
    labels: Vec<Point>,
}

/// Where the original program stands while an instruction is due.
#[derive(Clone, Copy)]
pub struct Origin {
    pub point: Point,
    /// What must be added to the count of steps to give `:STEP`.
    pub uncounted: i64,
    /// Whether the instruction is the original's own, so that its trap or its HALT is real.
    pub is_original: bool,
}

impl Emitter {
    pub fn new(original: &Program) -> Emitter {
        Emitter {
            variables: original.variables.clone(),
            instructions: Vec::new(),
            origins: Vec::new(),
            origin: Origin { point: Point::new(0), uncounted: 0, is_original: false },
            labels: vec![Point::new(0); original.instructions.len()],
        }
    }

    pub fn here(&self) -> Point {
        Point::new(self.instructions.len())
    }

    /// A new integer variable, or an array of them.
    pub fn variable(&mut self, bound: Option<u32>) -> VariableId {
        self.variables.push(Variable { name: String::new(), ty: Type::Integer, bound });
        VariableId::new(self.variables.len() - 1)
    }

    pub fn label(&mut self) -> Point {
        self.labels.push(Point::new(0));
        Point::new(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Point) {
        self.labels[label.index()] = self.here();
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
        self.origins.push(self.origin);
    }

    /// Emits an instruction of the original program, which takes one step.
    pub fn emit_original(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
        self.origins.push(Origin { is_original: true, ..self.origin });
        self.origin.uncounted += 1;
    }

    pub fn assign(&mut self, cell: Cell, value: Expression) {
        self.emit(Instruction::Assign { cell, value });
    }

    pub fn increase(&mut self, variable: VariableId, amount: i64) {
        let sum = binary(self.load(simple(variable)), Operator::Add, integer(amount));
        self.assign(simple(variable), sum);
    }

    /// Jumps if the truth of the condition is `wanted`.
    pub fn jump_if(&mut self, condition: Expression, wanted: bool, target: Point) {
        let next = self.label();
        let (then, otherwise) = if wanted { (target, next) } else { (next, target) };
        self.emit(Instruction::If { condition, then, otherwise });
        self.place(next);
    }

    /// Gives up unless the condition is true.
    pub fn require(&mut self, condition: Expression) {
        let holds = self.label();
        self.jump_if(condition, true, holds);
        self.give_up();
        self.place(holds);
    }

    pub fn give_up(&mut self) {
        self.emit(Instruction::Halt);
    }

    /// The value of a cell as an integer, which is how formulas hold every value.
    pub fn load(&self, cell: Cell) -> Expression {
        match self.variables[cell.variable.index()].ty {
            Type::Integer => expression(ExpressionKind::Cell(cell), Type::Integer),
            other => {
                let value = expression(ExpressionKind::Cell(cell), other);
                expression(ExpressionKind::Transfer(Box::new(value)), Type::Integer)
            }
        }
    }

    /// Replaces each label by its place.
    pub fn link(&mut self) {
        for instruction in &mut self.instructions {
            retarget(instruction, |label| self.labels[label.index()]);
        }
    }
}

/// Changes each point that an instruction names.
pub fn retarget(instruction: &mut Instruction, mut change: impl FnMut(Point) -> Point) {
    match instruction {
        Instruction::JumpTo(target) => *target = change(*target),
        Instruction::If { then, otherwise, .. } => {
            *then = change(*then);
            *otherwise = change(*otherwise);
        }
        Instruction::Case(case) => {
            case.alternatives.iter_mut().for_each(|each| each.target = change(each.target));
            case.otherwise = change(case.otherwise);
        }
        _ => {}
    }
}

pub fn simple(variable: VariableId) -> Cell {
    Cell { variable, subscript: None, span: Span::default() }
}

pub fn element(variable: VariableId, subscript: Expression) -> Cell {
    Cell { subscript: Some(Box::new(subscript)), ..simple(variable) }
}

pub fn integer(value: i64) -> Expression {
    expression(ExpressionKind::Constant(value), Type::Integer)
}

pub fn binary(left: Expression, operator: Operator, right: Expression) -> Expression {
    let ty = if operator.is_arithmetic() { Type::Integer } else { Type::Boolean };
    expression(ExpressionKind::Chain(Box::new(left), vec![(operator, right)]), ty)
}

fn expression(kind: ExpressionKind, ty: Type) -> Expression {
    Expression { kind, ty, span: Span::default() }
}
