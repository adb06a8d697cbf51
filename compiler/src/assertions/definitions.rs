//! `DEFINE`: functions that all assertions may use, in any order, and recursively.

use nucleus_text::Span;
use rustc_hash::FxHashMap;

use super::parser::{Parsed, Parser, fault};
use super::scope::{Scope, Signature};
use super::{Definition, DefinitionId, Formula, FormulaKind, Local, Mentions, Sort, Written};
use crate::syntax::{TokenKind, assertion_text, formula_tokens};

const MAX_PARAMETERS: usize = 64;

pub(crate) fn is_definition(text: &str, token: Span) -> bool {
    let span = assertion_text(text, token);
    matches!(formula_tokens(text, span)[..], [first, second, ..]
        if text[first.span.range()].eq_ignore_ascii_case("DEFINE") && second.kind == TokenKind::Name)
}

/// Puts the definitions in scope. Also says, by index into `written`, how each DEFINE fared.
pub(super) fn collect(
    scope: &mut Scope<'_>,
    text: &str,
    written: &[Written],
) -> (Vec<Definition>, FxHashMap<usize, Parsed<()>>) {
    let mut outcomes = FxHashMap::default();
    let mut candidates = Vec::new();
    for (index, each) in
        written.iter().enumerate().filter(|(_, each)| is_definition(text, each.token))
    {
        let span = assertion_text(text, each.token);
        match declare(scope, text, span, candidates.len()) {
            Ok((name, parameters)) => candidates.push(Candidate { index, name, parameters, span }),
            Err(error) => _ = outcomes.insert(index, Err(error)),
        }
    }
    let bodies = |scope: &Scope<'_>, checks_sorts| -> Vec<Parsed> {
        candidates.iter().map(|each| body(scope, text, each.span, checks_sorts)).collect()
    };
    for (candidate, sort) in candidates.iter().zip(infer_sorts(&bodies(scope, false))) {
        if let Some(Some(signature)) = scope.functions.get_mut(&candidate.name) {
            signature.sort = sort;
        }
    }

    // The sound ones are numbered afresh, so their bodies are read once more.
    let checked = bodies(scope, true);
    let is_sound = soundness(&checked);
    let mut ids = (0..).map(DefinitionId::new);
    for (candidate, &is_sound) in candidates.iter().zip(&is_sound) {
        if let Some(entry) = scope.functions.get_mut(&candidate.name) {
            *entry = entry
                .filter(|_| is_sound)
                .and_then(|old| Some(Signature { id: ids.next()?, ..old }));
        }
    }
    let mut definitions = Vec::new();
    for (Candidate { index, name, parameters, span }, checked) in
        candidates.into_iter().zip(checked)
    {
        let outcome = checked.and_then(|_| body(scope, text, span, true)).map(|body| {
            let (point, mentions) = (written[index].point, Mentions::default());
            definitions.push(Definition { name, parameters, body, point, span, mentions });
        });
        outcomes.insert(index, outcome);
    }
    spread_mentions(&mut definitions);
    (definitions, outcomes)
}

struct Candidate {
    index: usize,
    name: String,
    parameters: Vec<Local>,
    span: Span,
}

fn declare(
    scope: &mut Scope<'_>,
    text: &str,
    span: Span,
    id: usize,
) -> Parsed<(String, Vec<Local>)> {
    let mut parser = Parser::new(scope, text, span);
    let (name, name_span) = heading(&mut parser)?;
    let parameters = parser.locals;
    if scope.functions.contains_key(&name) {
        return fault(name_span, format!("{name} is defined already"));
    }
    let signature =
        Signature { id: DefinitionId::new(id), parameters: parameters.len(), sort: Sort::Integer };
    scope.functions.insert(name.clone(), Some(signature));
    Ok((name, parameters))
}

