//! The second verdict: the terms of a condition, held against the run over unbounded integers.

use nucleus_axioms::{Part, Point, Trap};
use nucleus_compiler::conditions::Claim;
use nucleus_compiler::{AssertionId, Notation, part_name};
use nucleus_formula::{Executor, MAX_WORK, Number, Stop, Undefined, decreases};
use nucleus_symbolic::Subject;
use rustc_hash::FxHashMap;

use crate::assertions::Watched;
use crate::context::Context;
use crate::edges::{Phase, Prediction, ShownLine, Stage, Test};
use crate::findings::{Mismatch, Run};
use crate::notes::{Notes, label};
use crate::shadow::Shadow;
use crate::trie::{EdgeId, Trie};

pub struct PathChecker<'c> {
    context: &'c Context<'c>,
    pub shadow: Shadow<'c>,
    pub executor: Executor,
    pub mismatches: Vec<Mismatch>,
    /// Where each test that has failed stands among the mismatches.
    indices: FxHashMap<(Point, Stage, Test), usize>,
    pub notes: Notes,
    /// The lines of the present phase that were refuted, if values are kept.
    refuted: Vec<usize>,
}

/// One phase of one edge.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub trie: &'a Trie<'a>,
    pub edge: EdgeId,
    pub stage: Stage,
}

