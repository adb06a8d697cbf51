//! Value numbering: subexpressions that are written alike get the same number.

use nucleus_analysis::Ranges;
use nucleus_axioms::{Cell, Expression, ExpressionKind, Instruction, Operator, Type, VariableId};
use rustc_hash::FxHashMap;

/// An expression, or the start of a chain: `I * N` in `I * N / 2`.
#[derive(Clone, Copy)]
pub struct Subexpression<'p> {
    pub expression: &'p Expression,
    /// How many operations of the chain belong to it. It is 0 for any other kind of expression.
    pub operations: usize,
}

/// Tells a subexpression from every other, even from one that is written alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(usize, usize);

impl<'p> Subexpression<'p> {
    pub fn whole(expression: &'p Expression) -> Subexpression<'p> {
        let operations = match &expression.kind {
            ExpressionKind::Chain(_, rest) => rest.len(),
            _ => 0,
        };
        Subexpression { expression, operations }
    }

    pub fn identity(self) -> Identity {
        Identity(std::ptr::from_ref(self.expression).addr(), self.operations)
    }
}

/// A set of variables that may also hold others, since many variables share each bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Variables(u128);

impl Variables {
    pub fn of(variable: VariableId) -> Variables {
        Variables(1 << (variable.index() % u128::BITS as usize))
    }

    /// The variable that an instruction itself stores into.
    pub fn stored_by(instruction: &Instruction) -> Variables {
        match *instruction {
            Instruction::Assign { ref cell, .. } => Variables::of(cell.variable),
            Instruction::Read(array) => Variables::of(array),
            _ => Variables::default(),
        }
    }

    pub fn with(self, other: Variables) -> Variables {
        Variables(self.0 | other.0)
    }

    pub fn may_meet(self, other: Variables) -> bool {
        self.0 & other.0 != 0
    }
}

/// Subexpressions with one number have one value, as long as their variables do not change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Number(usize);

/// A subexpression of an instruction, and what is needed to decide whether to save its value.
#[derive(Clone, Copy)]
pub struct Occurrence<'p> {
    pub subexpression: Subexpression<'p>,
    pub number: Number,
    pub reads: Variables,
    /// How many occurrences it is made of, itself among them.
    pub size: usize,
    /// About how many bytecode instructions it takes. One that is a register takes 1.
    pub cost: usize,
    /// Whether it is a cell or a sum or the like, and not a truth value that is wanted as a jump.
    pub can_be_saved: bool,
    /// Whether it has a subscript or a divisor, which an IF around it may be there to guard.
    pub may_need_guard: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Constant(i64),
    Cell(VariableId, Option<Number>),
    Negate(Number),
    Not(Number),
    Transfer(Number, Type),
    Binary(Number, Operator, Number),
}

pub struct Numbering<'p> {
    ranges: &'p Ranges<'p>,
    numbers: FxHashMap<Shape, Number>,
    found: Vec<Occurrence<'p>>,
}

impl<'p> Numbering<'p> {
    pub fn new(ranges: &'p Ranges<'p>) -> Numbering<'p> {
        Numbering { ranges, numbers: FxHashMap::default(), found: Vec::new() }
    }

    /// The subexpressions of an instruction, each just after those that it is made of.
    pub fn occurrences(&mut self, instruction: &'p Instruction) -> Vec<Occurrence<'p>> {
        match instruction {
            Instruction::Assign { cell, value } => {
                cell.subscript.iter().for_each(|subscript| _ = self.visit(subscript));
                self.visit(value);
            }
            Instruction::If { condition, .. } => _ = self.visit(condition),
            Instruction::Case(case) => _ = self.visit(&case.selector),
            _ => {}
        }
        std::mem::take(&mut self.found)
    }

    fn visit(&mut self, expression: &'p Expression) -> Occurrence<'p> {
        let whole = Subexpression::whole(expression);
        let occurrence = match &expression.kind {
            ExpressionKind::Constant(value) => self.combine(whole, Shape::Constant(*value), &[]),
            ExpressionKind::Cell(cell) => self.cell(whole, cell),
            ExpressionKind::Negate(operand) => {
                let operand = self.visit(operand);
                self.combine(whole, Shape::Negate(operand.number), &[operand])
            }
            ExpressionKind::Not(operand) => {
                let operand = self.visit(operand);
                let not = self.combine(whole, Shape::Not(operand.number), &[operand]);
                Occurrence { can_be_saved: false, ..not }
            }
            ExpressionKind::Transfer(operand) => {
                let operand = self.visit(operand);
                let shape = Shape::Transfer(operand.number, expression.ty);
                Occurrence { cost: operand.cost, ..self.combine(whole, shape, &[operand]) }
            }
            ExpressionKind::Chain(first, rest) => return self.chain(expression, first, rest),
        };
        let is_constant = self.ranges.value(expression).constant().is_some();
        self.note(occurrence, is_constant)
    }

    fn cell(&mut self, whole: Subexpression<'p>, cell: &'p Cell) -> Occurrence<'p> {
        let subscript = cell.subscript.as_ref().map(|subscript| self.visit(subscript));
        let shape = Shape::Cell(cell.variable, subscript.map(|each| each.number));
        let read = self.combine(whole, shape, subscript.as_slice());
        let is_fixed =
            cell.subscript.as_ref().is_some_and(|at| self.ranges.value(at).constant().is_some());
        Occurrence {
            reads: read.reads.with(Variables::of(cell.variable)),
            cost: if is_fixed { 1 } else { read.cost },
            may_need_guard: subscript.is_some(),
            ..read
        }
    }

    fn chain(
        &mut self,
        expression: &'p Expression,
        first: &'p Expression,
        rest: &'p [(Operator, Expression)],
    ) -> Occurrence<'p> {
        let mut left = self.visit(first);
        for ((operator, operand), operations) in rest.iter().zip(1..) {
            let (right, facts) = (self.visit(operand), self.ranges.operation(operand));
            let shape = Shape::Binary(left.number, *operator, right.number);
            let mut result =
                self.combine(Subexpression { expression, operations }, shape, &[left, right]);
            // An operand that is a register needs no instruction of its own.
            result.cost -= usize::from(left.cost == 1 || right.cost == 1);
            result.can_be_saved = operator.is_arithmetic();
            result.may_need_guard |= matches!(operator, Operator::Divide | Operator::Remainder)
                && !matches!(operand.kind, ExpressionKind::Constant(1..));
            left = self.note(result, facts.result.constant().is_some());
        }
        left
    }

    fn combine(
        &mut self,
        subexpression: Subexpression<'p>,
        shape: Shape,
        operands: &[Occurrence<'p>],
    ) -> Occurrence<'p> {
        let next = Number(self.numbers.len());
        Occurrence {
            subexpression,
            number: *self.numbers.entry(shape).or_insert(next),
            reads: operands.iter().fold(Variables::default(), |all, each| all.with(each.reads)),
            size: 1 + operands.iter().map(|each| each.size).sum::<usize>(),
            cost: 1 + operands.iter().map(|each| each.cost).sum::<usize>(),
            can_be_saved: true,
            may_need_guard: operands.iter().any(|each| each.may_need_guard),
        }
    }

    fn note(&mut self, mut occurrence: Occurrence<'p>, is_constant: bool) -> Occurrence<'p> {
        if is_constant {
            occurrence.cost = 1;
        }
        occurrence.can_be_saved &= occurrence.cost > 1;
        self.found.push(occurrence);
        occurrence
    }
}
