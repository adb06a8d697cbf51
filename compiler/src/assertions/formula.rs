//! Formulas: Nucleus expressions over unbounded integers, and more.

use std::fmt;
use std::sync::Arc;

use nucleus_axioms::{Expression, ExpressionKind, Operator, Part, Type, VariableId};
use nucleus_text::Span;
use num_bigint::BigInt;

/// A well-sorted formula, no deeper than [`MAX_NESTING`](crate::MAX_NESTING) levels of nesting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub kind: FormulaKind,
    pub sort: Sort,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormulaKind {
    /// An integer, 0 or 1, a character's code, or a point's index.
    Constant(i64),
    /// An integer past 64 bits.
    Large(BigInt),
    /// A variable or a part of the machine. Only arrays and `:RTNPT` have a subscript. An array
    /// without one is the argument of an array parameter, and has the sort of its cells.
    State {
        part: Part,
        version: Version,
        subscript: Option<Box<Formula>>,
    },
    /// An index or a parameter. An array parameter stands only as the argument of a call.
    Local(Local),
    Negate(Box<Formula>),
    Not(Box<Formula>),
    /// The operand, turned into this formula's sort.
    Transfer(Box<Formula>),
    /// Arithmetic of one precedence, or all `∧`, or all `∨`, left to right. The last two stop once
    /// they are decided.
    Chain(Box<Formula>, Vec<(Operator, Formula)>),
    /// `a < b ≤ c`: the conjunction of its relations, stopping at the first that is false.
    Compare(Box<Formula>, Vec<(Operator, Formula)>),
    /// `a, b`: a conjunction, only at the top of an assertion.
    Both(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Equivalent(Box<Formula>, Box<Formula>),
    /// Without `otherwise`, an implication.
    If {
        test: Box<Formula>,
        then: Box<Formula>,
        otherwise: Option<Box<Formula>>,
    },
    /// `ALL(K IN low..high, body)` and its kin. Only the body sees `local`.
    Fold {
        fold: Fold,
        local: Local,
        low: Box<Formula>,
        high: Box<Formula>,
        body: Box<Formula>,
    },
    Apply(Function, Vec<Formula>),
    /// A definition or a lemma, or else [`DefinitionId::ELEMENT`] or [`DefinitionId::BOUND`].
    Call(DefinitionId, Vec<Formula>),
}

/// An index into [`Assertions::definitions`](crate::Assertions::definitions), or one of the two
/// functions that are built in for array parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefinitionId(u32);

impl DefinitionId {
    /// `A[K]`, where `A` is an array parameter. Its arguments are `A` and `K`.
    pub const ELEMENT: DefinitionId = DefinitionId(u32::MAX);
    /// `BOUND(A)`. Its argument is an array parameter, or a whole array of the program.
    pub const BOUND: DefinitionId = DefinitionId(u32::MAX - 1);

    pub fn new(index: usize) -> DefinitionId {
        DefinitionId(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// A function that is built in has no [`Definition`](crate::Definition).
    pub fn is_built_in(self) -> bool {
        matches!(self, DefinitionId::ELEMENT | DefinitionId::BOUND)
    }
}

/// Which value of a part of the state is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Version {
    /// `X` in an assertion: the value where it stands.
    Current,
    /// `X.0`: the value on first reaching point 0, in this activation.
    Entry,
    /// Only in conditions: the value after this many alterations on the path. 0 is written `X`.
    Altered(u32),
}

/// A parameter of a definition or a lemma, or the index of a fold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Arc<str>,
    /// How many locals are in scope around it: parameters come first, then folds from the outside.
    pub slot: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Integer,
    Boolean,
    Character,
    /// A return point.
    Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fold {
    All,
    Some,
    Count,
    Sum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Min,
    Max,
    Abs,
    /// `:REOF(R)`, for R ≥ 1.
    ReadEnd,
    /// `:RDFL(R, C)`, for a card R ≥ 1 and C from 1 to the read size.
    ReadColumn,
    /// `:WEOF(R)`, for R from 1 to `:WTHD`.
    WrittenEnd,
    /// `:WTFL(R, C)`, for a card R from 1 to `:WTHD` and C from 1 to the write size.
    WrittenColumn,
}

impl Formula {
    /// A program's expression as a formula, with the given version of each variable.
    pub fn from_expression(
        expression: &Expression,
        version: &dyn Fn(VariableId) -> Version,
    ) -> Formula {
        let convert = |operand: &Expression| Box::new(Formula::from_expression(operand, version));
        let kind = match &expression.kind {
            ExpressionKind::Constant(value) => FormulaKind::Constant(*value),
            ExpressionKind::Cell(cell) => FormulaKind::State {
                part: Part::Variable(cell.variable),
                version: version(cell.variable),
                subscript: cell.subscript.as_deref().map(convert),
            },
            ExpressionKind::Negate(operand) => FormulaKind::Negate(convert(operand)),
            ExpressionKind::Not(operand) => FormulaKind::Not(convert(operand)),
            ExpressionKind::Transfer(operand) => FormulaKind::Transfer(convert(operand)),
            ExpressionKind::Chain(first, rest) => {
                let rest = rest.iter().map(|(operator, operand)| (*operator, *convert(operand)));
                FormulaKind::operations(convert(first), rest.collect())
            }
        };
        Formula { kind, sort: expression.ty.into(), span: expression.span }
    }

    /// The formulas directly within this one, left to right.
    pub fn operands(&self) -> Vec<&Formula> {
        use FormulaKind::*;
        match &self.kind {
            Constant(_) | Large(_) | Local(_) => Vec::new(),
            State { subscript, .. } => subscript.as_deref().into_iter().collect(),
            Negate(operand) | Not(operand) | Transfer(operand) => vec![operand],
            Chain(first, rest) | Compare(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand)).collect()
            }
            Both(operands) | Apply(_, operands) | Call(_, operands) => operands.iter().collect(),
            Implies(left, right) | Equivalent(left, right) => vec![left, right],
            If { test, then, otherwise } => {
                [&**test, then].into_iter().chain(otherwise.as_deref()).collect()
            }
            Fold { low, high, body, .. } => vec![low, high, body],
        }
    }

    /// This formula and all within it, each before its operands.
    pub fn descendants(&self) -> impl Iterator<Item = &Formula> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands().into_iter().rev());
            Some(next)
        })
    }

    /// The definitions that this formula calls directly, once for each call.
    pub fn callees(&self) -> impl Iterator<Item = DefinitionId> {
        self.descendants().filter_map(|each| match each.kind {
            FormulaKind::Call(id, _) if !id.is_built_in() => Some(id),
            _ => None,
        })
    }

    /// The parts that commas join, or else the whole.
    pub fn conjuncts(&self) -> &[Formula] {
        match &self.kind {
            FormulaKind::Both(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }
}

impl FormulaKind {
    /// Operators of one precedence.
    pub(crate) fn operations(first: Box<Formula>, rest: Vec<(Operator, Formula)>) -> FormulaKind {
        match rest.first() {
            Some((operator, _)) if operator.is_relation() => FormulaKind::Compare(first, rest),
            _ => FormulaKind::Chain(first, rest),
        }
    }
}

impl Fold {
    pub(crate) const ALL: [Fold; 4] = [Fold::All, Fold::Some, Fold::Count, Fold::Sum];

    pub fn name(self) -> &'static str {
        match self {
            Fold::All => "ALL",
            Fold::Some => "SOME",
            Fold::Count => "COUNT",
            Fold::Sum => "SUM",
        }
    }
}

