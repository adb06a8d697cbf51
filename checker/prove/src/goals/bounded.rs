//! Runs from the machine's initial state, with callees written out and loops unrolled. No assertion
//! is assumed but those at the start, so a model of a failure is a deck.

use std::rc::Rc;

use nucleus_axioms::{Part, Point, ProcedureId};
use nucleus_compiler::{Calls, Loops};
use nucleus_smt::Deadline;
use nucleus_smt::logic::Term;
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use super::Facts;
use super::path::{Ceiling, Path, Pending, claim_of, demands};
use super::schedule::{Item, schedule};
use crate::Claim;
use crate::job::Job;
use crate::translate::{Slot, State, Translator, Way};

/// An operation or an assertion, whichever way it is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub claim: Claim,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    /// How often a loop goes round, or a procedure enters itself, where the deck decides that.
    pub rounds: u32,
    /// How often where the deck has no say.
    pub certain_rounds: u32,
    /// The most instructions and terms, together.
    pub size: usize,
}

pub(crate) struct Unrolled {
    /// When the deck meets the assumptions.
    pub assumptions: Term,
    /// When it does, and its run fails each target.
    pub failures: FxHashMap<Target, Term>,
    /// When it does, and its run goes past the bounds.
    pub goes_further: Term,
    /// For the limit of size, or for the time.
    pub is_too_large: bool,
}

pub(crate) fn unroll(
    translator: &mut Translator<'_>,
    job: &Job<'_>,
    bounds: Bounds,
    deadline: Deadline<'_>,
) -> Unrolled {
    let (assumptions, failures, goes_further) = (Term::TRUE, FxHashMap::default(), Term::FALSE);
    let result = Unrolled { assumptions, failures, goes_further, is_too_large: false };
    let (schedules, active) = Default::default();
    let mut run = Run {
        translator,
        loops: &job.loops,
        calls: &job.calls,
        deadline,
        bounds,
        result,
        is_alive: Term::TRUE,
        schedules,
        active,
    };
    run.run();
    run.translator.finish();
    run.result
}

struct Run<'r, 'a> {
    translator: &'r mut Translator<'a>,
    loops: &'r Loops,
    calls: &'r Calls,
    deadline: Deadline<'r>,
    bounds: Bounds,
    result: Unrolled,
    /// The assumptions hold, and no instruction so far has trapped.
    is_alive: Term,
    schedules: FxHashMap<ProcedureId, Rc<[Item]>>,
    /// For each procedure, its activations.
    active: FxHashMap<ProcedureId, Vec<Rounds>>,
}

struct Activation {
    procedure: ProcedureId,
    items: Rc<[Item]>,
    next: usize,
    entry: State,
    pending: Pending,
    /// The path at point 0, whose assertions have been dealt with.
    first: Option<Path>,
    /// For each region that is open.
    rounds: Vec<Rounds>,
    /// The ENTER, and the state before it.
    caller: Option<(Point, State)>,
}

#[derive(Clone, Copy)]
struct Rounds {
    /// That of the latest round.
    guard: Term,
    uncertain: u32,
    all: u32,
}

impl Rounds {
    fn first(guard: Term) -> Rounds {
        Rounds { guard, uncertain: 0, all: 0 }
    }

    fn next(self, guard: Term, bounds: Bounds) -> Option<Rounds> {
        let (uncertain, all) = (self.uncertain + u32::from(guard != self.guard), self.all + 1);
        let most = bounds.rounds.saturating_add(bounds.certain_rounds);
        (uncertain <= bounds.rounds && all <= most).then_some(Rounds { guard, uncertain, all })
    }
}

impl Run<'_, '_> {
    fn run(&mut self) {
        let program = &self.translator.compiled.program;
        let mut path = Path { guard: Term::TRUE, state: self.translator.state(None), known: None };
        let entry = path.state.clone();
        for assertion in
            self.translator.compiled.assertions.at(program.procedure(program.start).entry)
        {
            for each in demands(self.translator, assertion, &mut path.state, &entry, &Ceiling::None)
            {
                self.is_alive = self.translator.logic.and(self.is_alive, each.holds);
            }
        }
        self.result.assumptions = self.is_alive;
        let mut stack = vec![self.activate(program.start, path, None, Rounds::first(Term::TRUE))];
        let first_size = self.translator.logic.size();
        for work in 0.. {
            let Some(top) = stack.last_mut() else { return };
            if work + self.translator.logic.size() - first_size >= self.bounds.size
                || self.deadline.has_passed()
            {
                (self.result.is_too_large, self.result.goes_further) = (true, Term::TRUE);
                return;
            }
            let Some(&item) = top.items.get(top.next) else {
                self.active.get_mut(&top.procedure).and_then(Vec::pop);
                stack.pop();
                continue;
            };
            top.next += 1;
            match item {
                Item::Open { cut, .. } => {
                    let guard = top
                        .first
                        .as_ref()
                        .filter(|_| self.is_first(top, cut))
                        .map(|path| path.guard);
                    let guard = guard.unwrap_or_else(|| self.guard_at(top, cut));
                    top.rounds.push(Rounds::first(guard));
                }
                Item::Close { cut, open } => self.go_round(top, cut, open),
                Item::Point(point) => self.execute(point, &mut stack),
            }
        }
    }

    fn is_first(&self, activation: &Activation, point: Point) -> bool {
        point == self.translator.compiled.program.procedure(activation.procedure).entry
    }

    fn guard_at(&mut self, activation: &Activation, point: Point) -> Term {
        let mut guards: Vec<Term> = activation
            .pending
            .get(&point)
            .into_iter()
            .flatten()
            .map(|(_, path)| path.guard)
            .collect();
        guards.sort();
        let joined = guards
            .into_iter()
            .rev()
            .reduce(|other, guard| self.translator.logic.join(guard, other).0);
        joined.unwrap_or(Term::FALSE)
    }

