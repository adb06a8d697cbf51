//! Finds the part of a formula that failed, and the values behind it.

use nucleus_axioms::Operator;
use nucleus_compiler::{Compiled, Fold, Formula, FormulaKind, Function, Local, Notation, Sort};
use nucleus_text::Span;

use super::{Executor, Names, Number, Undefined, World, translate};

const MAX_VALUES: usize = 12;
/// Each descent evaluates again what the last did.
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
    pub fn new(span: Span, reason: String) -> Explanation {
        Explanation { span, within: None, reason, is_limit: false, values: Vec::new() }
    }
}

/// The parts of a formula whose values a reader wants, with `locals` in scope.
pub fn worth_showing(formula: &Formula, locals: usize) -> Vec<&Formula> {
    let (mut shown, mut pending) = (Vec::new(), vec![(formula, false)]);
    while let Some((next, is_in_fold)) = pending.pop().filter(|_| shown.len() < 4 * MAX_VALUES) {
        let is_closed = || {
            next.descendants().all(
                |each| !matches!(&each.kind, FormulaKind::Local(local) if local.slot >= locals),
            )
        };
        let is_worthy = match &next.kind {
            FormulaKind::State { .. } => !is_in_fold || is_closed(),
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

/// Evaluates formulas and their parts at leisure, translating each as it goes.
pub struct Inquiry<'a, N, W> {
    compiled: &'a Compiled,
    names: &'a N,
    executor: &'a mut Executor,
    world: &'a mut W,
    locals: Vec<Number>,
    values: Vec<(String, String)>,
}

impl<'a, N: Names, W: World<View = N::View>> Inquiry<'a, N, W> {
    pub fn new(
        compiled: &'a Compiled,
        names: &'a N,
        executor: &'a mut Executor,
        world: &'a mut W,
    ) -> Self {
        Inquiry { compiled, names, executor, world, locals: Vec::new(), values: Vec::new() }
    }

    pub fn value(&mut self, formula: &Formula) -> Result<Number, Undefined> {
        let code = translate(self.compiled, self.names, formula, self.locals.len());
        self.executor.evaluate(&code, &self.locals, self.world)
    }

    /// For a formula that was false, or was undefined for this cause.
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

    /// For a measure that has a value, but the wrong one.
    pub fn explain_measure(mut self, measure: &Formula, reason: String) -> Explanation {
        self.note(measure, 0);
        Explanation { values: self.values, ..Explanation::new(measure.span, reason) }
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
            FormulaKind::Call(id, arguments) => {
                let definition = self.compiled.assertions.definition(*id);
                self.locals = arguments
                    .iter()
                    .map(|argument| self.value(argument).ok())
                    .collect::<Option<_>>()?;
                tests.clear();
                self.values.retain(|(name, _)| {
                    definition.parameters.iter().all(|each| *each.name != **name)
                });
                let parameters = definition.parameters.iter().zip(&self.locals);
                self.values.extend(
                    parameters.map(|(each, value)| (each.name.to_string(), value.to_string())),
                );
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
        let code = translate(self.compiled, self.names, body, local.slot + 1);
        self.locals.push(index.clone());
        while self.executor.evaluate(&code, &self.locals, self.world) == Ok(Number::TRUE) {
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
            if relation.apply(left.1.cmp(&right.1) as i128, 0) == Some(0) {
                return Some((left.0.span.to(operand.span), vec![left.0, operand, formula]));
            }
            left = right;
        }
        None
    }

    fn note(&mut self, formula: &Formula, locals: usize) {
        self.locals.truncate(locals);
        for part in worth_showing(formula, self.locals.len()) {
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
