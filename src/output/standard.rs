//! Results on standard output.

use std::io::{self, BufWriter, Write};

use serde::Serialize;

use crate::failure::Failure;

/// Writes to standard output. A closed pipe is no failure, so a verdict's exit code stands.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    match buffered(io::stdout(), write).map_err(|error| Failure::writing("the output", error)) {
        Err(Failure::ClosedPipe) => Ok(()),
        result => result,
    }
}

pub fn print_lines(lines: impl IntoIterator<Item = impl std::fmt::Display>) -> Result<(), Failure> {
    print(|out| lines.into_iter().try_for_each(|line| writeln!(out, "{line}")))
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(|out| write_json(out, value))
}

pub fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

pub fn buffered(
    target: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, target);
    write(&mut out)?;
    out.flush()
}
