//! Follows a trace down the trie, cutting it into paths, one activation within another.
//!
//! Fast code does most of the following. The monitor carries out the task of each side exit, and
//! then says where the code is to go on.

mod calls;
mod effects;
mod paths;

use std::io::Read;

use nucleus_axioms::{Outcome, Part, ProcedureId, RunError, State, Trap};
use nucleus_vm::VmError;

use crate::assertions::AssertionChecker;
use crate::context::Context;
use crate::edges::Stage;
use crate::fast::{Compiler, FastCode, Flags, Position, Task};
use crate::findings::{CheckError, Ending, Run};
use crate::logbook::Logbook;
use crate::path_checker::{PathChecker, Place};
use crate::shadow::Shadow;
use crate::trace::{Trace, Tracer};
use crate::trie::{Cursor, EdgeId, Trie};
use crate::ways::Ways;

/// The work between two calls of the watcher, which is about a millisecond's.
const WATCH_INTERVAL: u64 = 1 << 16;

pub struct Monitor<'c> {
    context: &'c Context<'c>,
    trace: Trace,
    ways: Ways<'c>,
    trie: Trie<'c>,
    compiler: Compiler<'c>,
    code: FastCode,
    assertions: AssertionChecker<'c>,
    paths: PathChecker<'c>,
    logbook: Logbook,
    running: OpenPath<'c>,
    /// Each is at the edge of its ENTER.
    callers: Vec<OpenPath<'c>>,
}

/// The path that a pending activation is on.
struct OpenPath<'c> {
    procedure: ProcedureId,
    /// The last edge that it has taken, as of the last side exit.
    edge: EdgeId,
    flags: Flags,
    cursor: Cursor<'c>,
    /// Where a caller's code goes on once its callee has returned.
    resume: Position,
    /// Where the activation's share begins, of the kept values, the fleeting edges and the notes.
    base: usize,
    trie_mark: usize,
    first_note: usize,
}

impl<'c> Monitor<'c> {
    pub fn new(context: &'c Context<'c>, deck: &'c mut dyn Read) -> Result<Monitor<'c>, VmError> {
        let (program, trie) = (context.program, Trie::new(context));
        let mut shadow = Shadow::new(context, deck)?;
        let (mut compiler, mut code) = (Compiler::new(context, &mut shadow), FastCode::default());
        trie.roots().for_each(|root| compiler.add_root(&mut code, &mut shadow, &trie, root));
        let root = trie.root(program.procedure(program.start).entry);
        Ok(Monitor {
            context,
            trace: Trace::default(),
            ways: Ways::new(context),
            running: OpenPath::new(program.start, root, 0, trie.mark()),
            trie,
            compiler,
            code,
            assertions: AssertionChecker::new(context),
            paths: PathChecker::new(context, shadow),
            logbook: Logbook::new(program.instructions.len()),
            callers: Vec::new(),
        })
    }

    pub fn follow(
        &mut self,
        engine: &mut impl Tracer,
        watch: &mut dyn FnMut(u64) -> bool,
    ) -> Result<Run, CheckError> {
        let result = self.follow_to_the_end(engine, watch);
        let failures = std::mem::take(&mut self.assertions.failures);
        let mismatches = std::mem::take(&mut self.paths.mismatches);
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(error) => return Err(CheckError::Stopped { error, failures, mismatches }),
        };
        let has_unfinished = outcome.trap().is_some() && !self.context.settings.assertions_only;
        let unfinished = has_unfinished.then(|| self.trie.path(self.running.edge).points);
        Ok(Run {
            outcome,
            point: engine.state().point(),
            steps: engine.state().steps(),
            failures,
            failed_uses: self.assertions.failed_uses.clone(),
            mismatches,
            coverage: self.coverage(outcome),
            unfinished: unfinished.unwrap_or_default(),
        })
    }

    pub fn ending<'a>(&'a self, state: &'a dyn State) -> Ending<'a> {
        let (last_read, failed_uses) =
            (self.paths.shadow.records.last_read(), &self.assertions.failed_uses);
        Ending { state, last_read, failed_uses, work: self.work() }
    }

