//! The obligations of a procedure, from one pass over it.
//!
//! A loop havocs what it may alter, that is, gives it unknown values, and then assumes its
//! invariant. An ENTER does the same with the callee's postcondition. Any other assertion is proved
//! and then assumed, and havocs nothing.

use std::collections::BTreeSet;

use nucleus_analysis::Calls;
use nucleus_axioms::{Instruction, Part, Point, ProcedureId};
use nucleus_formula::decreases;
use nucleus_smt::logic::{Interval, Logic, Sort, Symbol, Term};

use super::demands::{ceiling, claim_of, demands, instance};
use super::facts::Facts;
use super::hole::HoleVisit;
use super::order::{Item, points, weak_topological_order};
use super::path::{Path, Pending};
use super::round::Round;
use super::task::{Goal, Task};
use super::visit::{Visit, tests};
use crate::job::Job;
use crate::levels::Levels;
use crate::report::{Arrival, Branch, Claim, Place};
use crate::translate::{Conjunct, Origins, Scope, Slot, State, Translator, Way};

/// The tasks of one procedure, in a logic of their own.
#[derive(Default)]
pub(crate) struct Conditions {
    pub logic: Logic,
    pub origins: Origins,
    pub facts: Facts,
    pub tasks: Vec<Task>,
    pub visits: Vec<Visit>,
    /// An inner loop comes before the one around it.
    pub rounds: Vec<Round>,
}

impl Conditions {
    /// For goals that come from elsewhere than a pass over a procedure.
    pub fn without_tasks(mut translator: Translator<'_>, facts: Facts) -> Conditions {
        translator.finish();
        let Translator { logic, origins, .. } = translator;
        Conditions { logic, origins, facts, ..Conditions::default() }
    }

    /// From the first point of each of the branches, only that branch is followed.
    pub fn new(
        job: &Job<'_>,
        translator: Translator<'_>,
        procedure: ProcedureId,
        branches: &[Branch],
    ) -> Conditions {
        let Pass { translator, facts, tasks, visits, rounds, .. } =
            Pass::run(job, translator, procedure, branches, &[]);
        Conditions { tasks, visits, rounds, ..Conditions::without_tasks(translator, facts) }
    }
}

/// `:LVL` within a procedure.
pub(crate) fn level_of(
    job: &Job<'_>,
    translator: &mut Translator<'_>,
    procedure: ProcedureId,
) -> Term {
    let Levels { least, greatest } = job.levels[procedure.index()];
    if least == greatest {
        return translator.logic.integer(least);
    }
    let (slot, range) = (Slot::Part(Part::Level), Interval::new(least.into(), greatest.into()));
    let place = Place::Entry(job.compiled.program.procedure(procedure).entry);
    translator.declare(Symbol { range, ..translator.symbol(slot) }, slot, Some(place))
}

pub(crate) struct Pass<'p, 'a> {
    job: &'p Job<'p>,
    pub translator: Translator<'a>,
    procedure: ProcedureId,
    branches: &'p [Branch],
    /// The points whose assertions are still to be found, in order.
    holes: &'p [Point],
    /// The state on first reaching point 0.
    pub entry: State,
    pub facts: Facts,
    pub tasks: Vec<Task>,
    pub hole_visits: Vec<HoleVisit>,
    visits: Vec<Visit>,
    rounds: Vec<Round>,
    pending: Pending,
}

impl<'p, 'a> Pass<'p, 'a> {
    pub fn run(
        job: &'p Job<'p>,
        mut translator: Translator<'a>,
        procedure: ProcedureId,
        branches: &'p [Branch],
        holes: &'p [Point],
    ) -> Self {
        let program = &job.compiled.program;
        let is_initial = procedure == program.start && !job.calls.is_entered(procedure);
        let level = level_of(job, &mut translator, procedure);
        let place = Place::Entry(program.procedure(procedure).entry);
        let mut entry = translator.state(Some(place).filter(|_| !is_initial));
        entry.set(Slot::Part(Part::Level), level);
        let (facts, tasks, hole_visits, visits, rounds, pending) = Default::default();
        let mut pass = Pass {
            job,
            translator,
            procedure,
            branches,
            holes,
            entry,
            facts,
            tasks,
            hole_visits,
            visits,
            rounds,
            pending,
        };
        pass.execute_all();
        pass.translator.finish();
        pass
    }

