//! The obligations of a program that has holes: points whose assertions are still to be found.
//!
//! Each procedure is executed once, and the state at each visit to a hole is kept. A search can
//! then try any number of formulas there. No verdict rests on this module.

use nucleus_axioms::{Options, Point, ProcedureId};
use nucleus_compiler::{Compiled, Formula};
use nucleus_smt::Deadline;
use nucleus_smt::logic::{Logic, Sort, Term};
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use crate::goals::{Facts, Goal, Pass};
use crate::hypotheses::{hypotheses, is_evident};
use crate::job::Job;
use crate::prover::{ProveError, Prover};
use crate::report::{Arrival, Claim};
use crate::settings::Settings;
use crate::translate::{Conjunct, Scope, State, Translator};
use crate::{admission, lemmas};

pub use crate::goals::HoleVisit;

/// One procedure, executed as if there were an assertion at each hole.
pub struct Sketch<'a> {
    translator: Translator<'a>,
    facts: Facts,
    /// Those that are not evident. An included unit has none, since it has no holes.
    goals: Vec<(Claim, Point, Goal)>,
    visits: Vec<HoleVisit>,
    /// The visit that each placeholder among the facts stands for.
    placeholders: FxHashMap<Term, usize>,
    /// For each visit, the one whose measure it must be below.
    ceilings: Vec<Option<Ceiling>>,
}

/// Where something is to be proved: a goal or a visit, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Position {
    Goal(usize),
    Visit(usize),
}

/// What is known at a position.
#[non_exhaustive]
pub struct Context {
    /// The tests that lead there.
    pub guard: Term,
    pub facts: Vec<Term>,
    /// The visits whose assertions are known there, each on a condition; the latest first.
    pub holes: Vec<(Term, usize)>,
}

/// A state, and that on entry to its procedure.
type Ceiling = (State, State);

impl Prover {
    /// A sketch of each procedure. The holes are in order, and with them no cycle is uncut.
    pub fn sketch<'a>(
        &self,
        compiled: &'a Compiled,
        options: &'a Options,
        holes: &[Point],
        deadline: Deadline<'_>,
    ) -> Result<Vec<Sketch<'a>>, ProveError> {
        Prover::accept(compiled, options)?;
        let settings = Settings { timeout: deadline.left(), ..Settings::default() };
        let is_interrupted = || deadline.has_passed();
        let job = Job::new(compiled, options, &settings, &(), &is_interrupted, &self.pool);
        job.connect(|connection| connection.open().map(drop)).map_err(ProveError::NoSolver)?;
        let mut translator = Translator::new(compiled, options, admission::admit(&job).0);
        lemmas::prove(&job, &mut translator, |_| ());
        Ok(job.procedures().map(|id| Sketch::new(&job, translator.clone(), id, holes)).collect())
    }
}

impl<'a> Sketch<'a> {
    fn new(job: &Job<'_>, translator: Translator<'a>, id: ProcedureId, holes: &[Point]) -> Self {
        let Pass { translator, facts, tasks, hole_visits: visits, entry, .. } =
            Pass::run(job, translator, id, &[], holes);
        let is_in_unit = job.compiled.unit_of(job.compiled.program.procedure(id).entry).is_some();
        let goals = tasks.into_iter().filter(|_| !is_in_unit).flat_map(|task| {
            task.goals.into_iter().map(move |goal| (task.claim, task.point, goal))
        });
        let goals = goals.filter(|each| !is_evident(&translator.logic, &facts, &each.2)).collect();
        let placeholders = visits.iter().enumerate().filter(|(_, each)| each.arrival.is_none());
        let placeholders = placeholders.map(|(index, each)| (each.placeholder, index)).collect();
        let ceiling = |(index, visit): (usize, &HoleVisit)| match visit.arrival? {
            Arrival::Again => {
                let is_head =
                    |each: &&HoleVisit| each.point == visit.point && each.arrival.is_none();
                visits[..index].iter().rfind(is_head).map(|it| (it.state.clone(), it.entry.clone()))
            }
            Arrival::Call(_) => {
                let callee = job.compiled.program.procedure_of(visit.point);
                job.calls.are_in_one_group(id, callee).then(|| (entry.clone(), entry.clone()))
            }
            _ => None,
        };
        let ceilings = visits.iter().enumerate().map(ceiling).collect();
        Sketch { translator, facts, goals, visits, placeholders, ceilings }
    }

