//! The obligations of each procedure, from one pass over it. A loop forgets what it may alter and
//! assumes its invariant; an ENTER does the same with the callee's postcondition. Any other
//! assertion is proved and then assumed, and forgets nothing.

use std::collections::BTreeSet;

use nucleus_axioms::{Instruction, Part, Point, ProcedureId};
use nucleus_compiler::{Calls, Content, Loops};
use nucleus_smt::logic::{Interval, Sort, Symbol, Term};

use super::path::{Ceiling, Path, Pending, claim_of, demands};
use super::schedule::{Item, points, schedule};
use super::{Facts, Goal, Task, levels::levels};
use crate::translate::{Conjunct, Slot, State, Translator, Way};
use crate::{Arrival, Claim, Place};

#[derive(Default)]
pub(crate) struct Conditions {
    pub tasks: Vec<Task>,
    pub facts: Facts,
    /// For each point with assertions, that they hold of a state of which nothing else is known.
    pub alone: Vec<(Point, Term)>,
}

pub(crate) fn conditions(
    translator: &mut Translator<'_>,
    loops: &Loops,
    calls: &Calls,
) -> Conditions {
    let compiled = translator.compiled;
    let (program, mut conditions) = (&compiled.program, Conditions::default());
    // Shared, so that assertions that read alike are one term.
    let anywhere = [(); 2].map(|()| translator.state(Some(Place::Deck)));
    for (procedure, (low, high)) in
        program.procedure_ids().zip(levels(program, calls, translator.options))
    {
        let first = program.procedure(procedure).entry;
        let (slot, place) = (Slot::Part(Part::Level), Some(Place::Entry(first)));
        let range = Interval::new(low.into(), high.into());
        let level = match low == high {
            true => translator.logic.integer(low),
            false => translator.declare(Symbol { range, ..translator.symbol(slot) }, slot, place),
        };
        let is_initial = procedure == program.start && !calls.is_entered(procedure);
        let mut entry = translator.state(place.filter(|_| !is_initial));
        entry.set(slot, level);
        let (conditions, pending) = (&mut conditions, Pending::new());
        let mut pass = Pass { translator, loops, calls, conditions, procedure, entry, pending };
        pass.run();
        pass.isolate_assertions(anywhere.clone(), level);
    }
    translator.finish();
    conditions
}

struct Pass<'p, 'a> {
    translator: &'p mut Translator<'a>,
    loops: &'p Loops,
    calls: &'p Calls,
    conditions: &'p mut Conditions,
    procedure: ProcedureId,
    /// The state on first reaching point 0.
    entry: State,
    pending: Pending,
}

