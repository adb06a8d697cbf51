//! The ways to put a goal to the solver, cheapest first.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::goals::{Facts, Goal, Task};
use super::job::{Deadline, Job};
use super::lemmas::{Effort, saturate};
use super::logic::{Kind, Logic, Term};
use super::smt::{Answer, Oracle, Script, Theory};
use super::{Arrival, Countermodel, Finding, Reason, countermodel};

#[derive(Clone, Copy)]
struct Tactic {
    effort: Effort,
    theory: Theory,
    /// How many of the latest facts it is given.
    facts: usize,
}

const fn tactic(effort: Effort, theory: Theory, facts: usize) -> Tactic {
    Tactic { effort, theory, facts }
}

/// These prove nearly all that can be proved, in milliseconds.
const QUICK: [Tactic; 2] =
    [tactic(Effort::Bare, Theory::Linear, 200), tactic(Effort::Focused, Theory::Linear, 2000)];

const SLOW: [Tactic; 6] = [
    tactic(Effort::Wide, Theory::Linear, usize::MAX),
    tactic(Effort::Bare, Theory::Nonlinear, usize::MAX),
    tactic(Effort::Deep, Theory::Linear, usize::MAX),
    tactic(Effort::Bare, Theory::Quantified, usize::MAX),
    tactic(Effort::Wide, Theory::Nonlinear, usize::MAX),
    tactic(Effort::Exhaustive, Theory::Linear, usize::MAX),
];

/// How far the work on an obligation has come.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    /// The goals that are not proved, by index, with what was learnt of each.
    pub open: Vec<(usize, Doubt)>,
    pub time: Duration,
}

#[derive(Clone, Default)]
pub(super) struct Doubt {
    countermodel: Option<Countermodel>,
    reason: Option<Reason>,
    timed_out: Vec<Tactic>,
}

impl Attempt {
    /// Whether the slow tactics could still prove it.
    pub fn has_hope(&self) -> bool {
        !self.open.is_empty() && !self.open.iter().any(|(_, doubt)| doubt.is_final())
    }

    /// The goal that is most surely not proved, and the finding.
    pub fn conclusion(&self) -> Option<(usize, Finding)> {
        let (goal, doubt) =
            self.open.iter().find(|(_, doubt)| doubt.is_final()).or(self.open.first())?;
        let ran_short = doubt
            .timed_out
            .iter()
            .any(|each| each.theory == Theory::Linear && each.effort <= Effort::Wide);
        let finding = match doubt.countermodel.clone() {
            Some(model) if model.is_exact || !ran_short => Finding::Unproved(model),
            _ if !doubt.timed_out.is_empty() => Finding::Unknown(Reason::TimeOut),
            _ => Finding::Unknown(doubt.reason.clone().unwrap_or(Reason::TimeOut)),
        };
        Some((*goal, finding))
    }
}

impl Doubt {
    fn is_final(&self) -> bool {
        self.countermodel.as_ref().is_some_and(|model| model.is_exact)
    }
}

/// The work of one solver on one obligation.
pub(super) struct Prover<'p, 'a> {
    pub job: &'p Job<'a>,
    pub facts: &'p Facts,
    pub logic: &'p mut Logic,
    pub oracle: &'p mut Oracle<'a>,
    /// Its index, which names its files.
    pub task: (usize, &'p Task),
}

impl Prover<'_, '_> {
    pub fn begin(&mut self) -> Attempt {
        let (deadline, mut open) = (self.job.deadline(1.0), Vec::new());
        for goal in 0..self.task.1.goals.len() {
            let mut doubt = Doubt::default();
            let limit = || deadline.within(self.job.settings.timeout / 10);
            if !QUICK
                .into_iter()
                .any(|each| !doubt.is_final() && self.apply(each, goal, &mut doubt, limit()))
            {
                let is_final = doubt.is_final();
                open.push((goal, doubt));
                if is_final {
                    break;
                }
            }
        }
        Attempt { open, time: deadline.spent() }
    }

    /// Stops at the first goal that is not proved.
    pub fn persist(&mut self, mut attempt: Attempt) -> Attempt {
        let deadline = self.job.after(self.job.settings.timeout.saturating_sub(attempt.time));
        while let Some((goal, doubt)) = attempt.open.first_mut() {
            if !self.exhaust(*goal, doubt, deadline) {
                break;
            }
            attempt.open.remove(0);
        }
        Attempt { time: attempt.time + deadline.spent(), ..attempt }
    }

    /// Each tactic gets a short turn, and those that it was too short for then share what is left.
    fn exhaust(&mut self, goal: usize, doubt: &mut Doubt, deadline: Deadline<'_>) -> bool {
        let turn = self.job.settings.timeout / 7;
        if SLOW
            .into_iter()
            .any(|each| !doubt.is_final() && self.apply(each, goal, doubt, deadline.within(turn)))
        {
            return true;
        }
        let again = std::mem::take(&mut doubt.timed_out);
        again.iter().enumerate().any(|(index, &each)| {
            let share =
                if index + 1 == again.len() { deadline.left() } else { deadline.left() * 2 / 3 };
            !doubt.is_final() && self.apply(each, goal, doubt, deadline.within(share))
        })
    }