    pub fn logic(&mut self) -> &mut Logic {
        &mut self.translator.logic
    }

    /// What each goal is part of.
    pub fn goals(&self) -> impl Iterator<Item = (Claim, Point)> {
        self.goals.iter().map(|&(claim, point, _)| (claim, point))
    }

    pub fn goal(&self, index: usize) -> Term {
        self.goals[index].2.conjunct.holds
    }

    pub fn visits(&self) -> &[HoleVisit] {
        &self.visits
    }

    pub fn context(&mut self, position: Position) -> Context {
        let (guard, known) = match position {
            Position::Goal(index) => (self.goals[index].2.guard, self.goals[index].2.known),
            Position::Visit(index) => (self.visits[index].guard, self.visits[index].known),
        };
        let conjunct = Conjunct { holds: Term::TRUE, span: Span::default(), inner_span: None };
        let goal = Goal { guard, known, conjunct, joined: Vec::new(), is_evident: false };
        let mut context = Context { guard, facts: Vec::new(), holes: Vec::new() };
        for fact in hypotheses(&mut self.translator.logic, &self.facts, &goal, usize::MAX).facts {
            match self.hole(fact) {
                Some(hole) => context.holes.push(hole),
                None => context.facts.push(fact),
            }
        }
        context
    }

    /// The condition and the visit, if the fact is `condition → placeholder`.
    fn hole(&mut self, fact: Term) -> Option<(Term, usize)> {
        let is_truth = |logic: &Logic, term| logic.sort(term) == Sort::Boolean;
        let logic = &mut self.translator.logic;
        let within = logic.subterms(&[fact], |term| is_truth(logic, term));
        let (&placeholder, &visit) =
            within.iter().find_map(|it| self.placeholders.get_key_value(it))?;
        let unless = logic
            .rewrite(fact, is_truth, |_, term, _| (term == placeholder).then_some(Term::FALSE));
        Some((logic.not(unless), visit))
    }

    /// That the formula is defined and true at a visit.
    pub fn holds(&mut self, formula: &Formula, visit: usize) -> Term {
        let HoleVisit { state, entry, .. } = &self.visits[visit];
        let holds = self.translator.holds(formula, &Scope::new(state, entry));
        self.translator.finish();
        holds
    }

    /// The value of a formula of any sort at a visit, if it has one.
    pub fn value(&mut self, formula: &Formula, visit: usize) -> Term {
        let HoleVisit { state, entry, .. } = &self.visits[visit];
        let value = self.translator.meaning(formula, &Scope::new(state, entry)).value;
        self.translator.finish();
        value
    }

    /// What a DECREASES asks at a visit, if all of a recursion's procedures have this measure.
    pub fn decreases(&mut self, measure: &Formula, visit: usize) -> Term {
        let mut meaning =
            |state, entry| self.translator.meaning(measure, &Scope::new(state, entry));
        let now = meaning(&self.visits[visit].state, &self.visits[visit].entry);
        let ceiling =
            self.ceilings[visit].as_ref().map(|(state, entry)| meaning(state, entry).value);
        self.translator.finish();
        let logic = &mut self.translator.logic;
        let falls = ceiling.map_or(Term::TRUE, |ceiling| logic.less(now.value, ceiling));
        let all = [now.defined, logic.at_most(Term::ZERO, now.value), falls];
        logic.conjunction(all)
    }
}
