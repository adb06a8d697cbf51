//! The ways to put a goal to the solver, cheapest first.

use std::time::Duration;

use nucleus_smt::Deadline;
use nucleus_smt::logic::{Logic, Term};
use nucleus_smt::search::{Effort, Refiner, saturate};
use nucleus_smt::solver::{Answer, Oracle, Script, Theory, Unknown};

use super::goals::{Facts, Task};
use super::hypotheses::{Hypotheses, hypotheses};
use super::job::Job;
use super::translate::Origins;
use super::{Arrival, Countermodel, Finding, Reason, countermodel};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tactic {
    /// Linear queries on this many of the latest facts, with lemmas against each model in turn.
    Guided(usize),
    /// One query on all facts, with lemmas chosen beforehand.
    Single(Effort, Theory),
}

/// If there are more facts, only one query is spent on so few.
const FEW_FACTS: usize = 60;

/// These prove nearly all that can be proved, in milliseconds.
const QUICK: [Tactic; 2] = [Tactic::Guided(FEW_FACTS), Tactic::Guided(1000)];

const SLOW: [Tactic; 6] = [
    Tactic::Single(Effort::Bare, Theory::Nonlinear),
    Tactic::Guided(usize::MAX),
    Tactic::Single(Effort::Wide, Theory::Linear),
    Tactic::Single(Effort::Bare, Theory::Quantified),
    Tactic::Single(Effort::Wide, Theory::Nonlinear),
    Tactic::Single(Effort::Exhaustive, Theory::Linear),
];

/// How many models a guided tactic answers before it takes the last as its finding.
const MOST_MODELS: usize = 150;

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
    /// The guided tactic has run to its end, on all the facts.
    is_saturated: bool,
    /// A quick tactic was given all the facts.
    had_all_facts: bool,
}

impl Attempt {
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether the slow tactics could still prove it.
    pub fn has_hope(&self) -> bool {
        self.is_open() && !self.open.iter().any(|(_, doubt)| doubt.is_final())
    }

    /// The goal that is most surely not proved, and the finding.
    pub fn conclusion(&self) -> Option<(usize, Finding)> {
        let (goal, doubt) =
            self.open.iter().find(|(_, doubt)| doubt.is_final()).or(self.open.first())?;
        let finding = match doubt.countermodel.clone() {
            Some(model) if model.is_exact || doubt.is_saturated => Finding::Unproved(model),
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
    pub origins: &'p Origins,
    pub logic: &'p mut Logic,
    pub oracle: &'p mut Oracle<'a>,
    /// Its index, which names its files.
    pub task: (usize, &'p Task),
}

impl Prover<'_, '_> {
    pub fn begin(&mut self) -> Attempt {
        let (deadline, mut open) = (self.job.deadline(1.0), Vec::new());
        let goals = &self.task.1.goals;
        for goal in (0..goals.len()).filter(|&goal| !goals[goal].is_evident) {
            let mut doubt = Doubt::default();
            let limit = || deadline.within(self.job.settings.timeout / 4);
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
        let most = if let Tactic::Guided(most) = tactic { most } else { usize::MAX };
        let Hypotheses { facts, guard, are_all: has_all_facts, wanted } =
            hypotheses(self.logic, self.facts, goal, most);
        // With no more to go on, a second conversation would go as the first did.
        if let Tactic::Guided(..usize::MAX) = tactic
            && std::mem::replace(&mut doubt.had_all_facts, has_all_facts)
        {
            return false;
        }
        let wants_file = self.job.observer.wants_queries();
        if wanted == Term::TRUE && !wants_file {
            return true;
        }
        let focus = [
            self.logic.not(if wanted == Term::TRUE { goal.conjunct.holds } else { wanted }),
            guard,
        ];
        let tried = match tactic {
            Tactic::Guided(_) if doubt.is_saturated => None,
            Tactic::Guided(_) => {
                let guide = Refiner::new(self.logic, &focus, &facts, deadline);
                let models = if most == FEW_FACTS && !has_all_facts { 1 } else { MOST_MODELS };
                Some(converse(guide, self.oracle, models, deadline))
            }
            Tactic::Single(effort, theory) => {
                self.ask_once(focus, &facts, (effort, theory), deadline)
            }
        };
        let Some((script, answer, is_exact)) = tried else { return false };
        if wants_file {
            self.keep(index, &script);
        }
        match answer {
            Answer::Impossible => return true,
            Answer::Possible(model) => {
                doubt.is_saturated |= has_all_facts && matches!(tactic, Tactic::Guided(_));
                doubt.reason.get_or_insert(Reason::GaveUp);
                let is_exact = is_exact && has_all_facts;
                // It is of no use to show a state in which a product has a wrong value.
                if model.has_true_products && (is_exact || doubt.countermodel.is_none()) {
                    doubt.countermodel = Some(countermodel::describe(
                        self.job,
                        self.logic,
                        self.origins,
                        &model,
                        focus,
                        is_exact,
                    ));
                }
            }
            Answer::Open(Unknown::TimeOut) => doubt.timed_out.push(tactic),
            Answer::Open(reason @ Unknown::Solver(_)) => doubt.reason = Some(reason.into()),
            Answer::Open(reason) => _ = doubt.reason.get_or_insert(reason.into()),
        }
        false
    }

    /// `None` if the theory would add nothing.
    fn ask_once(
        &mut self,
        focus: [Term; 2],
        facts: &[Term],
        (effort, theory): (Effort, Theory),
        deadline: Deadline<'_>,
    ) -> Option<(Script, Answer, bool)> {
        let query = saturate(self.logic, &focus, facts, effort, deadline);
        let is_needed = match theory {
            Theory::Linear => true,
            Theory::Nonlinear => query.has_products,
            Theory::Quantified => query.has_quantifiers,
        };
        let mut script = is_needed.then(|| Script::new(self.logic, &query.assertions, theory))?;
        let answer = self.oracle.ask(self.logic, &mut script, deadline);
        Some((script, answer, query.is_complete))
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

/// Answers so many models with lemmas. Gives the last query, its answer, and whether that is a
/// true model.
pub(super) fn converse(
    mut guide: Refiner<'_>,
    oracle: &mut Oracle<'_>,
    most_models: usize,
    deadline: Deadline<'_>,
) -> (Script, Answer, bool) {
    let mut script = Script::new(guide.logic(), &[], Theory::Linear);
    let mut models = 0;
    loop {
        let news = guide.new_assertions();
        script.extend(guide.logic(), &news);
        let answer = oracle.ask(guide.logic(), &mut script, deadline);
        let Answer::Possible(mut model) = answer else { return (script, answer, false) };
        models += 1;
        let is_exact = guide.is_exact(&model);
        if is_exact || models == most_models || !guide.refine(&mut model) {
            let is_cut_short = deadline.has_passed() && !is_exact;
            let answer =
                if is_cut_short { Answer::Open(Unknown::TimeOut) } else { Answer::Possible(model) };
            return (script, answer, is_exact);
        }
    }
}

pub(super) fn file_name(index: usize, place: &str, what: &str) -> String {
    let place = &place[place.floor_char_boundary(place.len().saturating_sub(60))..];
    let tidy = |each: char| if each.is_ascii_alphanumeric() || each == '.' { each } else { '-' };
    format!("{:04}-{}-{what}", index + 1, place.chars().map(tidy).collect::<String>())
}
