//! The forms that the text of an assertion can take as a whole.

use nucleus_axioms::{Operator, Type};
use nucleus_text::Span;

use super::cursor::{Parsed, Parser, fault};
use crate::assertions::formula::{Formula, FormulaKind, Sort};
use crate::assertions::model::{Content, ParameterType};
use crate::assertions::scope::{Binder, Binding};
use crate::syntax::TokenKind;

const MAX_PARAMETERS: usize = 64;

/// `DEFINE F(N, CHARACTER C) =`, or the same with LEMMA.
pub(in crate::assertions) struct Heading {
    pub name: String,
    /// The span of the name.
    pub span: Span,
    pub parameters: Vec<Binding>,
}

impl Parser<'_> {
    pub fn begins_definition(&self) -> bool {
        self.word(0).as_deref() == Some("DEFINE") && self.peek(1) == Some(TokenKind::Name)
    }

    pub fn begins_lemma(&self) -> bool {
        self.peek(1) == Some(TokenKind::Name) && self.is_prefix_word("LEMMA")
    }

    /// Without a lemma's name or a `(` after it, USE is just a word of prose.
    pub fn begins_use(&self) -> bool {
        let Some(name) = self.word(1) else { return false };
        let is_instance = self.scope.lemmas.contains_key(&*name)
            || self.peek(2) == Some(TokenKind::OpenParenthesis);
        is_instance && self.is_prefix_word("USE")
    }

    /// A formula that claims something, or a DECREASES.
    pub fn assertion(mut self) -> Parsed<Content> {
        if self.is_prefix_word("DECREASES") {
            self.advance();
            let measure = self.sorted(Sort::Integer)?;
            return self.finish(Content::Decreases(measure));
        }
        let formula = self.whole_formula()?;
        self.require(formula, Sort::Boolean).map(Content::Formula)
    }

    pub fn whole_formula(&mut self) -> Parsed {
        let formula = self.conjuncts()?;
        self.finish(formula)
    }

    /// `USE L(e, f), M(g)`
    pub fn instances(mut self) -> Parsed<Vec<Formula>> {
        self.advance();
        let mut instances = vec![self.instance()?];
        while self.eat(TokenKind::Comma) {
            instances.push(self.instance()?);
        }
        if self.peek(0).is_some() { self.expected("`,` or the end") } else { Ok(instances) }
    }

    /// Reads up to the `=`, and leaves the parameters in scope.
    pub fn heading(&mut self) -> Parsed<Heading> {
        self.advance();
        let (name, span) = (self.word(0).unwrap_or_default().into_owned(), self.advance());
        self.optional_list(|parser, _| parser.parameter())?;
        self.expect(TokenKind::Equal)?;
        Ok(Heading { name, span, parameters: self.locals.clone() })
    }

    /// The formula after the heading of a definition or a lemma.
    pub fn body(mut self) -> Parsed {
        self.heading()?;
        let body = self.whole_formula()?;
        let FormulaKind::Both(mut parts) = body.kind else { return Ok(body) };
        // Commas belong to the top of an assertion; here they are a plain conjunction.
        let rest = parts.drain(1..).map(|part| (Operator::And, part)).collect();
        Ok(Formula { kind: FormulaKind::Chain(Box::new(parts.remove(0)), rest), ..body })
    }

    fn parameter(&mut self) -> Parsed<()> {
        let written = self.peek(0).and_then(TokenKind::ty);
        if written.is_some() {
            self.advance();
        }
        let is_array = written.is_some() && self.eat(TokenKind::Array);
        let ty = ParameterType { ty: written.unwrap_or(Type::Integer), is_array };
        let binder =
            if written.is_some() { Binder::TypedParameter } else { Binder::UntypedParameter };
        let (span, local) = (self.span(), self.local()?);
        if local.slot == MAX_PARAMETERS {
            return fault(span, format!("a definition has at most {MAX_PARAMETERS} parameters"));
        }
        if self.binding(&local.name).is_some() {
            return fault(span, format!("{} is a parameter already", local.name));
        }
        self.locals.push(Binding { local, ty, binder });
        Ok(())
    }
}