    fn is_hole(&self, point: Point) -> bool {
        self.holes.binary_search(&point).is_ok()
    }

    fn execute_all(&mut self) {
        let compiled = self.job.compiled;
        let first = compiled.program.procedure(self.procedure).entry;
        let may_cut = |point| self.job.cut_points.contains(point) || self.is_hole(point);
        let items =
            weak_topological_order(&compiled.program, &self.job.loops, self.procedure, may_cut);
        // The path that is due at the head of a component, whose assertions it has assumed.
        let mut at_head = None;
        let mut open_rounds = Vec::new();
        for (index, &item) in items.iter().enumerate() {
            match item {
                Item::Open { head, close } => {
                    let component = &items[index..close];
                    let has_one_entry = self.entries(component).iter().all(|&it| it == head);
                    let before =
                        if head == first { self.start(first) } else { self.enter(head, component) };
                    let (path, round) = self.after_any_rounds(head, component, before);
                    at_head = Some(path);
                    open_rounds
                        .push(Some(round).filter(|it| has_one_entry && !it.arrays.is_empty()));
                }
                Item::Close { head, .. } => {
                    if let Some(mut round) = open_rounds.pop().flatten() {
                        for (_, path) in self.pending.get(&head).into_iter().flatten() {
                            round.add_way_back(&mut self.translator, path);
                        }
                        self.rounds.push(round);
                    }
                    self.arrive(head, Arrival::Again);
                }
                Item::Point(point) => {
                    let path = match at_head.take() {
                        Some(path) => path,
                        None if point == first => self.start(first),
                        None => self.arrive_or_never(point, Arrival::Any),
                    };
                    self.execute(point, path);
                }
            }
        }
    }

    fn start(&mut self, first: Point) -> Path {
        let mut path = Path::new(Term::TRUE, self.entry.clone());
        if self.is_hole(first) && self.procedure == self.job.compiled.program.start {
            // What is put here must hold of the initial state, or it would be assumed of the deck.
            let initial = Path::new(Term::TRUE, self.translator.state(None));
            self.hole_visits.push(HoleVisit::due(first, Arrival::Start, &initial, &initial.state));
        }
        self.assume(first, &mut path, &self.entry.clone());
        path
    }

    /// The points of a loop at which paths from outside it are waiting.
    fn entries(&self, component: &[Item]) -> Vec<Point> {
        points(component).filter(|each| self.pending.contains_key(each)).collect()
    }

    /// All the ways into a loop, merged. Those that do not enter at its head go on as well.
    fn enter(&mut self, head: Point, component: &[Item]) -> Path {
        let entries = self.entries(component);
        if entries.iter().all(|&entry| entry == head) {
            return self.arrive_or_never(head, Arrival::First);
        }
        // The paths from the loop entries will join the path from the head, so they must exclude it.
        let logic = &mut self.translator.logic;
        let is_from_head = logic.fresh("again", Sort::Boolean, Interval::ALL);
        let (is_from_entry, mut all) = (logic.not(is_from_head), Vec::new());
        let waiting = self.pending.iter_mut().filter(|(point, _)| entries.contains(point));
        for (_, path) in waiting.flat_map(|(_, paths)| paths) {
            all.push(path.clone());
            path.guard = logic.and(path.guard, is_from_entry);
        }
        self.arrive(head, Arrival::First);
        let mut before = self.merge(all).unwrap_or_else(|| self.never());
        before.guard = self.translator.logic.and(before.guard, is_from_head);
        before
    }

