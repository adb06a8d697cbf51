//! Reads the VM's listing back, and guesses how often each instruction runs.

pub struct Line {
    /// The opcode, and then ` Back` if its target is behind it.
    pub name: String,
    /// Whether a dispatch often lands here.
    pub is_landing: bool,
    /// Higher within short loops. A program's weights add up to the square root of its length.
    pub weight: f64,
}

pub fn parse(listing: &str) -> Vec<Line> {
    let (mut lines, mut targets) = (Vec::<Line>::new(), Vec::new());
    for (position, text) in listing.lines().enumerate() {
        let mut words = text.split_whitespace().skip_while(|word| word.parse::<usize>().is_err());
        let mut name = words.find(|word| word.starts_with(char::is_alphabetic)).unwrap().to_owned();
        let target = words.find_map(|word| word.strip_prefix('@')?.parse::<usize>().ok());
        let start = target.filter(|&start| start <= position && name != "Switch");
        name += start.map_or("", |_| " Back");
        // The entries of a table are never run.
        let is_landing =
            lines.last().is_some_and(|last| leaves(&last.name)) && !name.starts_with("Jump");
        lines.push(Line { name, is_landing, weight: 1.0 });
        targets.extend(target);
        if let Some(body) = start.map(|start| &mut lines[start..]) {
            let weight = (200.0 / body.len() as f64).clamp(3.0, 10.0);
            body.iter_mut().for_each(|line| line.weight = line.weight.max(weight));
        }
    }
    targets.into_iter().for_each(|target| lines[target].is_landing = true);
    let scale = (lines.len() as f64).sqrt() / lines.iter().map(|line| line.weight).sum::<f64>();
    lines.iter_mut().for_each(|line| line.weight *= scale);
    lines
}

/// Whether a fusion must end with it.
pub fn leaves(name: &str) -> bool {
    name.ends_with(" Back")
        || matches!(name, "Jump" | "Switch" | "Call" | "Return" | "Transfer" | "Sweep" | "Stop")
}
