//! What the assertions of a program say, once they are read.

use std::collections::BTreeSet;
use std::fmt;

use nucleus_axioms::{Part, Point, ProcedureId, Program, Type};
use nucleus_text::Span;

use super::formula::{DefinitionId, Formula, Local, Version};

/// All assertions, definitions and lemmas of a program.
#[derive(Clone, Debug, Default)]
pub struct Assertions {
    all: Vec<Assertion>,
    /// For each point, and one more, the index of its first assertion.
    starts: Vec<u32>,
    definitions: Vec<Definition>,
    uses: Vec<Use>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assertion {
    pub id: AssertionId,
    pub point: Point,
    /// Its place among the assertions of its point, from 1.
    pub number: usize,
    /// Like `MAIN:3.2`.
    pub name: String,
    /// The text between `ASSERT` and `;`.
    pub span: Span,
    pub content: Content,
    pub mentions: Mentions,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// A truth value.
    Formula(Formula),
    /// The integer measure of `DECREASES`.
    Decreases(Formula),
    /// Never checked, never proved and never assumed.
    Prose(Vec<Piece>),
}

/// Prose is cut where it names a variable, so that conditions can rename it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    State(Part, Version),
}

/// The state that an assertion reads, through its definitions too.
///
/// `:RTNPT` brings `:LVL` with it, and the write file brings `:WTHD`, since those bound them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mentions {
    pub current: BTreeSet<Part>,
    /// The parts that it reads with `.0`.
    pub entry: BTreeSet<Part>,
    pub read_file: bool,
    pub write_file: bool,
}

/// `ASSERT DEFINE F(N, M) = e;` or `ASSERT LEMMA L(N, M) = p;`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    pub name: String,
    pub parameters: Vec<Local>,
    /// One for each parameter.
    pub parameter_types: Vec<ParameterType>,
    pub body: Formula,
    /// A lemma claims that its body is true for all arguments, in all states. Only a [`Use`] calls it.
    pub is_lemma: bool,
    /// The point of the next instruction, which it does not tag.
    pub point: Point,
    pub span: Span,
    pub mentions: Mentions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AssertionId(pub(super) u32);

/// What a parameter takes: `CHARACTER C`, `INTEGER ARRAY A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ParameterType {
    /// For an array, the type of its cells.
    pub ty: Type,
    pub is_array: bool,
}

/// `ASSERT USE L(e, f);`, which hands the prover an instance of a lemma.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Use {
    /// The point of the next instruction. A USE does not make it a cut point.
    pub point: Point,
    pub lemma: DefinitionId,
    /// `L(e, f)`, as a call of the lemma.
    pub instance: Formula,
    /// The text of the instance.
    pub span: Span,
    pub mentions: Mentions,
}

impl Assertions {
    /// The assertions and the uses must be in the order of their points.
    pub(super) fn new(
        program: &Program,
        all: Vec<Assertion>,
        definitions: Vec<Definition>,
        uses: Vec<Use>,
    ) -> Assertions {
        let first_at = |point| all.partition_point(|each| each.point.index() < point) as u32;
        let starts = (0..=program.instructions.len()).map(first_at).collect();
        Assertions { all, starts, definitions, uses }
    }

    /// In source order, which is the order of their points and of their ids.
    pub fn all(&self) -> &[Assertion] {
        &self.all
    }

    #[inline]
    pub fn at(&self, point: Point) -> &[Assertion] {
        &self.all[self.starts[point.index()] as usize..self.starts[point.index() + 1] as usize]
    }

    #[inline]
    pub fn get(&self, id: AssertionId) -> &Assertion {
        &self.all[id.index()]
    }

    /// In the order of their ids: each DEFINE, and then each LEMMA.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Panics if the id [is built in](DefinitionId::is_built_in).
    #[inline]
    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.index()]
    }

    /// In source order. The proof of each may rest on those before it.
    pub fn lemmas(&self) -> impl Iterator<Item = DefinitionId> {
        let ids = (0..self.definitions.len()).map(DefinitionId::new);
        ids.filter(|&id| self.definition(id).is_lemma)
    }

    /// In source order, which is the order of their points.
    pub fn uses(&self) -> &[Use] {
        &self.uses
    }

    pub fn uses_at(&self, point: Point) -> &[Use] {
        let onward = &self.uses[self.uses.partition_point(|each| each.point < point)..];
        &onward[..onward.partition_point(|each| each.point == point)]
    }

    /// The assertions at all points of a procedure.
    pub fn within(&self, program: &Program, procedure: ProcedureId) -> &[Assertion] {
        let procedure = program.procedure(procedure);
        let [start, end] = [procedure.entry, procedure.exit.next()].map(|p| self.starts[p.index()]);
        &self.all[start as usize..end as usize]
    }
}

impl Assertion {
    pub fn is_prose(&self) -> bool {
        matches!(self.content, Content::Prose(_))
    }
}

impl AssertionId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl ParameterType {
    /// The type of an index, and of a parameter that is given none.
    pub const INTEGER: ParameterType = ParameterType { ty: Type::Integer, is_array: false };
}

impl fmt::Display for ParameterType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.ty, if self.is_array { " ARRAY" } else { "" })
    }
}