    /// The path at the head of a loop, after any number of rounds.
    fn after_any_rounds(
        &mut self,
        head: Point,
        component: &[Item],
        mut path: Path,
    ) -> (Path, Round) {
        let compiled = self.job.compiled;
        let (mut slots, mut callees) = (BTreeSet::new(), BTreeSet::new());
        for point in points(component) {
            let instruction = compiled.program.instruction(point);
            slots.extend(Calls::altered_by(instruction).map(Slot::Part));
            if let Instruction::Enter(callee) = *instruction
                && callees.insert(callee)
            {
                slots.extend(self.job.calls.alterable(callee).map(Slot::Part));
            }
            let all = compiled.assertions.at(point).iter();
            let measures = all.filter(|each| decreases::measure(each).is_some());
            slots.extend(measures.map(|each| Slot::Measure(each.id)));
        }
        let (slots, place, before) = (Vec::from_iter(slots), Place::Loop(head), path.state.clone());
        self.havoc(&mut path, &slots, place);
        path.choices.clear();
        let older_facts = self.facts.all().len();
        self.assume(head, &mut path, &self.entry.clone());
        let invariant = &self.facts.all()[older_facts..];
        let round =
            Round::begin(&mut self.translator, (&before, &path), (&slots, place), invariant);
        (path, round)
    }

    /// Proves the assertions of a point for the paths that wait there, and merges them.
    fn arrive(&mut self, point: Point, arrival: Arrival) -> Option<Path> {
        let waiting = self.pending.remove(&point)?;
        let (again, first): (Vec<_>, Vec<_>) =
            waiting.into_iter().partition(|(from, _)| self.job.loops.contains(point, *from));
        let mut paths = Vec::new();
        for (group, arrival) in [(first, arrival), (again, Arrival::Again)] {
            let (sources, group): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            if let Some(mut path) = self.merge(group) {
                self.prove(point, &mut path, arrival, &sources);
                paths.push(path);
            }
        }
        self.merge(paths)
    }

    /// Where no path comes, the obligations are still listed.
    fn arrive_or_never(&mut self, point: Point, arrival: Arrival) -> Path {
        self.arrive(point, arrival).unwrap_or_else(|| {
            let mut path = self.never();
            self.prove(point, &mut path, arrival, &[]);
            path
        })
    }

    fn never(&self) -> Path {
        Path::new(Term::FALSE, self.entry.clone())
    }

    fn merge(&mut self, paths: Vec<Path>) -> Option<Path> {
        Path::merge(&mut self.translator, &mut self.facts, paths)
    }

    fn execute(&mut self, point: Point, mut path: Path) {
        self.use_lemmas(point, &mut path);
        let level = self.translator.get(&path.state, Slot::Part(Part::Level));
        let (way, checks) = self.translator.step(&mut path.state, point);
        for check in checks {
            let claim = Claim::NoTrap(check.trap);
            let task = Task::new(self.procedure, claim, point, Arrival::Any, check.span);
            let conjunct = Conjunct { holds: check.holds, span: check.span, inner_span: None };
            self.add_task(task, &mut path, [conjunct]);
            if check.holds == Term::FALSE {
                path.guard = Term::FALSE;
            }
        }
        let tests = tests(&way);
        let branches = match way {
            Way::Branches(branches) => branches,
            Way::Enter(callee) => {
                self.call(point, callee, &mut path);
                self.translator.leave(&mut path.state, callee, level);
                vec![(Term::TRUE, point.next())]
            }
            Way::Out => Vec::new(),
        };
        let (guard, known) = (path.guard, path.known);
        self.visits.push(Visit { depth: 0, point, guard, alive: Term::TRUE, known, tests });
        let only = self.branches.iter().find(|each| each.from == point);
        for (to, path) in path.branch(&mut self.translator, point, &branches) {
            if only.is_none_or(|branch| branch.to == to) {
                self.pending.entry(to).or_default().push((point, path));
            }
        }
    }

    /// Takes the path from the callee's point 0 to its exit point.
    fn call(&mut self, point: Point, callee: ProcedureId, path: &mut Path) {
        let (theirs, their_entry) =
            (self.job.compiled.program.procedure(callee), path.state.clone());
        self.prove(theirs.entry, path, Arrival::Call(point), &[point]);
        let slots: Vec<_> = self.job.calls.alterable(callee).map(Slot::Part).collect();
        // The callee's measures are those of another activation, so its state is not kept.
        path.state = their_entry.clone();
        self.havoc(path, &slots, Place::Return(point));
        let after = path.state.clone();
        self.assume(theirs.exit, path, &their_entry);
        path.state = after;
    }