impl Function {
    pub(crate) const ALL: [Function; 7] = {
        use Function::*;
        [Min, Max, Abs, ReadEnd, ReadColumn, WrittenEnd, WrittenColumn]
    };

    pub fn name(self) -> &'static str {
        self.signature().0
    }

    /// The function that this word names after a colon.
    pub(crate) fn of_machine(word: &str) -> Option<Function> {
        Function::ALL.into_iter().find(|each| each.name().strip_prefix(':') == Some(word))
    }

    /// The name, how many integers it takes, and what it gives.
    pub(crate) fn signature(self) -> (&'static str, usize, Sort) {
        match self {
            Function::Min => ("MIN", 2, Sort::Integer),
            Function::Max => ("MAX", 2, Sort::Integer),
            Function::Abs => ("ABS", 1, Sort::Integer),
            Function::ReadEnd => (":REOF", 1, Sort::Boolean),
            Function::ReadColumn => (":RDFL", 2, Sort::Character),
            Function::WrittenEnd => (":WEOF", 1, Sort::Boolean),
            Function::WrittenColumn => (":WTFL", 2, Sort::Character),
        }
    }
}

impl Sort {
    /// The type of the same name; a point has none.
    pub fn ty(self) -> Option<Type> {
        match self {
            Sort::Integer => Some(Type::Integer),
            Sort::Boolean => Some(Type::Boolean),
            Sort::Character => Some(Type::Character),
            Sort::Point => None,
        }
    }
}

impl From<Type> for Sort {
    fn from(ty: Type) -> Sort {
        match ty {
            Type::Integer => Sort::Integer,
            Type::Boolean => Sort::Boolean,
            Type::Character => Sort::Character,
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ty() {
            Some(ty) => ty.fmt(formatter),
            None => formatter.write_str("a return point"),
        }
    }
}
