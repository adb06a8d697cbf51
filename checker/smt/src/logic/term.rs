//! What a term can be.

use num_bigint::BigInt;

use super::interval::Interval;

/// A term of one [`Logic`](super::Logic). Its operands were made before it, and compare as less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(super) u32);

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);
    pub const ZERO: Term = Term(2);
    pub const ONE: Term = Term(3);
    /// A number past which every record of the read file is an end of file.
    pub const CARDS: Term = Term(4);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The operator of a term. Each comment names the operands in their order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Integer(BigInt),
    Boolean(bool),
    /// An unknown, by its number among the symbols.
    Symbol(u32),
    /// The variable that the nearest fold of this level binds.
    Index(Level),
    /// A hole in a template, which is the body of a sum or of a defined function.
    Parameter(u32, Sort),
    /// The sum of each operand times its coefficient, plus a constant.
    Linear(Box<[BigInt]>, BigInt),
    /// `a div d`, rounded down, for a positive constant `d`.
    Floor(BigInt),
    /// `a mod d`, which is never negative, for a positive constant `d`.
    Modulo(BigInt),
    AtMost,
    Equal,
    Not,
    And,
    /// `if test then a else b`
    Ite,
    Apply(Function),
    /// `∀ k ∈ low..high: body`. Only the body sees the index `k`.
    Forall(Level),
    /// The array that has `value` in every cell.
    ConstantArray,
    /// `array`, with the cell at `subscript` set to `value`.
    Store,
    /// `array`, with `record` of the read file in this many cells from 1, unless it is an end of file.
    Read(u32),
    /// `file`, with `record` set to the mark `is_end` and to this many columns of `array`.
    Write(u32),
    /// The file that has the records of `old` up to `head`, and after it those of `new`.
    Extended,
}

/// To the solver these are uninterpreted, and lemmas give them their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Multiply,
    /// `a / b`, truncated toward zero.
    Quotient,
    /// `a % b`, which has the sign of `a`.
    Remainder,
    /// Whether `record` of the read file is an end of file.
    ReadEnd,
    /// The character at `record` and `column` of the read file.
    ReadColumn,
    /// The cell of this array at `subscript`.
    Select(Term),
    /// Whether `record` of this write file is an end of file.
    WrittenEnd(Term),
    /// The character at `record` and `column` of this write file.
    WrittenColumn(Term),
    /// The sum of this template from `low` to `high`. Its parameter 0 is the index, and the other
    /// operands are its parameters from 1.
    Sum(Term),
    /// The sum of this template from 0 to `n - 1`, and for a negative `n` minus that from `n` to -1.
    /// The other operands are those of `Sum`.
    Prefix(Term),
    /// The value of a defined function.
    Value(FunctionId),
    /// Whether evaluating that function gives a value.
    Defined(FunctionId),
}

impl Function {
    /// The array or write file that it reads.
    pub fn array(self) -> Option<Term> {
        match self {
            Function::Select(array)
            | Function::WrittenEnd(array)
            | Function::WrittenColumn(array) => Some(array),
            _ => None,
        }
    }

    /// The same look-up, in another array or file.
    pub(crate) fn with_array(self, array: Term) -> Function {
        match self {
            Function::WrittenEnd(_) => Function::WrittenEnd(array),
            Function::WrittenColumn(_) => Function::WrittenColumn(array),
            _ => Function::Select(array),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Integer,
    Boolean,
    IntegerArray,
    BooleanArray,
    File,
}

/// How many folds lie around a fold. A fold is a quantifier or a sum.
pub type Level = u8;

/// The level of the folds that lemmas make. No formula nests so deep, so no index is captured.
pub(crate) const SPARE_LEVEL: Level = 126;

/// An unknown value.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub sort: Sort,
    /// Bounds on the value, or on each cell.
    pub range: Interval,
}

/// A definition of the caller's, applied to particular arrays and files. Its parameters are all
/// integers and truth values.
#[derive(Clone, Debug)]
pub struct DefinedFunction {
    /// The caller's number for the definition. The same definition with other arrays shares it.
    pub definition: usize,
    pub sort: Sort,
    pub range: Interval,
    /// `None` unless the definition is known to terminate.
    pub body: Option<Body>,
}

/// The templates that a call unfolds to, and what the caller has proved of them.
#[derive(Clone, Debug)]
pub struct Body {
    pub value: Term,
    pub defined: Term,
    /// Whether it has a value for all arguments, so that no term asks.
    pub is_total: bool,
    pub is_recursive: bool,
    /// How far a recursive call can move each parameter. Mutual recursion has none.
    pub drift: Option<Vec<Interval>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);
