//! The work on one obligation: conjunct by conjunct, and then branch by branch.

use std::time::Duration;

use nucleus_axioms::{ProcedureId, Trap};
use nucleus_smt::Deadline;
use nucleus_smt::logic::Logic;
use nucleus_smt::solver::{Budget, Connection, CrossCheck};

use crate::frames::with_frames;
use crate::goals::{Conditions, Goal, Task};
use crate::hypotheses::is_evident;
use crate::job::Job;
use crate::portfolio::{Portfolio, QUICK_RESOURCES, SLOW_RESOURCES, Status};
use crate::query::file_name;
use crate::report::{Arrival, Branch, Claim, Finding, Obligation};
use crate::translate::Translator;

/// How many IFs and CASEs one obligation is split at. Each may double the cases.
const MOST_SPLITS: usize = 4;

/// A CASE with more alternatives than this is not split.
const MOST_ALTERNATIVES: usize = 16;

/// The conditions of a procedure along some branches, with the goals that need no solver marked.
pub(crate) fn prepare(
    job: &Job<'_>,
    translator: &Translator<'_>,
    procedure: ProcedureId,
    branches: &[Branch],
) -> Conditions {
    let mut conditions = Conditions::new(job, translator.clone(), procedure, branches);
    let Conditions { logic, facts, tasks, .. } = &mut conditions;
    let source = job.compiled.source_map.procedure(procedure);
    // An observer that keeps queries gets one for every goal.
    let looks = !job.observer.wants_queries();
    for task in tasks.iter_mut().take_while(|_| !job.observer.is_interrupted()) {
        // How deep the stack is depends on the program that includes a unit.
        let is_known = job.is_already_proved(procedure)
            || job.standard_units.vouch_for(source) && task.claim != Claim::NoTrap(Trap::Stack);
        for goal in &mut task.goals {
            goal.is_evident = is_known || looks && is_evident(logic, facts, goal);
        }
    }
    conditions
}

/// How far the work on an obligation has come.
#[derive(Clone, Default)]
pub(crate) struct Attempt {
    open: Vec<OpenGoal>,
    time: Duration,
    cross_check: Option<CrossCheck>,
    uses_frames: bool,
}

#[derive(Clone)]
struct OpenGoal {
    goal: Goal,
    /// Its place among the goals of its task.
    index: usize,
    status: Status,
    /// The case in which it is open, if the obligation has been split.
    branches: Vec<Branch>,
}

impl Attempt {
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether more work could still prove it.
    pub fn has_hope(&self) -> bool {
        !self.open.iter().any(|each| each.status.is_final())
    }

    /// The task's obligation, with the finding on its first open goal.
    pub fn obligation(&self, task: &Task) -> Obligation {
        let mut obligation = task.obligation(Finding::Proved { assuming: None });
        (obligation.time, obligation.uses_frames) = (self.time, self.uses_frames);
        if let Some(OpenGoal { goal, status, branches, .. }) = self.open.first() {
            obligation.span = goal.conjunct.span;
            obligation.inner_span = goal.conjunct.inner_span;
            obligation.finding = status.finding();
            obligation.difficulty = status.difficulty();
            obligation.branches = branches.clone();
            obligation.branches.sort();
        }
        obligation.with_cross_check(self.cross_check)
    }
}

/// One solver, at work on one task.
pub(crate) struct Worker<'w> {
    pub job: &'w Job<'w>,
    /// A translator that has made nothing yet, for the cases of a split.
    pub translator: &'w Translator<'w>,
    pub conditions: &'w Conditions,
    /// A copy of the logic of the conditions.
    pub logic: &'w mut Logic,
    pub connection: &'w mut Connection,
    pub task: &'w Task,
    /// The task's place among those of the program, which names its queries.
    pub number: usize,
    /// The case that the conditions are about.
    pub branches: &'w [Branch],
}

impl<'w> Worker<'w> {
    /// Tries the quick strategies on each goal.
    pub fn begin(&mut self) -> Attempt {
        let deadline = self.job.deadline();
        let open = self.try_quick(deadline);
        let cross_check = self.connection.take_cross_check();
        Attempt { open, time: deadline.spent(), cross_check, uses_frames: false }
    }

    /// Tries all else, and stops at the first goal that is not proved.
    pub fn persist(&mut self, attempt: &Attempt) -> Attempt {
        let time_left = self.job.settings.timeout.saturating_sub(attempt.time);
        let deadline = self.job.deadline().within(time_left);
        let framed = with_frames(self.job, self.connection, self.conditions, self.task);
        let failure = match &framed {
            Some(conditions) => self.try_again(conditions, &conditions.tasks[0], &[], deadline),
            None => self.try_rest(attempt.open.clone(), deadline),
        };
        Attempt {
            open: Vec::from_iter(failure),
            uses_frames: framed.is_some(),
            time: attempt.time + deadline.spent(),
            cross_check: attempt.cross_check.max(self.connection.take_cross_check()),
        }
    }

