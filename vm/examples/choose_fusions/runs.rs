//! A model of straight code: which phrases occur, and which follows which.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use crate::listing::{Line, always_leaves, assigns, may_leave, opcodes};
use crate::{Counts, LONGEST_RUN, Run, add};

const LONGEST_FRAGMENT: usize = 4;
/// How far what follows a phrase is judged by what followed it in the programs, and not by what is
/// common anywhere.
const TRUST_IN_PAIRS: f64 = 0.7;

#[derive(Default)]
pub struct Model {
    pub phrases: Counts,
    pub fragments: Counts,
    /// For each opcode that ends a phrase, the phrases that it fell through to.
    followers: BTreeMap<String, Counts>,
    /// The same for each whole phrase.
    pairs: BTreeMap<Run, Counts>,
}

impl Model {
    pub fn count(&mut self, lines: &[Line]) {
        let (mut previous, mut end): (Option<Run>, _) = (None, 0);
        for phrase in lines.chunk_by(is_one_phrase) {
            let (run, last) = (opcodes(phrase), &phrase[phrase.len() - 1]);
            end += phrase.len();
            // The entries of a table are never run.
            if previous.is_some() || run != ["Jump"] {
                add(&mut self.phrases, run.clone(), last.weight);
            }
            if let Some(previous) = previous {
                let ending = previous[previous.len() - 1].clone();
                add(self.followers.entry(ending).or_default(), run.clone(), last.weight);
                add(self.pairs.entry(previous).or_default(), run.clone(), last.weight);
            }
            // A jump that skips a `Load` begins a phrase of its own.
            if let Some(landing) = last.target.filter(|&at| lines[at - 1].opcode == "Load") {
                let rest = lines[landing..].chunk_by(is_one_phrase).next().unwrap();
                add(&mut self.phrases, opcodes(rest), last.weight);
            }
            for fragment in (2..=LONGEST_FRAGMENT).flat_map(|length| run.windows(length)) {
                add(&mut self.fragments, fragment.to_vec(), last.weight);
            }
            let closes_loop = last.target.is_some_and(|target| target < end);
            previous = (!closes_loop && !always_leaves(&last.opcode)).then_some(run);
        }
    }

    pub fn likeliest(&self, how_many: usize) -> BTreeSet<Run> {
        let total: f64 = self.phrases.values().sum();
        // Positive floating-point numbers are ordered as their bits are.
        let mut candidates: BinaryHeap<(u64, Run, &Run)> = (self.phrases.iter())
            .map(|(phrase, count)| ((count / total).to_bits(), phrase.clone(), phrase))
            .collect();
        let mut chosen = BTreeSet::new();
        while let Some((chance, run, last)) = candidates.pop().filter(|_| chosen.len() < how_many) {
            for (next, share) in self.chances_after(last) {
                if run.len() + next.len() <= LONGEST_RUN {
                    let longer = [&run[..], next].concat();
                    candidates.push(((f64::from_bits(chance) * share).to_bits(), longer, next));
                }
            }
            if run.len() > 1 {
                chosen.insert(run);
            }
        }
        chosen
    }

    fn chances_after(&self, phrase: &Run) -> Vec<(&Run, f64)> {
        let Some(followers) = self.followers.get(&phrase[phrase.len() - 1]) else { return vec![] };
        // A phrase that was seen once tells little of what follows it.
        let seen = self.phrases[phrase];
        let trust = TRUST_IN_PAIRS * seen / (seen + 0.3);
        let total: f64 = followers.values().sum();
        let paired =
            |next| self.pairs.get(phrase).and_then(|pairs| pairs.get(next)).unwrap_or(&0.0);
        let chance =
            |(next, count)| (next, trust * paired(next) / seen + (1.0 - trust) * count / total);
        followers.iter().map(chance).collect()
    }
}

fn is_one_phrase(line: &Line, next: &Line) -> bool {
    !assigns(&line.opcode) && !may_leave(&line.opcode) && next.opcode != "Load"
}
