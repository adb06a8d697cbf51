//! Definitions and lemmas. A definition serves all assertions, in any order, and may be recursive.

use nucleus_axioms::Point;
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use super::formula::{DefinitionId, Formula, FormulaKind, Sort};
use super::model::{Definition, Mentions};
use super::parser::{Heading, Parsed, Parser, fault};
use super::scope::{Scope, Signature};

/// Whether each DEFINE and each LEMMA is a formula, by the span of its text.
pub(super) type Outcomes = FxHashMap<Span, Parsed<()>>;

/// Finds the definitions and lemmas among the texts of all assertions, and puts them in scope.
pub(super) fn collect(
    scope: &mut Scope<'_>,
    text: &str,
    places: &[(Point, Span)],
) -> (Vec<Definition>, Outcomes) {
    let mut collector =
        Collector { scope, text, definitions: Vec::new(), outcomes: Outcomes::default() };
    let (mut defines, mut lemmas) = (Vec::new(), Vec::new());
    for &(point, span) in places {
        let parser = collector.parser(span);
        if parser.begins_definition() {
            defines.push((point, span));
        } else if parser.begins_lemma() {
            lemmas.push((point, span));
        }
    }
    collector.define_all(&defines);
    for (point, span) in lemmas {
        let outcome = collector.lemma(point, span);
        collector.outcomes.insert(span, outcome);
    }
    (collector.definitions, collector.outcomes)
}

struct Collector<'s, 'p> {
    scope: &'s mut Scope<'p>,
    text: &'s str,
    definitions: Vec<Definition>,
    outcomes: Outcomes,
}

/// A DEFINE whose heading is well formed.
struct Candidate {
    heading: Heading,
    point: Point,
    span: Span,
}

impl Collector<'_, '_> {
    /// The bodies are read three times: for their sorts, for their faults, and with their final ids.
    fn define_all(&mut self, places: &[(Point, Span)]) {
        let mut candidates = Vec::new();
        for &(point, span) in places {
            match self.declare(span, DefinitionId::new(candidates.len())) {
                Ok(heading) => candidates.push(Candidate { heading, point, span }),
                Err(error) => _ = self.outcomes.insert(span, Err(error)),
            }
        }
        self.settle_sorts(&candidates);
        let checked: Vec<_> = candidates.iter().map(|each| self.body(each.span)).collect();
        self.renumber(&candidates, &soundness(&checked));
        for (candidate, checked) in candidates.into_iter().zip(checked) {
            let span = candidate.span;
            let body = checked.and_then(|_| self.body(span));
            let outcome = body.map(|body| self.definitions.push(candidate.with_body(body)));
            self.outcomes.insert(span, outcome);
        }
        spread_mentions(&mut self.definitions);
    }

    fn declare(&mut self, span: Span, id: DefinitionId) -> Parsed<Heading> {
        let heading = self.parser(span).heading()?;
        if self.scope.functions.contains_key(&heading.name) {
            return fault(heading.span, format!("{} is defined already", heading.name));
        }
        let signature =
            Signature { id, parameters: heading.parameters.clone(), sort: Sort::Integer };
        self.scope.functions.insert(heading.name.clone(), Some(signature));
        Ok(heading)
    }

    fn settle_sorts(&mut self, candidates: &[Candidate]) {
        let unchecked = |each: &Candidate| self.parser(each.span).ignoring_sorts().body();
        let bodies: Vec<_> = candidates.iter().map(unchecked).collect();
        for (candidate, sort) in candidates.iter().zip(infer_sorts(&bodies)) {
            if let Some(Some(signature)) = self.scope.functions.get_mut(&candidate.heading.name) {
                signature.sort = sort;
            }
        }
    }

    /// Gives the sound definitions ids without gaps, and marks the others as prose.
    fn renumber(&mut self, candidates: &[Candidate], is_sound: &[bool]) {
        let mut count = 0;
        for (candidate, &is_sound) in candidates.iter().zip(is_sound) {
            match self.scope.functions.get_mut(&candidate.heading.name) {
                Some(Some(signature)) if is_sound => {
                    signature.id = DefinitionId::new(count);
                    count += 1;
                }
                Some(entry) => *entry = None,
                None => {}
            }
        }
    }

    fn lemma(&mut self, point: Point, span: Span) -> Parsed<()> {
        let heading = self.parser(span).heading()?;
        let name = heading.name.clone();
        if self.scope.lemmas.contains_key(&name) {
            return fault(heading.span, format!("there is a lemma {name} already"));
        }
        let body = self.body(span).and_then(|body| self.parser(span).require(body, Sort::Boolean));
        let signature = Signature {
            id: DefinitionId::new(self.definitions.len()),
            parameters: heading.parameters.clone(),
            sort: Sort::Boolean,
        };
        self.scope.lemmas.insert(name, body.is_ok().then_some(signature));
        let lemma = Candidate { heading, point, span }.with_body(body?);
        let mentions = Mentions::of(&lemma.body, &self.definitions);
        self.definitions.push(Definition { is_lemma: true, mentions, ..lemma });
        Ok(())
    }

    fn body(&self, span: Span) -> Parsed {
        self.parser(span).body()
    }

    fn parser(&self, span: Span) -> Parser<'_> {
        Parser::new(self.scope, self.text, span, None)
    }
}

impl Candidate {
    fn with_body(self, body: Formula) -> Definition {
        let Candidate { heading, point, span } = self;
        let (parameters, parameter_types) =
            heading.parameters.into_iter().map(|each| (each.local, each.ty)).unzip();
        Definition {
            name: heading.name,
            parameters,
            parameter_types,
            body,
            is_lemma: false,
            point,
            span,
            mentions: Mentions::default(),
        }
    }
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
                FormulaKind::Call(callee, _) if !callee.is_built_in() => {
                    waiting[callee.index()].push(index)
                }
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

/// Gives each definition the mentions of all that it calls, until nothing changes.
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
        for callee in body.into_iter().flat_map(Formula::callees) {
            callers[callee.index()].push(caller);
        }
    }
    callers
}