    /// Whether the tactic proves the goal.
    fn apply(
        &mut self,
        tactic: Tactic,
        goal: usize,
        doubt: &mut Doubt,
        deadline: Deadline<'_>,
    ) -> bool {
        if deadline.has_passed() {
            doubt.timed_out.push(tactic);
            return false;
        }
        let mark = self.logic.mark();
        let is_proved = self.ask(tactic, goal, doubt, deadline);
        self.logic.rewind(mark);
        is_proved
    }

    fn ask(
        &mut self,
        tactic: Tactic,
        index: usize,
        doubt: &mut Doubt,
        deadline: Deadline<'_>,
    ) -> bool {
        let goal = &self.task.1.goals[index];
        let (facts, has_all_facts, wanted) = self.hypotheses(goal, tactic.facts);
        let wants_file = self.job.observer.wants_queries();
        if wanted == Term::TRUE && !wants_file {
            return true;
        }
        let negated =
            self.logic.not(if wanted == Term::TRUE { goal.conjunct.holds } else { wanted });
        let query = saturate(self.logic, &[negated, goal.guard], &facts, tactic.effort, deadline);
        let is_needless = match tactic.theory {
            Theory::Linear => false,
            Theory::Nonlinear => !query.has_products,
            Theory::Quantified => !query.has_quantifiers,
        };
        if is_needless {
            return false;
        }
        let script = Script::new(self.logic, &query.assertions, tactic.theory);
        let answer = self.oracle.ask(self.logic, &script, deadline);
        if wants_file {
            self.keep(index, &script);
        }
        match answer {
            Answer::Impossible => return true,
            // It is of no use to show a state in which a product has a wrong value.
            Answer::Possible(model) if !model.has_true_products => {
                _ = doubt.reason.get_or_insert(Reason::GaveUp)
            }
            Answer::Possible(model) => {
                let is_exact = query.is_complete && has_all_facts;
                if is_exact || tactic.effort > Effort::Bare {
                    let roots = [negated, goal.guard];
                    doubt.countermodel =
                        Some(countermodel::describe(self.job, self.logic, &model, roots, is_exact));
                }
            }
            Answer::Open(Reason::TimeOut) => doubt.timed_out.push(tactic),
            Answer::Open(reason @ Reason::Solver(_)) => doubt.reason = Some(reason),
            Answer::Open(reason) => _ = doubt.reason.get_or_insert(reason),
        }
        false
    }

    /// The latest facts; whether they are all; and what of the goal they do not say word for word.
    fn hypotheses(&mut self, goal: &Goal, most: usize) -> (Vec<Term>, bool, Term) {
        let logic = &mut *self.logic;
        let outer =
            |&guard: &Term| (*logic.kind(guard) == Kind::And).then(|| logic.operands(guard)[0]);
        let implied = std::iter::successors(Some(goal.guard), outer).take(most);
        let implied: FxHashSet<Term> = implied.chain([Term::TRUE]).collect();
        let (mut all, mut facts, mut given) =
            (self.facts.leading_to(goal.known), Vec::new(), FxHashSet::default());
        for fact in all.by_ref().take(most) {
            if implied.contains(&fact.guard) {
                given.extend(logic.conjuncts(fact.holds));
                facts.push(fact.holds);
            } else {
                facts.push(logic.implies(fact.guard, fact.holds));
            }
        }
        let wanted =
            logic.conjuncts(goal.conjunct.holds).into_iter().filter(|each| !given.contains(each));
        (facts, all.next().is_none(), logic.every(wanted))
    }

    fn keep(&self, goal: usize, script: &Script) {
        let ((index, task), program) = (self.task, &self.job.compiled.program);
        let place = match task.claim.assertion() {
            Some(id) => self.job.compiled.assertions.get(id).name.clone(),
            None => program.point_name(task.point),
        };
        let arrival = match task.arrival {
            Arrival::Call(point) => format!(", entered from {}", program.point_name(point)),
            Arrival::Again => ", round the loop".to_owned(),
            _ => String::new(),
        };
        let (kind, goal) = (task.claim.kind(), goal + 1);
        let comment = format!("{kind} at {place}{arrival}, goal {goal}: unsat proves it");
        self.job.observer.query(
            &file_name(index, &place, &format!("{kind}-{goal}")),
            &script.stand_alone(&comment),
        );
    }
}

pub(super) fn file_name(index: usize, place: &str, what: &str) -> String {
    let place = &place[place.floor_char_boundary(place.len().saturating_sub(60))..];
    let tidy = |each: char| if each.is_ascii_alphanumeric() || each == '.' { each } else { '-' };
    format!("{:04}-{}-{what}", index + 1, place.chars().map(tidy).collect::<String>())
}
