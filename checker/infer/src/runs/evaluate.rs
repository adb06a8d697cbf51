//! The value of a guess in a sample.
//!
//! Thousands of guesses are each tried on a few samples and dropped, so this neither compiles them
//! nor explains a failure, and it gives up early. The solver has the last word on each.

use std::cell::RefCell;

use nucleus_axioms::Part;
use nucleus_compiler::{DefinitionId, Fold, Function};
use rustc_hash::FxHashMap;

use super::Sample;
use super::decks::Card;
use crate::expr::{Converter, Expr, GUESSED_INDEX, Kind};
use crate::problem::Problem;

/// The most operations of one evaluation.
const MOST_WORK: u32 = 100_000;

/// How deep operations may nest, through calls too.
const MOST_DEPTH: u32 = 400;

/// A definition, with the whole arrays that it is given.
type Instance = (DefinitionId, Vec<Expr>);

pub struct Evaluator<'a> {
    pub problem: &'a Problem<'a>,

    bodies: RefCell<FxHashMap<Instance, Option<Expr>>>,
}

struct Evaluation<'e> {
    evaluator: &'e Evaluator<'e>,
    sample: &'e Sample,
    /// The indices and parameters in scope, the innermost last.
    indices: Vec<(u32, i128)>,
    work_left: &'e mut u32,
    depth: u32,
}

impl<'a> Evaluator<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Evaluator<'a> {
        Evaluator { problem, bodies: RefCell::default() }
    }

    /// `None` if it has no value, or the value is too large or too costly.
    pub fn value(&self, expr: &Expr, sample: &Sample) -> Option<i128> {
        self.value_at(expr, sample, None)
    }

    /// The same, with a value for the index of a guessed fold.
    pub fn value_at(&self, expr: &Expr, sample: &Sample, index: Option<i128>) -> Option<i128> {
        let indices = index.map(|value| (GUESSED_INDEX, value)).into_iter().collect();
        Evaluation { evaluator: self, sample, indices, work_left: &mut { MOST_WORK }, depth: 0 }
            .value(expr)
    }

    /// Whether it is seen to hold within so many operations, which it uses up.
    pub fn holds_within(&self, expr: &Expr, sample: &Sample, work_left: &mut u32) -> bool {
        Evaluation { evaluator: self, sample, indices: Vec::new(), work_left, depth: 0 }.value(expr)
            == Some(1)
    }

    pub fn holds(&self, expr: &Expr, sample: &Sample) -> bool {
        self.value(expr, sample) == Some(1)
    }

    fn is_whole_array(&self, expr: &Expr) -> bool {
        let is_array =
            matches!(*expr.kind(), Kind::State(part, _) if self.problem.bound(part).is_some());
        is_array && expr.operands().is_empty()
    }

    /// The body of a call. Each parameter but an array is the index of its number, from 1.
    fn body(&self, id: DefinitionId, arguments: &[Expr]) -> Option<Expr> {
        let arrays = arguments.iter().filter(|each| self.is_whole_array(each)).cloned().collect();
        let convert = || {
            let parameter = |(each, number): (&Expr, u32)| {
                if self.is_whole_array(each) { each.clone() } else { Expr::index(number) }
            };
            let parameters: Vec<Expr> = arguments.iter().zip(1..).map(parameter).collect();
            Converter::body(self.problem.compiled, id, &parameters)
        };
        self.bodies.borrow_mut().entry((id, arrays)).or_insert_with(convert).clone()
    }
}

