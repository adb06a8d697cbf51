//! Chooses the fusions from counts over some programs, and prints `build/fusions.txt`.
//!
//! Bytecode is cut into phrases, such as `Load Add Store`. The counts of phrases, and of which
//! follows which, make a model of code that has not been seen. The fusions are the runs of phrases
//! that the model finds most likely, and the commonest fragments, which cover unknown phrases.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::error::Error;

use nucleus_axioms::Options;
use nucleus_vm::Vm;

const RUNS: usize = 1100;
const LOOPS: usize = 250;
const FRAGMENTS: usize = 300;
const LONGEST_RUN: usize = 12;
const LONGEST_FRAGMENT: usize = 4;
/// How far what follows a phrase is judged by what followed it in the programs, not by what is
/// common anywhere.
const TRUST_IN_PAIRS: f64 = 0.6;

type Run = Vec<String>;
type Counts = BTreeMap<Run, f64>;

/// An instruction of a listing.
struct Line {
    opcode: String,
    target: Option<usize>,
    /// Higher within loops. A program's weights add up to the square root of its length.
    weight: f64,
}

#[derive(Default)]
struct Model {
    phrases: Counts,
    /// For each phrase, the phrases that it fell through to.
    followers: BTreeMap<Run, Counts>,
    fragments: Counts,
    /// Short loops, split before their closing: the last test, with any counting that it tests.
    bodies: Counts,
    closings: Counts,
    loops: Counts,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut model = Model::default();
    for path in std::env::args().skip(1) {
        let options = Options::default();
        let compiled = nucleus_compiler::compile(&std::fs::read_to_string(&path)?, &options);
        let program = compiled.map_err(|_| format!("{path} has errors"))?.program;
        model.count(&lines(&Vm::new(&program, options)?.listing()));
    }
    let mut fusions = model.likeliest_runs();
    fusions.extend(commonest(&model.fragments, FRAGMENTS).into_keys());
    let loops = commonest(&model.likeliest_loops(), LOOPS).into_keys();
    fusions.extend(loops.map(|run| [run, vec!["Repeat".to_owned()]].concat()));
    println!("# Runs of instructions that share one dispatch, from examples/choose_fusions.rs.");
    fusions.iter().for_each(|run| println!("{}", run.join(" ")));
    Ok(())
}

fn commonest(counts: &Counts, how_many: usize) -> Counts {
    let mut all: Vec<_> = counts.iter().collect();
    all.sort_by(|left, right| right.1.total_cmp(left.1));
    all.into_iter().take(how_many).map(|(run, count)| (run.clone(), *count)).collect()
}

/// Each run of one followed by each of the other, as if they were independent.
fn product(firsts: &Counts, seconds: &Counts) -> Counts {
    let total = firsts.values().sum::<f64>() * seconds.values().sum::<f64>();
    let mut product = Counts::new();
    for (first, x) in firsts {
        for (second, y) in seconds {
            *product.entry([&first[..], second].concat()).or_default() += x * y / total;
        }
    }
    product
}

fn lines(listing: &str) -> Vec<Line> {
    let line = |text: &str| {
        let mut words = text.split_whitespace().skip_while(|word| word.parse::<usize>().is_err());
        let opcode = words.find(|word| word.starts_with(char::is_alphabetic)).unwrap().to_owned();
        let target = words.find_map(|word| word.strip_prefix('@')?.parse().ok());
        Line { opcode, target, weight: 1.0 }
    };
    let mut lines: Vec<Line> = listing.lines().map(line).collect();
    for end in 0..lines.len() {
        if let Some(start) = lines[end].target.filter(|&start| start <= end) {
            let body = &mut lines[start..=end];
            let weight = (200.0 / body.len() as f64).clamp(3.0, 10.0);
            body.iter_mut().for_each(|line| line.weight = line.weight.max(weight));
        }
    }
    let scale = (lines.len() as f64).sqrt() / lines.iter().map(|line| line.weight).sum::<f64>();
    lines.iter_mut().for_each(|line| line.weight *= scale);
    lines
}

fn ends_run(opcode: &str) -> bool {
    matches!(opcode, "Jump" | "Switch" | "Call" | "Return" | "Transfer" | "Stop")
}

fn ends_phrase(opcode: &str) -> bool {
    ends_run(opcode)
        || ["Store", "Increment", "Put", "Set", "Jump"].iter().any(|end| opcode.starts_with(end))
}

