//! One question to the solver: do these candidates prove this obligation, and which of them?

use itertools::Itertools;
use nucleus_prove::sketch::Context;
use nucleus_smt::logic::{Interval, Logic, Sort, Term};
use nucleus_smt::search::{Effort, Refiner, saturate};
use nucleus_smt::solver::{Answer, Budget, Connection, Model, Script, Theory};
use rustc_hash::FxHashMap;

use super::candidates::CandidateId;

/// How much work one query gets. A query that fails uses all of it, and most of the time goes so.
#[derive(Clone, Copy)]
pub struct Patience {
    models: usize,
    pub resources: u64,
}

impl Patience {
    /// A proof that has not come after this, about a second, seldom comes at all.
    pub const FULL: Patience = Patience { models: 40, resources: 2_000_000 };
    /// For a bound by some number, which is mostly false, and else easy.
    pub const SHORT: Patience = Patience { models: 12, resources: 600_000 };
    /// For a proof that would only make the result shorter.
    pub const LEAST: Patience = Patience { models: 5, resources: 150_000 };
}

/// The resources for a query that leaves products to the solver.
const NONLINEAR_RESOURCES: u64 = 400_000;

pub struct Query<'q> {
    pub logic: &'q mut Logic,
    pub connection: &'q mut Connection,
    pub context: &'q Context,
    pub wanted: Term,
    pub patience: Patience,
    /// What each candidate says at the holes before the obligation, the most welcome first.
    pub offers: &'q [(CandidateId, Term)],
    /// How many of the first offers cost nothing, since the proof uses them already.
    pub free: usize,
    /// The terms whose values are wanted of a counterexample.
    pub probes: &'q [Term],
}

pub enum Outcome {
    /// With these candidates. None of them can simply be left out, unless it is free.
    Proved(Vec<CandidateId>),
    Open {
        /// Those of the probes, as far as the solver's last model decides them.
        values: Vec<Option<i128>>,
        /// Whether no lemma is known that would refute that model.
        is_sure: bool,
    },
}

impl Query<'_> {
    pub fn ask(mut self, budget: &mut Budget<'_>) -> Outcome {
        if self.wanted == Term::TRUE {
            return Outcome::Proved(Vec::new());
        }
        if let Some(&(id, _)) = self.offers.iter().find(|each| each.1 == self.wanted) {
            return Outcome::Proved(vec![id]);
        }
        let mark = self.logic.mark();
        let outcome = self.converse(budget);
        self.logic.rewind(mark);
        outcome
    }

    /// Each offer is asserted under a literal of its own, so that the solver can say which it used.
    fn converse(&mut self, budget: &mut Budget<'_>) -> Outcome {
        let (mut facts, mut literals) = (self.context.facts.clone(), Vec::new());
        for &(_, says) in self.offers {
            let literal = self.logic.fresh("guess", Sort::Boolean, Interval::ALL);
            facts.push(self.logic.implies(literal, says));
            literals.push(literal);
        }
        let focus = [self.logic.not(self.wanted), self.context.guard];
        let (mut script, mut answer, is_sure) = self.refine(&focus, &facts, &literals, budget);
        if !matches!(&answer, Answer::Unsat)
            && !matches!(&answer, Answer::Sat(it) if it.has_true_products)
        {
            let query = saturate(self.logic, &focus, &facts, Effort::Bare, budget.deadline);
            let mut nonlinear = Script::new(self.logic, &query.assertions, Theory::Nonlinear);
            nonlinear.assume(self.logic, &literals);
            let mut check =
                |part: &mut Budget<'_>| self.connection.check(self.logic, &mut nonlinear, part);
            if query.has_products
                && matches!(budget.share(NONLINEAR_RESOURCES, &mut check), Answer::Unsat)
            {
                (script, answer) = (nonlinear, Answer::Unsat);
            }
        }
        match answer {
            Answer::Unsat => {
                let ids: FxHashMap<Term, CandidateId> = literals
                    .iter()
                    .zip(self.offers)
                    .map(|(&literal, offer)| (literal, offer.0))
                    .collect();
                Outcome::Proved(
                    self.least_core(&mut script, &literals, budget)
                        .iter()
                        .map(|it| ids[it])
                        .collect(),
                )
            }
            Answer::Sat(model) => Outcome::Open { values: self.values(model), is_sure },
            Answer::Unknown(_) => Outcome::Open { values: Vec::new(), is_sure: false },
        }
    }

    /// Answers each model with the lemmas that it breaks. Also says whether it ran out of those.
    fn refine(
        &mut self,
        focus: &[Term],
        facts: &[Term],
        literals: &[Term],
        budget: &mut Budget<'_>,
    ) -> (Script, Answer, bool) {
        let mut refiner = Refiner::new(self.logic, focus, facts, budget.deadline);
        let mut script = Script::new(refiner.logic(), &[], Theory::Linear);
        script.assume(refiner.logic(), literals);
        let mut models = 0;
        loop {
            let assertions = refiner.new_assertions();
            script.extend(refiner.logic(), &assertions);
            let answer = self.connection.check(refiner.logic(), &mut script, budget);
            let Answer::Sat(mut model) = answer else { return (script, answer, false) };
            models += 1;
            let is_sure = refiner.is_exact(&model) || !refiner.refine(&mut model);
            if is_sure || models == self.patience.models {
                let is_sure = is_sure && model.has_true_products;
                return (script, Answer::Sat(model), is_sure);
            }
        }
    }

    /// Of the literals of a script that is unsatisfiable, a few with which it still is. Short
    /// beginnings of the list are tried first, and then each literal is left out in turn.
    fn least_core(
        &mut self,
        script: &mut Script,
        literals: &[Term],
        budget: &mut Budget<'_>,
    ) -> Vec<Term> {
        let mut core = self.connection.core(script, budget);
        if script.theory != Theory::Linear {
            return core;
        }
        let (free, others) = literals.split_at(self.free);
        let mut core_of = |others: &[Term]| {
            script.assume(self.logic, &[free, others].concat());
            self.connection.is_unsat(script, budget).then(|| self.connection.core(script, budget))
        };
        let reach = others.iter().rposition(|each| core.contains(each)).unwrap_or(0);
        let lengths = [reach / 8, reach / 2].into_iter().dedup().filter(|_| reach > 0);
        core = lengths.filter_map(|length| core_of(&others[..length])).next().unwrap_or(core);
        for literal in others.iter().rev() {
            if core.contains(literal) {
                let rest = core
                    .iter()
                    .filter(|&it| it != literal && !free.contains(it))
                    .copied()
                    .collect_vec();
                core = core_of(&rest).unwrap_or(core);
            }
        }
        core
    }

    fn values(&mut self, mut model: Model) -> Vec<Option<i128>> {
        let value = |&probe: &Term| {
            model.extend_to(self.logic, probe);
            i64::try_from(model.value(probe)?).ok().map(i128::from)
        };
        self.probes.iter().map(value).collect()
    }
}
