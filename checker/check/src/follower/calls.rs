//! Begins and ends activations, testing the caller's terms about the call as it goes.

use nucleus_axioms::Part;
use nucleus_formula::indexed_part;

use super::{Activation, Follower};
use crate::edge::Stage;
use crate::judge::Judge;
use crate::monitor::Arrival;
use crate::trie::{EdgeId, Trie};

impl<'c> Follower<'c> {
    pub(super) fn enter(&mut self) {
        let (shadow, Some(call)) =
            (&mut self.judge.shadow, &self.trie.edge(self.running.edge).call)
        else {
            return;
        };
        shadow.kept.extend([0; 3]);
        call.keeps.iter().for_each(|&part| shadow.keep(part));
        shadow.base = shadow.kept.len();
        let (procedure, edge, trie_mark) = (call.callee, self.running.edge, self.trie.mark());
        let callee = Activation {
            procedure,
            edge,
            is_good: true,
            cursor: None,
            base: shadow.base,
            trie_mark,
            first_note: 0,
        };
        self.callers.push(std::mem::replace(&mut self.running, callee));
        self.activate();
    }

    /// Begins the running activation, at its point 0.
    pub(super) fn activate(&mut self) {
        let (procedure, judge) = (self.running.procedure, &mut self.judge);
        let (shape, entry) = (
            &self.checker.shapes[procedure.index()],
            self.checker.compiled.program.procedure(procedure).entry,
        );
        shape.entry_values.iter().for_each(|&part| judge.shadow.keep(part));
        for &array in &shape.entry_arrays {
            (0..=u8::from(shape.keeps_origin)).for_each(|_| judge.shadow.take_snapshot(array));
        }
        judge.shadow.begin_activation();
        judge.monitor.begin_activation(procedure);
        self.evaluate(entry, Arrival::Entry(self.callers.last().map(|caller| caller.procedure)));
        self.in_caller(|judge, trie, id| {
            judge.compare(trie, (id, Stage::Main), &trie.edge(id).main)
        });
        self.running.first_note = self.judge.notes.len();
        self.begin_path(entry);
    }

    pub(super) fn exit(&mut self) {
        let Some(caller) = self.callers.pop() else { return };
        let (callee, judge) = (std::mem::replace(&mut self.running, caller), &mut self.judge);
        let shape = &self.checker.shapes[callee.procedure.index()];
        for &array in &shape.entry_arrays {
            (0..=u8::from(shape.keeps_origin)).for_each(|_| judge.shadow.drop_snapshot(array));
        }
        judge.monitor.end_activation(callee.procedure);
        judge.shadow.kept.truncate(callee.base);
        judge.shadow.base = self.running.base;
        self.trie.release(callee.trie_mark);

        let (edge, place) = (self.trie.edge(self.running.edge), (self.running.edge, Stage::After));
        let Some(call) = &edge.call else { return };
        judge.shadow.kept[self.running.base + call.late_slots as usize + 2] =
            judge.shadow.get(Part::Step);
        if let Some(stray) = judge.shadow.end_activation(&call.allowed) {
            judge.report_stray(&self.trie, place, indexed_part(stray));
            self.running.is_good = false;
        }
        self.running.is_good &= judge.test(&self.trie, place, &call.after)
            & judge.compare(&self.trie, place, &call.after);
        if edge.conclusion.is_some() {
            self.end_path();
        }
    }

    /// The caller's terms about the postcondition stand here, before the EXIT.
    pub(super) fn reach_exit(&mut self) {
        self.in_caller(|judge, trie, id| {
            let Some(call) = &trie.edge(id).call else { return true };
            let late_slots = judge.shadow.base + call.late_slots as usize;
            judge.shadow.kept[late_slots] = judge.shadow.get(Part::Step);
            judge.shadow.kept[late_slots + 1] = judge.shadow.get(Part::Level);
            judge.test(trie, (id, Stage::AtExit), &call.at_exit)
                & judge.compare(trie, (id, Stage::AtExit), &call.at_exit)
        });
    }

    fn in_caller(&mut self, is_good: impl FnOnce(&mut Judge<'c>, &Trie<'c>, EdgeId) -> bool) {
        let Some(caller) = self.callers.last_mut() else { return };
        self.judge.shadow.base = caller.base;
        caller.is_good &= is_good(&mut self.judge, &self.trie, caller.edge);
        self.judge.shadow.base = self.running.base;
    }
}
