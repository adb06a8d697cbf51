//! Runs from the machine's initial state, with callees written out and loops unrolled. No assertion
//! is assumed but those at the start, so a model of a failure is a deck.

use std::rc::Rc;

use nucleus_axioms::{Instruction, Part, Point, ProcedureId};
use nucleus_formula::decreases::{self, Arrival};
use nucleus_smt::logic::{Logic, Term};
use rustc_hash::FxHashMap;

use super::demands::{ceiling, claim_of, demands, instance};
use super::facts::Facts;
use super::order::{Item, weak_topological_order};
use super::path::{Path, Pending};
use super::task::{Target, Task};
use super::visit::{Visit, tests};
use crate::job::Job;
use crate::report::Claim;
use crate::translate::{Scope, Slot, State, Translator, Way};

/// How far to unroll.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// How often a loop goes round, or a procedure enters itself, where the deck decides that.
    pub rounds: u32,
    /// How often where the deck has no say.
    pub certain_rounds: u32,
    /// The most instructions and terms, together.
    pub size: usize,
}

/// Conditions on the deck. Each implies that the deck meets the assumptions.
pub(crate) struct Unrolled {
    pub logic: Logic,
    /// That its run fails each target.
    failures: FxHashMap<Target, Term>,
    /// That its run goes past the limits.
    pub goes_further: Term,
    /// Whether the unrolling stopped at the limit of size, or at the time-out.
    pub is_too_large: bool,
    pub visits: Vec<Visit>,
}

impl Unrolled {
    pub fn new(job: &Job<'_>, translator: Translator<'_>, limits: Limits) -> Unrolled {
        let (failures, visits, orders, active) = Default::default();
        let (is_alive, goes_further) = (Term::TRUE, Term::FALSE);
        let mut unroller = Unroller {
            job,
            translator,
            limits,
            failures,
            goes_further,
            is_alive,
            visits,
            orders,
            active,
        };
        let is_too_large = !unroller.run();
        let Unroller { mut translator, failures, goes_further, visits, .. } = unroller;
        translator.finish();
        let goes_further = if is_too_large { Term::TRUE } else { goes_further };
        Unrolled { logic: translator.logic, failures, goes_further, is_too_large, visits }
    }

    /// That the run fails the task's operation or assertion.
    pub fn failure(&self, task: &Task) -> Term {
        self.failures.get(&task.target()).copied().unwrap_or(Term::FALSE)
    }
}

struct Unroller<'r, 'a> {
    job: &'r Job<'r>,
    translator: Translator<'a>,
    limits: Limits,
    failures: FxHashMap<Target, Term>,
    goes_further: Term,
    /// The assumptions hold, and no instruction so far has trapped.
    is_alive: Term,
    visits: Vec<Visit>,
    orders: FxHashMap<ProcedureId, Rc<[Item]>>,
    /// For each procedure, the depth of recursion of each of its frames.
    active: FxHashMap<ProcedureId, Vec<Rounds>>,
}

/// A call that is being written out.
struct Frame {
    procedure: ProcedureId,
    items: Rc<[Item]>,
    next: usize,
    entry: State,
    pending: Pending,
    /// The path at point 0, whose assertions have been dealt with.
    first: Option<Path>,
    /// For each loop that is open.
    rounds: Vec<Rounds>,
    /// The ENTER, and the state before it.
    caller: Option<(Point, State)>,
}

/// How often a loop has gone round. A round is certain if its guard is that of the round before.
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

    fn next(self, guard: Term, limits: Limits) -> Option<Rounds> {
        let (uncertain, all) = (self.uncertain + u32::from(guard != self.guard), self.all + 1);
        let most = limits.rounds.saturating_add(limits.certain_rounds);
        (uncertain <= limits.rounds && all <= most).then_some(Rounds { guard, uncertain, all })
    }
}

impl Unroller<'_, '_> {
    /// Says whether it came to the end within the limit of size and the time-out.
    fn run(&mut self) -> bool {
        let mut path = Path::new(Term::TRUE, self.translator.state(None));
        let entry = path.state.clone();
        for assertion in self.job.compiled.assertions.at(self.job.start()) {
            for each in demands(&mut self.translator, assertion, &mut path.state, &entry, None) {
                self.is_alive = self.translator.logic.and(self.is_alive, each.holds);
            }
        }
        let start = self.job.compiled.program.start;
        let mut stack = vec![self.activate(start, path, None, Rounds::first(Term::TRUE))];
        let (first_size, deadline) = (self.translator.logic.size(), self.job.deadline());
        let mut items = 0;
        while let Some(top) = stack.last_mut() {
            items += 1;
            let size = items + self.translator.logic.size() - first_size;
            if size > self.limits.size || deadline.has_passed() {
                return false;
            }
            let Some(&item) = top.items.get(top.next) else {
                self.active.get_mut(&top.procedure).and_then(Vec::pop);
                stack.pop();
                continue;
            };
            top.next += 1;
            match item {
                Item::Open { head, .. } => {
                    let guard = top
                        .first
                        .as_ref()
                        .filter(|_| self.is_first(top, head))
                        .map(|path| path.guard);
                    let guard = guard.unwrap_or_else(|| self.guard_at(top, head));
                    top.rounds.push(Rounds::first(guard));
                }
                Item::Close { head, open } => self.go_round(top, head, open),
                Item::Point(point) => self.execute(point, &mut stack),
            }
        }
        true
    }

    fn is_first(&self, frame: &Frame, point: Point) -> bool {
        point == self.job.compiled.program.procedure(frame.procedure).entry
    }

