//! A formula's value, and the condition on which it has one.

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{Fold, Formula, FormulaKind, Function, Sort, Version};
use nucleus_smt::logic::{self, Level, Term};
use nucleus_text::Span;

use super::{Slot, State, Translator};

/// What the names in a formula stand for.
#[derive(Clone)]
pub(crate) struct Scope<'s> {
    pub(super) current: &'s State,
    pub(super) entry: &'s State,
    pub(super) locals: Vec<Term>,
    /// That of the next fold.
    pub(super) level: Level,
}

#[derive(Clone, Copy)]
pub(crate) struct Meaning {
    pub value: Term,
    /// Whether evaluation gives a value, with no subscript out of bounds, no division by zero and
    /// no missing record.
    pub defined: Term,
}

impl<'s> Scope<'s> {
    pub fn new(current: &'s State, entry: &'s State) -> Scope<'s> {
        Scope { current, entry, locals: Vec::new(), level: 0 }
    }

    pub(super) fn with(&self, local: Term) -> Scope<'s> {
        let locals = [&self.locals[..], &[local]].concat();
        Scope { locals, level: self.level + 1, ..*self }
    }

    pub(super) fn state(&self, version: Version) -> &'s State {
        if version == Version::Entry { self.entry } else { self.current }
    }
}

/// One of the things that a formula says.
pub(crate) struct Conjunct {
    pub holds: Term,
    pub span: Span,
    /// Its place in the definition that is called at `span`.
    pub inner_span: Option<Span>,
}

impl Translator<'_> {
    /// The formula holds if and only if all of these do.
    pub fn conjuncts(&mut self, formula: &Formula, scope: &Scope<'_>) -> Vec<Conjunct> {
        let whole = |holds| Conjunct { holds, span: formula.span, inner_span: None };
        match &formula.kind {
            _ if is_conjunction(formula) => {
                formula.operands().iter().flat_map(|each| self.conjuncts(each, scope)).collect()
            }
            FormulaKind::Call(id, arguments) if self.definitions.is_inlined(*id) => {
                let (locals, defined) = self.values(arguments, scope);
                let body = &self.compiled.assertions.definition(*id).body;
                let inner = self.conjuncts(body, &Scope { locals, ..*scope }).into_iter();
                let inner = inner.map(|each| Conjunct {
                    inner_span: each.inner_span.or(Some(each.span)),
                    ..whole(each.holds)
                });
                std::iter::once(whole(defined)).chain(inner).collect()
            }
            _ => vec![whole(self.holds(formula, scope))],
        }
    }

    /// The formula is defined and true.
    pub fn holds(&mut self, formula: &Formula, scope: &Scope<'_>) -> Term {
        // These cases say the same as the last, in a form that is easier to use.
        match &formula.kind {
            _ if is_conjunction(formula) => self.all_hold(formula, scope),
            FormulaKind::Call(id, _) if self.definitions.is_inlined(*id) => {
                self.all_hold(formula, scope)
            }
            FormulaKind::Implies(test, then) => self.holds_if(test, then, None, scope),
            FormulaKind::If { test, then, otherwise } => {
                self.holds_if(test, then, otherwise.as_deref(), scope)
            }
            FormulaKind::Fold { fold: Fold::All, low, high, body, .. } => {
                let (range, defined) = self.values([&**low, high], scope);
                let inner = scope.with(self.logic.index(scope.level));
                let body = self.holds(body, &inner);
                let all = self.logic.forall(scope.level, range[0], range[1], body);
                self.logic.and(defined, all)
            }
            _ => {
                let Meaning { value, defined } = self.meaning(formula, scope);
                self.logic.and(defined, value)
            }
        }
    }

    fn all_hold(&mut self, formula: &Formula, scope: &Scope<'_>) -> Term {
        let parts = self.conjuncts(formula, scope);
        self.logic.conjunction(parts.iter().map(|each| each.holds))
    }

    fn holds_if(
        &mut self,
        test: &Formula,
        then: &Formula,
        otherwise: Option<&Formula>,
        scope: &Scope<'_>,
    ) -> Term {
        let (test, then) = (self.meaning(test, scope), self.holds(then, scope));
        let otherwise = otherwise.map_or(Term::TRUE, |each| self.holds(each, scope));
        let chosen = self.logic.ite(test.value, then, otherwise);
        self.logic.and(test.defined, chosen)
    }

    pub fn meaning(&mut self, formula: &Formula, scope: &Scope<'_>) -> Meaning {
        let total = |value| Meaning { value, defined: Term::TRUE };
        match &formula.kind {
            FormulaKind::Constant(value) if formula.sort == Sort::Boolean => {
                total(self.logic.boolean(*value != 0))
            }
            FormulaKind::Constant(value) => total(self.logic.integer(*value)),
            FormulaKind::Large(value) => total(self.logic.integer(value.clone())),
            FormulaKind::Local(local) => total(scope.locals[local.slot]),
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
                let (arguments, defined) = self.values(arguments, scope);
                let result = self.call(*id, arguments, scope);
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

    fn cell(
        &mut self,
        part: Part,
        version: Version,
        subscript: &Formula,
        scope: &Scope<'_>,
    ) -> Meaning {
        let subscript = self.meaning(subscript, scope);
        let last = match part {
            Part::Variable(id) => {
                self.logic.integer(self.compiled.program.variable(id).bound.unwrap_or(0))
            }
            _ => self.get(scope.state(version), Slot::Part(Part::Level)),
        };
        let table = self.get(scope.state(version), Slot::Part(part));
        let is_there = self.logic.between(Term::ZERO, subscript.value, last);
        let defined = self.logic.and(subscript.defined, is_there);
        Meaning { value: self.logic.select(table, subscript.value), defined }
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
        let body = self.meaning(body, &scope.with(index));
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

fn is_conjunction(formula: &Formula) -> bool {
    match &formula.kind {
        FormulaKind::Chain(_, rest) => matches!(rest[..], [(Operator::And, _), ..]),
        kind => matches!(kind, FormulaKind::Both(_)),
    }
}
