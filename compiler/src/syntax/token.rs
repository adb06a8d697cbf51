//! The tokens of programs and of formulas.

use nucleus_axioms::{Operator, Type};
use nucleus_text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

impl Token {
    /// Whether a word before this token of a formula must be a prefix, such as NOT, and cannot be
    /// a variable of the same name.
    pub(crate) fn surely_begins_operand(self, text: &str) -> bool {
        use TokenKind::*;
        let is_word = |word| text[self.span.range()].eq_ignore_ascii_case(word);
        matches!(self.kind, Name | Number | OpenParenthesis | Colon | Not | True | False)
            && !is_word("AND")
            && !is_word("OR")
    }
}

macro_rules! token_kinds {
    (words { $($word:ident $word_name:literal)* } others { $($(#[$doc:meta])* $other:ident $name:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum TokenKind { $($word,)* $($(#[$doc])* $other,)* }

        impl TokenKind {
            pub(crate) const ALL: &[TokenKind] = &[$(TokenKind::$word,)* $(TokenKind::$other,)*];

            /// The terminal of the grammar: a reserved word, a keyboard spelling or a class.
            pub fn name(self) -> &'static str {
                match self { $(TokenKind::$word => $word_name,)* $(TokenKind::$other => $name,)* }
            }

            pub(crate) fn reserved(upper_case: &str) -> Option<TokenKind> {
                match upper_case { $($word_name => Some(TokenKind::$word),)* _ => None }
            }
        }
    };
}

token_kinds! {
    words {
        Array "ARRAY" Boolean "BOOLEAN" Case "CASE" Character "CHARACTER" Do "DO" Elihw "ELIHW"
        Else "ELSE" Enter "ENTER" Esac "ESAC" Exit "EXIT" False "FALSE" Fi "FI" Go "GO" Halt "HALT"
        If "IF" Integer "INTEGER" Nop "NOP" Of "OF" Procedure "PROCEDURE" Read "READ"
        Return "RETURN" Start "START" Then "THEN" To "TO" True "TRUE" While "WHILE" Write "WRITE"
    }
    others {
        Name "name" Number "number" CharacterConstant "character" Assertion "assertion"
        Plus "+" Minus "-" Times "*" Divide "/" Remainder "%" Not "~" And "&" Or "|"
        Less "<" LessOrEqual "<=" GreaterOrEqual ">=" Greater ">" Equal "=" NotEqual "<>"
        OpenParenthesis "(" CloseParenthesis ")" OpenBracket "[" CloseBracket "]"
        Comma "," Semicolon ";" Colon ":" Becomes ":="
        /// Only in formulas.
        Dot "."
        /// Only in formulas.
        Through ".."
        /// Only in formulas.
        Implies "->"
        /// Only in formulas.
        Equivalent "<->"
        /// A character that begins no token, or a comment or an assertion that never ends.
        Invalid "invalid"
    }
}

impl TokenKind {
    pub fn is_reserved_word(self) -> bool {
        TokenKind::reserved(self.name()).is_some()
    }

    pub(crate) fn operator(self) -> Option<Operator> {
        Some(match self {
            TokenKind::Plus => Operator::Add,
            TokenKind::Minus => Operator::Subtract,
            TokenKind::Times => Operator::Multiply,
            TokenKind::Divide => Operator::Divide,
            TokenKind::Remainder => Operator::Remainder,
            TokenKind::Less => Operator::Less,
            TokenKind::LessOrEqual => Operator::LessOrEqual,
            TokenKind::GreaterOrEqual => Operator::GreaterOrEqual,
            TokenKind::Greater => Operator::Greater,
            TokenKind::Equal => Operator::Equal,
            TokenKind::NotEqual => Operator::NotEqual,
            TokenKind::And => Operator::And,
            TokenKind::Or => Operator::Or,
            _ => return None,
        })
    }

    pub(crate) fn ty(self) -> Option<Type> {
        match self {
            TokenKind::Integer => Some(Type::Integer),
            TokenKind::Boolean => Some(Type::Boolean),
            TokenKind::Character => Some(Type::Character),
            _ => None,
        }
    }
}
