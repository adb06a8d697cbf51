//! If each cell is in order with the next, it is in order with all that follow.

use super::Search;
use super::guide::Reliance;
use crate::logic::{Kind, Level, SPARE_LEVEL, Sort, Term};

impl Search<'_> {
    pub(super) fn extend_orders(&mut self, reliance: &Reliance) {
        for index in 0..self.found.universals.len() {
            let (term, origin) =
                (self.found.universals[index].term, self.found.universals[index].origin);
            let Kind::Forall(level) = *self.logic.kind(term) else { continue };
            if !reliance.has(term) || !self.found.ordered.insert(term) {
                continue;
            }
            let [low, high, body] = self.logic.parts(term);
            for relation in self.logic.conjuncts(body) {
                if let Some(order) = self.order(relation, level, [low, high]) {
                    self.add_if(term, order, origin);
                }
            }
        }
    }

    /// For a transitive relation between `f(K)` and `f(K + 1)`: the same between `f(K)` and
    /// `f(L + 1)`, for each L from K on.
    fn order(&mut self, relation: Term, level: Level, [low, high]: [Term; 2]) -> Option<Term> {
        let logic = &mut *self.logic;
        let is_strict = *logic.kind(relation) == Kind::Not;
        let plain = if is_strict { logic.operands(relation)[0] } else { relation };
        let sides: [Term; 2] = match logic.kind(plain) {
            Kind::AtMost => logic.parts(plain),
            Kind::Equal if !is_strict => logic.parts(plain),
            _ => return None,
        };
        // Without folds, no index is captured on the way to another level.
        let within = logic.subterms(&sides, |each| !logic.is_ground(each));
        let is_fold = |&each: &Term| matches!(logic.kind(each), Kind::Forall(_));
        if logic.sort(sides[0]) != Sort::Integer || within.iter().any(is_fold) {
            return None;
        }
        let inner = level.checked_add(1).filter(|&inner| inner < SPARE_LEVEL)?;
        let (index, other) = (logic.index(level), logic.index(inner));
        let next = logic.offset(index, 1);
        let later = (0..2)
            .find(|&later| logic.substitute(sides[1 - later], level, next) == sides[later])?;
        let mut apart = sides;
        apart[later] = logic.substitute(sides[later], level, other);
        let holds = logic.rebuild(plain, &apart);
        let holds = if is_strict { logic.not(holds) } else { holds };
        let row = logic.forall(inner, index, high, holds);
        Some(logic.forall(level, low, high, row))
    }
}
