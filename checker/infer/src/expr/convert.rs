//! From the program's expressions and the user's formulas to the normal form.

use nucleus_axioms::{Cell, Expression, Operator, Part};
use nucleus_compiler::{Compiled, DefinitionId, Formula, FormulaKind, Sort, Version};

use super::{Expr, GUESSED_INDEX, Kind};

/// How large a formula may be. Each step of the normal form recurses on it.
const LARGEST_FORMULA: usize = 1000;

pub struct Converter<'c> {
    compiled: &'c Compiled,
    /// What each parameter and index in scope stands for.
    locals: Vec<Expr>,
    next_index: u32,
}

impl<'c> Converter<'c> {
    pub fn new(compiled: &'c Compiled) -> Converter<'c> {
        Converter { compiled, locals: Vec::new(), next_index: GUESSED_INDEX + 1 }
    }

    /// `None` if the formula is too large to be of use in a guess.
    pub fn formula(&mut self, formula: &Formula) -> Option<Expr> {
        formula.descendants().nth(LARGEST_FORMULA).is_none().then(|| self.convert(formula))?
    }

    pub fn expression(&mut self, expression: &Expression) -> Option<Expr> {
        self.formula(&Formula::from_expression(expression, &|_| Version::Current))
    }

    pub fn cell(&mut self, cell: &Cell) -> Option<Expr> {
        let part = Part::Variable(cell.variable);
        Some(match &cell.subscript {
            Some(subscript) => Expr::cell(part, self.expression(subscript)?),
            None => Expr::part(part),
        })
    }

    /// The body of a definition, with these for its parameters.
    pub fn body(compiled: &Compiled, id: DefinitionId, arguments: &[Expr]) -> Option<Expr> {
        let index = |each: &Expr| if let Kind::Index(number) = each.kind() { *number } else { 0 };
        let last = arguments.iter().flat_map(Expr::descendants).map(index).max().unwrap_or(0);
        let mut converter =
            Converter { compiled, locals: arguments.to_vec(), next_index: last + 1 };
        converter.formula(&compiled.assertions.definition(id).body)
    }

    fn convert(&mut self, formula: &Formula) -> Option<Expr> {
        let kind = match &formula.kind {
            FormulaKind::Constant(value) if formula.sort == Sort::Boolean => {
                Kind::Truth(*value != 0)
            }
            FormulaKind::Constant(value) => return Some(Expr::number((*value).into())),
            FormulaKind::Large(value) => return Some(Expr::number(value.try_into().ok()?)),
            FormulaKind::Local(local) => return self.locals.get(local.slot).cloned(),
            FormulaKind::Transfer(operand) => return self.transfer(operand, formula.sort),
            FormulaKind::Chain(first, rest) => return self.chain(first, rest),
            FormulaKind::Compare(first, rest) => return self.compare(first, rest),
            FormulaKind::Fold { fold, low, high, body, .. } => {
                let (low, high, index) = (self.convert(low)?, self.convert(high)?, self.next_index);
                self.locals.push(Expr::index(index));
                self.next_index += 1;
                let body = self.convert(body);
                self.next_index -= 1;
                self.locals.pop();
                return Some(Expr::new(Kind::Fold(*fold, index), vec![low, high, body?]));
            }
            FormulaKind::State { part, version, .. } => Kind::State(*part, *version),
            FormulaKind::Negate(_) => Kind::Linear(vec![-1], 0),
            FormulaKind::Not(_) => Kind::Not,
            FormulaKind::Both(_) => Kind::And,
            FormulaKind::Implies(..) | FormulaKind::If { otherwise: None, .. } => Kind::Implies,
            FormulaKind::Equivalent(..) => Kind::Equivalent,
            FormulaKind::If { .. } => Kind::If,
            FormulaKind::Apply(function, _) => Kind::Apply(*function),
            FormulaKind::Call(id, _) => Kind::Call(*id),
        };
        let operands = formula.operands().into_iter().map(|each| self.convert(each));
        let operands = operands.collect::<Option<Vec<Expr>>>()?;
        match (&kind, &operands[..]) {
            (&Kind::Call(DefinitionId::ELEMENT), [array, subscript]) => {
                Some(Expr::new(array.kind().clone(), vec![subscript.clone()]))
            }
            (&Kind::Call(DefinitionId::BOUND), [array]) => {
                let Kind::State(Part::Variable(id), _) = *array.kind() else { return None };
                Some(Expr::number(self.compiled.program.variable(id).bound?.into()))
            }
            _ => Some(Expr::new(kind, operands)),
        }
    }

    fn transfer(&mut self, operand: &Formula, sort: Sort) -> Option<Expr> {
        let value = self.convert(operand)?;
        Some(match sort {
            _ if sort == operand.sort => value,
            Sort::Boolean => value.remainder(&Expr::number(2)).is_zero().negation(),
            Sort::Character => Expr::new(Kind::Character, vec![value]),
            Sort::Integer | Sort::Point => value,
        })
    }

    fn chain(&mut self, first: &Formula, rest: &[(Operator, Formula)]) -> Option<Expr> {
        let first = self.convert(first)?;
        rest.iter().try_fold(first, |left, (operator, right)| {
            Some(operate(*operator, &left, &self.convert(right)?))
        })
    }

    fn compare(&mut self, first: &Formula, rest: &[(Operator, Formula)]) -> Option<Expr> {
        let (mut left, mut relations) = (self.convert(first)?, Vec::new());
        for (operator, operand) in rest {
            let right = self.convert(operand)?;
            relations.push(match (operator, operand.sort) {
                (Operator::Equal, Sort::Boolean) => left.equivalent(&right),
                (Operator::NotEqual, Sort::Boolean) => left.equivalent(&right.negation()),
                _ => operate(*operator, &left, &right),
            });
            left = right;
        }
        Some(Expr::conjunction(relations))
    }
}

fn operate(operator: Operator, left: &Expr, right: &Expr) -> Expr {
    match operator {
        Operator::Add => left.add(right),
        Operator::Subtract => left.minus(right),
        Operator::Multiply => left.times(right),
        Operator::Divide => left.quotient(right),
        Operator::Remainder => left.remainder(right),
        Operator::Less => left.less(right),
        Operator::LessOrEqual => left.at_most(right),
        Operator::GreaterOrEqual => right.at_most(left),
        Operator::Greater => right.less(left),
        Operator::Equal => left.equals(right),
        Operator::NotEqual => left.equals(right).negation(),
        Operator::And => Expr::conjunction([left.clone(), right.clone()]),
        Operator::Or => Expr::disjunction([left.clone(), right.clone()]),
    }
}
