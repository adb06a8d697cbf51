//! The facts and goals of one condition, and how they are put to the solver.

use nucleus_axioms::Point;
use nucleus_compiler::Formula;
use nucleus_smt::logic::Term;
use nucleus_smt::solver::Connection;

use super::lines::Versions;
use super::report::{Flaw, Judgement, Question};
use crate::goals::facts::{Fact, FactId};
use crate::goals::{Conditions, Facts, Goal};
use crate::job::Job;
use crate::portfolio::Portfolio;
use crate::query::file_name;
use crate::report::Finding;
use crate::translate::{Conjunct, Scope, Translator};

pub(super) struct Draft<'a> {
    pub translator: Translator<'a>,
    pub versions: Versions,
    pub has_prose: bool,
    start: Point,
    facts: Facts,
    known: Option<FactId>,
    goals: Vec<(Point, Question, Goal)>,
    /// What the A part might also have said, as text and as terms.
    suggestions: Vec<(String, Term)>,
}

impl<'a> Draft<'a> {
    pub fn new(translator: Translator<'a>, versions: Versions, start: Point) -> Draft<'a> {
        let (facts, goals, suggestions) = Default::default();
        Draft {
            translator,
            versions,
            has_prose: false,
            start,
            facts,
            known: None,
            goals,
            suggestions,
        }
    }

    pub fn assume(&mut self, holds: Term) {
        if holds != Term::TRUE {
            let fact = Fact { guard: Term::TRUE, holds, source: None, before: [self.known, None] };
            self.known = Some(self.facts.add(fact));
        }
    }

    /// Adds the goal that `given` implies `holds`, with all that has been assumed so far.
    pub fn ask(&mut self, point: Point, question: Question, given: Term, holds: Term) {
        if holds != Term::TRUE && holds != given {
            let goal = self.goal(point, given, holds);
            self.goals.push((point, question, goal));
        }
    }

    /// Offers formulas about the path's first point, to be tried on a goal that fails.
    pub fn suggest(&mut self, formulas: Vec<(String, Formula)>) {
        let scope = Scope::new(self.versions.first(), &self.versions.entry);
        for (text, formula) in formulas {
            self.suggestions.push((text, self.translator.holds(&formula, &scope)));
        }
    }

    /// Tries the goals in order, and stops at a counterexample. `index` and `purpose` name the
    /// queries that the observer keeps.
    pub fn judge(
        mut self,
        job: &Job<'_>,
        connection: &mut Connection,
        index: usize,
        purpose: &str,
    ) -> Judgement {
        // A condition whose goals all simplify away still gets a query to keep.
        if self.goals.is_empty() && job.observer.wants_queries() {
            let goal = self.goal(self.start, Term::TRUE, Term::TRUE);
            self.goals.push((self.start, Question::IsComplete, goal));
        }
        let mut conditions = Conditions::without_tasks(self.translator, self.facts);
        let place = job.compiled.program.point_name(self.start);
        let mut flaw = None;
        for (number, (point, question, goal)) in (1..).zip(self.goals) {
            let name = file_name(index, &place, &format!("{purpose}-{number}"));
            let comment =
                format!("condition {}, from {place}, goal {number}: unsat proves it", index + 1);
            let file = job.observer.wants_queries().then_some((name, comment));
            match Portfolio::decide(job, &conditions, connection, &goal, file) {
                None => {}
                Some(finding @ Finding::Unproved(_)) => {
                    let lacking = needed(job, &mut conditions, connection, &goal, self.suggestions);
                    flaw = Some(Flaw { point, question, finding, lacking });
                    break;
                }
                Some(finding) => {
                    _ = flaw.get_or_insert(Flaw { point, question, finding, lacking: Vec::new() })
                }
            }
        }
        Judgement { flaw, has_prose: self.has_prose }
    }

    fn goal(&self, point: Point, guard: Term, holds: Term) -> Goal {
        let span = self.translator.compiled.source_map.span(point);
        Goal::new(guard, self.known, Conjunct { holds, span, inner_span: None })
    }
}

/// A few of the suggestions with which the goal is proved, or none if all together do not suffice.
fn needed(
    job: &Job<'_>,
    conditions: &mut Conditions,
    connection: &mut Connection,
    goal: &Goal,
    mut suggestions: Vec<(String, Term)>,
) -> Vec<String> {
    let mut suffice = |some: &[(String, Term)]| {
        let guard =
            conditions.logic.conjunction(some.iter().map(|&(_, holds)| holds).chain([goal.guard]));
        Portfolio::proves_quickly(job, conditions, connection, &Goal { guard, ..goal.clone() })
    };
    if suggestions.is_empty() || !suffice(&suggestions) {
        return Vec::new();
    }
    for index in (0..suggestions.len()).rev() {
        let dropped = suggestions.remove(index);
        if !suffice(&suggestions) {
            suggestions.insert(index, dropped);
        }
    }
    suggestions.into_iter().map(|(text, _)| text).collect()
}
