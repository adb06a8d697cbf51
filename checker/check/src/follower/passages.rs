//! Counts the passages of each path, and keeps the values of the first.

use nucleus_axioms::{Part, Point};

use super::Follower;
use crate::{Coverage, Passage};

/// The most passages whose values are kept, first ones and first failed ones each.
const MAX_PASSAGES: usize = 5_000;

impl Follower<'_> {
    #[inline(always)]
    pub(super) fn log_passage(&mut self) {
        let id = self.running.edge;
        self.passages += 1;
        if self.trie.travel(id).is_none() {
            *self.trie.travel(id) = self.logbook.enter(self.trie.path(id));
        }
        let Some(travel) = self.trie.travel(id).map(|index| &mut self.logbook.travels[index])
        else {
            return;
        };
        let has_failed = !self.running.is_good;
        travel.count += 1;
        travel.failed += u64::from(has_failed);
        if self.checker.settings.keeps_values {
            let wanted = [
                (travel.count == 1, &mut travel.first),
                (has_failed && travel.failed == 1, &mut travel.first_failed),
            ];
            for ((is_wanted, passage), kept) in wanted.into_iter().zip(&mut self.kept_passages) {
                if is_wanted && *kept < MAX_PASSAGES {
                    let terms = self.judge.read_notes(&self.trie, id, self.running.first_note);
                    *passage =
                        Some(Passage { step: self.judge.shadow.get(Part::Step) as u64, terms });
                    *kept += 1;
                }
            }
        }
    }

    pub(super) fn coverage(&mut self) -> Coverage {
        let arrivals = self.judge.monitor.watched.iter().map(|each| each.arrivals).collect();
        let mut coverage = Coverage { passages: self.passages, arrivals, ..Coverage::default() };
        for (point, bounds) in self.checker.first_ways.windows(2).enumerate() {
            let tallies = (0..)
                .zip(&self.tallies[bounds[0] as usize..bounds[1] as usize])
                .filter(|(_, count)| **count > 0);
            coverage
                .traversals
                .extend(tallies.map(|(way, &count)| ((Point::new(point), way), count)));
        }
        self.logbook.write_into(&mut coverage);
        coverage
    }
}
