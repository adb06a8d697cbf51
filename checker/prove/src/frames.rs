//! Frames: the cells of an array that a loop leaves alone.
//!
//! A loop havocs the whole of an array that it stores into. If no round changes a cell below some
//! limit, or above one, then by induction on the rounds those cells are what they were before the
//! loop. That is worked out only for an obligation that has failed without it.

use nucleus_axioms::VariableId;
use nucleus_smt::logic::{Function, Interval, Kind, Logic, Sort, Term};
use nucleus_smt::solver::{Answer, Budget, Connection};
use rustc_hash::FxHashSet;

use crate::goals::{AlteredArray, Conditions, Facts, Round, Task};
use crate::job::Job;
use crate::query::ask_once;

/// The resources for all the frames of one task.
const RESOURCES: u64 = 2_000_000;

/// How many limits of a loop are tried, and how many of the latest facts each try is given.
const MOST_LIMITS: usize = 8;
const MOST_FACTS: usize = 100;

/// The task alone, knowing the frames of the arrays that it reads. `None` if there are none.
pub(crate) fn with_frames(
    job: &Job<'_>,
    connection: &mut Connection,
    conditions: &Conditions,
    task: &Task,
) -> Option<Conditions> {
    let variables = arrays_read(conditions, task);
    if variables.is_empty() {
        return None;
    }
    let (logic, facts, budget) =
        (conditions.logic.clone(), &conditions.facts, job.budget(RESOURCES));
    let mut search = FrameSearch { job, connection, logic, facts, budget, frames: Vec::new() };
    // An inner loop comes before the one around it, whose frames rest on its own.
    for round in &conditions.rounds {
        for array in round.arrays.iter().filter(|each| variables.contains(&each.variable)) {
            search.add_frames(round, array);
        }
    }
    let FrameSearch { mut logic, frames, .. } = search;
    let all = Some(logic.conjunction(frames)).filter(|&all| all != Term::TRUE)?;
    let (mut facts, mut task) = (conditions.facts.clone(), task.clone());
    for goal in &mut task.goals {
        goal.known = facts.assume(goal.known, all);
    }
    let origins = conditions.origins.clone();
    Some(Conditions { logic, origins, facts, tasks: vec![task], ..Conditions::default() })
}

/// The arrays that the task reads after some loop has havocked them.
fn arrays_read(
    Conditions { logic, rounds, .. }: &Conditions,
    task: &Task,
) -> FxHashSet<VariableId> {
    let mut pending: Vec<Term> =
        task.goals.iter().flat_map(|it| [it.conjunct.holds, it.guard]).collect();
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            pending.extend(logic.operands(term));
            pending.extend(match *logic.kind(term) {
                Kind::Apply(Function::Sum(summand)) => Some(summand),
                Kind::Apply(function) => function.array(),
                _ => None,
            });
        }
    }
    let arrays = rounds.iter().flat_map(|round| &round.arrays);
    arrays.filter(|each| seen.contains(&each.at_the_head)).map(|each| each.variable).collect()
}

struct FrameSearch<'s> {
    job: &'s Job<'s>,
    connection: &'s mut Connection,
    logic: Logic,
    facts: &'s Facts,
    budget: Budget<'s>,
    frames: Vec<Term>,
}

impl FrameSearch<'_> {
    /// Tries the cells below each limit and those above it, with the limit itself and without.
    fn add_frames(&mut self, round: &Round, array: &AlteredArray) {
        let bound = self.job.compiled.program.variable(array.variable).bound.unwrap_or(0);
        let (last, mut seen) = (self.logic.integer(bound), FxHashSet::default());
        let limits = round.limits.iter().copied().chain([Term::ZERO]).filter(|&it| seen.insert(it));
        for limit in limits.take(MOST_LIMITS) {
            let [below, above] = [-1, 1].map(|step| self.logic.offset(limit, step));
            for ranges in
                [[[Term::ZERO, limit], [Term::ZERO, below]], [[limit, last], [above, last]]]
            {
                if let Some(range) = ranges.into_iter().find(|&it| self.is_kept(round, array, it)) {
                    self.add_frame(round, array, range);
                }
            }
        }
    }

    /// `ALL(K IN low..high, A[K] = before[K])`, wherever the loop is reached.
    fn add_frame(&mut self, round: &Round, array: &AlteredArray, [low, high]: [Term; 2]) {
        let index = self.logic.index(0);
        let is_same = same_cell(&mut self.logic, [array.at_the_head, array.before_the_loop], index);
        let frame = self.logic.forall(0, low, high, is_same);
        let frame = self.logic.implies(round.guard, frame);
        if !self.frames.contains(&frame) {
            self.frames.push(frame);
        }
    }

    /// Whether it is proved that no way round the loop changes a cell in the range.
    fn is_kept(&mut self, round: &Round, array: &AlteredArray, [low, high]: [Term; 2]) -> bool {
        round.ways_back.iter().zip(&array.after_the_round).all(|(&(guard, known), &after)| {
            if self.budget.is_spent() {
                return false;
            }
            let (mark, logic) = (self.logic.mark(), &mut self.logic);
            let index = logic.fresh("index", Sort::Integer, Interval::ALL);
            let is_same = same_cell(logic, [after, array.at_the_head], index);
            let mut terms = vec![logic.not(is_same), logic.between(low, index, high), guard];
            terms.extend(&self.frames);
            for fact in self.facts.leading_to(known).take(MOST_FACTS) {
                terms.push(logic.implies(fact.guard, fact.holds));
            }
            let answer = ask_once(logic, self.connection, &terms, &mut self.budget);
            logic.rewind(mark);
            matches!(answer, Answer::Unsat)
        })
    }
}

fn same_cell(logic: &mut Logic, arrays: [Term; 2], index: Term) -> Term {
    let [left, right] = arrays.map(|array| logic.select(array, index));
    logic.equal(left, right)
}
