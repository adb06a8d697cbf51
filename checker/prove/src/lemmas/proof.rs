//! The order in which proofs of a lemma are tried.

use nucleus_compiler::DefinitionId;
use nucleus_smt::logic::Term;
use nucleus_smt::solver::{Budget, Connection};

use super::matching;
use super::statement::Statement;
use crate::admission::task_of;
use crate::countermodel::{self, Failure};
use crate::goals::{Conditions, Facts, Goal};
use crate::job::Job;
use crate::measures;
use crate::portfolio::{Portfolio, SLOW_RESOURCES, Status};
use crate::query::file_name;
use crate::report::{Countermodel, Finding, Obligation, Place, Snapshot};
use crate::translate::{Argument, Conjunct, Translator};

/// How many measures are tried, and how many of the first get the slow strategies too.
const MOST_MEASURES: usize = 8;
const LIKELY_MEASURES: usize = 2;

/// The resources of each quick try, and of all the quick tries at one lemma.
const RESOURCES_OF_A_TRY: u64 = 1_000_000;
const QUICK_RESOURCES: u64 = 10_000_000;

/// The most instances of earlier lemmas that one proof is given. The latest lemmas come first.
const MOST_INSTANCES: usize = 48;

/// Proves the lemmas in order, and tells the translator of each that may be used from then on.
pub(crate) fn prove(job: &Job<'_>, translator: &mut Translator<'_>, announce: impl Fn(&Obligation)) -> Vec<Obligation> {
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
        let mut budget = self.job.budget(QUICK_RESOURCES);
        let mut direct = self.prepare(&[]);
        if self.advance(&mut direct, &mut budget, |it, budget| it.try_quick(budget)) {
            return;
        }
        if !direct.goals[direct.proved].1.is_final() && self.try_harder(&mut direct, &mut budget) {
            return;
        }
        let (goal, status) = &direct.goals[direct.proved];
        obligation.difficulty = status.difficulty();
        fail(obligation, &goal.conjunct, status.finding());
    }

    /// Tries induction alone, then with the earlier lemmas, and last the slow strategies.
    fn try_harder(&mut self, direct: &mut Try, budget: &mut Budget<'_>) -> bool {
        let targets = matching::targets(&mut self.statement, &[self.claim]);
        let inductions = self.inductions(&targets);
        let mut alone = Vec::new();
        for hypotheses in &inductions {
            alone.push(self.prepare(hypotheses));
        }
        let mut helped = Vec::new();
        for hypotheses in inductions.iter().take(LIKELY_MEASURES).chain([&Vec::new()]) {
            let instances = self.earlier_lemmas(hypotheses);
            if !instances.is_empty() {
                helped.push(self.prepare(&[&instances[..], hypotheses].concat()));
            }
        }
        let (likely, unlikely) = alone.split_at_mut(inductions.len().min(LIKELY_MEASURES));
        let mut quick = likely.iter_mut().chain(&mut helped).chain(unlikely);
        if quick.any(|each| self.advance(each, budget, |it, budget| it.try_quick(budget))) {
            return true;
        }
        let mut budget = Budget::new(self.job.scaled(SLOW_RESOURCES), budget.deadline);
        let slow = |it: &mut Portfolio<'_>, budget: &mut Budget<'_>| {
            it.try_quick(budget) || it.try_middle(budget) || it.try_slow(budget)
        };
        let mut tries = [direct].into_iter().chain(helped.iter_mut().chain(likely));
        tries.any(|each| {
            let share = budget.left() / 2;
            budget.share(share, |part| self.advance_with(each, share, part, slow))
        })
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

    /// For each measure that falls at some step, its induction hypotheses. The measures of the
    /// recursions and ranges in the lemma come first.
    fn inductions(&mut self, targets: &[Term]) -> Vec<Vec<Term>> {
        let (numbers, steps) = (self.statement.numbers(), matching::steps(&mut self.statement, targets));
        let unfolded = matching::unfoldings(&mut self.statement, &[self.claim]);
        let logic = &mut self.statement.translator.logic;
        let mut all = Vec::new();
        for terms in [&unfolded[..], targets, &[self.claim]] {
            all.extend(measures::from_comparisons(logic, terms, |_, _| true));
        }
        all.extend([numbers.clone(), measures::from_parameters(logic, &numbers)].concat());
        let all = measures::distinct(logic, all);
        let hypotheses = all.into_iter().map(|measure| self.hypotheses(measure, &steps));
        hypotheses.filter(|each| !each.is_empty()).take(MOST_MEASURES).collect()
    }

    fn hypotheses(&mut self, measure: Term, steps: &[Vec<Argument>]) -> Vec<Term> {
        let all = steps.iter().map(|arguments| self.statement.hypothesis(measure, arguments));
        all.filter(|&each| each != Term::TRUE).collect()
    }

    /// Instances of the proved lemmas that speak of the claim, or of these hypotheses.
    fn earlier_lemmas(&mut self, hypotheses: &[Term]) -> Vec<Term> {
        let statement = &mut self.statement;
        let mut targets = matching::targets(statement, &[self.claim]);
        targets.extend(matching::patterns(&statement.translator.logic, hypotheses));
        let mut instances = Vec::new();
        for lemma in statement.translator.definitions.proved_lemmas.clone().into_iter().rev() {
            if instances.len() < MOST_INSTANCES {
                let uses = matching::uses(statement, lemma, &targets);
                instances.extend(uses.iter().map(|each| statement.instance(lemma, each)));
            }
        }
        instances
    }

    fn prepare(&mut self, facts: &[Term]) -> Try {
        let mut conditions = Conditions::without_tasks(self.statement.translator.clone(), Facts::default());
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

    fn advance(
        &mut self,
        attempt: &mut Try,
        budget: &mut Budget<'_>,
        strategies: impl Fn(&mut Portfolio<'_>, &mut Budget<'_>) -> bool,
    ) -> bool {
        self.advance_with(attempt, self.job.scaled(RESOURCES_OF_A_TRY), budget, strategies)
    }

    /// Proves one goal after another, each within so many resources. Says whether all are proved.
    fn advance_with(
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
            let portfolio = &mut Portfolio { job, conditions, logic, connection, goal, status, file };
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
            let spell = move |name: &String| if is_entry { with_entry_mark(name) } else { name.clone() };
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
