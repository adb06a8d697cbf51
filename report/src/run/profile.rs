//! `--profile`: where the steps of a run went.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_axioms::{Files, Outcome, Procedure, Program, Progress, RunError, Stepper};
use nucleus_compiler::Mark;
use nucleus_text::Span;

use crate::Loaded;

/// How often each instruction has been completed.
pub struct Profile {
    steps: Vec<u64>,
}

impl Profile {
    pub fn new(program: &Program) -> Profile {
        Profile { steps: vec![0; program.instructions.len()] }
    }

    /// Runs a program to its end, and counts every step.
    pub fn run(
        &mut self,
        engine: &mut impl Stepper,
        files: &mut dyn Files,
        interrupt: &AtomicBool,
    ) -> Result<Outcome, RunError> {
        while !interrupt.load(Ordering::Relaxed) {
            let point = engine.point();
            let progress = engine.step(files)?;
            let is_complete = !matches!(progress, Progress::Ended(Outcome::Trap(_)));
            self.steps[point.index()] += u64::from(is_complete);
            if let Progress::Ended(outcome) = progress {
                return Ok(outcome);
            }
        }
        Err(RunError::Interrupted)
    }

    /// Writes the listing with the steps of each line, and then the procedures, busiest first.
    pub fn write(&self, loaded: &Loaded, out: &mut dyn Write) -> io::Result<()> {
        let columns = Columns::new(self.steps.iter().sum());
        let Loaded { source, compiled } = loaded;
        for file in compiled.units.files(&source.text) {
            writeln!(out, "{}  {}", columns.heading(), source.file(file))?;
            for (steps, line) in self.lines(loaded, file) {
                writeln!(out, "{}", format!("{}  {line}", columns.spell(steps)).trim_end())?;
            }
            writeln!(out)?;
        }
        let steps = |each: &Procedure| each.points().map(|it| self.steps[it.index()]).sum::<u64>();
        let mut procedures: Vec<_> = compiled.program.procedures.iter().collect();
        procedures.retain(|each| steps(each) > 0);
        procedures.sort_by_cached_key(|each| Reverse(steps(each)));
        writeln!(out, "{}  procedure, without those that it enters", columns.heading())?;
        for procedure in procedures {
            writeln!(out, "{}  {}", columns.spell(Some(steps(procedure))), procedure.name)?;
        }
        out.flush()
    }

    /// Each line of a file with its points marked, and their steps if it has any points.
    fn lines(
        &self,
        Loaded { source, compiled }: &Loaded,
        file: Span,
    ) -> Vec<(Option<u64>, String)> {
        let marks = compiled.source_map.marks();
        let first = marks.partition_point(|&(offset, _)| offset < file.start as usize);
        let (mut marks, mut start) = (marks[first..].iter().peekable(), file.start as usize);
        let mark_line = |text: &str| {
            let (end, mut line, mut steps) = (start + text.len(), String::new(), None);
            while let Some(&(offset, mark)) = marks.next_if(|&&(offset, _)| offset < end) {
                line += &source.text[std::mem::replace(&mut start, offset)..offset];
                line += &compiled.spell_mark(mark);
                if let Mark::Point(point) = mark {
                    *steps.get_or_insert(0) += self.steps[point.index()];
                }
            }
            (steps, line + &source.text[std::mem::replace(&mut start, end)..end])
        };
        source.text[file.range()].split_inclusive('\n').map(mark_line).collect()
    }
}

/// A number of steps, and its share of them all.
struct Columns {
    total: u64,
    width: usize,
}

impl Columns {
    fn new(total: u64) -> Columns {
        Columns { total, width: total.to_string().len().max("steps".len()) }
    }

    fn heading(&self) -> String {
        format!("{:>1$}   share", "steps", self.width)
    }

    fn spell(&self, steps: Option<u64>) -> String {
        let share = |steps| format!("{:.1}%", 100.0 * steps as f64 / self.total.max(1) as f64);
        let (steps, share) =
            steps.map(|steps| (steps.to_string(), share(steps))).unwrap_or_default();
        format!("{steps:>0$}  {share:>6}", self.width)
    }
}
