//! A model of the loops that are short enough to repeat inside one handler: a body, a step of the
//! counter and a test, each chosen apart from the others.

use crate::listing::{Line, assigns, may_leave, opcodes};
use crate::{Counts, LONGEST_RUN, add};

/// A constant step; a stride such as `K := K + I`; and a stride whose counter is in the accumulator.
const STEPS: [&[&str]; 3] = [&["Increment"], &["Load", "Add", "Store"], &["Add", "Store"]];

#[derive(Default)]
pub struct Model {
    seen: Counts,
    bodies: Counts,
    tests: Counts,
}

impl Model {
    pub fn count(&mut self, lines: &[Line]) {
        for (end, test) in lines.iter().enumerate().filter(|(_, l)| l.opcode.starts_with("JumpIf"))
        {
            let Some(start) = test.target.filter(|&start| start <= end) else { continue };
            let work = opcodes(&lines[start..end]);
            if work.len() >= LONGEST_RUN || work.iter().any(|opcode| may_leave(opcode)) {
                continue;
            }
            add(&mut self.seen, opcodes(&lines[start..=end]), test.weight);
            let names: Vec<&str> = work.iter().map(String::as_str).collect();
            if let Some(step) = STEPS.into_iter().find(|step| names.ends_with(step)) {
                add(&mut self.bodies, work[..work.len() - step.len()].to_vec(), test.weight);
                add(&mut self.tests, vec![test.opcode.clone()], test.weight);
            }
        }
    }

    /// What a handler for each loop is worth. Any phrase that assigns may be a body too.
    pub fn worths(&self, phrases: &Counts) -> Counts {
        let mut statements = phrases.clone();
        statements.retain(|run, _| assigns(&run[run.len() - 1]));
        let mut worths: Counts = shares(&self.seen).collect();
        for (body, chance) in shares(&self.bodies).chain(shares(&statements)) {
            // A store into an array leaves its subscript, which is often the counter.
            let keeps_counter =
                body.last().is_some_and(|last| last.ends_with("Word") || last.ends_with("Byte"));
            for (step, step_chance) in
                [(STEPS[0], 0.85), (STEPS[1 + usize::from(keeps_counter)], 0.15)]
            {
                for (test, test_chance) in shares(&self.tests) {
                    let step = step.iter().map(|&name| name.to_owned());
                    let run = body.iter().cloned().chain(step).chain(test).collect();
                    add(&mut worths, run, chance * step_chance * test_chance);
                }
            }
        }
        // The shorter the loop, the more of its time goes on dispatch.
        worths.iter_mut().for_each(|(run, worth)| *worth /= run.len().pow(2) as f64);
        worths
    }
}

fn shares(counts: &Counts) -> impl Iterator<Item = (crate::Run, f64)> {
    let total: f64 = counts.values().sum();
    counts.iter().map(move |(run, count)| (run.clone(), count / total))
}
