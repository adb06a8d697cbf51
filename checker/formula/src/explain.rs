//! Finds the part of a formula that failed, and the values behind it.

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{
    Compiled, Definition, DefinitionId, Fold, Formula, FormulaKind, Function, Local, Notation,
    Sort, Version,
};
use nucleus_text::Span;

use crate::code::Code;
use crate::executor::Executor;
use crate::number::Number;
use crate::translate::{Names, translate_within, whole_array};
use crate::undefined::Undefined;
use crate::world::World;

/// More values than this would hide the one that matters.
const MAX_VALUES: usize = 12;
/// How far the search for a culprit goes down. Each descent evaluates again what the last one did.
const MAX_DESCENTS: usize = 40;

/// Why an assertion failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The conjunct that failed.
    pub span: Span,
    /// If that is a call, the part of the definition that failed.
    pub within: Option<Span>,
    /// Such as "it is false" or "subscript 4 is outside V[0..3]".
    pub reason: String,
    /// Whether it failed only by passing a limit of work, depth or size.
    pub is_limit: bool,
    /// The indices at which ALL failed, and then the variables, each with its value.
    pub values: Vec<(String, String)>,
}

impl Explanation {
    pub(crate) fn new(span: Span, reason: String) -> Explanation {
        Explanation { span, within: None, reason, is_limit: false, values: Vec::new() }
    }
}

/// The parts of a formula whose values a reader wants, with `locals` in scope.
pub fn worth_showing<'f>(
    compiled: &Compiled,
    formula: &'f Formula,
    locals: usize,
) -> Vec<&'f Formula> {
    let (mut shown, mut pending) = (Vec::new(), vec![(formula, false)]);
    while let Some((next, is_in_fold)) = pending.pop().filter(|_| shown.len() < 4 * MAX_VALUES) {
        let is_closed = || {
            next.descendants().all(
                |each| !matches!(&each.kind, FormulaKind::Local(local) if local.slot >= locals),
            )
        };
        let is_worthy = match &next.kind {
            _ if whole_array(&compiled.program, next).is_some() => false,
            FormulaKind::State { .. } | FormulaKind::Call(DefinitionId::ELEMENT, _) => {
                !is_in_fold || is_closed()
            }
            FormulaKind::Apply(Function::Min | Function::Max | Function::Abs, _) => false,
            FormulaKind::Fold { .. } | FormulaKind::Call(..) | FormulaKind::Apply(..) => {
                !is_in_fold && (next.sort != Sort::Boolean || !std::ptr::eq(next, formula))
            }
            _ => false,
        };
        shown.extend(is_worthy.then_some(next));
        let is_in_fold = is_in_fold || matches!(next.kind, FormulaKind::Fold { .. });
        pending.extend(next.operands().into_iter().rev().map(|operand| (operand, is_in_fold)));
    }
    shown
}

/// Finds out why a formula failed, by translating and evaluating its parts one at a time.
pub struct Explainer<'a, N, W> {
    compiled: &'a Compiled,
    names: &'a N,
    executor: &'a mut Executor,
    world: &'a mut W,
    locals: Vec<Number>,
    /// The arrays that the array parameters among the locals stand for.
    arrays: Vec<(Part, Version)>,
    values: Vec<(String, String)>,
}

impl<'a, N: Names, W: World<View = N::View>> Explainer<'a, N, W> {
    pub fn new(
        compiled: &'a Compiled,
        names: &'a N,
        executor: &'a mut Executor,
        world: &'a mut W,
    ) -> Self {
        let (locals, arrays, values) = Default::default();
        Explainer { compiled, names, executor, world, locals, arrays, values }
    }

    pub(crate) fn value(&mut self, formula: &Formula) -> Result<Number, Undefined> {
        let code = self.translate(formula, self.locals.len());
        self.executor.evaluate_with(&code, &self.locals, self.world)
    }

    fn translate(&self, formula: &Formula, locals: usize) -> Code<N::View> {
        translate_within(self.compiled, self.names, formula, locals, &self.arrays)
    }

    /// Explains a formula that was false, or was undefined for this cause.
    pub fn explain(mut self, mut formula: &'a Formula, cause: Option<&Undefined>) -> Explanation {
        let reason =
            cause.map_or("it is false".to_owned(), |cause| cause.describe(&self.compiled.program));
        let mut explanation = Explanation::new(formula.span, reason);
        if let Some(Undefined::Limit(_)) = cause {
            return Explanation { is_limit: true, ..explanation };
        }
        let mut tests = Vec::new();
        for _ in 0..MAX_DESCENTS {
            let Some(inner) = self.culprit(formula, &mut tests) else { break };
            if explanation.within.is_some() || matches!(formula.kind, FormulaKind::Call(..)) {
                explanation.within = Some(inner.span);
            } else {
                explanation.span = inner.span;
            }
            formula = inner;
        }
        let (span, parts) = self.failed_relation(formula).unwrap_or((formula.span, vec![formula]));
        *explanation.within.as_mut().unwrap_or(&mut explanation.span) = span;
        parts.into_iter().for_each(|part| self.note(part, self.locals.len()));
        tests.into_iter().rev().for_each(|(test, locals)| self.note(test, locals));
        Explanation { values: self.values, ..explanation }
    }

