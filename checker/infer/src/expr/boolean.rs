//! Relations and connectives. Operands keep their order, since an earlier one may guard a later.

use itertools::Itertools;

use super::{Expr, Kind};

impl Expr {
    pub fn truth(value: bool) -> Expr {
        Expr::raw(Kind::Truth(value), Vec::new())
    }

    pub fn is_zero(&self) -> Expr {
        let (content, terms) = (self.content(), self.terms());
        if content == 0 || self.offset() % content != 0 {
            return Expr::truth(content == 0 && self.offset() == 0);
        }
        let divisor = content * terms[0].1.signum();
        let terms =
            terms.into_iter().map(|(monomial, each)| (monomial, each.wrapping_div(divisor)));
        Expr::raw(Kind::IsZero, vec![Expr::linear(terms, self.offset().wrapping_div(divisor))])
    }

    pub fn at_least_zero(&self) -> Expr {
        let content = self.content();
        if content == 0 {
            return Expr::truth(self.offset() >= 0);
        }
        let terms = self.terms().into_iter().map(|(monomial, each)| (monomial, each / content));
        Expr::raw(Kind::AtLeastZero, vec![Expr::linear(terms, self.offset().div_euclid(content))])
    }

    pub fn equals(&self, other: &Expr) -> Expr {
        self.minus(other).is_zero()
    }

    pub fn at_most(&self, other: &Expr) -> Expr {
        other.minus(self).at_least_zero()
    }

    pub fn less(&self, other: &Expr) -> Expr {
        self.plus(1).at_most(other)
    }

    /// What a relation compares with 0.
    pub fn difference(&self) -> Option<&Expr> {
        matches!(self.kind(), Kind::IsZero | Kind::AtLeastZero).then(|| &self.operands()[0])
    }

    pub fn negation(&self) -> Expr {
        let negated = || self.operands().iter().map(Expr::negation);
        match self.kind() {
            Kind::Truth(value) => Expr::truth(!value),
            Kind::Not => self.operands()[0].clone(),
            Kind::AtLeastZero => self.operands()[0].less(&Expr::number(0)),
            Kind::And => Expr::disjunction(negated()),
            Kind::Or => Expr::conjunction(negated()),
            _ => match self.constant() {
                Some(value) => Expr::truth(value == 0),
                None => Expr::raw(Kind::Not, vec![self.clone()]),
            },
        }
    }

    pub fn conjunction(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::junction(Kind::And, true, operands)
    }

    pub fn disjunction(operands: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::junction(Kind::Or, false, operands)
    }

    fn junction(kind: Kind, unit: bool, operands: impl IntoIterator<Item = Expr>) -> Expr {
        let flatten =
            |each: Expr| if *each.kind() == kind { each.operands().to_vec() } else { vec![each] };
        let is_needed = |each: &Expr| each.constant() != Some(unit.into());
        let mut all =
            operands.into_iter().flat_map(flatten).filter(is_needed).unique().collect_vec();
        if all.iter().any(|each| each.constant().is_some()) {
            return Expr::truth(!unit);
        }
        match all.len() {
            0 => Expr::truth(unit),
            1 => all.remove(0),
            _ => Expr::raw(kind, all),
        }
    }

    pub fn implies(&self, conclusion: &Expr) -> Expr {
        if self.constant().is_some() || conclusion.constant().is_some() {
            return Expr::disjunction([self.negation(), conclusion.clone()]);
        }
        match (conclusion.kind(), conclusion.operands()) {
            _ if self.conjuncts().contains(conclusion) => Expr::truth(true),
            (Kind::Implies, [inner, last]) => {
                Expr::conjunction([self.clone(), inner.clone()]).implies(last)
            }
            _ => Expr::raw(Kind::Implies, vec![self.clone(), conclusion.clone()]),
        }
    }

    pub fn equivalent(&self, other: &Expr) -> Expr {
        match (self.constant(), other.constant()) {
            (Some(0), _) => other.negation(),
            (Some(_), Some(value)) => Expr::truth(value != 0),
            (Some(_), None) => other.clone(),
            (None, Some(_)) => other.equivalent(self),
            (None, None) => Expr::raw(Kind::Equivalent, vec![self.clone(), other.clone()]),
        }
    }

    pub fn conjuncts(&self) -> &[Expr] {
        if *self.kind() == Kind::And { self.operands() } else { std::slice::from_ref(self) }
    }

    /// The relations and other truth values that its connectives join.
    pub fn propositions(&self) -> Vec<&Expr> {
        match self.kind() {
            Kind::Not | Kind::And | Kind::Or | Kind::Implies | Kind::Equivalent | Kind::If => {
                self.operands().iter().flat_map(Expr::propositions).collect()
            }
            Kind::Truth(_) => Vec::new(),
            _ => vec![self],
        }
    }
}