    fn follow_to_the_end(
        &mut self,
        engine: &mut impl Tracer,
        watch: &mut dyn FnMut(u64) -> bool,
    ) -> Result<Outcome, RunError> {
        let most_work = self.context.settings.most_work.unwrap_or(u64::MAX);
        let (mut next, mut next_watch) =
            (Some(self.start(engine.state())), WATCH_INTERVAL.min(most_work));
        while let Some(position) = next {
            if self.paths.shadow.records.is_blocked {
                return Err(self.paths.shadow.records.take_obstacle());
            }
            if self.work() > next_watch {
                if self.work() > most_work || !watch(self.trace.steps()) {
                    return Err(RunError::Interrupted);
                }
                next_watch = (self.work() + WATCH_INTERVAL).min(most_work);
            }
            next = self.run_from(position, engine)?;
        }
        self.compare_steps(engine.state());
        let outcome = self.trace.outcome.expect("the trace has no more events");
        // No condition speaks of the limit on steps, or of unset cells.
        if let Some(trap) = outcome.trap().filter(|trap| !matches!(trap, Trap::Steps | Trap::Unset))
            && !self.context.settings.assertions_only
        {
            self.paths.test_trap(&self.trie, self.running.edge, trap);
        }
        Ok(outcome)
    }

    /// Runs fast code and the task of its side exit. Gives where to go on, unless the run has ended.
    #[inline(always)]
    fn run_from(
        &mut self,
        start: Position,
        engine: &mut impl Tracer,
    ) -> Result<Option<Position>, RunError> {
        let exit =
            self.code.run(start, &mut self.paths.shadow, &mut self.trace, self.running.flags);
        self.running.edge = exit.edge;
        let place = |stage| Place { trie: &self.trie, edge: exit.edge, stage };
        match exit.task {
            Task::FindNext => return self.find_next(engine),
            Task::Enter => return Ok(Some(self.enter(exit.resume))),
            Task::Exit => return Ok(self.exit()),
            Task::EndPath => return Ok(self.end_path()),
            Task::Apply => self.apply(engine.state()),
            Task::Test(stage) => self.running.flags.is_good &= self.paths.test(place(stage)),
            Task::Compare(stage) => {
                self.running.flags.is_good &=
                    self.paths.compare(place(stage), &self.assertions.assertions)
            }
            Task::UseLemmas => self.use_lemmas(),
            Task::ReachExit => self.reach_exit(),
        }
        Ok(Some(exit.resume))
    }

    fn start(&mut self, engine: &impl State) -> Position {
        let shadow = &mut self.paths.shadow;
        for variable in self.context.program.variable_ids() {
            shadow.set(Part::Variable(variable), engine.cell(variable, 0));
        }
        shadow.set(Part::ReadHead, engine.read_head() as i64);
        shadow.set(Part::WriteHead, engine.write_head() as i64);
        shadow.set(Part::Level, engine.pending_calls() as i64 - 1);
        self.activate()
    }

    /// The shadow's `:STEP` counts events, as each edge's prediction was shown to do when it was made.
    /// So it is enough to compare that count with the engine's at the end of each batch.
    #[inline]
    fn compare_steps(&mut self, engine: &impl State) {
        if engine.steps() != self.trace.steps() {
            let place = Place { trie: &self.trie, edge: self.running.edge, stage: Stage::Main };
            self.paths.report_miscount(place, engine.steps());
        }
    }

    #[inline]
    fn work(&self) -> u64 {
        self.trace.steps() + self.paths.executor.work
    }
}

impl<'c> OpenPath<'c> {
    #[inline]
    fn new(procedure: ProcedureId, edge: EdgeId, base: usize, trie_mark: usize) -> OpenPath<'c> {
        OpenPath {
            procedure,
            edge,
            flags: Flags { is_good: true, is_awaited: false },
            cursor: None,
            resume: 0,
            base,
            trie_mark,
            first_note: 0,
        }
    }
}
