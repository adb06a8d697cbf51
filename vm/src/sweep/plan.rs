//! Finds the loops that can be swept, and writes down one turn of each as operations on values.
//!
//! Such a loop is a WHILE that compares a counter, with only assignments for its body. All that one
//! turn may hand to the next in simple variables is counters and totals. Whether it hands anything
//! on in an array is known only when the subscripts are.

use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Instruction, Operator, Point, Program, Type, VariableId,
};

use super::MIN_TURNS;
use crate::layout::{Home, Layout};
use crate::operand::Range;

const MAX_OPERATIONS: usize = 64;

pub struct Plan {
    pub operations: Vec<Operation>,
    /// The loop goes on while this relation holds. Its operations come first.
    pub test: (Id, Operator, Id),
    pub far: Far,
    /// At most one for each array.
    pub stores: Vec<Store>,
    /// The word of each simple variable that is assigned, and its value after a turn.
    pub results: Vec<(u32, Id)>,
    /// The point of the jump back.
    pub end: Point,
    /// Those of one turn.
    pub steps: u64,
}

/// How to tell, from the difference of the test's sides, that enough turns are left for a sweep.
#[derive(Clone, Copy)]
pub struct Far {
    /// The word of the counter's step, if that is a variable. [`MIN_TURNS`] times it is added first.
    pub stride: Option<u32>,
    pub range: Range,
}

/// The index of an operation, which stands for its value. Operands come before their uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Constant(i64),
    /// A variable at the start of a turn, if each turn adds the same step to it.
    Counter {
        word: u32,
        step: Step,
    },
    /// A variable at the end of a turn, if each turn adds `change` to it.
    Total {
        word: u32,
        change: Id,
    },
    Element {
        array: Home,
        subscript: Id,
        follows_store: bool,
    },
    Binary(Id, Operator, Id),
    ToCharacter(Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Constant(i64),
    /// The word of a variable that the loop leaves as it is.
    Variable(u32),
}

#[derive(Clone, Copy)]
pub struct Store {
    pub array: Home,
    pub subscript: Id,
    pub value: Id,
}

impl Plan {
    /// The plan for the loop whose test is at `head`, if it is one that a sweep may speed up.
    pub fn new(program: &Program, layout: &Layout, head: Point) -> Option<Plan> {
        let Instruction::If { condition, then, otherwise } = program.instruction(head) else {
            return None;
        };
        let (left, relation, right) = Plan::sides(condition)?;
        let body = program.instructions.get(head.next().index()..otherwise.index())?;
        let (&Instruction::JumpTo(back), assignments) = body.split_last()? else { return None };
        if *then != head.next() || back != head || layout.has_flags {
            return None;
        }
        let mut turn = Turn { layout, operations: vec![], variables: vec![], stores: vec![] };
        let test = (turn.value(left)?, relation, turn.value(right)?);
        for instruction in assignments {
            let Instruction::Assign { cell, value } = instruction else { return None };
            turn.assign(cell, value)?;
        }
        let results = turn.results()?;
        let far = turn.far(test).filter(|_| turn.has_room())?;
        let Turn { operations, stores, .. } = turn;
        let (end, steps) = (Point::new(otherwise.index() - 1), body.len() as u64 + 1);
        Some(Plan { operations, test, far, stores, results, end, steps })
    }

    /// The parts of a condition that is one relation between integers.
    pub fn sides(condition: &Expression) -> Option<(&Expression, Operator, &Expression)> {
        let ExpressionKind::Chain(left, rest) = &condition.kind else { return None };
        let [(relation, right)] = &rest[..] else { return None };
        (left.ty == Type::Integer).then_some((left, *relation, right))
    }
}

/// One turn, as far as it has been followed.
struct Turn<'a> {
    layout: &'a Layout,
    operations: Vec<Operation>,
    variables: Vec<Variable>,
    stores: Vec<Store>,
}

#[derive(Clone, Copy)]
struct Variable {
    word: u32,
    /// Its value at the start of the turn, if that is ever used.
    start: Option<Id>,
    now: Id,
    is_total: bool,
}

