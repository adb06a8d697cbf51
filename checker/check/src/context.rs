//! What is known of a program before any run, and is shared by all its runs.

use nucleus_analysis::Loops;
use nucleus_axioms::{Options, Part, Point, ProcedureId, Program};
use nucleus_compiler::conditions::{Conditions, Style};
use nucleus_compiler::{Assertion, Compiled, Mentions};
use nucleus_formula::decreases::{self, Arrival, Ceiling};

use crate::frame::Frame;
use crate::settings::Settings;

pub struct Context<'c> {
    pub compiled: &'c Compiled,
    pub program: &'c Program,
    pub options: Options,
    pub settings: Settings,
    pub conditions: Conditions<'c>,
    /// All that the assertions and the instances of lemmas mention, together.
    pub mentions: Mentions,
    frames: Vec<Frame>,
    /// They are found only if there is a DECREASES.
    loops: Option<Loops>,
    #[cfg(test)]
    pub fault: Option<nucleus_testing::faults::Fault>,
}

impl<'c> Context<'c> {
    pub fn new(compiled: &'c Compiled, options: Options, settings: Settings) -> Context<'c> {
        let mut style = Style::default();
        (style.as_1973, style.overflow) = (settings.as_1973, true);
        let program = &compiled.program;
        let conditions = Conditions::new(compiled, options, style).without_unused_units();
        let keeps_origin = |id| settings.as_1973 && conditions.calls().repeats_entry(id);
        let frames: Vec<_> =
            program.procedure_ids().map(|id| Frame::new(compiled, id, keeps_origin(id))).collect();
        let has_measures = frames.iter().any(|frame| !frame.measures.is_empty());
        let mut mentions = Mentions::default();
        let of_uses = compiled.assertions.uses().iter().map(|each| &each.mentions);
        for each in compiled.assertions.all().iter().map(|each| &each.mentions).chain(of_uses) {
            mentions.absorb(each);
        }
        Context {
            compiled,
            program,
            options,
            settings,
            conditions,
            mentions,
            frames,
            loops: has_measures.then(|| Loops::new(program)),
            #[cfg(test)]
            fault: None,
        }
    }

    #[inline]
    pub fn frame(&self, procedure: ProcedureId) -> &Frame {
        &self.frames[procedure.index()]
    }

    pub fn frame_at(&self, point: Point) -> &Frame {
        self.frame(self.program.procedure_of(point))
    }

    /// What a measure must be below, when control arrives in this way.
    pub fn ceiling(&self, measure: &Assertion, arrival: Arrival) -> Option<Ceiling> {
        let analyses = (self.loops.as_ref()?, self.conditions.calls());
        decreases::ceiling(self.compiled, analyses, measure, arrival)
    }

    /// The highest subscript of a part, if it is an array.
    pub fn bound(&self, part: Part) -> Option<u32> {
        match part {
            Part::Variable(variable) => self.program.variable(variable).bound,
            Part::ReturnPoints => Some(self.options.max_level),
            _ => None,
        }
    }
}
