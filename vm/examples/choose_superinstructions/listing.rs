//! Reads the VM's listing back, and weighs each instruction by how often it runs.

use rustc_hash::FxHashMap;

pub struct Line {
    /// The opcode, and then ` Back` if its target is behind it.
    pub name: String,
    /// Whether a dispatch often lands here.
    pub is_landing: bool,
    pub weight: f64,
}

/// `counts` says how often each point ran, by its name. The weights add up to `total`.
pub fn parse(listing: &str, counts: &FxHashMap<String, u64>, total: f64) -> Vec<Line> {
    let (mut lines, mut targets) = (Vec::<Line>::new(), Vec::new());
    let mut weight = 0.0;
    for (position, text) in listing.lines().enumerate() {
        if let Some(&count) = text.split(' ').next().and_then(|point| counts.get(point)) {
            // The root keeps a program's hottest loop from drowning its other loops.
            weight = (count as f64 + 1.0).sqrt();
        }
        let mut words = text.split_whitespace().skip_while(|word| word.parse::<usize>().is_err());
        let mut name = words.find(|word| word.starts_with(char::is_alphabetic)).unwrap().to_owned();
        let target = words.find_map(|word| word.strip_prefix('@')?.parse::<usize>().ok());
        if target.is_some_and(|start| start <= position) && name != "Switch" {
            name += " Back";
        }
        // The entries of a table are never run.
        let is_landing =
            lines.last().is_some_and(|last| leaves(&last.name)) && !name.starts_with("Jump");
        lines.push(Line { name, is_landing, weight });
        targets.extend(target);
    }
    targets.into_iter().for_each(|target| lines[target].is_landing = true);
    let scale = total / lines.iter().map(|line| line.weight).sum::<f64>();
    lines.iter_mut().for_each(|line| line.weight *= scale);
    lines
}

/// Whether a superinstruction must end with it.
pub fn leaves(name: &str) -> bool {
    name.ends_with(" Back")
        || matches!(name, "Jump" | "Switch" | "Call" | "Return" | "Transfer" | "Vectorise" | "Stop")
}