    fn go_round(&mut self, activation: &mut Activation, cut: Point, open: usize) {
        let guard = self.guard_at(activation, cut);
        let Some(rounds) =
            activation.rounds.pop().filter(|_| activation.pending.contains_key(&cut))
        else {
            return;
        };
        match rounds.next(guard, self.bounds) {
            Some(rounds) => {
                activation.rounds.push(rounds);
                activation.next = open + 1;
            }
            None => {
                self.arrive(activation, cut);
                self.cut_off(guard);
            }
        }
    }

    fn cut_off(&mut self, guard: Term) {
        let goes_on = self.translator.logic.and(self.is_alive, guard);
        self.result.goes_further = self.translator.logic.or(self.result.goes_further, goes_on);
    }

    fn activate(
        &mut self,
        procedure: ProcedureId,
        path: Path,
        caller: Option<(Point, State)>,
        rounds: Rounds,
    ) -> Activation {
        let program = &self.translator.compiled.program;
        let make =
            || schedule(program, self.loops, procedure, |each| self.loops.is_head(each)).into();
        let items = self.schedules.entry(procedure).or_insert_with(make).clone();
        self.active.entry(procedure).or_default().push(rounds);
        let (entry, first, (pending, rounds)) =
            (path.state.clone(), Some(path), Default::default());
        Activation { procedure, items, next: 0, entry, pending, first, rounds, caller }
    }

    fn arrive(&mut self, activation: &mut Activation, point: Point) -> Option<Path> {
        let waiting = activation.pending.remove(&point)?;
        let (again, first): (Vec<_>, Vec<_>) =
            waiting.into_iter().partition(|(from, _)| self.loops.contains(point, *from));
        let mut paths = Vec::new();
        for (group, ceiling) in [(first, Ceiling::None), (again, Ceiling::Last)] {
            let group = group.into_iter().map(|(_, path)| path).collect();
            if let Some(mut path) = Facts::default().merge(self.translator, group) {
                self.test(point, &mut path, &activation.entry, &ceiling);
                paths.push(path);
            }
        }
        Facts::default().merge(self.translator, paths)
    }

    fn test(&mut self, point: Point, path: &mut Path, entry: &State, ceiling: &Ceiling<'_>) {
        for assertion in self.translator.compiled.assertions.at(point) {
            let conjuncts = demands(self.translator, assertion, &mut path.state, entry, ceiling);
            let holds = self.translator.logic.conjunction(conjuncts.iter().map(|each| each.holds));
            self.fail_unless(
                Target { claim: claim_of(assertion), span: assertion.span },
                path.guard,
                holds,
            );
        }
    }

    /// Gives the condition on which the run does not fail here.
    fn fail_unless(&mut self, target: Target, guard: Term, holds: Term) -> Term {
        let logic = &mut self.translator.logic;
        let passes = logic.implies(guard, holds);
        let fails = logic.not(passes);
        let fails = logic.and(self.is_alive, fails);
        let failure = self.result.failures.entry(target).or_insert(Term::FALSE);
        *failure = logic.or(*failure, fails);
        passes
    }

    fn execute(&mut self, point: Point, stack: &mut Vec<Activation>) {
        let Some(top) = stack.last_mut() else { return };
        let first = if self.is_first(top, point) { top.first.take() } else { None };
        let Some(mut path) = first.or_else(|| self.arrive(top, point)) else { return };
        let program = &self.translator.compiled.program;
        let is_call = matches!(program.instruction(point), nucleus_axioms::Instruction::Enter(_));
        let before = is_call.then(|| path.state.clone());
        let (way, checks) = self.translator.step(&mut path.state, point);
        for check in checks {
            let target = Target { claim: Claim::NoTrap(check.trap), span: check.span };
            let passes = self.fail_unless(target, path.guard, check.holds);
            self.is_alive = self.translator.logic.and(self.is_alive, passes);
            if check.holds == Term::FALSE {
                return;
            }
        }
        match way {
            Way::Branches(branches) => {
                path.branch(self.translator, point, &branches, &mut top.pending)
            }
            Way::Enter(callee) => {
                let ceiling = match self.calls.are_in_one_group(top.procedure, callee) {
                    true => Ceiling::Caller(program.procedure(top.procedure).entry, &top.entry),
                    false => Ceiling::None,
                };
                let entry = path.state.clone();
                self.test(program.procedure(callee).entry, &mut path, &entry, &ceiling);
                let rounds = match self.active.get(&callee).and_then(|all| all.last()) {
                    Some(latest) => latest.next(path.guard, self.bounds),
                    None => Some(Rounds::first(path.guard)),
                };
                match rounds {
                    Some(rounds) => stack.push(self.activate(
                        callee,
                        path,
                        before.map(|state| (point, state)),
                        rounds,
                    )),
                    None => self.cut_off(path.guard),
                }
            }
            Way::Out if point == program.procedure(top.procedure).exit => self.go_back(path, stack),
            Way::Out => {}
        }
    }

    fn go_back(&mut self, mut path: Path, stack: &mut [Activation]) {
        let [.., caller, Activation { caller: Some((call, before)), .. }] = stack else { return };
        let compiled = self.translator.compiled;
        // The callee may have been an activation of the same procedure, with the same measures.
        let own = compiled.assertions.within(&compiled.program, caller.procedure).iter();
        let measures = own.filter(|each| matches!(claim_of(each), Claim::Decreases(_)));
        for slot in measures.map(|each| Slot::Measure(each.id)).chain([Slot::Part(Part::Level)]) {
            path.state.set(slot, self.translator.get(before, slot));
        }
        caller.pending.entry(call.next()).or_default().push((*call, path));
    }
}
