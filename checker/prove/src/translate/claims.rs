//! What it takes for a formula to hold: that it is defined, and true.

use nucleus_axioms::Operator;
use nucleus_compiler::{Fold, Formula, FormulaKind};
use nucleus_smt::logic::Term;

use super::Translator;
use super::scope::{Conjunct, Meaning, Scope};

impl Translator<'_> {
    /// The formula holds if and only if all of these do.
    pub fn conjuncts(&mut self, formula: &Formula, scope: &Scope<'_>) -> Vec<Conjunct> {
        let whole = |holds| Conjunct { holds, span: formula.span, inner_span: None };
        match &formula.kind {
            _ if is_conjunction(formula) => {
                formula.operands().iter().flat_map(|each| self.conjuncts(each, scope)).collect()
            }
            FormulaKind::Call(id, arguments) if self.definitions.is_inlined(*id) => {
                let (locals, defined) = self.arguments(arguments, scope);
                let body = &self.compiled.assertions.definition(*id).body;
                let inner = self.conjuncts(body, &scope.calling(locals)).into_iter();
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
                let inner = scope.with_index(self.logic.index(scope.level));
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
}

fn is_conjunction(formula: &Formula) -> bool {
    match &formula.kind {
        FormulaKind::Chain(_, rest) => matches!(rest[..], [(Operator::And, _), ..]),
        kind => matches!(kind, FormulaKind::Both(_)),
    }
}
