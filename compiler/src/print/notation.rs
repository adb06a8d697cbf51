//! How operators and the parts of the machine are spelt.

use nucleus_axioms::{Operator, Part, Program};

/// How operators and character constants are spelt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    /// As in 1973: `¬(I≤100)`, `↑T`.
    #[default]
    Glyphs,
    /// As on a keyboard: `~(I<=100)`, `'T'`.
    Keyboard,
}

impl Notation {
    pub(crate) fn pick(self, glyph: &'static str, keyboard: &'static str) -> &'static str {
        if self == Notation::Glyphs { glyph } else { keyboard }
    }

    pub(crate) fn operator(self, operator: Operator) -> &'static str {
        self.pick(operator.glyph(), operator.keyboard())
    }
}

/// A part of the state as assertions write it: `X`, `:RDHD`.
pub fn part_name(program: &Program, part: Part) -> &str {
    match part {
        Part::Variable(variable) => &program.variable(variable).name,
        Part::Step => ":STEP",
        Part::ReadHead => ":RDHD",
        Part::WriteHead => ":WTHD",
        Part::Level => ":LVL",
        Part::ReturnPoints => ":RTNPT",
    }
}
