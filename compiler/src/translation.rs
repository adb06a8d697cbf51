//! The way from a text to a compiled program: units, syntax, lowering, assertions.

use std::borrow::Cow;

use bumpalo::Bump;
use nucleus_axioms::Options;
use nucleus_text::Severity;

use crate::assertions;
use crate::compiled::Compiled;
use crate::errors::Errors;
use crate::lower::{Forest, Lowered, lower};
use crate::names::{self, Names};
use crate::source_map::Mark;
use crate::syntax::{self, Includes, Role};
use crate::units::{self, Resolver, Units};

/// Compiles a decoded text, which may include only standard units. Of the options, only the width
/// of integers bears on the result.
pub fn compile(text: &str, options: &Options) -> Result<Compiled, Errors> {
    translate(Input::new(text), options).into_result()
}

/// Compiles as much of a text as its errors allow.
pub fn translate<'t>(input: Input<'t, '_>, options: &Options) -> Translation<'t> {
    let (units, missing) = units::load(input.file, input.text, input.resolver);
    let text = units.joined_text(input.text);
    let mut errors = Errors { diagnostics: missing, unreported: 0 };
    let lowered = {
        let arena = Bump::new();
        lower(&text, &parse_all(&arena, &text, &units, input.role, &mut errors), options)
    };
    let compiled = add_assertions(&text, lowered, units, input.role, options, &mut errors);
    let mut translation = Translation { file: input.file, text, compiled, errors };
    translation.conclude();
    translation
}

/// A text to compile. Start from [`Input::new`], and set fields.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Input<'t, 'r> {
    pub text: &'t str,
    /// What messages call the text. A unit that the resolver gives this name closes a cycle.
    pub file: &'t str,
    pub role: Role,
    pub resolver: &'r dyn Resolver,
}

impl<'t> Input<'t, '_> {
    /// A program with no file beside it.
    pub fn new(text: &'t str) -> Self {
        Input { text, file: "the program", role: Role::Program, resolver: &() }
    }
}

/// A result together with its errors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation<'t> {
    /// What messages call the program's own text.
    pub file: &'t str,
    /// What spans point into: the program's own text, and then that of each unit.
    pub text: Cow<'t, str>,
    /// With errors, it has the declarations, points and assertions that could be made out, and a
    /// HALT for each instruction that could not. It may have no procedure at all. It must not be
    /// run, checked or proved.
    pub compiled: Compiled,
    pub errors: Errors,
}

impl Translation<'_> {
    pub fn into_result(self) -> Result<Compiled, Errors> {
        if self.errors.is_empty() { Ok(self.compiled) } else { Err(self.errors) }
    }

    /// Where each name is declared and used. Errors do not hinder this.
    pub fn names(&self) -> Names {
        let units = &self.compiled.units;
        let named = units.all().iter().map(|unit| (unit.name.as_str(), unit.span));
        names::find(&self.text, &units.files(&self.text), named)
    }

    /// Makes the checks that need the whole program, and puts the messages in source order.
    fn conclude(&mut self) {
        if self.compiled.units.all().iter().any(|unit| unit.is_standard) {
            self.errors.diagnostics.extend(units::clashes(&self.names(), &self.compiled.units));
        }
        let Compiled { program, assertions, warnings, units, .. } = &mut self.compiled;
        if self.errors.is_empty() {
            warnings.extend(assertions::idle_measures(assertions, program));
        }
        warnings.sort_by_key(|warning| units.order(warning.span));
        self.errors = std::mem::take(&mut self.errors).tidy_by(|span| units.order(span));
    }
}

fn parse_all<'t>(
    arena: &'t Bump,
    text: &str,
    units: &Units,
    role: Role,
    errors: &mut Errors,
) -> Forest<'t> {
    let own = units.own_file(text);
    let mut forest = Forest { trees: Vec::new(), has_gaps: !errors.is_empty(), role, own };
    for file in units.files(text) {
        let (tree, found) =
            syntax::parse(arena, text, file, if file == own { role } else { Role::Unit });
        forest.has_gaps |= tree.is_none() || !Includes::read(text, file).errors.is_empty();
        forest.trees.extend(tree);
        errors.append(found);
    }
    forest
}

fn add_assertions(
    text: &str,
    lowered: Lowered,
    units: Units,
    role: Role,
    options: &Options,
    errors: &mut Errors,
) -> Compiled {
    let Lowered { program, mut source_map, written, errors: found } = lowered;
    errors.append(found);
    let reading = assertions::read(text, &program, &written);
    let assertions = reading.assertions;
    for (assertion, token) in assertions.all().iter().zip(reading.tokens) {
        source_map.marks.push((token.start as usize, Mark::Assertion(assertion.id)));
    }
    source_map.marks.sort_by_key(|&(offset, _)| offset);
    let (warnings, limits): (Vec<_>, Vec<_>) =
        reading.findings.into_iter().partition(|each| each.severity == Severity::Warning);
    errors.diagnostics.extend(limits);
    Compiled { program, assertions, source_map, warnings, units, role, options: *options }
}