    /// The goals that stay open. One that surely fails is given alone.
    fn try_quick(&mut self, deadline: Deadline<'_>) -> Vec<OpenGoal> {
        let mut open = Vec::new();
        for (index, goal) in self.task.goals.iter().enumerate().filter(|(_, it)| !it.is_evident) {
            let (goal, branches) = (goal.clone(), self.branches.to_vec());
            let mut each = OpenGoal { goal, index, status: Status::default(), branches };
            let mut budget = Budget::new(self.job.scaled(QUICK_RESOURCES), deadline);
            if self.portfolio(&mut each).try_quick(&mut budget) {
                continue;
            }
            if each.status.is_final() {
                return vec![each];
            }
            open.push(each);
        }
        open
    }

    /// The first of the goals that stays open.
    fn try_rest(&mut self, open: Vec<OpenGoal>, deadline: Deadline<'_>) -> Option<OpenGoal> {
        for mut each in open {
            let mut budget = Budget::new(self.job.scaled(SLOW_RESOURCES), deadline);
            if self.branches.is_empty() && self.portfolio(&mut each).try_middle(&mut budget) {
                continue;
            }
            if let Some(cases) = self.cases(&each.goal).filter(|_| !deadline.has_passed()) {
                // The cases cover every goal of the task.
                let failure = cases.into_iter().find_map(|case| self.try_case(case, deadline))?;
                let is_less_sure = each.status.is_final() && !failure.status.is_final();
                return Some(if is_less_sure { each } else { failure });
            }
            let mut portfolio = self.portfolio(&mut each);
            if !portfolio.try_middle(&mut budget) && !portfolio.try_slow(&mut budget) {
                return Some(each);
            }
        }
        None
    }

    /// Each way out of the latest IF or CASE whose branches join before the goal.
    fn cases(&self, goal: &Goal) -> Option<Vec<Branch>> {
        let program = &self.job.compiled.program;
        let ways_out = |&from| {
            let mut targets = program.successors(from).to_vec();
            targets.sort();
            targets.dedup();
            targets.into_iter().map(|to| Branch { from, to }).collect::<Vec<_>>()
        };
        let mut splits = goal.joined.iter().rev().map(ways_out);
        splits
            .find(|cases| cases.len() <= MOST_ALTERNATIVES)
            .filter(|_| self.branches.len() < MOST_SPLITS)
    }

    /// Executes the procedure again along this branch alone, so that no term has to choose between
    /// the branches. Gives the first goal of the task that stays open there.
    fn try_case(&mut self, case: Branch, deadline: Deadline<'_>) -> Option<OpenGoal> {
        let branches = &[self.branches, &[case]].concat();
        let conditions = &prepare(self.job, self.translator, self.task.procedure, branches);
        let mut tasks = conditions.tasks.iter().filter(|task| task.is_like(self.task));
        tasks.find_map(|task| self.try_again(conditions, task, branches, deadline))
    }

    /// Tries everything on another form of the task. Gives the first goal that stays open.
    fn try_again(
        &mut self,
        conditions: &Conditions,
        task: &Task,
        branches: &[Branch],
        deadline: Deadline<'_>,
    ) -> Option<OpenGoal> {
        let (logic, connection) = (&mut conditions.logic.clone(), &mut *self.connection);
        let mut worker = Worker { conditions, logic, connection, task, branches, ..*self };
        let open = worker.try_quick(deadline);
        worker.try_rest(open, deadline)
    }

    fn portfolio<'p>(&'p mut self, open: &'p mut OpenGoal) -> Portfolio<'p> {
        Portfolio {
            file: self.job.observer.wants_queries().then(|| self.file(open.index)),
            job: self.job,
            conditions: self.conditions,
            logic: self.logic,
            connection: self.connection,
            goal: &open.goal,
            status: &mut open.status,
        }
    }

    /// The name and the comment of a goal's query.
    fn file(&self, index: usize) -> (String, String) {
        let (task, compiled) = (self.task, self.job.compiled);
        let name_of = |point| compiled.program.point_name(point);
        let place = match task.claim.assertion() {
            Some(id) => compiled.assertions.get(id).name.clone(),
            None => name_of(task.point),
        };
        let mut way = match task.arrival {
            Arrival::Call(point) => format!(", entered from {}", name_of(point)),
            Arrival::Again => ", round the loop".to_owned(),
            _ => String::new(),
        };
        let (kind, goal) = (task.claim.kind(), index + 1);
        let mut what = format!("{kind}-{goal}");
        for &Branch { from, to } in self.branches {
            way += &format!(", from {} to {}", name_of(from), name_of(to));
            what += &format!("-{}.{}", from.index(), to.index());
        }
        let comment = format!("{kind} at {place}{way}, goal {goal}: unsat proves it");
        (file_name(self.number, &place, &what), comment)
    }
}
