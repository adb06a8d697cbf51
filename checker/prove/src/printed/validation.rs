//! The goals of `vcs --validate`: that a condition says just what the axioms say of its path.
//!
//! The path is executed symbolically from any state, and each `X.k` is bound to the value that the
//! axioms give it. Then, for each instruction:
//! - its `(PRV)` lines hold if and only if it does not trap;
//! - its other generated lines hold, if it does not trap and goes the path's way;
//! - those lines allow no other way and no other new values;
//! - each copy of an assertion has the value that the assertion has there.

use std::collections::BTreeSet;

use nucleus_analysis::Calls;
use nucleus_axioms::{Part, Point, ProcedureId};
use nucleus_compiler::conditions::{Call, Claim, Conditions, Line, Path, Stride, Style};
use nucleus_compiler::{Content, Version};
use nucleus_smt::logic::{Function, Term};
use nucleus_symbolic::{Subject, SymbolicState, ValueGraph};

use super::draft::Draft;
use super::lines::{Reader, Versions};
use super::report::Question;
use crate::job::Job;
use crate::report::Place;
use crate::translate::{Scope, Slot, State, Translator, Way};
use crate::travel::takes_way;

/// The conditions that are to be validated.
pub(super) struct Templates<'t> {
    pub conditions: &'t Conditions<'t>,
    pub style: Style,
    #[cfg(test)]
    pub fault: Option<nucleus_testing::faults::Fault>,
}

/// The tests have their own form of these, which plants the fault.
#[cfg(not(test))]
impl Templates<'_> {
    fn lines(&self, _: &Job<'_>, lines: Vec<Line>) -> Vec<Line> {
        lines
    }

    fn stride(&self, _: &Job<'_>, stride: Stride) -> Stride {
        stride
    }
}

/// The variables and heads that the axioms change in each procedure and its callees. The
/// templates have their own account of this, which is why it is worked out again here.
pub(super) struct Effects(Vec<BTreeSet<Part>>);

impl Effects {
    pub fn new(job: &Job<'_>) -> Effects {
        let program = &job.compiled.program;
        let mut effects = vec![BTreeSet::new(); program.procedures.len()];
        for group in job.calls.groups() {
            let mut parts = BTreeSet::new();
            for &member in group {
                for point in program.procedure(member).points() {
                    let mut after = SymbolicState::default();
                    after.step(&mut ValueGraph::default(), program, job.options, point);
                    parts.extend(after.values.keys().filter_map(|subject| match *subject {
                        Subject::Part(Part::Step | Part::Level | Part::ReturnPoints) => None,
                        Subject::Part(part) => Some(part),
                        Subject::WriteFile => Some(Part::WriteHead),
                    }));
                }
                job.calls
                    .callees(member)
                    .iter()
                    .for_each(|callee| parts.extend(&effects[callee.index()]));
            }
            group.iter().for_each(|member| effects[member.index()] = parts.clone());
        }
        Effects(effects)
    }

    fn slots(&self, procedure: ProcedureId) -> Vec<Slot> {
        self.0[procedure.index()].iter().copied().map(Slot::Part).collect()
    }
}

pub(super) fn draft<'a>(
    job: &Job<'_>,
    mut translator: Translator<'a>,
    templates: &Templates<'_>,
    effects: &Effects,
    path: &Path,
) -> Draft<'a> {
    let start = path.points[0];
    let mentions_step =
        job.compiled.assertions.all().iter().any(|each| each.mentions.has(Part::Step));
    translator.count_steps();
    let (entry, state, known) = first_state(job, &mut translator, effects, start);
    let versions =
        Versions::new(&mut translator, state.clone(), entry, path.ways.len(), Place::Loop(start));
    let draft = Draft::new(translator, versions, start);
    let mut run =
        Run { draft, state, effects, renames_step: mentions_step && !templates.style.as_1973 };
    run.draft.assume(known);

    let mut walk = templates.conditions.walk(start);
    let alone = |lines| templates.lines(job, lines);
    let entry = run.draft.versions.entry.clone();
    run.compare(&alone(walk.assumes()), Term::TRUE, &entry);
    for (&point, &way) in path.points.iter().zip(&path.ways) {
        run.execute(point, way as usize, templates.stride(job, walk.advance(point, way as usize)));
    }
    run.compare(
        &alone(path.end().map_or(Vec::new(), |end| walk.concludes(end))),
        Term::TRUE,
        &entry,
    );
    run.draft
}