impl Pass<'_, '_> {
    fn run(&mut self) {
        let compiled = self.translator.compiled;
        let first = compiled.program.procedure(self.procedure).entry;
        let may_cut = |point| point == first || !compiled.assertions.at(point).is_empty();
        let items = schedule(&compiled.program, self.loops, self.procedure, may_cut);
        // The path that is due at the cut point of a region, whose assertions it has assumed.
        let mut at_cut = None;
        for (index, &item) in items.iter().enumerate() {
            match item {
                Item::Open { cut, close } => {
                    let before = if cut == first {
                        self.start(first)
                    } else {
                        self.enter(cut, &items[index..close])
                    };
                    at_cut = Some(self.somewhere_in(cut, &items[index..close], before));
                }
                Item::Close { cut, .. } => _ = self.arrive(cut, Arrival::Again),
                Item::Point(point) => {
                    let path = match at_cut.take() {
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
        let mut path = Path { guard: Term::TRUE, state: self.entry.clone(), known: None };
        self.assume(first, &mut path, &self.entry.clone());
        path
    }

    /// All the ways into a region, merged. Those that do not come to its cut point go on as well.
    fn enter(&mut self, cut: Point, region: &[Item]) -> Path {
        let doors: Vec<Point> =
            points(region).filter(|each| self.pending.contains_key(each)).collect();
        if doors.iter().all(|&door| door == cut) {
            return self.arrive_or_never(cut, Arrival::First);
        }
        // The paths from the doors and from the cut point will join, so they must exclude each other.
        let logic = &mut self.translator.logic;
        let is_from_cut = logic.fresh("again", Sort::Boolean, Interval::ALL);
        let (is_from_door, mut all) = (logic.not(is_from_cut), Vec::new());
        for (_, path) in self
            .pending
            .iter_mut()
            .filter(|(door, _)| doors.contains(door))
            .flat_map(|(_, paths)| paths)
        {
            all.push(path.clone());
            path.guard = logic.and(path.guard, is_from_door);
        }
        self.arrive(cut, Arrival::First);
        let mut before = self.merge(all);
        before.guard = self.translator.logic.and(before.guard, is_from_cut);
        before
    }

    /// The path at the cut point, after any number of rounds.
    fn somewhere_in(&mut self, cut: Point, region: &[Item], mut path: Path) -> Path {
        let compiled = self.translator.compiled;
        let (mut slots, mut callees) = (BTreeSet::new(), BTreeSet::new());
        for point in points(region) {
            let instruction = compiled.program.instruction(point);
            slots.extend(Calls::altered_by(instruction).map(Slot::Part));
            if let Instruction::Enter(callee) = *instruction
                && callees.insert(callee)
            {
                slots.extend(self.calls.alterable(callee).map(Slot::Part));
            }
            let all = compiled.assertions.at(point).iter();
            let measures = all.filter(|each| matches!(each.content, Content::Decreases(_)));
            slots.extend(measures.map(|each| Slot::Measure(each.id)));
        }
        self.forget(&mut path, &Vec::from_iter(slots), Place::Loop(cut));
        self.assume(cut, &mut path, &self.entry.clone());
        path
    }

    /// Proves the assertions of a point for the paths that wait there, and merges them.
    fn arrive(&mut self, point: Point, arrival: Arrival) -> Option<Path> {
        let waiting = self.pending.remove(&point)?;
        let (again, first): (Vec<_>, Vec<_>) =
            waiting.into_iter().partition(|(from, _)| self.loops.contains(point, *from));
        let mut paths = Vec::new();
        for (group, arrival, ceiling) in
            [(first, arrival, Ceiling::None), (again, Arrival::Again, Ceiling::Last)]
        {
            let (sources, group): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            if let Some(mut path) = self.conditions.facts.merge(self.translator, group) {
                self.prove(point, &mut path, None, (arrival, &sources), &ceiling);
                paths.push(path);
            }
        }
        self.conditions.facts.merge(self.translator, paths)
    }

    /// Where no path comes, the obligations are still listed.
    fn arrive_or_never(&mut self, point: Point, arrival: Arrival) -> Path {
        self.arrive(point, arrival).unwrap_or_else(|| {
            let mut path = self.merge(Vec::new());
            self.prove(point, &mut path, None, (arrival, &[]), &Ceiling::None);
            path
        })
    }

    fn merge(&mut self, paths: Vec<Path>) -> Path {
        let merged = self.conditions.facts.merge(self.translator, paths);
        merged.unwrap_or_else(|| Path {
            guard: Term::FALSE,
            state: self.entry.clone(),
            known: None,
        })
    }

    fn execute(&mut self, point: Point, mut path: Path) {
        let level = self.translator.get(&path.state, Slot::Part(Part::Level));
        let (way, checks) = self.translator.step(&mut path.state, point);
        for check in checks {
            let mut task = Task::new(Claim::NoTrap(check.trap), point, Arrival::Any, check.span);
            let conjunct = Conjunct { holds: check.holds, span: check.span, inner_span: None };
            self.add_goal(&mut task, &mut path, conjunct);
            self.conditions.tasks.push(task);
            if check.holds == Term::FALSE {
                path.guard = Term::FALSE;
            }
        }
        let branches = match way {
            Way::Branches(branches) => branches,
            Way::Enter(callee) => {
                self.call(point, callee, &mut path);
                self.translator.leave(&mut path.state, callee, level);
                vec![(Term::TRUE, point.next())]
            }
            Way::Out => Vec::new(),
        };
        path.branch(self.translator, point, &branches, &mut self.pending);
    }

    /// Takes the path from the callee's point 0 to its exit point.
    fn call(&mut self, point: Point, callee: ProcedureId, path: &mut Path) {
        let program = &self.translator.compiled.program;
        let (own, theirs) = (program.procedure(self.procedure), program.procedure(callee));
        let (own_entry, their_entry) = (self.entry.clone(), path.state.clone());
        let ceiling = match self.calls.are_in_one_group(self.procedure, callee) {
            true => Ceiling::Caller(own.entry, &own_entry),
            false => Ceiling::None,
        };
        self.prove(
            theirs.entry,
            path,
            Some(&their_entry),
            (Arrival::Call(point), &[point]),
            &ceiling,
        );
        let slots: Vec<_> = self.calls.alterable(callee).map(Slot::Part).collect();
        // The callee's measures are those of another activation, so its state is not kept.
        path.state = their_entry.clone();
        self.forget(path, &slots, Place::Return(point));
        let after = path.state.clone();
        self.assume(theirs.exit, path, &their_entry);
        path.state = after;
    }

    fn forget(&mut self, path: &mut Path, slots: &[Slot], place: Place) {
        let still_known = self.translator.forget(&mut path.state, slots, place);
        self.conditions.facts.assume(path, still_known, None);
    }

    /// `entry` is that of another activation, if the assertions are.
    fn prove(
        &mut self,
        point: Point,
        path: &mut Path,
        entry: Option<&State>,
        (arrival, sources): (Arrival, &[Point]),
        ceiling: &Ceiling<'_>,
    ) {
        for assertion in
            self.translator.compiled.assertions.at(point).iter().filter(|each| !each.is_prose())
        {
            let mut task = Task::new(claim_of(assertion), point, arrival, assertion.span);
            task.sources = sources.to_vec();
            let entry = entry.unwrap_or(&self.entry);
            for conjunct in demands(self.translator, assertion, &mut path.state, entry, ceiling) {
                self.add_goal(&mut task, path, conjunct);
            }
            self.conditions.tasks.push(task);
        }
    }

    fn add_goal(&mut self, task: &mut Task, path: &mut Path, conjunct: Conjunct) {
        let (holds, guard, known) = (conjunct.holds, path.guard, path.known);
        if holds != Term::TRUE && guard != Term::FALSE {
            task.goals.push(Goal { guard, known, conjunct, is_evident: false });
            self.conditions.facts.assume(path, holds, task.claim.assertion());
        }
    }

    fn assume(&mut self, point: Point, path: &mut Path, entry: &State) {
        for assertion in self.translator.compiled.assertions.at(point) {
            for each in demands(self.translator, assertion, &mut path.state, entry, &Ceiling::None)
            {
                self.conditions.facts.assume(path, each.holds, Some(assertion.id));
            }
        }
    }

    fn isolate_assertions(&mut self, [mut entry, mut later]: [State; 2], level: Term) {
        let compiled = self.translator.compiled;
        let first = compiled.program.procedure(self.procedure).entry;
        entry.set(Slot::Part(Part::Level), level);
        later.set(Slot::Part(Part::Level), level);
        let all = compiled.assertions.within(&compiled.program, self.procedure);
        for together in all.chunk_by(|a, b| a.point == b.point) {
            let point = together[0].point;
            let mut state = if point == first { entry.clone() } else { later.clone() };
            let conjuncts = together.iter().flat_map(|each| {
                demands(self.translator, each, &mut state, &entry, &Ceiling::None)
            });
            let conjuncts: Vec<Term> = conjuncts.map(|each| each.holds).collect();
            self.conditions.alone.push((point, self.translator.logic.conjunction(conjuncts)));
        }
    }
}