impl Model {
    fn count(&mut self, lines: &[Line]) {
        let opcodes = |lines: &[Line]| -> Run { lines.iter().map(|l| l.opcode.clone()).collect() };
        let (mut previous, mut start): (Option<Run>, _) = (None, 0);
        for phrase in lines.chunk_by(|x, y| !ends_phrase(&x.opcode) && y.opcode != "Load") {
            let (run, last) = (opcodes(phrase), &phrase[phrase.len() - 1]);
            let end = start + phrase.len();
            // The entries of a table are never run.
            if previous.is_some() || run != ["Jump"] {
                *self.phrases.entry(run.clone()).or_default() += last.weight;
            }
            if let Some(previous) = previous {
                let followers = self.followers.entry(previous).or_default();
                *followers.entry(run.clone()).or_default() += last.weight;
            }
            // A jump that skips a `Load` begins a phrase of its own.
            if let Some(landing) = last.target.filter(|&at| lines[at - 1].opcode == "Load") {
                let length = lines[landing..].iter().position(|l| ends_phrase(&l.opcode)).unwrap();
                let rest = opcodes(&lines[landing..=landing + length]);
                *self.phrases.entry(rest).or_default() += last.weight;
            }
            for fragment in (2..=LONGEST_FRAGMENT).flat_map(|length| run.windows(length)) {
                *self.fragments.entry(fragment.to_vec()).or_default() += last.weight;
            }
            let closes_loop = last.target.is_some_and(|target| target < end);
            if closes_loop && last.opcode.starts_with("JumpIf") {
                self.count_loop(&opcodes(&lines[last.target.unwrap()..end]), last.weight);
            }
            (previous, start) = ((!closes_loop && !ends_run(&last.opcode)).then_some(run), end);
        }
    }

    fn count_loop(&mut self, run: &[String], weight: f64) {
        let (test, rest) = run.split_last().unwrap();
        let is_straight = !rest.iter().any(|opcode| ends_run(opcode) || opcode.starts_with("Jump"));
        if run.len() > LONGEST_RUN || !is_straight {
            return;
        }
        *self.loops.entry(run.to_vec()).or_default() += weight / 8.0;
        for counting in [&["Increment"][..], &["Load", "Add", "Store"], &["Add", "Store"]] {
            if let Some(at) =
                rest.len().checked_sub(counting.len()).filter(|&at| rest[at..] == *counting)
            {
                *self.bodies.entry(rest[..at].to_vec()).or_default() += weight;
                *self
                    .closings
                    .entry([&rest[at..], std::slice::from_ref(test)].concat())
                    .or_default() += weight;
                break;
            }
        }
    }

    /// The loops that were seen, and others made of their parts and of single statements.
    fn likeliest_loops(&self) -> Counts {
        let mut statements = self.phrases.clone();
        statements.retain(|run, _| {
            ends_phrase(&run[run.len() - 1])
                && !run.iter().any(|o| ends_run(o) || o.starts_with("Jump"))
        });
        let mut loops = self.loops.clone();
        for (run, chance) in
            [&self.bodies, &statements].into_iter().flat_map(|body| product(body, &self.closings))
        {
            *loops.entry(run).or_default() += chance;
        }
        // The shorter the loop, the more of its time goes on dispatch.
        loops.iter_mut().for_each(|(run, chance)| *chance /= run.len().pow(3) as f64);
        loops
    }

    fn likeliest_runs(&self) -> BTreeSet<Run> {
        let total: f64 = self.phrases.values().sum();
        // Positive floating-point numbers are ordered as their bits are.
        let mut candidates: BinaryHeap<(u64, Run, &Run)> = (self.phrases.iter())
            .map(|(phrase, count)| ((count / total).to_bits(), phrase.clone(), phrase))
            .collect();
        let mut chosen = BTreeSet::new();
        while let Some((chance, run, last)) = candidates.pop().filter(|_| chosen.len() < RUNS) {
            if run.len() > LONGEST_RUN {
                continue;
            }
            for (next, count) in self.phrases.iter().filter(|_| !ends_run(&run[run.len() - 1])) {
                let pairs = self.followers.get(last).and_then(|followers| followers.get(next));
                let share = TRUST_IN_PAIRS * pairs.unwrap_or(&0.0) / self.phrases[last]
                    + (1.0 - TRUST_IN_PAIRS) * count / total;
                let longer = [&run[..], next].concat();
                candidates.push(((f64::from_bits(chance) * share).to_bits(), longer, next));
            }
            if run.len() > 1 {
                chosen.insert(run);
            }
        }
        chosen
    }
}
