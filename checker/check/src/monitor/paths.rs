//! Takes a path from one edge to the next, and ends it at a cut point.

use nucleus_axioms::{Outcome, Part, Point, RunError};
use nucleus_formula::decreases::Arrival;
use nucleus_vm::Key;

use super::Monitor;
use crate::assertions::{AssertionChecker, Site, Watched};
use crate::coverage::{Coverage, Passage};
use crate::edges::{Edge, Stage, Turn};
use crate::fast::Position;
use crate::notes::read_notes;
use crate::path_checker::Place;
use crate::trace::Tracer;
use crate::trie::EdgeId;

impl<'c> Monitor<'c> {
    #[inline(always)]
    pub(super) fn begin_path(&mut self, start: Point) -> Position {
        // `:STEP` is kept just after the values on entry.
        let index = self.context.frame(self.running.procedure).entry_values.len() as u32;
        self.paths.shadow.keep(index, self.paths.shadow.get(Part::Step));
        self.running.flags.is_good = true;
        self.code.start(self.trie.root(start))
    }

    /// Gives the code of the edge for the next event. There is none if the run has trapped.
    pub(super) fn find_next(
        &mut self,
        engine: &mut impl Tracer,
    ) -> Result<Option<Position>, RunError> {
        if self.trace.next().is_none() {
            self.compare_steps(engine.state());
            self.trace.refill(engine, &mut self.paths.shadow.records)?;
        }
        let Some(event) = self.trace.next() else { return Ok(None) };
        let (parent, to) = (self.running.edge, event.to());
        let point = self.trie.edge(parent).to.expect("the path goes on");
        let way = self.ways.way(point, to, &mut self.paths.executor, &mut self.paths.shadow);
        let known = self.trie.child(parent, event.key, way);
        let child = known.unwrap_or_else(|| self.grow(point, event.key, Turn { way, to }));
        Ok(Some(self.code.start(child)))
    }

    #[cold]
    fn grow(&mut self, point: Point, key: Key, turn: Turn) -> EdgeId {
        let parent = self.running.edge;
        let child = self.trie.grow(parent, key, turn, &mut self.running.cursor);
        let (shadow, choice) = (&mut self.paths.shadow, (key, self.ways.is_told_by_trace(point)));
        self.compiler.add_child(&mut self.code, shadow, &self.trie, (parent, child), choice);
        child
    }

    /// Evaluates the assertions at the cut point, and begins the next path unless the run has ended.
    pub(super) fn end_path(&mut self) -> Option<Position> {
        let last = self.running.edge;
        let Edge { point, to: end, .. } = *self.trie.edge(last);
        if let Some(end) = end {
            self.check_assertions(end, Arrival::From(point));
        }
        let place = Place { trie: &self.trie, edge: last, stage: Stage::Conclusion };
        self.running.flags.is_good &= self.paths.compare(place, &self.assertions.assertions);
        self.log_passage();

        let (end, procedure) = (end?, self.running.procedure);
        let (frame, shadow) = (self.context.frame(procedure), &mut self.paths.shadow);
        if frame.keeps_origin && end == self.context.program.procedure(procedure).entry {
            for &array in &frame.entry_arrays {
                shadow.drop_snapshot(array);
                shadow.take_snapshot(array);
            }
        }
        self.paths.notes.truncate(self.running.first_note);
        self.code.close_loop(last, self.trie.root(end), frame.entry_values.len());
        self.drop_fleeting_edges();
        self.running.cursor = None;
        Some(self.begin_path(end))
    }

    #[inline(always)]
    pub(super) fn drop_fleeting_edges(&mut self) {
        if self.trie.release(self.running.trie_mark) {
            self.code.truncate(self.running.trie_mark);
        }
    }

    #[inline(always)]
    pub(super) fn check_assertions(&mut self, point: Point, arrival: Arrival) {
        for assertion in self.context.compiled.assertions.at(point) {
            self.at_site(arrival, |assertions, site| assertions.check(assertion, arrival, site));
        }
    }

    pub(super) fn use_lemmas(&mut self) {
        let Edge { point, to: Some(to), .. } = *self.trie.edge(self.running.edge) else { return };
        self.at_site(Arrival::From(point), |assertions, site| assertions.check_uses(to, site));
    }

    /// Lets formulas be evaluated where the run stands.
    #[inline(always)]
    pub(super) fn at_site(
        &mut self,
        arrival: Arrival,
        evaluate: impl FnOnce(&mut AssertionChecker<'c>, &mut Site<'_, 'c>),
    ) {
        let path = || {
            let mut points = self.trie.path(self.running.edge).points;
            // On entry the edge is still the caller's ENTER, whose return point is not yet reached.
            if !matches!(arrival, Arrival::From(_)) {
                points.pop();
            }
            points
        };
        let (executor, shadow) = (&mut self.paths.executor, &mut self.paths.shadow);
        let mut site = Site { procedure: self.running.procedure, executor, shadow, path: &path };
        evaluate(&mut self.assertions, &mut site);
    }

    fn log_passage(&mut self) {
        let (last, has_failed) = (self.running.edge, !self.running.flags.is_good);
        self.trie.count_stops(last, 1);
        if let Some(index) = self.logbook.count(&self.trie, last, 1, has_failed)
            && self.context.settings.keeps_values
        {
            let notes = &self.paths.notes[self.running.first_note..];
            self.logbook.show(index, has_failed, || Passage {
                step: self.paths.shadow.step(),
                terms: read_notes(self.context.program, &self.trie, last, notes),
            });
        }
    }

    /// Adds what fast code has counted to what the monitor has, once the run has ended.
    pub(super) fn coverage(&mut self, outcome: Outcome) -> Coverage {
        for &(last, count) in self.code.passages() {
            self.trie.count_stops(last, count);
            self.logbook.count(&self.trie, last, count, false);
            let end = self.trie.edge(last).to;
            for assertion in end.iter().flat_map(|&end| self.context.compiled.assertions.at(end)) {
                self.assertions.assertions[assertion.id.index()].arrivals += count;
            }
        }
        let arrivals = |all: &[Watched]| all.iter().map(|each| each.arrivals).collect();
        let mut coverage = Coverage {
            arrivals: arrivals(&self.assertions.assertions),
            use_arrivals: arrivals(&self.assertions.uses),
            ..Coverage::default()
        };
        if !self.context.settings.assertions_only {
            let trapped = outcome.trap().map(|_| &self.running);
            self.callers.iter().chain(trapped).for_each(|path| self.trie.count_stops(path.edge, 1));
            coverage.traversals = self.trie.traversals();
            std::mem::take(&mut self.logbook).write_into(&mut coverage);
        }
        coverage
    }
}
