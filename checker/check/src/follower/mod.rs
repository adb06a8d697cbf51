//! Follows a trace down the trie, cutting it into paths, one activation within another.

mod calls;
mod effects;
mod passages;

use std::io::Read;

use nucleus_axioms::{
    Assigned, Outcome, Part, Point, ProcedureId, Progress, Record, RunError, Stepper, Trap,
};

use self::effects::record;
use super::coverage::Logbook;
use super::edge::{Action, Stage};
use super::judge::Judge;
use super::monitor::Arrival;
use super::records::Records;
use super::shadow::Shadow;
use super::trie::{Cursor, EdgeId, Trie};
use super::ways::Ways;
use super::{CheckError, Checker, Run};

/// The steps, or operations on formulas, between two calls of the watcher.
const WATCH_INTERVAL: u64 = 1 << 16;

pub(super) struct Follower<'c> {
    checker: &'c Checker<'c>,
    trie: Trie<'c>,
    judge: Judge<'c>,
    ways: Ways<'c>,
    running: Activation<'c>,
    /// Each at the edge of its ENTER.
    callers: Vec<Activation<'c>>,
    logbook: Logbook,
    tallies: Vec<u64>,
    passages: u64,
    kept_passages: [usize; 2],
}

struct Activation<'c> {
    procedure: ProcedureId,
    /// The last edge of its present path.
    edge: EdgeId,
    is_good: bool,
    cursor: Cursor<'c>,
    /// Where its share begins, of the kept values, the trie's passing edges and the notes.
    base: usize,
    trie_mark: usize,
    first_note: usize,
}

