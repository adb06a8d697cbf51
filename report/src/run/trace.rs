//! `--trace`: a line for each step.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_axioms::{Assigned, Files, Instruction, Outcome, Point, Progress, RunError, Stepper};
use nucleus_compiler::{Compiled, Notation};

/// Each line has the step's number, the instruction with its point, and what it did.
pub fn trace(
    compiled: &Compiled,
    engine: &mut dyn Stepper,
    files: &mut dyn Files,
    out: &mut impl Write,
    interrupt: &AtomicBool,
) -> Result<Outcome, RunError> {
    let program = &compiled.program;
    let mut sentences = vec![None; program.instructions.len()];
    while !interrupt.load(Ordering::Relaxed) {
        let point = engine.point();
        // The trace keeps its place among the records, and is seen before a READ waits.
        if matches!(program.instruction(point), Instruction::Read(_) | Instruction::Write(_)) {
            out.flush().map_err(RunError::Write)?;
        }
        let progress = engine.step(files)?;
        if !matches!(progress, Progress::Ended(Outcome::Trap(_))) {
            let sentence = sentences[point.index()]
                .get_or_insert_with(|| compiled.spell_instruction(point, Notation::Glyphs));
            let effect = effect(compiled, point, progress, engine);
            writeln!(out, "{:>6}  {sentence}{effect}", engine.steps()).map_err(RunError::Write)?;
        }
        if let Progress::Ended(outcome) = progress {
            return out.flush().map(|()| outcome).map_err(RunError::Write);
        }
    }
    Err(RunError::Interrupted)
}

fn effect(compiled: &Compiled, point: Point, progress: Progress, engine: &dyn Stepper) -> String {
    let program = &compiled.program;
    match (progress, program.instruction(point)) {
        (Progress::Went { assigned: Some(Assigned { variable, subscript, value }), .. }, _) => {
            let variable = program.variable(variable);
            let subscript = variable.bound.map_or(String::new(), |_| format!("[{subscript}]"));
            format!("  {}{subscript} = {}", variable.name, variable.ty.spell(value))
        }
        (_, Instruction::Read(_)) => format!("  :RDHD = {}", engine.read_head()),
        (_, Instruction::Write(_)) => format!("  :WTHD = {}", engine.write_head()),
        (
            Progress::Went { to, .. },
            Instruction::If { .. } | Instruction::Case(_) | Instruction::Exit,
        ) => {
            format!("  to {}", program.point_name(to))
        }
        _ => String::new(),
    }
}