/// The state on entry to the procedure, the state at the path's first point, and what relates them.
fn first_state(
    job: &Job<'_>,
    translator: &mut Translator<'_>,
    effects: &Effects,
    start: Point,
) -> (State, State, Term) {
    let program = &job.compiled.program;
    let procedure = program.procedure_of(start);
    let point_0 = program.procedure(procedure).entry;
    let is_initial = start == job.start() && job.calls.starts_only_once();
    let entry = translator.state(Some(Place::Entry(point_0)).filter(|_| !is_initial));
    let mut state = entry.clone();
    if start == point_0 && !job.calls.repeats_entry(procedure) {
        return (entry, state, Term::TRUE);
    }
    let known = translator.havoc(&mut state, &effects.slots(procedure), Place::Loop(start));
    (entry, state, known)
}

/// The symbolic execution of one path.
struct Run<'r, 'a> {
    draft: Draft<'a>,
    state: State,
    effects: &'r Effects,
    /// Whether an ENTER gives `:STEP` new versions.
    renames_step: bool,
}

impl<'a> Run<'_, 'a> {
    fn execute(&mut self, point: Point, way: usize, stride: Stride) {
        let translator = &mut self.draft.translator;
        let instruction = translator.compiled.program.instruction(point);
        let level = translator.get(&self.state, Slot::Part(Part::Level));
        let (next, checks) = translator.step(&mut self.state, point);
        let is_safe = translator.logic.conjunction(checks.iter().map(|check| check.holds));
        let goes_this_way = match &next {
            Way::Branches(branches) => takes_way(
                &mut translator.logic,
                &Vec::from_iter(branches.iter().map(|each| each.0)),
                way,
            ),
            Way::Enter(_) | Way::Out => Term::TRUE,
        };

        let mut altered: Vec<Part> = Calls::altered_by(instruction).collect();
        if let Way::Enter(_) = next {
            altered.extend([Part::Level, Part::ReturnPoints]);
            altered.extend(self.renames_step.then_some(Part::Step));
        }
        self.rebind(&altered);
        self.compare_traps(point, &stride.terms, is_safe);
        self.draft.assume(is_safe);
        let their_entry = self.state.clone();
        self.compare(&stride.terms, goes_this_way, &their_entry);
        self.ask_completeness(point, &stride.terms, &altered, goes_this_way);
        self.draft.assume(goes_this_way);

        if let (Way::Enter(callee), Some(call)) = (next, stride.call) {
            self.pass_callee(point, callee, &call, &their_entry);
            self.draft.translator.leave(&mut self.state, callee, level);
            self.rebind(&[Part::Level]);
            self.compare(&call.after, Term::TRUE, &their_entry);
            self.ask_completeness(point, &call.after, &[Part::Level], Term::TRUE);
        }
    }

    /// Goes from the callee's point 0 to its exit point, by any way at all.
    fn pass_callee(&mut self, point: Point, callee: ProcedureId, call: &Call, their_entry: &State) {
        let slots = self.effects.slots(callee);
        let known = self.draft.translator.havoc(&mut self.state, &slots, Place::Return(point));
        self.draft.assume(known);
        for &part in
            self.effects.0[callee.index()].iter().filter(|part| !call.alters.contains(part))
        {
            let [old, new] = [their_entry, &self.state]
                .map(|state| self.draft.translator.get(state, Slot::Part(part)));
            let is_kept = self.reader().are_equal(part, old, new);
            self.draft.ask(point, Question::Raises(part), Term::TRUE, is_kept);
        }
        self.rebind(&call.alters);
        self.rebind(self.renames_step.then_some(Part::Step).as_slice());
        self.compare(&call.at_exit, Term::TRUE, their_entry);
    }

    /// Makes the present value of each part its next version.
    fn rebind(&mut self, parts: &[Part]) {
        let Draft { translator, versions, .. } = &mut self.draft;
        for &part in parts {
            versions.raise(part);
            versions.bind(part, translator.get(&self.state, Slot::Part(part)));
        }
    }

    fn compare_traps(&mut self, point: Point, lines: &[Line], is_safe: Term) {
        let demands: Vec<&Line> =
            lines.iter().filter(|line| line.prove && is_generated(line)).collect();
        let all_hold = self.reader().all(demands.iter().map(|line| &line.claim));
        if all_hold == is_safe {
            return;
        }
        for line in demands {
            let holds = self.reader().truth(&line.claim);
            self.draft.ask(point, Question::IsTrue(line.clone()), is_safe, holds);
        }
        self.draft.ask(point, Question::RulesOutTraps, all_hold, is_safe);
    }

    /// Asks that the generated lines follow from `given`, and that the copies are faithful, where
    /// `X.0` means `X` in the `entry` state.
    fn compare(&mut self, lines: &[Line], given: Term, entry: &State) {
        for line in lines {
            if !is_generated(line) {
                let is_faithful = self.is_faithful(&line.claim, entry);
                self.draft.ask(
                    line.point,
                    Question::IsFaithful(line.clone()),
                    Term::TRUE,
                    is_faithful,
                );
            } else if !line.prove {
                let holds = self.reader().truth(&line.claim);
                self.draft.ask(line.point, Question::IsTrue(line.clone()), given, holds);
            }
        }
    }

    /// That a copy is defined when its assertion is, and then has the same value. Prose has no
    /// value, so each of its names must.
    fn is_faithful(&mut self, copy: &Claim, entry: &State) -> Term {
        let Claim::Copy { assertion, renaming } = copy else { return Term::TRUE };
        let (now, [renamed, renamed_entry]) = (self.state.clone(), self.reader().renamed(renaming));
        let translator = &mut self.draft.translator;
        let (Content::Formula(formula) | Content::Decreases(formula)) =
            &translator.compiled.assertions.get(*assertion).content
        else {
            let mut all_agree = Term::TRUE;
            for &(part, version, _) in &renaming.names {
                let states = if version == Version::Entry {
                    [entry, &renamed_entry]
                } else {
                    [&now, &renamed]
                };
                let [direct, copied] =
                    states.map(|state| self.draft.translator.get(state, Slot::Part(part)));
                let agrees = self.reader().are_equal(part, direct, copied);
                all_agree = self.draft.translator.logic.and(all_agree, agrees);
            }
            return all_agree;
        };
        let direct = translator.meaning(formula, &Scope::new(&now, entry));
        let copied = translator.meaning(formula, &Scope::new(&renamed, &renamed_entry));
        let logic = &mut translator.logic;
        let (is_defined_alike, is_equal) =
            (logic.equal(direct.defined, copied.defined), logic.equal(direct.value, copied.value));
        let has_same_value = logic.implies(direct.defined, is_equal);
        logic.and(is_defined_alike, has_same_value)
    }

    /// Asks that any new values which meet the lines are those of the axioms, on the same way.
    fn ask_completeness(
        &mut self,
        point: Point,
        lines: &[Line],
        altered: &[Part],
        goes_this_way: Term,
    ) {
        let (translator, mut versions) = (&mut self.draft.translator, self.draft.versions.clone());
        let (anything, mut now) =
            (translator.state(Some(Place::Return(point))), self.state.clone());
        let mut agreements = vec![goes_this_way];
        if altered.contains(&Part::WriteHead) {
            now.set(Slot::WriteFile, translator.get(&anything, Slot::WriteFile));
            agreements.push(have_same_last_record(translator, &self.state, &now));
        }
        let mut pairs = Vec::new();
        for &part in altered {
            let [other, own] =
                [&anything, &self.state].map(|state| translator.get(state, Slot::Part(part)));
            versions.bind(part, other);
            pairs.push((part, other, own));
        }
        let mut reader = Reader { translator, versions: &versions, now: &now };
        agreements
            .extend(pairs.into_iter().map(|(part, other, own)| reader.are_equal(part, other, own)));
        let given = reader.all(lines.iter().filter(|line| !line.prove).map(|line| &line.claim));
        agreements
            .into_iter()
            .for_each(|agrees| self.draft.ask(point, Question::IsComplete, given, agrees));
    }

    fn reader(&mut self) -> Reader<'_, 'a> {
        let Draft { translator, versions, .. } = &mut self.draft;
        Reader { translator, versions, now: &self.state }
    }
}

fn is_generated(line: &Line) -> bool {
    !matches!(line.claim, Claim::Copy { .. })
}

/// That the write files of two states, with the same head, have the same record under it.
fn have_same_last_record(translator: &mut Translator<'_>, one: &State, other: &State) -> Term {
    let record = translator.get(one, Slot::Part(Part::WriteHead));
    let files = [one, other].map(|state| translator.get(state, Slot::WriteFile));
    let logic = &mut translator.logic;
    let (column, last) = (logic.index(0), logic.integer(translator.options.write_size));
    let ends = files.map(|file| logic.look_up(Function::WrittenEnd(file), &[record]));
    let cells = files.map(|file| logic.look_up(Function::WrittenColumn(file), &[record, column]));
    let (end_alike, is_same_cell) =
        (logic.equal(ends[0], ends[1]), logic.equal(cells[0], cells[1]));
    let have_same_cells = logic.forall(0, Term::ONE, last, is_same_cell);
    let have_same_text = logic.or(ends[0], have_same_cells);
    logic.and(end_alike, have_same_text)
}