impl Turn<'_> {
    fn assign(&mut self, cell: &Cell, value: &Expression) -> Option<()> {
        let home = self.layout.home(cell.variable);
        if let Some(subscript) = &cell.subscript {
            let (subscript, value) = (self.value(subscript)?, self.value(value)?);
            let is_first = self.store(home).is_none();
            return is_first.then(|| self.stores.push(Store { array: home, subscript, value }));
        }
        let (word, known) = (home.start, self.variable(home.start));
        // A total's values are worked out from one change a turn.
        if known.is_some_and(|known| known.is_total) || self.variables.len() > MAX_OPERATIONS {
            return None;
        }
        if known.is_none() && self.total(word, cell.variable, value).is_some() {
            return Some(());
        }
        let now = self.value(value)?;
        match self.variables.iter_mut().find(|each| each.word == word) {
            Some(known) => known.now = now,
            None => self.variables.push(Variable { word, start: None, now, is_total: false }),
        }
        Some(())
    }

    /// Assigns a sum to a variable that is one of its terms, and that the turn has not used before.
    fn total(&mut self, word: u32, variable: VariableId, sum: &Expression) -> Option<()> {
        let (change, terms) = self.change(variable, sum)?;
        self.variable(word).is_none().then_some(())?;
        let now = self.note(Operation::Total { word, change })?;
        // The partial sums must be checked too, in the order of the text.
        if terms > 1 {
            let before = self.note(Operation::Binary(now, Operator::Subtract, change))?;
            self.variables.push(Variable { word, start: None, now: before, is_total: true });
            let checked = self.value(sum);
            self.variables.pop();
            checked?;
        }
        self.variables.push(Variable { word, start: None, now, is_total: true });
        Some(())
    }

    /// For a sum that has the variable as a term, the sum of the other terms, and their number.
    fn change(&mut self, variable: VariableId, sum: &Expression) -> Option<(Id, usize)> {
        use Operator::{Add, Subtract};
        let ExpressionKind::Chain(first, rest) = &sum.kind else { return None };
        let mut terms = vec![(Add, &**first)];
        terms.extend(rest.iter().map(|(operator, term)| (*operator, term)));
        let own = terms.iter().position(|(sign, term)| {
            *sign == Add && matches!(&term.kind, ExpressionKind::Cell(c) if c.variable == variable)
        })?;
        terms.remove(own);
        let mut change = None;
        for (sign, term) in terms {
            let term = self.value(term)?;
            change = Some(match (change, sign) {
                (None, Add) => term,
                (None, Subtract) => self.with_zero(Subtract, term)?,
                (Some(change), Add | Subtract) => {
                    self.note(Operation::Binary(change, sign, term))?
                }
                _ => return None,
            });
        }
        Some((change?, rest.len()))
    }

    fn value(&mut self, expression: &Expression) -> Option<Id> {
        match &expression.kind {
            ExpressionKind::Constant(value) => self.note(Operation::Constant(*value)),
            ExpressionKind::Cell(cell) => self.cell(cell),
            ExpressionKind::Negate(operand) => {
                self.value(operand).and_then(|id| self.with_zero(Operator::Subtract, id))
            }
            ExpressionKind::Not(operand) => {
                self.value(operand).and_then(|id| self.with_zero(Operator::Equal, id))
            }
            ExpressionKind::Transfer(operand) => match (self.value(operand)?, expression.ty) {
                (id, Type::Integer) => Some(id),
                (id, Type::Character) => self.note(Operation::ToCharacter(id)),
                (id, Type::Boolean) => {
                    let one = self.note(Operation::Constant(1))?;
                    self.note(Operation::Binary(id, Operator::And, one))
                }
            },
            ExpressionKind::Chain(first, rest) => {
                rest.iter().try_fold(self.value(first)?, |left, (operator, right)| {
                    let right = self.value(right)?;
                    self.note(Operation::Binary(left, *operator, right))
                })
            }
        }
    }

    fn cell(&mut self, cell: &Cell) -> Option<Id> {
        let home = self.layout.home(cell.variable);
        let Some(subscript) = &cell.subscript else {
            return self.scalar(home.start);
        };
        let subscript = self.value(subscript)?;
        match self.store(home) {
            Some(store) if store.subscript == subscript => Some(store.value),
            store => {
                let follows_store = store.is_some();
                self.note(Operation::Element { array: home, subscript, follows_store })
            }
        }
    }

    /// Until the turn is over, a variable that is read first is taken to stay as it is.
    fn scalar(&mut self, word: u32) -> Option<Id> {
        if let Some(known) = self.variable(word) {
            return Some(known.now);
        }
        let now = self.note(Operation::Counter { word, step: Step::Constant(0) })?;
        self.variables.push(Variable { word, start: Some(now), now, is_total: false });
        Some(now)
    }

    fn with_zero(&mut self, operator: Operator, right: Id) -> Option<Id> {
        let zero = self.note(Operation::Constant(0))?;
        self.note(Operation::Binary(zero, operator, right))
    }

    /// An operation that occurs twice is done once.
    fn note(&mut self, operation: Operation) -> Option<Id> {
        let index = self.operations.iter().position(|&each| each == operation);
        let index = index.unwrap_or_else(|| {
            self.operations.push(operation);
            self.operations.len() - 1
        });
        (index < MAX_OPERATIONS).then_some(Id(index))
    }

    fn variable(&self, word: u32) -> Option<Variable> {
        self.variables.iter().copied().find(|each| each.word == word)
    }

    fn store(&self, array: Home) -> Option<Store> {
        self.stores.iter().copied().find(|store| store.array == array)
    }

    /// At the end of the turn, gives the counters their steps, unless one is no counter after all.
    fn results(&mut self) -> Option<Vec<(u32, Id)>> {
        let changed = || self.variables.iter().filter(|each| each.start != Some(each.now));
        for &Variable { word, start, now, .. } in changed() {
            if let Some(start) = start {
                self.operations[start.0] =
                    Operation::Counter { word, step: self.step(start, now)? };
            }
        }
        Some(changed().map(|each| (each.word, each.now)).collect())
    }

    fn step(&self, start: Id, end: Id) -> Option<Step> {
        let (sign, step) = match self.operations[end.0] {
            Operation::Binary(left, sign, right) if left == start => (sign, right),
            Operation::Binary(left, Operator::Add, right) if right == start => {
                (Operator::Add, left)
            }
            _ => return None,
        };
        match (sign, self.operations[step.0]) {
            (Operator::Add, Operation::Constant(by)) => Some(Step::Constant(by)),
            (Operator::Subtract, Operation::Constant(by)) => by.checked_neg().map(Step::Constant),
            (Operator::Add, Operation::Counter { word, .. }) => {
                (self.variable(word)?.now == step).then_some(Step::Variable(word))
            }
            _ => None,
        }
    }

    /// None unless a side is a counter, and the other is no small limit.
    fn far(&self, (left, relation, right): (Id, Operator, Id)) -> Option<Far> {
        use Operation::{Constant, Counter};
        let (step, sign, limit) = match (self.operations[left.0], self.operations[right.0]) {
            (Counter { step: Step::Variable(word), .. }, _) => {
                let range = Range::of(Operator::LessOrEqual, 0)?;
                let rises = matches!(relation, Operator::Less | Operator::LessOrEqual);
                return rises.then_some(Far { stride: Some(word), range });
            }
            (Counter { step: Step::Constant(step), .. }, limit) if step != 0 => (step, -1, limit),
            (limit, Counter { step: Step::Constant(step), .. }) if step != 0 => (step, 1, limit),
            _ => return None,
        };
        let reach = step.checked_mul(MIN_TURNS as i64)?;
        if matches!(limit, Constant(limit) if (1..reach).contains(&limit)) {
            return None;
        }
        let edge = reach.checked_mul(sign)?;
        let beyond = if edge < 0 { Operator::LessOrEqual } else { Operator::GreaterOrEqual };
        Some(Far { stride: None, range: Range::of(beyond, edge)? })
    }

    /// A loop over nothing but short arrays is likely to be short.
    fn has_room(&self) -> bool {
        let read = self.operations.iter().filter_map(|operation| match operation {
            Operation::Element { array, .. } => Some(array.cells),
            _ => None,
        });
        let longest = read.chain(self.stores.iter().map(|store| store.array.cells)).max();
        longest.is_none_or(|cells| cells as usize >= MIN_TURNS)
    }
}
