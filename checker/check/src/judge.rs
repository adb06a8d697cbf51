//! The second verdict: the terms of a condition, held against the run.

use nucleus_axioms::{Part, Point, Trap};
use nucleus_compiler::conditions::Claim;
use nucleus_compiler::{Content, Notation, part_name};
use nucleus_formula::{Executor, MAX_WORK, Number, Undefined};
use nucleus_symbolic::Subject;
use rustc_hash::FxHashMap;

use super::edge::{Line, Phase, Prediction, Stage, Test};
use super::monitor::Monitor;
use super::shadow::Shadow;
use super::trie::{EdgeId, Trie};
use super::{Checker, Mismatch, Run, TermValues};

pub(super) struct Judge<'c> {
    checker: &'c Checker<'c>,
    pub shadow: Shadow<'c>,
    pub executor: Executor,
    pub monitor: Monitor<'c>,
    pub mismatches: Vec<Mismatch>,
    indices: FxHashMap<(Point, Stage, Test), usize>,
    /// If values are kept: for each term of the unfinished paths, its truth and then its probes.
    pub notes: Vec<Option<Number>>,
    /// The lines of the present phase that were refuted.
    refuted: Vec<usize>,
}

impl<'c> Judge<'c> {
    pub fn new(checker: &'c Checker<'c>, shadow: Shadow<'c>) -> Judge<'c> {
        let (executor, monitor) = (Executor::new(checker.options), Monitor::new(checker));
        Judge {
            checker,
            shadow,
            executor,
            monitor,
            mismatches: Vec::new(),
            indices: FxHashMap::default(),
            notes: Vec::new(),
            refuted: Vec::new(),
        }
    }

    /// Tests the terms that the tool made, and the predictions. True if all held.
    #[inline(always)]
    pub fn test(&mut self, trie: &Trie<'_>, place: (EdgeId, Stage), phase: &Phase) -> bool {
        if phase.code.operations.len() == 1 {
            return true;
        }
        match self.executor.test(&phase.code, 0, &mut self.shadow) {
            Ok(()) => true,
            Err(stop) => self.report_refuted(trie, place, phase, stop.at, stop.cause),
        }
    }

    /// Compares the copied terms with their assertions, which have just been evaluated, and notes
    /// the values of all terms if they are kept. True if every copy agreed and held.
    #[inline(always)]
    pub fn compare(&mut self, trie: &Trie<'_>, place: (EdgeId, Stage), phase: &Phase) -> bool {
        let is_good = phase.copies.is_empty() || self.compare_copies(trie, place, phase);
        if self.checker.settings.keeps_values {
            self.take_notes(phase);
        }
        is_good
    }

    fn compare_copies(&mut self, trie: &Trie<'_>, place: (EdgeId, Stage), phase: &Phase) -> bool {
        let mut is_good = true;
        for copy in &phase.copies {
            let watched = &self.monitor.watched[copy.assertion.index()];
            is_good &= watched.has_held;
            // Past a limit it has no value to agree with, and the copy would only pass it again.
            if matches!(watched.value, Err(Undefined::Limit(_))) {
                continue;
            }
            self.executor.allowance = MAX_WORK;
            let value = self.executor.evaluate(&copy.code, &[], &mut self.shadow);
            if value.as_ref().ok() != watched.value.as_ref().ok()
                || matches!(value, Err(Undefined::Unbound(..)))
            {
                let [copied, direct] =
                    [&value, &watched.value].map(|each| self.describe(copy.assertion, each));
                let reason = format!("it {copied}, but the assertion itself {direct}");
                self.report(trie, place, Test::Line(copy.line), || reason);
                is_good = false;
            }
        }
        is_good
    }

    fn describe(
        &self,
        assertion: nucleus_compiler::AssertionId,
        value: &Result<Number, Undefined>,
    ) -> String {
        match (value, &self.checker.compiled.assertions.get(assertion).content) {
            (Err(cause), _) => {
                format!("has no value, since {}", cause.describe(&self.checker.compiled.program))
            }
            (Ok(value), Content::Decreases(_)) => format!("is {value}"),
            (Ok(value), _) => format!("is {}", *value == Number::TRUE),
        }
    }

    #[cold]
    fn report_refuted(
        &mut self,
        trie: &Trie<'_>,
        place: (EdgeId, Stage),
        phase: &Phase,
        mut at: u32,
        mut cause: Option<Undefined>,
    ) -> bool {
        let program = &self.checker.compiled.program;
        loop {
            let next = phase.tests.partition_point(|&(start, _)| start <= at);
            let reason = || {
                cause.map_or("it is false of the run".to_owned(), |cause| {
                    format!("it has no value, since {}", cause.describe(program))
                })
            };
            self.report(trie, place, phase.tests[next - 1].1, reason);
            let Some(&(start, _)) = phase.tests.get(next) else { return false };
            let Err(stop) = self.executor.test(&phase.code, start, &mut self.shadow) else {
                return false;
            };
            (at, cause) = (stop.at, stop.cause);
        }
    }

    /// A trap must be foreseen by symbolic execution, and by a false `(PRV)` term.
    pub fn test_trap(&mut self, trie: &Trie<'_>, last: EdgeId, trap: Trap) {
        let (symbolic, guards) = trie.builder_after(last).trap(trap);
        let path = trie.path(last).points;
        let add = |this: &mut Self, term, reason| {
            let (point, step) = (path[path.len() - 1], this.shadow.get(Part::Step) as u64);
            this.mismatches.push(Mismatch {
                point,
                step,
                count: 1,
                path: path.clone(),
                term,
                reason,
                values: Vec::new(),
            });
        };
        let trapped = format!("the run met a {} trap", trap.name());
        if self.executor.test(&symbolic.code, 0, &mut self.shadow).is_err() {
            add(
                self,
                self.spell(Prediction::Trap(trap)),
                format!("it finds no cause, yet {trapped}"),
            );
        }
        if trap == Trap::Stack {
            self.shadow.alter(Part::Level, self.shadow.get(Part::Level) + 1);
        }
        if !self
            .executor
            .test(&guards.code, 0, &mut self.shadow)
            .is_err_and(|stop| stop.cause.is_none())
        {
            add(self, "the (PRV) terms".to_owned(), format!("none is false, yet {trapped}"));
        }
    }

    /// The run altered a part that the condition says it does not.
    #[cold]
    pub fn report_stray(&mut self, trie: &Trie<'_>, place: (EdgeId, Stage), part: Part) {
        let name = part_name(&self.checker.compiled.program, part);
        let reason =
            || format!("the run altered {name}, which the condition takes to be unchanged");
        self.report(trie, place, Test::Prediction(Prediction::Unchanged(part)), reason);
    }

    #[cold]
    fn report(
        &mut self,
        trie: &Trie<'_>,
        (id, stage): (EdgeId, Stage),
        test: Test,
        reason: impl FnOnce() -> String,
    ) {
        let edge = trie.edge(id);
        let point = edge.to.filter(|_| stage == Stage::Conclusion).unwrap_or(edge.point);
        if let (Test::Line(line), true) = (test, self.checker.settings.keeps_values) {
            self.refuted.push(line);
        }
        if let Some(&index) = self.indices.get(&(point, stage, test)) {
            return self.mismatches[index].count += 1;
        }
        if self.mismatches.len() >= Run::MAX_MISMATCHES || self.shadow.records.is_blocked {
            return;
        }
        let (term, values) = match test {
            Test::Prediction(prediction) => (self.spell(prediction), Vec::new()),
            Test::Line(line) => trie
                .with_probes(id)
                .phase(stage)
                .map_or_else(Default::default, |phase| self.show(&phase.lines[line])),
        };
        self.indices.insert((point, stage, test), self.mismatches.len());
        let (step, path) = (self.shadow.get(Part::Step) as u64, trie.path(id).points);
        self.mismatches.push(Mismatch {
            point,
            step,
            count: 1,
            path,
            term,
            reason: reason(),
            values,
        });
    }

    fn show(&mut self, line: &Line) -> (String, Vec<(String, String)>) {
        let values: Vec<_> = line
            .probes
            .iter()
            .map(|probe| self.executor.evaluate(&probe.code, &[], &mut self.shadow).ok())
            .collect();
        (
            self.checker.compiled.spell_claim(&line.term.claim, Notation::Glyphs),
            self.label(line, &values),
        )
    }

    fn spell(&self, prediction: Prediction) -> String {
        let name = |part| part_name(&self.checker.compiled.program, part);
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

    fn take_notes(&mut self, phase: &Phase) {
        // A value that is only shown must not stop the run at a bad card.
        let was_blocked = self.shadow.records.is_blocked;
        for (index, line) in phase.lines.iter().enumerate() {
            let (holds, allowance) = match &line.term.claim {
                Claim::Copy { assertion, .. } => {
                    let (watched, is_prose) = (
                        &self.monitor.watched[assertion.index()],
                        self.checker.compiled.assertions.get(*assertion).is_prose(),
                    );
                    ((!is_prose).then_some(watched.has_held), watched.allowance)
                }
                _ => (Some(!self.refuted.contains(&index)), MAX_WORK),
            };
            self.notes.push(holds.map(|holds| Number::Small(holds.into())));
            self.executor.allowance = allowance;
            for probe in &line.probes {
                self.notes.push(self.executor.evaluate(&probe.code, &[], &mut self.shadow).ok());
            }
        }
        self.shadow.records.is_blocked = was_blocked;
        self.refuted.clear();
    }

    /// The notes from `start` on, which are those of the path that ends with this edge.
    pub fn read_notes(&self, trie: &Trie<'_>, last: EdgeId, start: usize) -> Vec<TermValues> {
        let stages = |id| {
            [Stage::Main, Stage::AtExit, Stage::After, Stage::Conclusion]
                .into_iter()
                .filter_map(move |stage| trie.edge(id).phase(stage))
        };
        let mut notes = &self.notes[start..];
        let read = |line: &Line| {
            let (holds, values) = notes.split_off(..=line.probes.len())?.split_first()?;
            Some(TermValues {
                holds: holds.as_ref().map(|holds| *holds == Number::TRUE),
                values: self.label(line, values),
            })
        };
        trie.lineage(last)
            .into_iter()
            .flat_map(stages)
            .flat_map(|phase| &phase.lines)
            .filter_map(read)
            .collect()
    }

    fn label(&self, line: &Line, values: &[Option<Number>]) -> Vec<(String, String)> {
        let program = &self.checker.compiled.program;
        let known = line
            .probes
            .iter()
            .zip(values)
            .filter_map(|(probe, value)| Some((probe, value.as_ref()?)));
        known
            .map(|(probe, value)| (probe.label.clone(), value.spell(probe.sort, program)))
            .collect()
    }
}