    /// Adds the values of a formula's parts to what is known of its failure.
    pub fn add_values(mut self, formula: &Formula, explanation: Explanation) -> Explanation {
        self.note(formula, 0);
        Explanation { values: self.values, ..explanation }
    }

    /// The part whose failure is the whole's. `tests` gathers the tests that led to it.
    fn culprit(
        &mut self,
        formula: &'a Formula,
        tests: &mut Vec<(&'a Formula, usize)>,
    ) -> Option<&'a Formula> {
        let (test, then, otherwise) = match &formula.kind {
            _ if formula.sort != Sort::Boolean => return None,
            FormulaKind::Chain(_, rest) if rest[0].0 == Operator::Or => return None,
            FormulaKind::Both(_) | FormulaKind::Chain(..) => {
                return formula
                    .operands()
                    .into_iter()
                    .find(|operand| self.value(operand) != Ok(Number::TRUE));
            }
            FormulaKind::Fold { fold: Fold::All, local, low, body, .. } => {
                return self.enter_fold(formula, local, low, body).map(|()| &**body);
            }
            FormulaKind::Call(id, arguments) if !id.is_built_in() => {
                let definition = self.compiled.assertions.definition(*id);
                self.enter_definition(definition, arguments)?;
                tests.clear();
                return Some(&definition.body);
            }
            FormulaKind::Implies(test, then) => (test, then, None),
            FormulaKind::If { test, then, otherwise } => (test, then, otherwise.as_deref()),
            _ => return None,
        };
        let Ok(value) = self.value(test) else { return Some(test) };
        tests.push((test, self.locals.len()));
        if value == Number::TRUE { Some(then) } else { otherwise }
    }

    /// Binds the parameters of a definition to their arguments, and notes the values.
    fn enter_definition(&mut self, definition: &Definition, arguments: &[Formula]) -> Option<()> {
        self.locals = arguments.iter().map(|each| self.argument(each)).collect::<Option<_>>()?;
        self.values
            .retain(|(name, _)| definition.parameters.iter().all(|each| *each.name != **name));
        for (slot, parameter) in definition.parameters.iter().enumerate() {
            let (value, ty) = (&self.locals[slot], definition.parameter_types[slot]);
            if !ty.is_array {
                let text = value.spell(ty.ty.into(), &self.compiled.program);
                self.values.push((parameter.name.to_string(), text));
            }
        }
        Some(())
    }

    fn argument(&mut self, argument: &Formula) -> Option<Number> {
        let Some(array) = whole_array(&self.compiled.program, argument) else {
            return self.value(argument).ok();
        };
        self.arrays.push(array);
        Some(Number::Small(self.arrays.len() as i64 - 1))
    }

    /// Binds the first index at which the body of a failed ALL is not true.
    fn enter_fold(
        &mut self,
        fold: &Formula,
        local: &Local,
        low: &Formula,
        body: &Formula,
    ) -> Option<()> {
        let mut index = self.value(low).ok()?;
        self.value(fold.operands()[1]).ok()?;
        let code = self.translate(body, local.slot + 1);
        self.locals.push(index.clone());
        while self.executor.evaluate_with(&code, &self.locals, self.world) == Ok(Number::TRUE) {
            index = index.calculate(Operator::Add, &Number::Small(1))?;
            self.locals[local.slot] = index.clone();
        }
        self.values.push((local.name.to_string(), index.to_string()));
        Some(())
    }

    /// In a chain of relations, the two sides of the first that does not hold.
    fn failed_relation(&mut self, formula: &'a Formula) -> Option<(Span, Vec<&'a Formula>)> {
        let FormulaKind::Compare(first, rest) = &formula.kind else { return None };
        let mut left = (&**first, self.value(first).ok()?);
        for (relation, operand) in rest {
            let right = (operand, self.value(operand).ok()?);
            if !left.1.stands_in(*relation, &right.1) {
                return Some((left.0.span.to(operand.span), vec![left.0, operand, formula]));
            }
            left = right;
        }
        None
    }

    /// Notes the values of the parts of a formula that has this many locals in scope.
    fn note(&mut self, formula: &Formula, locals: usize) {
        self.locals.truncate(locals);
        for part in worth_showing(self.compiled, formula, self.locals.len()) {
            let text = self.compiled.spell(part, Notation::Keyboard);
            if self.values.len() < MAX_VALUES
                && self.values.iter().all(|(known, _)| *known != text)
                && let Ok(value) = self.value(part)
            {
                self.values.push((text, value.spell(part.sort, &self.compiled.program)));
            }
        }
    }
}
