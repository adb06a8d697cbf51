//! Begins and ends activations, testing the caller's terms about the call as it goes.

use nucleus_axioms::Part;
use nucleus_formula::decreases::Arrival;

use super::{Monitor, OpenPath};
use crate::edges::Stage;
use crate::fast::Position;
use crate::path_checker::Place;

impl Monitor<'_> {
    /// Sets the caller's path aside until the callee has returned, when it goes on at `resume`.
    #[inline(always)]
    pub(super) fn enter(&mut self, resume: Position) -> Position {
        let (shadow, edge) = (&mut self.paths.shadow, self.running.edge);
        let call = self.trie.edge(edge).call.as_ref().expect("an ENTER has a call");
        for (index, &part) in (call.kept_late + 3..).zip(&call.keeps) {
            shadow.keep(index, shadow.get(part));
        }
        shadow.base += self.trie.edge(edge).all_kept as usize;
        shadow.make_room(0);
        shadow.writes.begin_call();
        self.running.resume = resume;
        let mut callee = OpenPath::new(call.callee, edge, shadow.base, self.trie.mark());
        callee.flags.is_awaited = !call.at_exit.is_empty();
        self.callers.push(std::mem::replace(&mut self.running, callee));
        self.activate()
    }

    /// Begins the running activation, at its point 0.
    #[inline(always)]
    pub(super) fn activate(&mut self) -> Position {
        let (procedure, shadow) = (self.running.procedure, &mut self.paths.shadow);
        let (frame, entry) =
            (self.context.frame(procedure), self.context.program.procedure(procedure).entry);
        for (index, &part) in (0..).zip(&frame.entry_values) {
            shadow.keep(index, shadow.get(part));
        }
        frame.snapshots().for_each(|array| shadow.take_snapshot(array));
        self.assertions.begin_activation(frame);
        let arrival =
            self.callers.last().map_or(Arrival::Start, |caller| Arrival::Call(caller.procedure));
        if !self.context.compiled.assertions.uses().is_empty() {
            self.at_site(arrival, |assertions, site| assertions.check_uses(entry, site));
        }
        self.check_assertions(entry, arrival);
        self.check_in_caller(Stage::Main);
        self.running.first_note = self.paths.notes.len();
        self.begin_path(entry)
    }

    /// The caller's terms about the postcondition stand here, before the EXIT.
    pub(super) fn reach_exit(&mut self) {
        let Some(caller) = self.callers.last() else { return };
        let (shadow, call) = (&mut self.paths.shadow, self.trie.edge(caller.edge).call.as_ref());
        let late = caller.base + call.expect("a caller is at an ENTER").kept_late as usize;
        shadow.kept[late] = shadow.get(Part::Step);
        shadow.kept[late + 1] = shadow.get(Part::Level);
        self.check_in_caller(Stage::AtExit);
    }

    /// Gives where the caller goes on, if there is one.
    #[inline(always)]
    pub(super) fn exit(&mut self) -> Option<Position> {
        self.trie.count_stops(self.running.edge, 1);
        let caller = self.callers.pop()?;
        self.drop_fleeting_edges();
        let callee = std::mem::replace(&mut self.running, caller);
        let (shadow, frame) = (&mut self.paths.shadow, self.context.frame(callee.procedure));
        frame.snapshots().for_each(|array| shadow.drop_snapshot(array));
        self.assertions.end_activation(frame);
        // The first value that an EXIT keeps is `:LVL` before it.
        let inner_level =
            shadow.kept[callee.base + self.trie.edge(callee.edge).first_kept as usize];
        shadow.base = self.running.base;

        let call =
            self.trie.edge(self.running.edge).call.as_ref().expect("a caller is at an ENTER");
        let (late, step) = (self.running.base + call.kept_late as usize, shadow.get(Part::Step));
        shadow.kept[late..late + 3].copy_from_slice(&[step - 1, inner_level, step]);
        if let Some(stray) = shadow.writes.end_call(&call.allowed)
            && !self.context.settings.assertions_only
        {
            let place = Place { trie: &self.trie, edge: self.running.edge, stage: Stage::After };
            self.paths.report_stray(place, stray);
            self.running.flags.is_good = false;
        }
        Some(self.running.resume)
    }

    /// Checks the caller's terms about a moment of the callee. Those that the tool made for the
    /// main stage were tested before the call.
    #[inline(always)]
    fn check_in_caller(&mut self, stage: Stage) {
        let Some(caller) = self.callers.last_mut() else { return };
        let place = Place { trie: &self.trie, edge: caller.edge, stage };
        self.paths.shadow.base = caller.base;
        if stage != Stage::Main {
            caller.flags.is_good &= self.paths.test(place);
        }
        caller.flags.is_good &= self.paths.compare(place, &self.assertions.assertions);
        self.paths.shadow.base = self.running.base;
    }
}
