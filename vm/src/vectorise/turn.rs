//! Follows one turn of a loop, and writes it down as operations on values.

use nucleus_axioms::{Cell, Expression, ExpressionKind, Operator, Type, VariableId};

use super::operation::{Id, Operation, Step, Store};
use crate::layout::{Home, Layout};

const MAX_OPERATIONS: usize = 64;

/// One turn, as far as it has been followed.
pub struct Turn<'a> {
    layout: &'a Layout,
    pub operations: Vec<Operation>,
    variables: Vec<Variable>,
    pub stores: Vec<Store>,
}

#[derive(Clone, Copy)]
struct Variable {
    word: u32,
    /// Its value at the start of the turn, if that is ever used.
    start: Option<Id>,
    now: Id,
    is_total: bool,
}

impl<'a> Turn<'a> {
    pub fn new(layout: &'a Layout) -> Turn<'a> {
        Turn { layout, operations: vec![], variables: vec![], stores: vec![] }
    }

    pub fn assign(&mut self, cell: &Cell, value: &Expression) -> Option<()> {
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

    pub fn value(&mut self, expression: &Expression) -> Option<Id> {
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
    pub fn results(&mut self) -> Option<Vec<(u32, Id)>> {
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
}