impl Evaluation<'_> {
    fn value(&mut self, expr: &Expr) -> Option<i128> {
        *self.work_left = self.work_left.checked_sub(1)?;
        if self.depth > MOST_DEPTH {
            return None;
        }
        self.depth += 1;
        let value = self.operate(expr.kind(), expr.operands());
        self.depth -= 1;
        value
    }

    fn truth(&mut self, expr: &Expr) -> Option<bool> {
        Some(self.value(expr)? != 0)
    }

    fn operate(&mut self, kind: &Kind, operands: &[Expr]) -> Option<i128> {
        Some(match (kind, operands) {
            (Kind::Linear(coefficients, constant), _) => coefficients
                .iter()
                .zip(operands)
                .try_fold(*constant, |sum, (coefficient, each)| {
                    sum.checked_add(coefficient.checked_mul(self.value(each)?)?)
                })?,
            (Kind::Product, _) => operands
                .iter()
                .try_fold(1i128, |product, each| product.checked_mul(self.value(each)?))?,
            (Kind::Index(number), _) => self.indices.iter().rfind(|each| each.0 == *number)?.1,
            (&Kind::State(part, version), []) => self.sample.state(version).scalar(part)?.into(),
            (&Kind::State(part @ Part::Variable(id), version), [subscript]) => {
                let subscript = u32::try_from(self.value(subscript)?).ok()?;
                (subscript <= self.evaluator.problem.bound(part)?).then_some(())?;
                self.sample.state(version).cell(id, subscript).into()
            }
            (Kind::Call(id), _) => self.call(*id, operands)?,
            (Kind::Apply(function), _) => self.apply(*function, operands)?,
            (&Kind::Fold(fold, index), [low, high, body]) => {
                let range = self.value(low)?..=self.value(high)?;
                self.fold(fold, index, range, body)?
            }
            (Kind::Quotient, [left, right]) => self.value(left)?.checked_div(self.value(right)?)?,
            (Kind::Remainder, [left, right]) => {
                self.value(left)?.checked_rem(self.value(right)?)?
            }
            (Kind::Character, [code]) => (self.value(code)? % 64).abs(),
            (Kind::If, [test, then, otherwise]) => {
                let chosen = if self.truth(test)? { then } else { otherwise };
                self.value(chosen)?
            }
            _ => self.decide(kind, operands)?.into(),
        })
    }

    fn decide(&mut self, kind: &Kind, operands: &[Expr]) -> Option<bool> {
        Some(match (kind, operands) {
            (Kind::Truth(value), _) => *value,
            (Kind::IsZero | Kind::Not, [operand]) => self.value(operand)? == 0,
            (Kind::AtLeastZero, [operand]) => self.value(operand)? >= 0,
            (Kind::And | Kind::Or, _) => {
                let decisive = *kind == Kind::Or;
                let mut values = operands.iter().map(|each| self.truth(each));
                values.find(|&each| each != Some(!decisive)).unwrap_or(Some(!decisive))?
            }
            (Kind::Implies, [premise, conclusion]) => {
                !self.truth(premise)? || self.truth(conclusion)?
            }
            (Kind::Equivalent, [left, right]) => self.truth(left)? == self.truth(right)?,
            _ => return None,
        })
    }

    fn fold(
        &mut self,
        fold: Fold,
        index: u32,
        range: impl Iterator<Item = i128>,
        body: &Expr,
    ) -> Option<i128> {
        let mut total = i128::from(fold == Fold::All);
        for at in range {
            self.indices.push((index, at));
            let value = self.value(body)?;
            self.indices.pop();
            match fold {
                Fold::All | Fold::Some if value != total => return Some(value),
                Fold::All | Fold::Some => {}
                Fold::Count | Fold::Sum => total = total.checked_add(value)?,
            }
        }
        Some(total)
    }

    fn call(&mut self, id: DefinitionId, arguments: &[Expr]) -> Option<i128> {
        let values =
            arguments.iter().zip(1..).map(|(each, number)| Some((number, self.value(each)?)));
        let parameters = values.collect::<Option<Vec<_>>>()?;
        let outer = std::mem::replace(&mut self.indices, parameters);
        let value = self.value(&self.evaluator.body(id, arguments)?);
        self.indices = outer;
        value
    }

    fn apply(&mut self, function: Function, arguments: &[Expr]) -> Option<i128> {
        let first = self.value(arguments.first()?)?;
        let second = arguments.get(1).map_or(Some(0), |each| self.value(each))?;
        let options = self.evaluator.problem.options;
        Some(match function {
            Function::Min => first.min(second),
            Function::Max => first.max(second),
            Function::Abs => first.checked_abs()?,
            Function::ReadEnd => self.record_read(first)?.is_none().into(),
            Function::WrittenEnd => self.record_written(first)?.is_none().into(),
            Function::ReadColumn => column(self.record_read(first)??, second, options.read_size)?,
            Function::WrittenColumn => {
                column(self.record_written(first)??, second, options.write_size)?
            }
        })
    }

    fn record_read(&self, number: i128) -> Option<Option<&Card>> {
        let index = usize::try_from(number.checked_sub(1)?).ok()?;
        Some(self.sample.files.read.get(index).and_then(Option::as_ref))
    }

    fn record_written(&self, number: i128) -> Option<Option<&Card>> {
        let head = self.sample.now.scalar(Part::WriteHead)?;
        (1..=head.into())
            .contains(&number)
            .then(|| self.sample.files.written[number as usize - 1].as_ref())
    }
}

fn column(card: &Card, number: i128, size: u32) -> Option<i128> {
    let code = || card.get(number as usize - 1).map_or(0, |each| each.code().into());
    (1..=size.into()).contains(&number).then(code)
}
