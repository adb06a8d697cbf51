//! What all stages of a proof share, and how they spread their work over solvers.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use nucleus_analysis::{Calls, Loops};
use nucleus_axioms::{Options, Point, ProcedureId};
use nucleus_compiler::{Compiled, CutPoints};
use nucleus_smt::Deadline;
use nucleus_smt::solver::{Budget, Connection};
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::levels::{Levels, levels};
use crate::pool::Pool;
use crate::report::{Obligation, Verdict};
use crate::settings::{Observer, Settings};
use crate::standard_units::StandardUnits;

/// A worker replays decks, and `check` recurses on formulas.
const STACK_BYTES: usize = 16 << 20;

/// The resources that the second solver gets for each query. It has no lemmas to guide it one
/// model at a time, so it may need more than the first did.
const CROSS_CHECK: u64 = 20_000_000;

pub(crate) struct Job<'a> {
    pub compiled: &'a Compiled,
    pub options: &'a Options,
    pub settings: &'a Settings,
    pub observer: &'a dyn Observer,
    is_interrupted: &'a (dyn Fn() -> bool + Sync),
    pool: &'a Pool,
    pub loops: Loops,
    pub calls: Calls,
    pub cut_points: CutPoints,
    /// For each procedure.
    pub levels: Vec<Levels>,
    pub standard_units: StandardUnits,
    is_chosen: Vec<bool>,
}

impl<'a> Job<'a> {
    pub fn new(
        compiled: &'a Compiled,
        options: &'a Options,
        settings: &'a Settings,
        observer: &'a dyn Observer,
        is_interrupted: &'a (dyn Fn() -> bool + Sync),
        pool: &'a Pool,
    ) -> Job<'a> {
        let program = &compiled.program;
        let (loops, calls) = (Loops::new(program), Calls::new(program));
        let levels = levels(program, &calls, options);
        let chosen = settings.procedures.as_ref().filter(|_| settings.unroll.is_none());
        let proves_all = settings.unroll.is_some() || pool.second.is_some();
        let is_chosen = program
            .procedure_ids()
            .map(|id| chosen.is_none_or(|chosen| chosen.contains(&id)))
            .collect();
        Job {
            compiled,
            options,
            settings,
            observer,
            is_interrupted,
            pool,
            loops,
            calls,
            cut_points: CutPoints::new(compiled),
            levels,
            standard_units: StandardUnits::new(compiled, options, proves_all),
            is_chosen,
        }
    }

    /// The procedures that the report speaks of.
    pub fn procedures(&self) -> impl Iterator<Item = ProcedureId> {
        self.compiled.program.procedure_ids().filter(|id| self.is_chosen[id.index()])
    }

    pub fn speaks_of(&self, point: Point) -> bool {
        self.is_chosen[self.compiled.program.procedure_of(point).index()]
    }

    pub fn is_already_proved(&self, procedure: ProcedureId) -> bool {
        self.settings.already_proved.contains(&procedure)
    }

    /// Point 0 of the START procedure.
    pub fn start(&self) -> Point {
        self.compiled.program.procedure(self.compiled.program.start).entry
    }

    /// One time-out from now.
    pub fn deadline(&self) -> Deadline<'a> {
        Deadline::after(self.settings.timeout, self.is_interrupted)
    }

    /// A count of work, multiplied by the effort that the caller asked for.
    pub fn scaled(&self, count: u64) -> u64 {
        (count as f64 * self.settings.actual_effort()) as u64
    }

    /// So many resources, scaled, and one time-out from now.
    pub fn budget(&self, resources: u64) -> Budget<'a> {
        Budget::new(self.scaled(resources), self.deadline())
    }

    /// Tells the observer of an obligation whose finding is final, if that is a failure.
    pub fn announce(&self, obligation: &Obligation) {
        if obligation.verdict() < Verdict::Prose && !self.observer.is_interrupted() {
            self.observer.failure(obligation);
        }
    }

    /// Lends the work a solver.
    pub fn connect<R>(&self, work: impl FnOnce(&mut Connection) -> R) -> R {
        let mut connection = self.pool.take(self.settings.timeout);
        if let Some(second) = &self.pool.second {
            connection.cross_check_with(second.clone(), self.scaled(CROSS_CHECK));
        }
        let result = work(&mut connection);
        self.pool.put_back(connection);
        result
    }

    /// The result of the work on each item, in order.
    pub fn map<T: Sync, R: Send>(
        &self,
        stage: &'static str,
        items: &[T],
        work: impl Fn(&mut Connection, &T) -> R + Sync,
    ) -> Vec<R> {
        let mut results = Vec::new();
        self.for_each(stage, items, work, |_, result| results.push(result));
        results
    }

    /// Works on the items in parallel, and hands on each result as soon as those before it have
    /// been handed on. Each item gets a solver that is as good as new, so nothing depends on how
    /// the threads share the items out.
    pub fn for_each<T: Sync, R: Send>(
        &self,
        stage: &'static str,
        items: &[T],
        work: impl Fn(&mut Connection, &T) -> R + Sync,
        consume: impl FnMut(&T, R) + Send,
    ) {
        if items.is_empty() {
            return;
        }
        self.observer.progress(stage, 0, items.len());
        let queue = Mutex::new((0, BTreeMap::new(), consume));
        let run = |(index, item): (usize, &T)| {
            let result = self.connect(|connection| work(connection, item));
            let (next, waiting, consume) =
                &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(next) {
                consume(&items[*next], result);
                *next += 1;
            }
            self.observer.progress(stage, *next + waiting.len(), items.len());
        };
        match threads(self.settings.jobs.get().min(items.len())) {
            Some(threads) => {
                threads.install(|| items.iter().enumerate().par_bridge().for_each(run))
            }
            None => items.iter().enumerate().for_each(run),
        }
    }
}

/// `None` if one thread is enough, or no more can be had.
fn threads(count: usize) -> Option<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(count).stack_size(STACK_BYTES);
    (count > 1).then(|| builder.build().ok())?
}
