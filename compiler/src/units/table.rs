//! Which units a program has, and where each lies among its spans.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use nucleus_text::Span;

/// The units of a program, each once, and each after those that it includes.
///
/// All spans point into one [joined text](Self::joined_text). The program's own text comes first
/// there, so its spans are the same with units or without.
#[derive(Clone, Debug, Default)]
pub struct Units {
    pub(super) all: Vec<Unit>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unit {
    /// As an INCLUDE names it, in lower case.
    pub name: String,
    /// What messages call its file.
    pub file: String,
    pub text: Arc<str>,
    /// Where its text lies in the joined text.
    pub span: Span,
    /// Whether it is built in, and not a file of the user's.
    pub is_standard: bool,
}

/// Finds the units that lie beside a program. `()` finds none, which leaves the standard ones.
pub trait Resolver {
    /// The file `name.nuc`, or `None` if there is none. The name is lower-case letters and digits.
    fn resolve(&self, name: &str) -> io::Result<Option<SourceFile>>;
}

/// What a [`Resolver`] found.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// What messages are to call it.
    pub name: String,
    pub text: String,
}

impl Units {
    pub fn all(&self) -> &[Unit] {
        &self.all
    }

    /// The unit that holds a span, or `None` if the span is in the program's own text.
    pub fn at(&self, span: Span) -> Option<&Unit> {
        self.all[..self.all.partition_point(|unit| unit.span.start <= span.start)].last()
    }

    pub fn is_standard(&self, span: Span) -> bool {
        self.at(span).is_some_and(|unit| unit.is_standard)
    }

    /// The program's own text, and then for each unit a line end and the unit's text.
    pub fn joined_text<'t>(&self, own: &'t str) -> Cow<'t, str> {
        let mut text = Cow::Borrowed(own);
        for unit in &self.all {
            text.to_mut().extend(["\n", &unit.text]);
        }
        text
    }

    /// The span of the program's own text in a joined text.
    pub fn own_file(&self, joined_text: &str) -> Span {
        let separator = self.all.first().map(|first| first.span.start as usize - 1);
        Span::new(0, separator.unwrap_or(joined_text.len()))
    }

    /// The span of each file in a joined text, in source order: the units, and then the program.
    pub fn files(&self, joined_text: &str) -> Vec<Span> {
        self.all.iter().map(|unit| unit.span).chain([self.own_file(joined_text)]).collect()
    }

    /// A key that sorts spans in source order.
    pub(crate) fn order(&self, span: Span) -> (bool, u32) {
        (self.at(span).is_none(), span.start)
    }
}

impl Resolver for () {
    fn resolve(&self, _name: &str) -> io::Result<Option<SourceFile>> {
        Ok(None)
    }
}

impl<F: Fn(&str) -> io::Result<Option<SourceFile>>> Resolver for F {
    fn resolve(&self, name: &str) -> io::Result<Option<SourceFile>> {
        self(name)
    }
}

/// Finds the same units again, so that an edited text compiles without reading any file.
impl Resolver for Units {
    fn resolve(&self, name: &str) -> io::Result<Option<SourceFile>> {
        let unit = self.all.iter().find(|unit| unit.name == name && !unit.is_standard);
        Ok(unit.map(|unit| SourceFile { name: unit.file.clone(), text: unit.text.to_string() }))
    }
}
