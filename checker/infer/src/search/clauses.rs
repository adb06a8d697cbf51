//! The open goals as Horn clauses, with an unknown relation at each site.

use itertools::Itertools;
use nucleus_prove::sketch::Position;
use nucleus_smt::logic::Term;

use super::Search;
use super::obligations::Obligation;
use crate::expr::{Expr, Kind};
use crate::guess::Guess;
use crate::horn::{Application, Clause, Relation, System};
use crate::sites::Role;

impl Search<'_> {
    /// For each site, the conjuncts of the relation that the Horn solver finds there.
    pub(super) fn solve_clauses(&mut self, goals: &[Obligation]) -> Vec<Vec<Guess>> {
        self.establish_equalities();
        let relations = (0..self.printers.len()).map(|site| self.relation(site)).collect_vec();
        let arrivals = self.arrivals.iter().flatten().map(|&(sketch, visit)| Obligation {
            sketch,
            position: Position::Visit(visit),
            candidate: None,
        });
        let mut system = System::new(self.guessers.problem, &relations);
        for obligation in arrivals.chain(goals.iter().copied()).collect_vec() {
            if let Some(clause) = self.clause(obligation, &relations) {
                system.add(self.sketches[obligation.sketch].logic(), &clause);
            }
        }
        let deadline = self.deadline.within(self.deadline.left() / 2);
        let solution = system.solve(&*self.solver, deadline);
        self.is_cut_short |= deadline.has_passed();
        let guesses =
            |formula: &Expr| formula.conjuncts().iter().cloned().map(Guess::fixed).collect();
        solution.iter().map(guesses).collect()
    }

    /// The Horn solver is slow to find equalities and congruences, so it is given those that hold.
    fn establish_equalities(&mut self) {
        for site in 0..self.printers.len() {
            for id in self.candidates.standing(site).collect_vec() {
                let candidate = &self.candidates[id];
                let is_plain =
                    *candidate.claim.kind() == Kind::IsZero && candidate.guess.weakenings > 0;
                if is_plain && !candidate.is_dropped {
                    self.establish(&self.obligations_of(id).collect_vec());
                }
            }
        }
    }

    /// The simple variables of a site. A procedure that is given none has no relations, since the
    /// other guesses say what can be said of its results, and each relation slows the solver.
    fn relation(&self, site: usize) -> Relation {
        let guesser = &self.guessers.at[site];
        let variables = |features: &[Expr]| {
            features.iter().filter(|it| it.operands().is_empty()).cloned().collect_vec()
        };
        let mut own =
            self.guessers.at.iter().filter(|each| each.site.procedure == guesser.site.procedure);
        let has_inputs =
            own.any(|it| it.site.role == Role::Precondition && !variables(&it.features).is_empty());
        (has_inputs || guesser.site.role == Role::Invariant).then(|| variables(&guesser.features))
    }

    fn clause(&mut self, obligation: Obligation, relations: &[Relation]) -> Option<Clause> {
        let (sketch, context) = (obligation.sketch, self.context(obligation));
        let mut facts = [&context.facts[..], &[context.guard]].concat();
        let head = match obligation.position {
            Position::Visit(visit) => Some(self.application(sketch, visit, relations)?),
            Position::Goal(_) => {
                let wanted = self.wanted(obligation);
                facts.push(self.sketches[sketch].logic().not(wanted));
                None
            }
        };
        let mut premises = Vec::new();
        for &(premise, visit) in &context.holes {
            premises.extend(self.application(sketch, visit, relations).map(|it| (premise, it)));
            let site = self.site_of(sketch, visit);
            for id in self
                .candidates
                .standing(site)
                .filter(|id| self.established.contains(id))
                .collect_vec()
            {
                let holds = self.holds(id, sketch, visit);
                facts.push(self.sketches[sketch].logic().implies(premise, holds));
            }
        }
        Some(Clause { facts, premises, head })
    }

    fn application(
        &mut self,
        sketch: usize,
        visit: usize,
        relations: &[Relation],
    ) -> Option<Application> {
        let site = self.site_of(sketch, visit);
        let arguments: Option<Vec<Term>> =
            relations[site].as_ref()?.iter().map(|each| self.value(each, sketch, visit)).collect();
        Some(Application { site, arguments: arguments? })
    }
}