    fn guard_at(&mut self, frame: &Frame, point: Point) -> Term {
        let mut guards: Vec<Term> =
            frame.pending.get(&point).into_iter().flatten().map(|(_, path)| path.guard).collect();
        guards.sort();
        let joined = guards
            .into_iter()
            .rev()
            .reduce(|other, guard| self.translator.logic.join(guard, other).0);
        joined.unwrap_or(Term::FALSE)
    }

    fn go_round(&mut self, frame: &mut Frame, head: Point, open: usize) {
        let guard = self.guard_at(frame, head);
        let Some(rounds) = frame.rounds.pop().filter(|_| frame.pending.contains_key(&head)) else {
            return;
        };
        match rounds.next(guard, self.limits) {
            Some(rounds) => {
                frame.rounds.push(rounds);
                frame.next = open + 1;
            }
            None => {
                self.arrive(frame, head);
                self.cut_off(guard);
            }
        }
    }

    fn cut_off(&mut self, guard: Term) {
        let goes_on = self.translator.logic.and(self.is_alive, guard);
        self.goes_further = self.translator.logic.or(self.goes_further, goes_on);
    }

    fn activate(
        &mut self,
        procedure: ProcedureId,
        path: Path,
        caller: Option<(Point, State)>,
        rounds: Rounds,
    ) -> Frame {
        let program = &self.job.compiled.program;
        let make = || {
            weak_topological_order(program, &self.job.loops, procedure, |each| {
                self.job.loops.is_head(each)
            })
            .into()
        };
        let items = self.orders.entry(procedure).or_insert_with(make).clone();
        self.active.entry(procedure).or_default().push(rounds);
        let (entry, first, (pending, rounds)) =
            (path.state.clone(), Some(path), Default::default());
        Frame { procedure, items, next: 0, entry, pending, first, rounds, caller }
    }

    fn arrive(&mut self, frame: &mut Frame, point: Point) -> Option<Path> {
        let waiting = frame.pending.remove(&point)?;
        let (again, first): (Vec<_>, Vec<_>) =
            waiting.into_iter().partition(|(from, _)| self.job.loops.contains(point, *from));
        let mut paths = Vec::new();
        for group in [first, again] {
            let (sources, group): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            if let Some(mut path) = self.merge(group) {
                self.test(point, &mut path, Arrival::From(sources[0]), &frame.entry);
                paths.push(path);
            }
        }
        self.merge(paths)
    }

    /// Nothing is assumed on the way, so there are no facts to merge.
    fn merge(&mut self, paths: Vec<Path>) -> Option<Path> {
        Path::merge(&mut self.translator, &mut Facts::default(), paths)
    }

    /// Notes when each assertion of the point fails. `entry` is that of the frame that control
    /// comes from.
    fn test(&mut self, point: Point, path: &mut Path, arrival: Arrival, entry: &State) {
        let callees_entry = matches!(arrival, Arrival::Call(_)).then(|| path.state.clone());
        for assertion in self.job.compiled.assertions.at(point) {
            let translator = &mut self.translator;
            let ceiling = ceiling(self.job, translator, assertion, arrival, (&path.state, entry));
            let entry = callees_entry.as_ref().unwrap_or(entry);
            let conjuncts = demands(translator, assertion, &mut path.state, entry, ceiling);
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
        let failure = self.failures.entry(target).or_insert(Term::FALSE);
        *failure = logic.or(*failure, fails);
        passes
    }

    fn execute(&mut self, point: Point, stack: &mut Vec<Frame>) {
        let depth = stack.len() - 1;
        let Some(top) = stack.last_mut() else { return };
        let first = if self.is_first(top, point) { top.first.take() } else { None };
        let Some(mut path) = first.or_else(|| self.arrive(top, point)) else { return };
        let program = &self.job.compiled.program;
        for each in self.job.compiled.assertions.uses_at(point) {
            let scope = Scope::new(&path.state, &top.entry);
            let [are_defined, _] = instance(&mut self.translator, each, &scope);
            self.fail_unless(Task::of_use(top.procedure, each).target(), path.guard, are_defined);
        }
        let is_call = matches!(program.instruction(point), Instruction::Enter(_));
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
        let (guard, alive) = (path.guard, self.is_alive);
        self.visits.push(Visit { depth, point, guard, alive, known: None, tests: tests(&way) });
        match way {
            Way::Branches(branches) => {
                for (to, path) in path.branch(&mut self.translator, point, &branches) {
                    top.pending.entry(to).or_default().push((point, path));
                }
            }
            Way::Enter(callee) => {
                let arrival = Arrival::Call(top.procedure);
                self.test(program.procedure(callee).entry, &mut path, arrival, &top.entry);
                let rounds = match self.active.get(&callee).and_then(|all| all.last()) {
                    Some(latest) => latest.next(path.guard, self.limits),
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

    fn go_back(&mut self, mut path: Path, stack: &mut [Frame]) {
        let [.., caller, Frame { caller: Some((call, before)), .. }] = stack else { return };
        let compiled = self.job.compiled;
        // The callee may have been an activation of the same procedure, with the same measures.
        let own = compiled.assertions.within(&compiled.program, caller.procedure).iter();
        let measures = own.filter(|each| decreases::measure(each).is_some());
        for slot in measures.map(|each| Slot::Measure(each.id)).chain([Slot::Part(Part::Level)]) {
            path.state.set(slot, self.translator.get(before, slot));
        }
        caller.pending.entry(call.next()).or_default().push((*call, path));
    }
}
