//! `reduce --memory`

use std::io::{self, Write};

use nucleus_axioms::Point;
use nucleus_compiler::{Compiled, Notation};

/// The data memory and the instruction memory, as a run finds them at its start.
pub fn write_memories(
    out: &mut dyn Write,
    compiled: &Compiled,
    notation: Notation,
) -> io::Result<()> {
    let program = &compiled.program;
    let longest = program.procedures.iter().map(|each| program.point_name(each.exit).len()).max();
    let width = longest.unwrap_or(0).clamp(12, 40);
    writeln!(out, "DATA MEMORY")?;
    for variable in &program.variables {
        let (name, ty, value) = (&variable.name, variable.ty, variable.ty.spell(0));
        let cell =
            |out: &mut dyn Write, address: String| writeln!(out, "{address:width$}  {ty} {value}");
        cell(out, variable.bound.map_or(name.clone(), |_| format!("{name}[0]")))?;
        if let Some(bound @ 1..) = variable.bound {
            out.write_all(if bound > 1 { b"  :\n" } else { b"" })?;
            cell(out, format!("{name}[{bound}]"))?;
        }
    }
    writeln!(out, "\nINSTRUCTION MEMORY")?;
    for point in (0..program.instructions.len()).map(Point::new) {
        writeln!(
            out,
            "{:width$}  {}",
            program.point_name(point),
            compiled.spell_instruction(point, notation)
        )?;
    }
    Ok(())
}
