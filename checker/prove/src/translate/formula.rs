//! A formula's value, and the condition on which it has one.

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{DefinitionId, Fold, Formula, FormulaKind, Function, Sort, Version};
use nucleus_smt::logic::{self, Term};

use super::Translator;
use super::scope::{Argument, Meaning, Scope};
use super::slots::Slot;
use super::state::State;

impl Translator<'_> {
    pub fn meaning(&mut self, formula: &Formula, scope: &Scope<'_>) -> Meaning {
        let total = |value| Meaning { value, defined: Term::TRUE };
        match &formula.kind {
            FormulaKind::Constant(value) if formula.sort == Sort::Boolean => {
                total(self.logic.boolean(*value != 0))
            }
            FormulaKind::Constant(value) => total(self.logic.integer(*value)),
            FormulaKind::Large(value) => total(self.logic.integer(value.clone())),
            FormulaKind::Local(local) => total(scope.locals[local.slot].value),
            FormulaKind::State { part, version, subscript: None } => {
                total(self.get(scope.state(*version), Slot::Part(*part)))
            }
            FormulaKind::State { part, version, subscript: Some(subscript) } => {
                self.cell(*part, *version, subscript, scope)
            }
            FormulaKind::Negate(operand)
            | FormulaKind::Not(operand)
            | FormulaKind::Transfer(operand) => {
                let Meaning { value, defined } = self.meaning(operand, scope);
                let value = match formula.kind {
                    FormulaKind::Negate(_) => self.logic.negate(value),
                    FormulaKind::Not(_) => self.logic.not(value),
                    _ => self.transfer(value, operand.sort, formula.sort),
                };
                Meaning { value, defined }
            }
            FormulaKind::Chain(first, rest) => {
                let first = self.meaning(first, scope);
                rest.iter().fold(first, |left, (operator, right)| {
                    let right = self.meaning(right, scope);
                    self.operate(*operator, left, right)
                })
            }
            FormulaKind::Compare(first, rest) => self.compare(first, rest, scope),
            FormulaKind::Both(parts) => parts.iter().fold(total(Term::TRUE), |left, right| {
                let right = self.meaning(right, scope);
                self.operate(Operator::And, left, right)
            }),
            FormulaKind::Implies(test, then) => self.choice(test, then, None, scope),
            FormulaKind::If { test, then, otherwise } => {
                self.choice(test, then, otherwise.as_deref(), scope)
            }
            FormulaKind::Equivalent(left, right) => {
                let (sides, defined) = self.values([&**left, right], scope);
                Meaning { value: self.logic.equal(sides[0], sides[1]), defined }
            }
            FormulaKind::Fold { fold, low, high, body, .. } => {
                self.fold(*fold, [low, high], body, scope)
            }
            FormulaKind::Apply(function, arguments) => {
                let (arguments, defined) = self.values(arguments, scope);
                let result = self.built_in(*function, &arguments, scope);
                Meaning { defined: self.logic.and(defined, result.defined), ..result }
            }
            FormulaKind::Call(id, arguments) => {
                let (arguments, defined) = self.arguments(arguments, scope);
                let result = match (*id, &arguments[..]) {
                    (DefinitionId::BOUND, &[Argument { bound: Some(last), .. }]) => total(last),
                    (
                        DefinitionId::ELEMENT,
                        &[Argument { value, bound: Some(last) }, subscript],
                    ) => self.element(value, last, total(subscript.value)),
                    _ => self.call(*id, arguments, scope),
                };
                Meaning { defined: self.logic.and(defined, result.defined), ..result }
            }
        }
    }

    /// Their values, and whether all are defined.
    pub(super) fn values<'f>(
        &mut self,
        formulas: impl IntoIterator<Item = &'f Formula>,
        scope: &Scope<'_>,
    ) -> (Vec<Term>, Term) {
        let all: Vec<_> = formulas.into_iter().map(|each| self.meaning(each, scope)).collect();
        let defined = self.logic.conjunction(all.iter().map(|each| each.defined));
        (all.iter().map(|each| each.value).collect(), defined)
    }

    /// Like [`values`](Self::values), but any of them may be a whole array.
    pub fn arguments(&mut self, formulas: &[Formula], scope: &Scope<'_>) -> (Vec<Argument>, Term) {
        let (mut arguments, mut are_defined) = (Vec::new(), Term::TRUE);
        for formula in formulas {
            let Meaning { value, defined } = self.meaning(formula, scope);
            let bound = match formula.kind {
                FormulaKind::Local(ref local) => scope.locals[local.slot].bound,
                FormulaKind::State { part, version, subscript: None } => {
                    self.last_subscript(part, scope.state(version))
                }
                _ => None,
            };
            arguments.push(Argument { value, bound });
            are_defined = self.logic.and(are_defined, defined);
        }
        (arguments, are_defined)
    }

    fn cell(
        &mut self,
        part: Part,
        version: Version,
        subscript: &Formula,
        scope: &Scope<'_>,
    ) -> Meaning {
        let subscript = self.meaning(subscript, scope);
        let last = self.last_subscript(part, scope.state(version)).unwrap_or(Term::ZERO);
        let array = self.get(scope.state(version), Slot::Part(part));
        self.element(array, last, subscript)
    }

    /// `None` unless the part is an array.
    fn last_subscript(&mut self, part: Part, state: &State) -> Option<Term> {
        match part {
            Part::Variable(id) => {
                Some(self.logic.integer(self.compiled.program.variable(id).bound?))
            }
            Part::ReturnPoints => Some(self.get(state, Slot::Part(Part::Level))),
            _ => None,
        }
    }

    fn element(&mut self, array: Term, last: Term, subscript: Meaning) -> Meaning {
        let is_there = self.logic.between(Term::ZERO, subscript.value, last);
        let defined = self.logic.and(subscript.defined, is_there);
        Meaning { value: self.logic.select(array, subscript.value), defined }
    }

    fn operate(&mut self, operator: Operator, left: Meaning, right: Meaning) -> Meaning {
        let logic = &mut self.logic;
        let rest = match operator {
            Operator::And => logic.implies(left.value, right.defined),
            Operator::Or => logic.or(left.value, right.defined),
            Operator::Divide | Operator::Remainder => {
                let is_not_zero = logic.differ(right.value, Term::ZERO);
                logic.and(right.defined, is_not_zero)
            }
            _ => right.defined,
        };
        let value = super::operate(logic, operator, left.value, right.value);
        Meaning { value, defined: logic.and(left.defined, rest) }
    }

    fn compare(
        &mut self,
        first: &Formula,
        rest: &[(Operator, Formula)],
        scope: &Scope<'_>,
    ) -> Meaning {
        let first = self.meaning(first, scope);
        let (mut left, mut all) = (first.value, Meaning { value: Term::TRUE, ..first });
        for (operator, operand) in rest {
            let right = self.meaning(operand, scope);
            let mut sides = [left, right.value];
            if !matches!(operator, Operator::Equal | Operator::NotEqual) {
                sides = sides.map(|each| self.logic.number(each));
            }
            let value = super::operate(&mut self.logic, *operator, sides[0], sides[1]);
            all = self.operate(Operator::And, all, Meaning { value, ..right });
            left = right.value;
        }
        all
    }

    fn choice(
        &mut self,
        test: &Formula,
        then: &Formula,
        otherwise: Option<&Formula>,
        scope: &Scope<'_>,
    ) -> Meaning {
        let (test, then) = (self.meaning(test, scope), self.meaning(then, scope));
        let truth = Meaning { value: Term::TRUE, defined: Term::TRUE };
        let otherwise = otherwise.map_or(truth, |each| self.meaning(each, scope));
        let rest = self.logic.ite(test.value, then.defined, otherwise.defined);
        Meaning {
            value: self.logic.ite(test.value, then.value, otherwise.value),
            defined: self.logic.and(test.defined, rest),
        }
    }

    fn fold(
        &mut self,
        fold: Fold,
        range: [&Formula; 2],
        body: &Formula,
        scope: &Scope<'_>,
    ) -> Meaning {
        let (range, has_range) = self.values(range, scope);
        let (level, low, high) = (scope.level, range[0], range[1]);
        let index = self.logic.index(level);
        let body = self.meaning(body, &scope.with_index(index));
        let logic = &mut self.logic;
        let mut defined = logic.forall(level, low, high, body.defined);
        let value = if let Fold::Count | Fold::Sum = fold {
            let summand = logic.number(body.value);
            logic.sum(level, low, high, summand)
        } else {
            let goes_on = if fold == Fold::All { body.value } else { logic.not(body.value) };
            // The body need be defined only as far as the index that decides.
            let before = logic.offset(index, -1);
            let is_reached = logic.forall(level, low, before, goes_on);
            let step = logic.implies(is_reached, body.defined);
            let as_far_as_needed = logic.forall(level, low, high, step);
            defined = logic.or(defined, as_far_as_needed);
            let never_stops = logic.forall(level, low, high, goes_on);
            if fold == Fold::All { never_stops } else { logic.not(never_stops) }
        };
        Meaning { value, defined: logic.and(has_range, defined) }
    }

    fn transfer(&mut self, value: Term, from: Sort, to: Sort) -> Term {
        let logic = &mut self.logic;
        match (from, to) {
            _ if from == to => value,
            (_, Sort::Boolean) => {
                let two = logic.integer(2);
                let parity = logic.remainder(value, two);
                logic.differ(parity, Term::ZERO)
            }
            (Sort::Integer, Sort::Character) => {
                let (size, count) = (logic.absolute(value), logic.integer(64));
                logic.remainder(size, count)
            }
            _ => logic.number(value),
        }
    }

    fn built_in(&mut self, function: Function, arguments: &[Term], scope: &Scope<'_>) -> Meaning {
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let (end, column, exists, size) = match function {
            Function::Min | Function::Max | Function::Abs => {
                let is_ordered = self.logic.at_most(first, last);
                let value = match function {
                    Function::Min => self.logic.ite(is_ordered, first, last),
                    Function::Max => self.logic.ite(is_ordered, last, first),
                    _ => self.logic.absolute(first),
                };
                return Meaning { value, defined: Term::TRUE };
            }
            Function::ReadEnd | Function::ReadColumn => {
                let exists = self.logic.at_most(Term::ONE, first);
                (
                    logic::Function::ReadEnd,
                    logic::Function::ReadColumn,
                    exists,
                    self.options.read_size,
                )
            }
            Function::WrittenEnd | Function::WrittenColumn => {
                let file = self.get(scope.current, Slot::WriteFile);
                let head = self.get(scope.current, Slot::Part(Part::WriteHead));
                let exists = self.logic.between(Term::ONE, first, head);
                let (end, column) =
                    (logic::Function::WrittenEnd(file), logic::Function::WrittenColumn(file));
                (end, column, exists, self.options.write_size)
            }
        };
        let logic = &mut self.logic;
        let is_end = logic.look_up(end, &[first]);
        if let Function::ReadEnd | Function::WrittenEnd = function {
            return Meaning { value: is_end, defined: exists };
        }
        let needs = [exists, logic.not(is_end), logic.within(last, 1, size.into())];
        Meaning { value: logic.look_up(column, arguments), defined: logic.conjunction(needs) }
    }
}
