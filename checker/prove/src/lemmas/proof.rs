//! The order in which proofs of a lemma are tried.

use nucleus_compiler::DefinitionId;
use nucleus_smt::logic::Term;
use nucleus_smt::solver::{Budget, Connection};

use super::facts;
use super::matching::MOST_NEW_TERMS;
use super::statement::Statement;
use crate::admission::task_of;
use crate::countermodel::{self, Failure};
use crate::goals::{Conditions, Facts, Goal};
use crate::job::Job;
use crate::portfolio::{Portfolio, SLOW_RESOURCES, Status};
use crate::query::file_name;
use crate::report::{Countermodel, Difficulty, Finding, Obligation, Place, Snapshot};
use crate::translate::{Conjunct, Translator};

/// How many of the first inductions are tried with the earlier lemmas, and with the slow strategies.
const LIKELY_INDUCTIONS: usize = 3;

/// The resources of each quick try, and of all the quick tries at one lemma.
const RESOURCES_OF_A_TRY: u64 = 1_000_000;
const QUICK_RESOURCES: u64 = 15_000_000;

/// Proves the lemmas in order, and tells the translator of each that may be used from then on.
pub(crate) fn prove(
    job: &Job<'_>,
    translator: &mut Translator<'_>,
    announce: impl Fn(&Obligation),
) -> Vec<Obligation> {
    let lemmas: Vec<DefinitionId> = job.compiled.assertions.lemmas().collect();
    let mut obligations = Vec::new();
    for (done, &id) in lemmas.iter().enumerate().take_while(|_| !job.observer.is_interrupted()) {
        job.observer.progress("proving lemmas", done, lemmas.len());
        let mut obligation = task_of(job, id).obligation(Finding::Proved { assuming: None });
        if !job.standard_units.vouch_for(obligation.span) {
            let (statement, clock) = (Statement::new(translator.clone(), id), job.deadline());
            obligation = job.connect(|connection| {
                LemmaProof::new(job, connection, statement).run(&mut obligation);
                obligation.with_cross_check(connection.take_cross_check())
            });
            obligation.time = clock.spent();
        }
        if matches!(obligation.finding, Finding::Proved { .. }) {
            translator.definitions.proved_lemmas.push(id);
        }
        announce(&obligation);
        obligations.push(obligation);
    }
    obligations
}

struct LemmaProof<'p, 'a> {
    job: &'p Job<'p>,
    connection: &'p mut Connection,
    statement: Statement<'a>,
    conjuncts: Vec<Conjunct>,
    /// That the whole lemma holds.
    claim: Term,
}

/// One set of facts from which to prove the lemma, and how far that has come.
struct Try {
    conditions: Conditions,
    goals: Vec<(Goal, Status)>,
    /// How many of the goals are proved.
    proved: usize,
}

impl Try {
    /// Whether its next goal is known to fail.
    fn is_final(&self) -> bool {
        self.goals.get(self.proved).is_some_and(|(_, status)| status.is_final())
    }
}

impl<'p, 'a> LemmaProof<'p, 'a> {
    fn new(job: &'p Job<'p>, connection: &'p mut Connection, mut statement: Statement<'a>) -> Self {
        let conjuncts = statement.conjuncts();
        let claim = statement.translator.logic.conjunction(conjuncts.iter().map(|it| it.holds));
        statement.translator.finish();
        LemmaProof { job, connection, statement, conjuncts, claim }
    }

    /// Gives the obligation its finding, unless the lemma is proved.
    fn run(&mut self, obligation: &mut Obligation) {
        if let Some((conjunct, values)) = self.break_with_small_values() {
            return fail(obligation, &conjunct, Finding::Unproved(values));
        }
        let mut direct = self.prepare(&[]);
        if !self.try_all(&mut direct) {
            let (goal, status) = &direct.goals[direct.proved];
            obligation.difficulty = status.difficulty();
            fail(obligation, &goal.conjunct, status.finding());
        }
    }

    /// Tries the quick strategies with each set of facts, and then the slow ones with the likeliest.
    /// The direct proof, which has no facts, is the one that can find the lemma false.
    fn try_all(&mut self, direct: &mut Try) -> bool {
        let budget = &mut self.job.budget(QUICK_RESOURCES);
        // A lemma of recursion or of sums mostly needs induction, and a vain try takes longest.
        let logic = &self.statement.translator.logic;
        let failure = Failure { focus: [self.claim, Term::TRUE], facts: &[] };
        let difficulty = countermodel::difficulty(logic, failure);
        let is_inductive = matches!(difficulty, Some(Difficulty::Recursion(_) | Difficulty::Sums));
        if !is_inductive && (self.try_quick(direct, budget) || direct.is_final()) {
            return !direct.is_final();
        }
        let (inductions, mut likely) =
            (facts::inductions(&mut self.statement, self.claim), Vec::new());
        let (first, rest) = inductions.split_at(inductions.len().min(LIKELY_INDUCTIONS));
        for hypotheses in first.iter().chain([&Vec::new()]) {
            for facts in self.with_more_and_more_lemmas(hypotheses) {
                let mut each = self.prepare(&facts);
                if self.try_quick(&mut each, budget) {
                    return true;
                }
                likely.push(each);
            }
        }
        if self.try_quick(direct, budget) || direct.is_final() {
            return !direct.is_final();
        }
        let with_another_measure = |hypotheses: &Vec<Term>| {
            let each = &mut self.prepare(hypotheses);
            self.try_quick(each, budget)
        };
        if rest.iter().any(with_another_measure) {
            return true;
        }
        let budget = &mut Budget::new(self.job.scaled(SLOW_RESOURCES), budget.deadline);
        let (first, rest) = likely.split_at_mut_checked(1).unwrap_or_default();
        let mut tries = first.iter_mut().chain([direct]).chain(rest);
        tries.any(|each| budget.share(budget.left() / 2, |part| self.try_slow(each, part)))
    }

