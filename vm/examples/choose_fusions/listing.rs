//! Reads the VM's listing back, and guesses how often each instruction runs.

use crate::Run;

pub struct Line {
    pub opcode: String,
    pub target: Option<usize>,
    /// Higher within short loops. A program's weights add up to the square root of its length.
    pub weight: f64,
}

pub fn parse(listing: &str) -> Vec<Line> {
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

pub fn opcodes(lines: &[Line]) -> Run {
    lines.iter().map(|line| line.opcode.clone()).collect()
}

pub fn always_leaves(opcode: &str) -> bool {
    matches!(opcode, "Jump" | "Switch" | "Call" | "Return" | "Transfer" | "Stop")
}

pub fn may_leave(opcode: &str) -> bool {
    always_leaves(opcode) || opcode.starts_with("JumpIf")
}

pub fn assigns(opcode: &str) -> bool {
    ["Store", "Increment", "Put", "Set"].iter().any(|start| opcode.starts_with(start))
}
