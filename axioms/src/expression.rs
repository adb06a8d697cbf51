//! The expressions of the reduced program.

use std::fmt;

use nucleus_text::Span;

use crate::VariableId;

/// A well-typed expression. Its depth is that of the source's nesting, which the compiler limits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExpressionKind {
    /// An integer, 0 or 1 for a truth value, or a character's code.
    Constant(i64),
    Cell(Cell),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    /// The operand, turned into this expression's type.
    Transfer(Box<Expression>),
    /// Operators of one precedence, applied left to right, so that a long sum is not a deep tree.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
}

/// A simple variable, or an array with a subscript.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    pub variable: VariableId,
    pub subscript: Option<Box<Expression>>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Integer,
    Boolean,
    Character,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Truncates toward zero.
    Divide,
    /// Takes the sign of the dividend.
    Remainder,
    Less,
    LessOrEqual,
    GreaterOrEqual,
    Greater,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Operator {
    /// The mathematical result, with 0 and 1 for truth values. `None` if the divisor is zero or
    /// 128 bits cannot hold it.
    #[inline]
    pub fn apply(self, left: i128, right: i128) -> Option<i128> {
        Some(match self {
            Operator::Add => left.checked_add(right)?,
            Operator::Subtract => left.checked_sub(right)?,
            Operator::Multiply => left.checked_mul(right)?,
            Operator::Divide => left.checked_div(right)?,
            Operator::Remainder => left.checked_rem(right)?,
            Operator::Less => (left < right).into(),
            Operator::LessOrEqual => (left <= right).into(),
            Operator::GreaterOrEqual => (left >= right).into(),
            Operator::Greater => (left > right).into(),
            Operator::Equal => (left == right).into(),
            Operator::NotEqual => (left != right).into(),
            Operator::And => left & right,
            Operator::Or => left | right,
        })
    }

    #[inline]
    pub fn is_arithmetic(self) -> bool {
        use Operator::*;
        matches!(self, Add | Subtract | Multiply | Divide | Remainder)
    }

    #[inline]
    pub fn is_relation(self) -> bool {
        !self.is_arithmetic() && !matches!(self, Operator::And | Operator::Or)
    }

    /// The spelling of 1973.
    pub fn glyph(self) -> &'static str {
        self.spellings().0
    }

    /// The spelling for a keyboard.
    pub fn keyboard(self) -> &'static str {
        self.spellings().1
    }

    fn spellings(self) -> (&'static str, &'static str) {
        match self {
            Operator::Add => ("+", "+"),
            Operator::Subtract => ("-", "-"),
            Operator::Multiply => ("*", "*"),
            Operator::Divide => ("/", "/"),
            Operator::Remainder => ("↓", "%"),
            Operator::Less => ("<", "<"),
            Operator::LessOrEqual => ("≤", "<="),
            Operator::GreaterOrEqual => ("≥", ">="),
            Operator::Greater => (">", ">"),
            Operator::Equal => ("=", "="),
            Operator::NotEqual => ("≠", "<>"),
            Operator::And => ("∧", "&"),
            Operator::Or => ("∨", "|"),
        }
    }
}

impl Type {
    /// A value of this type as a constant of the source language: `-3`, `TRUE`, `'A'`.
    pub fn spell(self, value: i64) -> String {
        match self {
            Type::Integer => value.to_string(),
            Type::Boolean => if value == 0 { "FALSE" } else { "TRUE" }.to_owned(),
            Type::Character => format!("'{}'", crate::Character::from_code(value as u8).ascii()),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Type::Integer => "INTEGER",
            Type::Boolean => "BOOLEAN",
            Type::Character => "CHARACTER",
        })
    }
}
