//! What must be proved, for the user's sake or for a candidate's, and the terms that say it.

use std::rc::Rc;

use itertools::Itertools;
use nucleus_prove::sketch::{Context, Position};
use nucleus_smt::logic::Term;
use nucleus_smt::solver::Budget;
use rustc_hash::FxHashSet;

use super::Search;
use super::candidates::CandidateId;
use super::query::{Outcome, Patience, Query};
use crate::expr::{Expr, Kind};
use crate::guess::Counterexample;

/// Lemmas can take longer to make than the solver counts, so a query also has this share of the time.
const QUERIES_IN_THE_TIME: u32 = 4;

/// With more candidates than this before an obligation, the nearest are tried first, alone.
const FEW_OFFERS: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Obligation {
    /// The index of the procedure's sketch.
    pub sketch: usize,
    pub position: Position,
    /// The candidate that is due at a visit.
    pub candidate: Option<CandidateId>,
}

/// Why an obligation is not proved.
#[derive(Default)]
pub struct Failure {
    /// The state in which a candidate is due, and false.
    pub state: Counterexample,
    /// Whether that state is good evidence against other candidates too.
    pub is_sure: bool,
}

impl Search<'_> {
    /// That the candidate holds on each arrival at its site.
    pub(super) fn obligations_of(&self, id: CandidateId) -> impl Iterator<Item = Obligation> {
        let arrivals = self.arrivals[self.candidates[id].site].iter();
        arrivals.map(move |&(sketch, visit)| Obligation {
            sketch,
            position: Position::Visit(visit),
            candidate: Some(id),
        })
    }

    /// Proves an obligation from the standing candidates that are allowed, and gives those that it
    /// took. The free ones are preferred.
    pub(super) fn attempt(
        &mut self,
        obligation: Obligation,
        patience: Patience,
        free: &FxHashSet<CandidateId>,
        is_allowed: &dyn Fn(CandidateId) -> bool,
    ) -> Result<Vec<CandidateId>, Failure> {
        let (context, wanted) = (self.context(obligation), self.wanted(obligation));
        let offers = self.offers(obligation.sketch, &context, is_allowed);
        let is_near = |(index, offer): &(usize, &(CandidateId, Term))| {
            *index < FEW_OFFERS || free.contains(&offer.0)
        };
        let near = offers.iter().enumerate().filter(is_near).map(|each| *each.1).collect_vec();
        let tiers = if near.len() * 2 < offers.len() { vec![near, offers] } else { vec![offers] };
        let (atoms, probes): (Vec<Expr>, Vec<Term>) = self.probes(obligation).into_iter().unzip();
        let mut failure = Failure::default();
        for mut offers in tiers {
            offers.sort_by_key(|&(id, _)| (!free.contains(&id), self.candidates[id].cost));
            let query = Query {
                logic: self.sketches[obligation.sketch].logic(),
                connection: &mut self.connection,
                context: &context,
                wanted,
                patience,
                free: offers.iter().filter(|each| free.contains(&each.0)).count(),
                offers: &offers,
                probes: &probes,
            };
            let deadline = self
                .deadline
                .within((self.deadline.spent() + self.deadline.left()) / QUERIES_IN_THE_TIME);
            let outcome = query.ask(&mut Budget::new(patience.resources, deadline));
            self.is_cut_short |= deadline.has_passed();
            match outcome {
                Outcome::Proved(support) => return Ok(support),
                Outcome::Open { values, is_sure } => {
                    let known =
                        atoms.iter().zip(values).filter_map(|(atom, it)| Some((atom.clone(), it?)));
                    failure = Failure { state: Counterexample(known.collect()), is_sure };
                }
            }
        }
        Err(failure)
    }

    pub(super) fn context(
        &mut self,
        Obligation { sketch, position, .. }: Obligation,
    ) -> Rc<Context> {
        let make = || Rc::new(self.sketches[sketch].context(position));
        self.contexts.entry((sketch, position)).or_insert_with(make).clone()
    }

    pub(super) fn wanted(
        &mut self,
        Obligation { sketch, position, candidate }: Obligation,
    ) -> Term {
        match (position, candidate) {
            (Position::Visit(visit), Some(id)) if self.candidates[id].is_measure => {
                self.sketches[sketch].decreases(&self.candidates[id].formula, visit)
            }
            (Position::Visit(visit), Some(id)) => self.holds(id, sketch, visit),
            (Position::Goal(goal), _) => self.sketches[sketch].goal(goal),
            (Position::Visit(_), None) => Term::TRUE,
        }
    }

    pub(super) fn holds(&mut self, id: CandidateId, sketch: usize, visit: usize) -> Term {
        let translate = || self.sketches[sketch].holds(&self.candidates[id].formula, visit);
        *self.terms.entry((id, sketch, visit)).or_insert_with(translate)
    }

    /// What each candidate says at the holes of a context, those of the nearest holes first.
    fn offers(
        &mut self,
        sketch: usize,
        context: &Context,
        is_allowed: &dyn Fn(CandidateId) -> bool,
    ) -> Vec<(CandidateId, Term)> {
        let mut offers = Vec::new();
        for &(premise, visit) in &context.holes {
            let site = self.site_of(sketch, visit);
            for id in self.candidates.standing(site).filter(|&id| is_allowed(id)).collect_vec() {
                let holds = self.holds(id, sketch, visit);
                offers.push((id, self.sketches[sketch].logic().implies(premise, holds)));
            }
        }
        let mut by_candidate = offers.iter().copied().into_group_map();
        let logic = self.sketches[sketch].logic();
        let together = |(id, _): &(CandidateId, Term)| {
            Some((*id, logic.conjunction(by_candidate.remove(id)?)))
        };
        offers.iter().filter_map(together).filter(|each| each.1 != Term::TRUE).collect()
    }

    /// The values that decide the site's plain candidates, where a candidate is due.
    fn probes(&mut self, obligation: Obligation) -> Vec<(Expr, Term)> {
        let (Position::Visit(visit), Some(id)) = (obligation.position, obligation.candidate) else {
            return Vec::new();
        };
        let site = self.candidates[id].site;
        let claims = self.candidates.standing(site).map(|id| &self.candidates[id].claim);
        let is_plain = |atom: &&Expr| matches!(atom.kind(), Kind::State(..));
        let atoms =
            claims.flat_map(Expr::atoms).filter(is_plain).chain(&self.guessers.at[site].features);
        let atoms = atoms.unique().cloned().collect_vec();
        atoms
            .into_iter()
            .filter_map(|atom| Some((atom.clone(), self.value(&atom, obligation.sketch, visit)?)))
            .collect()
    }

    /// The term for an expression of a site, at a visit to that site.
    pub(super) fn value(&mut self, expr: &Expr, sketch: usize, visit: usize) -> Option<Term> {
        let printer = &self.printers[self.site_of(sketch, visit)];
        let translate = || Some(self.sketches[sketch].value(&printer.formula(expr)?, visit));
        *self.values.entry((expr.clone(), sketch, visit)).or_insert_with(translate)
    }

    pub(super) fn site_of(&self, sketch: usize, visit: usize) -> usize {
        let point = self.sketches[sketch].visits()[visit].point;
        self.guessers.at.partition_point(|each| each.site.point < point)
    }
}
