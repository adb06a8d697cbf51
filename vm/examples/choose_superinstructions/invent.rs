//! Invents code that is like the programs' but not the same, by splicing them where they agree.

use rustc_hash::FxHashMap;

use crate::listing::{Line, leaves};

/// The chance, after each instruction, of a splice where the last one, two or three agree.
const SPLICES: [f64; 3] = [0.3, 0.3, 0.3];
/// The chance that an instruction is exchanged for one of its kin.
const EXCHANGES: f64 = 0.3;
const KIN: &[&[&str]] = &[
    &["Add", "Subtract", "Multiply"],
    &["AddHeld", "SubtractHeld", "MultiplyHeld"],
    &["MoveIf", "AddIf", "SubtractIf"],
    &["AndHeld", "OrHeld"],
    &["DivideBy", "RemainderBy", "Shift", "Mask", "And"],
    &["GetWord", "GetByte"],
    &["PutWord", "PutByte"],
    &["SetWord", "SetByte"],
    &["JumpIfLess", "JumpIfAtMost", "JumpIfAtLeast", "JumpIfGreater"],
    &["JumpIfEqual", "JumpIfNotEqual", "JumpIfZero", "JumpIfNotZero"],
    &["JumpIfLess Back", "JumpIfAtMost Back", "JumpIfAtLeast Back", "JumpIfGreater Back"],
    &["JumpIfNotEqual Back", "JumpIfNotZero Back"],
];
/// The chance that a first `Load` is skipped, because its variable is in the accumulator.
const REUSES: f64 = 0.25;
const LONGEST_TRACE: usize = 32;

pub struct Inventor<'a> {
    lines: &'a [Line],
    landings: Choice,
    /// For each short run of names, where it ends.
    places: FxHashMap<Vec<&'a str>, Choice>,
    random: u64,
}

/// Positions, each with the sum of the weights up to it.
#[derive(Default)]
struct Choice(Vec<(f64, usize)>);

impl<'a> Inventor<'a> {
    pub fn new(lines: &'a [Line]) -> Inventor<'a> {
        let (mut landings, mut places) = (Choice::default(), FxHashMap::<_, Choice>::default());
        for (position, line) in lines.iter().enumerate() {
            if line.is_landing {
                landings.add(position, line.weight);
            }
            for length in 1..=SPLICES.len().min(position) {
                let run = lines[position + 1 - length..=position].iter().map(|line| &*line.name);
                places.entry(run.collect()).or_default().add(position, line.weight);
            }
        }
        Inventor { lines, landings, places, random: 1973 }
    }

    /// The names from a landing up to an instruction that leaves.
    pub fn trace(&mut self) -> Vec<&'a str> {
        let mut position = self.landings.pick(uniform(&mut self.random));
        if self.lines[position].name == "Load" && uniform(&mut self.random) < REUSES {
            position += 1;
        }
        let mut trace = Vec::new();
        loop {
            let name = &*self.lines[position].name;
            trace.push(self.varied(name));
            if leaves(name) || trace.len() == LONGEST_TRACE {
                return trace;
            }
            for (length, chance) in (1..=trace.len()).zip(SPLICES) {
                if uniform(&mut self.random) < chance
                    && let Some(places) = self.places.get(&trace[trace.len() - length..])
                {
                    position = places.pick(uniform(&mut self.random));
                    break;
                }
            }
            position += 1;
        }
    }

    fn varied(&mut self, name: &'a str) -> &'a str {
        let kin = KIN.iter().find(|kin| kin.contains(&name));
        match kin.filter(|_| uniform(&mut self.random) < EXCHANGES) {
            Some(kin) => kin[(uniform(&mut self.random) * kin.len() as f64) as usize],
            None => name,
        }
    }
}

impl Choice {
    fn add(&mut self, position: usize, weight: f64) {
        self.0.push((self.total() + weight, position));
    }

    fn pick(&self, fraction: f64) -> usize {
        self.0[self.0.partition_point(|&(sum, _)| sum < fraction * self.total())].1
    }

    fn total(&self) -> f64 {
        self.0.last().map_or(0.0, |&(sum, _)| sum)
    }
}

/// From 0 to 1. The generator is written out so that no update of a crate changes the superinstructions.
fn uniform(state: &mut u64) -> f64 {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1);
    (*state >> 11) as f64 / (1_u64 << 53) as f64
}