impl<'c> Follower<'c> {
    pub fn new(checker: &'c Checker<'c>, deck: &'c mut dyn Read) -> Follower<'c> {
        let program = &checker.compiled.program;
        let (trie, shadow) = (
            Trie::new(checker),
            Shadow::new(program, Records::new(deck, checker.compiled, &checker.options)),
        );
        let edge = trie.root(program.procedure(program.start).entry);
        Follower {
            checker,
            running: Activation {
                procedure: program.start,
                edge,
                is_good: true,
                cursor: None,
                base: 0,
                trie_mark: trie.mark(),
                first_note: 0,
            },
            trie,
            judge: Judge::new(checker, shadow),
            ways: Ways::new(checker),
            callers: Vec::new(),
            logbook: Logbook::new(program.instructions.len()),
            tallies: vec![0; checker.first_ways[program.instructions.len()] as usize],
            passages: 0,
            kept_passages: [0; 2],
        }
    }

    pub fn last_read(&self) -> Option<(u64, Record<'_>)> {
        self.judge.shadow.records.last_read()
    }

    pub fn follow(
        &mut self,
        engine: &mut impl Stepper,
        watch: &mut dyn FnMut(u64) -> bool,
    ) -> Result<Run, CheckError> {
        let result = self.follow_to_the_end(engine, watch);
        let (failures, mismatches) = (
            std::mem::take(&mut self.judge.monitor.failures),
            std::mem::take(&mut self.judge.mismatches),
        );
        match result {
            Err(error) => Err(CheckError::Stopped { error, failures, mismatches }),
            Ok(outcome) => {
                let unfinished =
                    outcome.trap().map_or(Vec::new(), |_| self.trie.path(self.running.edge).points);
                Ok(Run {
                    outcome,
                    point: engine.point(),
                    steps: engine.steps(),
                    failures,
                    mismatches,
                    coverage: self.coverage(),
                    unfinished,
                })
            }
        }
    }

    fn follow_to_the_end(
        &mut self,
        engine: &mut impl Stepper,
        watch: &mut dyn FnMut(u64) -> bool,
    ) -> Result<Outcome, RunError> {
        self.start(engine);
        let (mut point, mut next_watch) = (engine.point(), WATCH_INTERVAL);
        loop {
            if self.judge.shadow.records.is_blocked {
                return Err(self.judge.shadow.records.take_obstacle());
            }
            let effort = engine.steps() + self.judge.executor.work / 16;
            if effort >= next_watch {
                next_watch = effort + WATCH_INTERVAL;
                watch(engine.steps()).then_some(()).ok_or(RunError::Interrupted)?;
            }
            match engine.step(&mut self.judge.shadow.records)? {
                Progress::Went { to, assigned } => {
                    self.pass(engine, point, Some(to), assigned);
                    point = to;
                }
                Progress::Ended(outcome) => {
                    match outcome {
                        Outcome::Trap(Trap::Steps | Trap::Unset) => {}
                        Outcome::Trap(trap) => {
                            self.judge.test_trap(&self.trie, self.running.edge, trap)
                        }
                        Outcome::Exit | Outcome::Halt => self.end(engine, point),
                    }
                    return Ok(outcome);
                }
            }
        }
    }

    fn start(&mut self, engine: &impl Stepper) {
        let (program, shadow) = (&self.checker.compiled.program, &mut self.judge.shadow);
        program.variable_ids().for_each(|id| shadow.set(Part::Variable(id), engine.cell(id, 0)));
        let level = engine.pending_calls() as i64 - 1;
        let heads = [
            (Part::Step, engine.steps()),
            (Part::ReadHead, engine.read_head()),
            (Part::WriteHead, engine.write_head()),
        ];
        heads.into_iter().for_each(|(part, value)| shadow.set(part, value as i64));
        shadow.set(Part::Level, level);
        self.activate();
    }

    #[cold]
    fn end(&mut self, engine: &impl Stepper, point: Point) {
        self.pass(engine, point, None, None);
    }

    /// One completed instruction.
    #[inline(always)]
    fn pass(
        &mut self,
        engine: &impl Stepper,
        point: Point,
        to: Option<Point>,
        assigned: Option<Assigned>,
    ) {
        let key = self.ways.key(point, to, &mut self.judge);
        let id = match self.trie.child(self.running.edge, key) {
            Some(id) => id,
            None => self.trie.grow(
                self.running.edge,
                key,
                self.ways.turn(point, to, key),
                &mut self.running.cursor,
            ),
        };
        let edge = self.trie.edge(id);
        self.running.edge = id;
        self.tallies[edge.tally as usize] += 1;
        self.judge.shadow.set(Part::Step, engine.steps() as i64);
        if let Some(stray) = record(&mut self.judge.shadow, edge, engine, to, assigned) {
            self.judge.report_stray(&self.trie, (id, Stage::Main), stray);
        }
        self.running.is_good &= self.judge.test(&self.trie, (id, Stage::Main), &edge.main);
        match edge.action {
            Action::Enter => self.enter(),
            Action::Exit => self.exit(),
            _ => {
                self.judge.compare(&self.trie, (id, Stage::Main), &edge.main);
                if edge.keeps_step {
                    self.judge.shadow.keep(Part::Step);
                } else if edge.conclusion.is_some() {
                    self.end_path();
                }
            }
        }
    }

    #[inline(always)]
    fn end_path(&mut self) {
        let id = self.running.edge;
        let (from, end) = (self.trie.edge(id).point, self.trie.edge(id).to);
        if let Some(end) = end {
            self.evaluate(end, Arrival::From(from));
        }
        if let Some(conclusion) = &self.trie.edge(id).conclusion {
            self.running.is_good &=
                self.judge.compare(&self.trie, (id, Stage::Conclusion), conclusion);
        }
        self.log_passage();
        let Some(end) = end else { return };
        let shape = &self.checker.shapes[self.running.procedure.index()];
        if shape.keeps_origin
            && end == self.checker.compiled.program.procedure(self.running.procedure).entry
        {
            for &array in &shape.entry_arrays {
                self.judge.shadow.drop_snapshot(array);
                self.judge.shadow.take_snapshot(array);
            }
        }
        self.judge.shadow.kept.truncate(self.running.base + shape.entry_values.len());
        self.judge.notes.truncate(self.running.first_note);
        self.trie.release(self.running.trie_mark);
        if self.running.cursor.is_some() {
            self.running.cursor = None;
        }
        self.begin_path(end);
    }

    #[inline(always)]
    fn begin_path(&mut self, start: Point) {
        let id = self.trie.root(start);
        let (root, place) = (&self.trie.edge(id).main, (id, Stage::Main));
        self.judge.shadow.keep(Part::Step);
        self.running.edge = id;
        self.running.is_good =
            self.judge.test(&self.trie, place, root) & self.judge.compare(&self.trie, place, root);
        if start == self.checker.compiled.program.procedure(self.running.procedure).exit {
            self.reach_exit();
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, point: Point, arrival: Arrival) {
        let (trie, Judge { monitor, executor, shadow, .. }) = (&self.trie, &mut self.judge);
        for assertion in self.checker.compiled.assertions.at(point) {
            let path = || {
                let mut points = trie.path(self.running.edge).points;
                // On entry the last point is the return point, or the only one is this.
                points.truncate(points.len() - usize::from(matches!(arrival, Arrival::Entry(_))));
                points
            };
            monitor.evaluate(
                assertion,
                (self.running.procedure, arrival),
                (executor, shadow),
                path,
            );
        }
    }
}