    fn havoc(&mut self, path: &mut Path, slots: &[Slot], place: Place) {
        let still_known = self.translator.havoc(&mut path.state, slots, place);
        path.assume(&mut self.facts, still_known, None);
    }

    /// Makes a task of each assertion at the point, for a path that comes from these sources.
    fn prove(&mut self, point: Point, path: &mut Path, arrival: Arrival, sources: &[Point]) {
        let assertions = self.job.compiled.assertions.at(point);
        if assertions.is_empty() && !self.is_hole(point) {
            return;
        }
        if !matches!(arrival, Arrival::Call(_)) {
            self.lend_lemmas(point, path);
        }
        let (way, entry) = match (arrival, sources) {
            (Arrival::Call(_), _) => (decreases::Arrival::Call(self.procedure), path.state.clone()),
            (_, [source, ..]) => (decreases::Arrival::From(*source), self.entry.clone()),
            (_, []) => (decreases::Arrival::Start, self.entry.clone()),
        };
        for assertion in assertions.iter().filter(|each| !each.is_prose()) {
            let translator = &mut self.translator;
            let ceiling = ceiling(self.job, translator, assertion, way, (&path.state, &self.entry));
            let conjuncts = demands(translator, assertion, &mut path.state, &entry, ceiling);
            let task =
                Task::new(self.procedure, claim_of(assertion), point, arrival, assertion.span);
            self.add_task(Task { sources: sources.to_vec(), ..task }, path, conjuncts);
        }
        if self.is_hole(point) {
            self.hole_visits.push(HoleVisit::due(point, arrival, path, &entry));
        }
    }

    /// Assumes each USE of the point as far as its arguments have values, so that it can help to
    /// prove the assertions there. Those may in turn be needed to show that the arguments have.
    fn lend_lemmas(&mut self, point: Point, path: &mut Path) {
        for each in self.job.compiled.assertions.uses_at(point) {
            let scope = Scope::new(&path.state, &self.entry);
            let [are_defined, holds] = instance(&mut self.translator, each, &scope);
            path.assume(&mut self.facts, self.translator.logic.implies(are_defined, holds), None);
        }
    }

    /// Makes a task of the arguments of each USE of the point, and assumes its instance.
    fn use_lemmas(&mut self, point: Point, path: &mut Path) {
        for each in self.job.compiled.assertions.uses_at(point) {
            let scope = Scope::new(&path.state, &self.entry);
            let [are_defined, holds] = instance(&mut self.translator, each, &scope);
            let conjunct = Conjunct { holds: are_defined, span: each.span, inner_span: None };
            self.add_task(Task::of_use(self.procedure, each), path, [conjunct]);
            path.assume(&mut self.facts, holds, None);
        }
    }

    /// Each conjunct becomes a goal, and is known from then on.
    fn add_task(
        &mut self,
        mut task: Task,
        path: &mut Path,
        conjuncts: impl IntoIterator<Item = Conjunct>,
    ) {
        for conjunct in conjuncts {
            let (holds, guard, known) = (conjunct.holds, path.guard, path.known);
            if holds != Term::TRUE && guard != Term::FALSE {
                let joined = path.joined();
                task.goals.push(Goal { joined, ..Goal::new(guard, known, conjunct) });
                path.assume(&mut self.facts, holds, task.claim.assertion());
            }
        }
        self.tasks.push(task);
    }

    fn assume(&mut self, point: Point, path: &mut Path, entry: &State) {
        for assertion in self.job.compiled.assertions.at(point) {
            for each in demands(&mut self.translator, assertion, &mut path.state, entry, None) {
                path.assume(&mut self.facts, each.holds, Some(assertion.id));
            }
        }
        if self.is_hole(point) {
            let into = (&mut self.translator.logic, &mut self.facts);
            self.hole_visits.push(HoleVisit::assumed(point, into, path, entry));
        }
    }
}
