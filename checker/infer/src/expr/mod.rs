//! Guesses in a normal form, so that two which say the same are mostly equal.
//!
//! Every value is an integer here: a character is its code, and a truth value is 0 or 1. The
//! printer puts the transfer functions back. Nothing here is trusted, so arithmetic simply wraps.

mod arithmetic;
mod boolean;
mod convert;

use std::rc::Rc;

use nucleus_axioms::Part;
use nucleus_compiler::{DefinitionId, Fold, Function, Version};

pub use convert::Converter;

/// The index of the folds that are guessed. Those of the user's formulas have higher numbers.
pub const GUESSED_INDEX: u32 = 0;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expr(Rc<(Kind, Vec<Expr>)>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// The factors, in order. There are at least two.
    Product,
    /// The index of a fold, or a parameter of a definition.
    Index(u32),
    /// A cell of an array has its subscript as the operand.
    State(Part, Version),
    Call(DefinitionId),
    Apply(Function),
    /// Low, high, body. Only the body sees the index of this number.
    Fold(Fold, u32),
    Quotient,
    Remainder,
    /// `CHARACTER(x)`
    Character,
    /// Test, then, otherwise.
    If,
    /// Each operand times its coefficient, plus a constant.
    Linear(Vec<i128>, i128),
    Truth(bool),
    /// `x = 0`
    IsZero,
    /// `x ≥ 0`
    AtLeastZero,
    Not,
    And,
    Or,
    Implies,
    Equivalent,
}

impl Expr {
    /// The normal form of this operation.
    pub fn new(kind: Kind, operands: Vec<Expr>) -> Expr {
        match (&kind, &operands[..]) {
            (Kind::Linear(coefficients, constant), _) => {
                Expr::linear(operands.into_iter().zip(coefficients.iter().copied()), *constant)
            }
            (Kind::Product, _) => {
                operands.iter().fold(Expr::number(1), |all, each| all.times(each))
            }
            (Kind::Quotient, [left, right]) => left.quotient(right),
            (Kind::Remainder, [left, right]) => left.remainder(right),
            (Kind::IsZero, [operand]) => operand.is_zero(),
            (Kind::AtLeastZero, [operand]) => operand.at_least_zero(),
            (Kind::Not, [operand]) => operand.negation(),
            (Kind::And, _) => Expr::conjunction(operands),
            (Kind::Or, _) => Expr::disjunction(operands),
            (Kind::Implies, [premise, conclusion]) => premise.implies(conclusion),
            (Kind::Equivalent, [left, right]) => left.equivalent(right),
            (Kind::If, [test, then, otherwise]) => match test.constant() {
                Some(0) => otherwise.clone(),
                Some(_) => then.clone(),
                None => Expr::raw(kind, operands),
            },
            _ => Expr::raw(kind, operands),
        }
    }

    fn raw(kind: Kind, operands: Vec<Expr>) -> Expr {
        Expr(Rc::new((kind, operands)))
    }

    /// The present value of a simple variable or of a part of the machine.
    pub fn part(part: Part) -> Expr {
        Expr::raw(Kind::State(part, Version::Current), Vec::new())
    }

    pub fn cell(array: Part, subscript: Expr) -> Expr {
        Expr::raw(Kind::State(array, Version::Current), vec![subscript])
    }

    pub fn index(number: u32) -> Expr {
        Expr::raw(Kind::Index(number), Vec::new())
    }

    pub fn apply(function: Function, arguments: &[Expr]) -> Expr {
        Expr::raw(Kind::Apply(function), arguments.to_vec())
    }

    /// A fold whose body reads [`GUESSED_INDEX`].
    pub fn fold(fold: Fold, (low, high): &(Expr, Expr), body: &Expr) -> Expr {
        Expr::raw(Kind::Fold(fold, GUESSED_INDEX), vec![low.clone(), high.clone(), body.clone()])
    }

    pub fn kind(&self) -> &Kind {
        &self.0.0
    }

    pub fn operands(&self) -> &[Expr] {
        &self.0.1
    }

    /// This expression and all within it, each before its operands.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands().iter().rev());
            Some(next)
        })
    }

    pub fn size(&self) -> usize {
        1 + self.operands().iter().map(Expr::size).sum::<usize>()
    }

    /// Whether it, or anything within it, passes the test.
    pub fn has(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands().iter().any(|each| each.has(test))
    }

    pub fn contains(&self, other: &Expr) -> bool {
        self.has(&|each| each == other)
    }

    pub fn has_products(&self) -> bool {
        self.has(&|each| *each.kind() == Kind::Product)
    }

    pub fn has_folds(&self) -> bool {
        self.has(&|each| matches!(each.kind(), Kind::Fold(..)))
    }

    /// Whether each index that it reads belongs to a fold within it.
    pub fn is_closed(&self) -> bool {
        self.reads_only_indices(&mut Vec::new())
    }

    fn reads_only_indices(&self, bound: &mut Vec<u32>) -> bool {
        match (self.kind(), self.operands()) {
            (Kind::Index(number), _) => bound.contains(number),
            (&Kind::Fold(_, number), [low, high, body]) => {
                let has_closed_ends =
                    low.reads_only_indices(bound) && high.reads_only_indices(bound);
                bound.push(number);
                let has_closed_body = body.reads_only_indices(bound);
                bound.pop();
                has_closed_ends && has_closed_body
            }
            (_, operands) => operands.iter().all(|each| each.reads_only_indices(bound)),
        }
    }

    /// Rebuilds it from the top down. Where `change` gives an expression, that is taken whole.
    pub fn rewrite(&self, change: &impl Fn(&Expr) -> Option<Expr>) -> Expr {
        change(self).unwrap_or_else(|| self.map_operands(|each| each.rewrite(change)))
    }

    pub fn map_operands(&self, change: impl FnMut(&Expr) -> Expr) -> Expr {
        let operands: Vec<Expr> = self.operands().iter().map(change).collect();
        let is_same = operands.iter().zip(self.operands()).all(|(a, b)| Rc::ptr_eq(&a.0, &b.0));
        if is_same { self.clone() } else { Expr::new(self.kind().clone(), operands) }
    }

    pub fn replace(&self, old: &Expr, new: &Expr) -> Expr {
        self.rewrite(&|each| (each == old).then(|| new.clone()))
    }

    /// The same with `.0` on each of these parts.
    pub fn on_entry(&self, is_chosen: &impl Fn(Part) -> bool) -> Expr {
        let inner = self.map_operands(|each| each.on_entry(is_chosen));
        match *inner.kind() {
            Kind::State(part, _) if is_chosen(part) => {
                Expr::raw(Kind::State(part, Version::Entry), inner.operands().to_vec())
            }
            _ => inner,
        }
    }

    /// The subscript, if this is a cell of an array, or the record or column of a file.
    pub fn subscript(&self) -> Option<&Expr> {
        use Function::{ReadColumn, ReadEnd, WrittenColumn, WrittenEnd};
        match self.kind() {
            Kind::State(..) | Kind::Apply(ReadEnd | ReadColumn | WrittenEnd | WrittenColumn) => {
                self.operands().last()
            }
            _ => None,
        }
    }

    /// The outermost values within it that are not made by arithmetic or logic.
    pub fn atoms(&self) -> Vec<&Expr> {
        match self.kind() {
            Kind::Index(_) | Kind::State(..) | Kind::Call(_) | Kind::Apply(_) | Kind::Fold(..) => {
                vec![self]
            }
            _ => self.operands().iter().flat_map(Expr::atoms).collect(),
        }
    }
}