    /// The hypotheses alone, with the earlier lemmas that fit exactly, and with those that nearly do.
    fn with_more_and_more_lemmas(&mut self, hypotheses: &[Term]) -> Vec<Vec<Term>> {
        let mut sets = vec![hypotheses.to_vec()];
        for most_new_terms in [0, MOST_NEW_TERMS] {
            let instances =
                facts::earlier_lemmas(&mut self.statement, self.claim, hypotheses, most_new_terms);
            sets.push([&instances[..], hypotheses].concat());
        }
        sets.dedup();
        sets.retain(|facts| !facts.is_empty());
        sets
    }

    fn break_with_small_values(&mut self) -> Option<(Conjunct, Countermodel)> {
        let Translator { logic, origins, .. } = &mut self.statement.translator;
        self.conjuncts.iter().filter(|each| each.holds != Term::TRUE).find_map(|conjunct| {
            let focus = [logic.not(conjunct.holds), Term::TRUE];
            let values = countermodel::among_small_values(logic, Failure { focus, facts: &[] })?;
            let program = &self.job.compiled.program;
            Some((conjunct.clone(), countermodel::describe(program, logic, origins, values, focus)))
        })
    }

    fn prepare(&mut self, facts: &[Term]) -> Try {
        let mut conditions =
            Conditions::without_tasks(self.statement.translator.clone(), Facts::default());
        let (logic, mut known) = (&mut conditions.logic, None);
        let mut goals = Vec::new();
        // They are one fact, so that no strategy takes only the latest few.
        let all = logic.conjunction(facts.iter().copied());
        known = conditions.facts.assume(known, all);
        for conjunct in self.conjuncts.iter().filter(|each| each.holds != Term::TRUE) {
            goals.push((Goal::new(Term::TRUE, known, conjunct.clone()), Status::default()));
            known = conditions.facts.assume(known, conjunct.holds);
        }
        // Values that meet the facts and break a goal would break the lemma, so one search is enough.
        if !facts.is_empty() {
            goals.iter_mut().for_each(|(_, status)| status.skip_countermodels());
        }
        Try { conditions, goals, proved: 0 }
    }

    fn try_quick(&mut self, each: &mut Try, budget: &mut Budget<'_>) -> bool {
        let resources = self.job.scaled(RESOURCES_OF_A_TRY);
        self.advance(each, resources, budget, |it, budget| it.try_quick(budget))
    }

    fn try_slow(&mut self, each: &mut Try, budget: &mut Budget<'_>) -> bool {
        self.advance(each, budget.left(), budget, |it, budget| {
            it.try_quick(budget) || it.try_middle(budget) || it.try_slow(budget)
        })
    }

    /// Proves one goal after another, each within so many resources. Says whether all are proved.
    fn advance(
        &mut self,
        Try { conditions, goals, proved }: &mut Try,
        resources: u64,
        budget: &mut Budget<'_>,
        strategies: impl Fn(&mut Portfolio<'_>, &mut Budget<'_>) -> bool,
    ) -> bool {
        let (job, logic) = (self.job, &mut conditions.logic.clone());
        while let Some((goal, status)) = goals.get_mut(*proved) {
            let file = job.observer.wants_queries().then(|| self.file(*proved));
            let connection = &mut *self.connection;
            let portfolio =
                &mut Portfolio { job, conditions, logic, connection, goal, status, file };
            if !budget.share(resources, |part| strategies(portfolio, part)) {
                return false;
            }
            *proved += 1;
        }
        true
    }

    /// The name and the comment of a goal's query.
    fn file(&self, index: usize) -> (String, String) {
        let (id, goal) = (self.statement.id, index + 1);
        let name = &self.statement.definition(id).name;
        let comment = format!("lemma {name}, goal {goal}: unsat proves it");
        (file_name(id.index(), name, &format!("lemma-{goal}")), comment)
    }
}

fn fail(obligation: &mut Obligation, conjunct: &Conjunct, mut finding: Finding) {
    if let Finding::Unproved(model) = &mut finding {
        // A lemma has one state, so its values are shown together, and no assertion is too weak.
        let values = model.snapshots.iter().flat_map(|snapshot| {
            let is_entry = matches!(snapshot.place, Place::Entry(_));
            let spell =
                move |name: &String| if is_entry { with_entry_mark(name) } else { name.clone() };
            snapshot.values.iter().map(move |(name, value)| (spell(name), value.clone()))
        });
        let snapshot = Snapshot { place: Place::Entry(obligation.point), values: values.collect() };
        (model.snapshots, model.weak_place) = (vec![snapshot], None);
    }
    (obligation.span, obligation.inner_span) = (conjunct.span, conjunct.inner_span);
    obligation.finding = finding;
}

/// `X` becomes `X.0`, and `A[3]` becomes `A.0[3]`.
fn with_entry_mark(name: &str) -> String {
    let (variable, subscript) = name.split_at(name.find('[').unwrap_or(name.len()));
    format!("{variable}.0{subscript}")
}
