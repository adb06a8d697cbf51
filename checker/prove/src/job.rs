//! What all stages of the work share, and how they spread it over solvers.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use nucleus_axioms::Options;
use nucleus_compiler::{Calls, Compiled, Loops};
use nucleus_smt::Deadline;
use nucleus_smt::logic::{Logic, Term};
use nucleus_smt::search::{Effort, saturate};
use nucleus_smt::solver::{Answer, Oracle, Script, Theory};

use super::{Observer, Settings};

/// A worker replays decks, and `check` recurses on formulas.
const STACK_BYTES: usize = 16 << 20;

pub(super) struct Job<'a> {
    pub compiled: &'a Compiled,
    pub options: &'a Options,
    pub settings: &'a Settings,
    pub observer: &'a dyn Observer,
    is_interrupted: &'a (dyn Fn() -> bool + Sync),
    pub loops: Loops,
    pub calls: Calls,
}

impl<'a> Job<'a> {
    pub fn new(
        compiled: &'a Compiled,
        options: &'a Options,
        settings: &'a Settings,
        observer: &'a dyn Observer,
        is_interrupted: &'a (dyn Fn() -> bool + Sync),
    ) -> Job<'a> {
        let (loops, calls) = (Loops::new(&compiled.program), Calls::new(&compiled.program));
        Job { compiled, options, settings, observer, is_interrupted, loops, calls }
    }

    pub fn oracle(&self) -> Oracle<'a> {
        Oracle::new(&self.settings.solver, self.settings.timeout)
    }

    /// This fraction of the time-out, from now.
    pub fn deadline(&self, fraction: f64) -> Deadline<'a> {
        self.after(self.settings.timeout.mul_f64(fraction))
    }

    pub fn after(&self, time: Duration) -> Deadline<'a> {
        Deadline::after(time, self.is_interrupted)
    }

    /// The result of the work on each item, in order. Each starts from these terms, so that no
    /// query depends on which worker made it.
    pub fn map<T: Sync, R: Send>(
        &self,
        stage: &'static str,
        logic: &Logic,
        items: &[T],
        work: impl Fn(&mut Logic, &mut Oracle<'a>, &T) -> R + Sync,
    ) -> Vec<R> {
        if items.is_empty() {
            return Vec::new();
        }
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        self.observer.progress(stage, 0, items.len());
        let worker = || {
            let (mark, mut logic, mut oracle) = (logic.mark(), logic.clone(), self.oracle());
            let take =
                || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
            let results = std::iter::from_fn(take).map(|index| {
                logic.rewind(mark);
                let result = work(&mut logic, &mut oracle, &items[index]);
                self.observer.progress(
                    stage,
                    done.fetch_add(1, Ordering::Relaxed) + 1,
                    items.len(),
                );
                (index, result)
            });
            results.collect::<Vec<_>>()
        };
        let mut results = thread::scope(|scope| {
            // A thread that cannot be had only makes the rest slower.
            let spawn =
                |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker).ok();
            let helpers: Vec<_> =
                (1..self.settings.jobs.get().min(items.len())).filter_map(spawn).collect();
            let mut results = worker();
            for helper in helpers {
                results
                    .extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

/// Whether the terms can all be true, by one linear query.
pub(super) fn ask_once(
    logic: &mut Logic,
    oracle: &mut Oracle<'_>,
    terms: &[Term],
    deadline: Deadline<'_>,
) -> Answer {
    let query = saturate(logic, terms, &[], Effort::Focused, deadline);
    oracle.ask(logic, &mut Script::new(logic, &query.assertions, Theory::Linear), deadline)
}
