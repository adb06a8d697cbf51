//! Whatever takes arguments: definitions, lemmas, folds and the functions that are built in.

use nucleus_axioms::Part;
use nucleus_text::Span;

use super::cursor::{Parsed, Parser, advise_type, fault};
use crate::assertions::formula::{DefinitionId, Fold, Formula, FormulaKind, Function, Local, Sort};
use crate::assertions::model::ParameterType;
use crate::assertions::scope::{Binder, Binding, Signature};
use crate::syntax::TokenKind;

impl Parser<'_> {
    /// A definition hides a built-in function of its name, but not a fold.
    pub fn function(&mut self, name: &str, start: Span) -> Parsed {
        let fold = Fold::ALL.into_iter().find(|each| each.name() == name);
        let is_defined = self.scope.functions.contains_key(name);
        match (fold, Function::ALL.into_iter().find(|each| each.name() == name)) {
            (Some(fold), _) if !is_defined || self.word(2).as_deref() == Some("IN") => {
                self.fold(fold, start)
            }
            (_, Some(function)) if !is_defined => self.apply(function, start),
            _ if name == "BOUND" && !is_defined => self.bound(start),
            _ => self.call(name, start),
        }
    }

    pub fn apply(&mut self, function: Function, start: Span) -> Parsed {
        let (name, count, sort) = function.signature();
        let arguments = self.optional_list(|parser, _| parser.sorted(Sort::Integer))?;
        require_count(name, count, &arguments, start)?;
        Ok(self.node(FormulaKind::Apply(function, arguments), sort, start))
    }

    pub fn call(&mut self, name: &str, start: Span) -> Parsed {
        match self.scope.functions.get(name) {
            Some(Some(signature)) => self.call_of(name, signature, start),
            Some(None) => fault(start, format!("the definition of {name} is prose")),
            None if self.scope.variables.contains_key(name) => fault(
                start,
                format!("{name} is a variable, not a function; a subscript takes `[ ]`"),
            ),
            None if self.scope.lemmas.contains_key(name) => {
                fault(start, format!("{name} is a lemma, which only `ASSERT USE` takes"))
            }
            None => fault(start, format!("there is no function {name}")),
        }
    }

    /// A lemma and its arguments.
    pub fn instance(&mut self) -> Parsed {
        let name = self.word(0).unwrap_or_default();
        let start = self.expect(TokenKind::Name)?;
        match self.scope.lemmas.get(&*name) {
            Some(Some(signature)) => self.call_of(&name, signature, start),
            Some(None) => fault(start, format!("the lemma {name} is prose")),
            None => fault(start, format!("there is no lemma {name}")),
        }
    }

    fn call_of(&mut self, name: &str, signature: &Signature, start: Span) -> Parsed {
        let parameters = &signature.parameters;
        let arguments = self.optional_list(|parser, index| match parameters.get(index) {
            Some(parameter) => parser.argument(parameter),
            None => parser.formula(),
        })?;
        require_count(name, parameters.len(), &arguments, start)?;
        Ok(self.node(FormulaKind::Call(signature.id, arguments), signature.sort, start))
    }

    fn argument(&mut self, parameter: &Binding) -> Parsed {
        let wanted = parameter.ty;
        if wanted.is_array {
            let array = self.whole_array()?;
            if array.sort != wanted.ty.into() {
                let message = format!("expected {wanted}, but this is {} ARRAY", array.sort);
                return fault(array.span, message);
            }
            return Ok(array);
        }
        let value = self.formula()?;
        let found = value.sort;
        let parameter = Some(parameter).filter(|_| found != Sort::Point);
        self.require(value, wanted.ty.into()).map_err(|fault| advise_type(fault, parameter, found))
    }

    fn bound(&mut self, start: Span) -> Parsed {
        self.expect(TokenKind::OpenParenthesis)?;
        let array = self.whole_array()?;
        self.expect(TokenKind::CloseParenthesis)?;
        Ok(self.node(FormulaKind::Call(DefinitionId::BOUND, vec![array]), Sort::Integer, start))
    }

    /// An array parameter, an array of the program, or the `.0` of one.
    fn whole_array(&mut self) -> Parsed {
        let Some(name) = self.word(0) else { return self.expected("the name of an array") };
        let start = self.advance();
        let not_array = || fault(start, format!("{name} is not an array"));
        if let Some(binding) = self.binding(&name) {
            if !binding.ty.is_array {
                return not_array().map_err(|fault| self.advise_array(fault, binding));
            }
            self.refuse_version(binding, start)?;
            let kind = FormulaKind::Local(binding.local.clone());
            return Ok(self.node(kind, binding.ty.ty.into(), start));
        }
        let Some(&id) = self.scope.variables.get(&*name) else { return not_array() };
        let variable = self.scope.program.variable(id);
        if variable.bound.is_none() {
            return not_array();
        }
        let version = self.version()?;
        let kind = FormulaKind::State { part: Part::Variable(id), version, subscript: None };
        Ok(self.node(kind, variable.ty.into(), start))
    }

    /// `(a, b)`, `()` or nothing. Each item is told its place in the list.
    pub fn optional_list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self, usize) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if self.eat(TokenKind::OpenParenthesis) && !self.eat(TokenKind::CloseParenthesis) {
            items.push(item(self, 0)?);
            while self.eat(TokenKind::Comma) {
                items.push(item(self, items.len())?);
            }
            self.expect(TokenKind::CloseParenthesis)?;
        }
        Ok(items)
    }

    fn fold(&mut self, fold: Fold, start: Span) -> Parsed {
        self.expect(TokenKind::OpenParenthesis)?;
        let local = self.local()?;
        if self.word(0).as_deref() != Some("IN") {
            return self.expected("`IN`");
        }
        self.advance();
        let low = Box::new(self.sorted(Sort::Integer)?);
        self.expect(TokenKind::Through)?;
        let high = Box::new(self.sorted(Sort::Integer)?);
        self.expect(TokenKind::Comma)?;
        let ty = ParameterType::INTEGER;
        self.locals.push(Binding { local: local.clone(), ty, binder: Binder::Fold });
        let body =
            Box::new(self.sorted(if fold == Fold::Sum { Sort::Integer } else { Sort::Boolean })?);
        self.locals.pop();
        self.expect(TokenKind::CloseParenthesis)?;
        let sort =
            if matches!(fold, Fold::All | Fold::Some) { Sort::Boolean } else { Sort::Integer };
        Ok(self.node(FormulaKind::Fold { fold, local, low, high, body }, sort, start))
    }

    /// A name for the next free slot.
    pub fn local(&mut self) -> Parsed<Local> {
        let name = self.word(0).unwrap_or_default().into();
        self.expect(TokenKind::Name)?;
        Ok(Local { name, slot: self.locals.len() })
    }
}

fn require_count(name: &str, count: usize, arguments: &[Formula], start: Span) -> Parsed<()> {
    if arguments.len() == count {
        return Ok(());
    }
    let plural = if count == 1 { "" } else { "s" };
    fault(start, format!("{name} takes {count} argument{plural}, not {}", arguments.len()))
}
