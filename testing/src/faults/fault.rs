//! Plants one fault in what the templates give.

use nucleus_compiler::conditions::{Claim, Line, Stride};
use nucleus_compiler::{Compiled, Notation, part_name};

#[derive(Clone, Copy)]
pub enum Fault {
    /// Changes each line whose text begins so.
    Change(&'static str, fn(&mut Claim)),
    /// Drops each line whose text begins so.
    Drop(&'static str),
    /// Omits the part with this name from what every callee may alter.
    Omit(&'static str),
}

impl Fault {
    pub fn plant_in_lines(self, compiled: &Compiled, lines: &mut Vec<Line>) {
        let begins = |line: &Line, start| {
            compiled.spell_claim(&line.claim, Notation::Keyboard).starts_with(start)
        };
        match self {
            Fault::Change(start, change) => lines
                .iter_mut()
                .filter(|line| begins(line, start))
                .for_each(|line| change(&mut line.claim)),
            Fault::Drop(start) => lines.retain(|line| !begins(line, start)),
            Fault::Omit(_) => {}
        }
    }

    pub fn plant_in_call(self, compiled: &Compiled, mut stride: Stride) -> Stride {
        if let (Fault::Omit(name), Some(call)) = (self, &mut stride.call) {
            call.alters.retain(|&part| part_name(&compiled.program, part) != name);
        }
        stride
    }
}