/// Reads up to the `=`, and leaves the parameters as the parser's locals.
fn heading(parser: &mut Parser<'_>) -> Parsed<(String, Span)> {
    parser.advance();
    let name = (parser.word(0).unwrap_or_default().into_owned(), parser.advance());
    parser.optional_list(|parser| {
        let (span, local) = (parser.span(), parser.local()?);
        if local.slot == MAX_PARAMETERS {
            return fault(span, format!("a definition has at most {MAX_PARAMETERS} parameters"));
        }
        if parser.locals.iter().any(|earlier| earlier.name == local.name) {
            return fault(span, format!("{} is a parameter already", local.name));
        }
        parser.locals.push(local);
        Ok(())
    })?;
    parser.expect(TokenKind::Equal)?;
    Ok(name)
}

fn body(scope: &Scope<'_>, text: &str, span: Span, checks_sorts: bool) -> Parsed {
    let mut parser = Parser::new(scope, text, span);
    parser.checks_sorts = checks_sorts;
    heading(&mut parser)?;
    let body = parser.whole_formula()?;
    Ok(match body.kind {
        // Commas belong to the top of an assertion; here they are a plain conjunction.
        FormulaKind::Both(mut parts) => {
            let rest = parts.drain(1..).map(|part| (nucleus_axioms::Operator::And, part)).collect();
            Formula { kind: FormulaKind::Chain(Box::new(parts.remove(0)), rest), ..body }
        }
        _ => body,
    })
}

/// A body has the sort of any value that it can end in, or else that of a call it ends in.
fn infer_sorts(bodies: &[Parsed]) -> Vec<Sort> {
    let mut sorts = vec![None; bodies.len()];
    let mut waiting = vec![Vec::new(); bodies.len()];
    let mut known = Vec::new();
    for (index, body) in bodies.iter().enumerate() {
        let mut endings: Vec<&Formula> = body.iter().collect();
        while let Some(ending) = endings.pop() {
            match &ending.kind {
                FormulaKind::If { then, otherwise: Some(otherwise), .. } => {
                    endings.extend([&**otherwise, then])
                }
                FormulaKind::Call(callee, _) => waiting[callee.index()].push(index),
                _ => known.push((index, ending.sort)),
            }
        }
    }
    known.reverse();
    while let Some((index, sort)) = known.pop() {
        sorts[index].get_or_insert(sort);
        known.extend(waiting[index].drain(..).map(|caller| (caller, sort)));
    }
    sorts.into_iter().map(|sort| sort.unwrap_or(Sort::Integer)).collect()
}

/// A definition is sound if it is a formula, and so are all that it uses.
fn soundness(bodies: &[Parsed]) -> Vec<bool> {
    let mut callers = callers(bodies.iter().map(|body| body.as_ref().ok()));
    let mut is_sound = vec![true; bodies.len()];
    let mut unsound: Vec<usize> =
        (0..bodies.len()).filter(|&index| bodies[index].is_err()).collect();
    while let Some(index) = unsound.pop() {
        is_sound[index] = false;
        unsound.append(&mut callers[index]);
    }
    is_sound
}

fn spread_mentions(definitions: &mut [Definition]) {
    let callers = callers(definitions.iter().map(|each| Some(&each.body)));
    for definition in &mut *definitions {
        definition.mentions = Mentions::of(&definition.body, &[]);
    }
    let mut changed: Vec<usize> = (0..definitions.len()).rev().collect();
    while let Some(callee) = changed.pop() {
        let mentions = definitions[callee].mentions.clone();
        changed.extend(
            callers[callee]
                .iter()
                .filter(|&&caller| definitions[caller].mentions.absorb(&mentions)),
        );
    }
}

fn callers<'f>(bodies: impl ExactSizeIterator<Item = Option<&'f Formula>>) -> Vec<Vec<usize>> {
    let mut callers = vec![Vec::new(); bodies.len()];
    for (caller, body) in bodies.enumerate() {
        for formula in body.into_iter().flat_map(Formula::descendants) {
            if let FormulaKind::Call(callee, _) = formula.kind {
                callers[callee.index()].push(caller);
            }
        }
    }
    callers
}