impl<'c> PathChecker<'c> {
    pub fn new(context: &'c Context<'c>, shadow: Shadow<'c>) -> PathChecker<'c> {
        let executor = Executor::new(context.options);
        let (mismatches, indices, notes, refuted) = Default::default();
        PathChecker { context, shadow, executor, mismatches, indices, notes, refuted }
    }

    /// Tests the terms that the tool made, and the predictions. Says whether all held.
    #[inline]
    pub fn test(&mut self, place: Place<'_>) -> bool {
        let Some(phase) = place.phase().filter(|phase| phase.has_tests()) else { return true };
        let Err(stop) = self.executor.test(&phase.code, 0, &mut self.shadow) else { return true };
        self.report_refuted(place, phase, stop);
        false
    }

    /// Compares the copied terms with their assertions, which have just been evaluated, and notes
    /// the values of all terms if they are kept. Says whether every copy agreed and held.
    #[inline]
    pub fn compare(&mut self, place: Place<'_>, assertions: &[Watched]) -> bool {
        let Some(phase) = place.phase() else { return true };
        let is_good = phase.copies.is_empty() || self.compare_copies(place, phase, assertions);
        if self.context.settings.keeps_values {
            self.take_notes(phase, assertions);
        }
        is_good
    }

    fn compare_copies(&mut self, place: Place<'_>, phase: &Phase, assertions: &[Watched]) -> bool {
        let mut is_good = true;
        for copy in &phase.copies {
            let Watched { value: direct, has_held, .. } = &assertions[copy.assertion.index()];
            is_good &= has_held;
            // Past a limit it has no value to agree with, and the copy would only pass it again.
            let is_past_limit = matches!(direct, Err(Undefined::Limit(_)));
            let Some(code) = copy.code.as_ref().filter(|_| !is_past_limit) else { continue };
            self.executor.allowance = MAX_WORK;
            let copied = self.executor.evaluate(code, &mut self.shadow);
            if copied.as_ref().ok() != direct.as_ref().ok()
                || matches!(copied, Err(Undefined::Unbound(..)))
            {
                let [copied, direct] =
                    [&copied, direct].map(|each| self.describe(copy.assertion, each));
                let reason = || format!("it {copied}, but the assertion itself {direct}");
                self.report(place, Test::Line(copy.line), reason);
                is_good = false;
            }
        }
        is_good
    }

    fn describe(&self, assertion: AssertionId, value: &Result<Number, Undefined>) -> String {
        let measure = decreases::measure(self.context.compiled.assertions.get(assertion));
        match value {
            Err(cause) => format!("has no value, since {}", cause.describe(self.context.program)),
            Ok(value) if measure.is_some() => format!("is {value}"),
            Ok(value) => format!("is {}", *value == Number::TRUE),
        }
    }

    /// Reports the test at which the code stopped, and each later one that fails too.
    #[cold]
    fn report_refuted(&mut self, place: Place<'_>, phase: &Phase, mut stop: Stop) {
        let program = self.context.program;
        loop {
            let next = phase.tests.partition_point(|&(start, _)| start <= stop.at);
            self.report(place, phase.tests[next - 1].1, || match stop.cause {
                Some(cause) => format!("it has no value, since {}", cause.describe(program)),
                None => "it is false of the run".to_owned(),
            });
            let Some(&(start, _)) = phase.tests.get(next) else { return };
            let Err(later) = self.executor.test(&phase.code, start, &mut self.shadow) else {
                return;
            };
            stop = later;
        }
    }

    /// A trap must be foreseen by symbolic execution, and by a false `(PRV)` term.
    pub fn test_trap(&mut self, trie: &Trie<'_>, last: EdgeId, trap: Trap) {
        let (symbolic, guards) = trie.builder_after(last).trap(trap);
        let mut unforeseen = Vec::new();
        if self.executor.test(&symbolic.code, 0, &mut self.shadow).is_err() {
            unforeseen.push((self.spell(Prediction::Trap(trap)), "it finds no cause"));
        }
        if trap == Trap::Stack {
            let index = trie.edge(last).all_kept;
            self.shadow.make_room(index + 1);
            self.shadow.alter(Part::Level, self.shadow.get(Part::Level) + 1, index);
        }
        let result = self.executor.test(&guards.code, 0, &mut self.shadow);
        if !result.is_err_and(|stop| stop.cause.is_none()) {
            unforeseen.push(("the (PRV) terms".to_owned(), "none is false"));
        }
        for (term, reason) in unforeseen {
            let reason = format!("{reason}, yet the run met a {} trap", trap.name());
            let (path, step, values) = (trie.path(last).points, self.shadow.step(), Vec::new());
            let point = path[path.len() - 1];
            self.mismatches.push(Mismatch { point, step, count: 1, path, term, reason, values });
        }
    }

    /// Reports that the run altered a part which the condition says it does not.
    #[cold]
    pub fn report_stray(&mut self, place: Place<'_>, part: Part) {
        let name = part_name(self.context.program, part);
        let reason =
            || format!("the run altered {name}, which the condition takes to be unchanged");
        self.report(place, Test::Prediction(Prediction::Unchanged(part)), reason);
    }

    /// Reports that the engine's `:STEP` is not the number of instructions that it has completed.
    #[cold]
    pub fn report_miscount(&mut self, place: Place<'_>, steps: u64) {
        let test = Test::Prediction(Prediction::Value(Subject::Part(Part::Step)));
        self.report(place, test, || format!("the run has counted {steps} steps"));
    }

    #[cold]
    fn report(&mut self, place: Place<'_>, test: Test, reason: impl FnOnce() -> String) {
        let Place { trie, edge: id, stage } = place;
        let edge = trie.edge(id);
        let point = edge.to.filter(|_| stage == Stage::Conclusion).unwrap_or(edge.point);
        if let (Test::Line(line), true) = (test, self.context.settings.keeps_values) {
            self.refuted.push(line);
        }
        if let Some(&index) = self.indices.get(&(point, stage, test)) {
            self.mismatches[index].count += 1;
            return;
        }
        if self.mismatches.len() >= Run::MAX_MISMATCHES || self.shadow.records.is_blocked {
            return;
        }
        let (term, values) = match test {
            Test::Prediction(prediction) => (self.spell(prediction), Vec::new()),
            Test::Line(line) => {
                let shown = trie.with_values(id);
                shown
                    .phase(stage)
                    .map_or_else(Default::default, |phase| self.show(&phase.lines[line]))
            }
        };
        self.indices.insert((point, stage, test), self.mismatches.len());
        let (step, path, reason) = (self.shadow.step(), trie.path(id).points, reason());
        self.mismatches.push(Mismatch { point, step, count: 1, path, term, reason, values });
    }

    /// The text of a line, and the values that it names.
    fn show(&mut self, line: &ShownLine) -> (String, Vec<(String, String)>) {
        let probes = line.probes.iter();
        let values: Vec<_> = probes
            .map(|probe| self.executor.evaluate(&probe.code, &mut self.shadow).ok())
            .collect();
        let text = self.context.compiled.spell_claim(&line.claim, Notation::Glyphs);
        (text, label(self.context.program, line, &values))
    }

    fn spell(&self, prediction: Prediction) -> String {
        let name = |part| part_name(self.context.program, part);
        match prediction {
            Prediction::NoTrap(trap) => {
                format!("the symbolic guard against a {} trap", trap.name())
            }
            Prediction::Trap(_) => "symbolic execution of the instruction".to_owned(),
            Prediction::Control => "the symbolic path condition".to_owned(),
            Prediction::Value(Subject::Part(part)) => {
                format!("the symbolic value of {}", name(part))
            }
            Prediction::Value(Subject::WriteFile) => "the symbolic write file".to_owned(),
            Prediction::Unchanged(part) => format!("the alteration counter of {}", name(part)),
        }
    }

    fn take_notes(&mut self, phase: &Phase, assertions: &[Watched]) {
        // A value that is only shown must not stop the run at a bad card.
        let was_blocked = self.shadow.records.is_blocked;
        for (index, line) in phase.lines.iter().enumerate() {
            let (holds, allowance) = match line.claim {
                Claim::Copy { assertion, .. } => {
                    let watched = &assertions[assertion.index()];
                    let is_prose = self.context.compiled.assertions.get(assertion).is_prose();
                    ((!is_prose).then_some(watched.has_held), watched.allowance)
                }
                _ => (Some(!self.refuted.contains(&index)), MAX_WORK),
            };
            self.notes.push(holds.map(|holds| Number::Small(holds.into())));
            self.executor.allowance = allowance;
            for probe in &line.probes {
                self.notes.push(self.executor.evaluate(&probe.code, &mut self.shadow).ok());
            }
        }
        self.shadow.records.is_blocked = was_blocked;
        self.refuted.clear();
    }
}

impl<'a> Place<'a> {
    #[inline]
    fn phase(self) -> Option<&'a Phase> {
        self.trie.edge(self.edge).phase(self.stage)
    }
}
