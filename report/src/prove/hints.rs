//! Finds a lemma that looks like an assertion that was not proved.
//!
//! Two formulas look alike if the same operations stand within the same others. Names do not count,
//! so a lemma about a standard definition also fits a program that has defined it for itself.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use nucleus_axioms::Operator;
use nucleus_compiler::{
    Compiled, Content, Definition, DefinitionId, Fold, Formula, FormulaKind, Input, Role,
    standard_units, translate,
};
use nucleus_prove::Obligation;

/// How many definitions deep a formula is looked into.
const MOST_DEFINITIONS: usize = 3;

/// A lemma is named only if this share of its operations are in the assertion too.
const LEAST_LIKENESS: f64 = 0.5;

/// Each operation of a formula that the prover finds hard, with the operation around it.
type Shape = BTreeSet<(String, String)>;

struct Candidate {
    /// Like `POWERSUM(B, M, N)`.
    heading: String,
    /// The standard unit that has it, unless the program has it already.
    unit: Option<&'static str>,
    shape: Shape,
}

/// Names the lemma, of the program or of a standard unit, that is most like the obligation.
pub(super) fn lemma_that_fits(compiled: &Compiled, obligation: &Obligation) -> Option<String> {
    let Content::Formula(formula) = &compiled.assertions.get(obligation.claim.assertion()?).content
    else {
        return None;
    };
    let part = formula.descendants().find(|each| each.span == obligation.span).unwrap_or(formula);
    let wanted = shape(compiled, part);
    let own: Vec<_> =
        compiled.assertions.lemmas().map(|id| candidate(compiled, id, None)).collect();
    // Of equals the last is taken, so the program's own come last.
    let all = standard_lemmas().iter().chain(&own).map(|it| (likeness(&it.shape, &wanted), it));
    let (_, best) = all.filter(|it| it.0 >= LEAST_LIKENESS).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let advice = format!("`ASSERT USE {};` just before this may help", best.heading);
    Some(match best.unit {
        Some(unit) => format!("{advice}; that lemma comes with `INCLUDE {};`", unit.to_uppercase()),
        None => advice,
    })
}

fn standard_lemmas() -> &'static [Candidate] {
    static LEMMAS: OnceLock<Vec<Candidate>> = OnceLock::new();
    let of_unit = |&(name, text): &(&'static str, &str)| {
        let mut input = Input::new(text);
        input.role = Role::Unit;
        let compiled = translate(input, &Default::default()).compiled;
        let is_own = |&id: &_| compiled.units.at(compiled.assertions.definition(id).span).is_none();
        let own = compiled.assertions.lemmas().filter(is_own);
        own.map(|id| candidate(&compiled, id, Some(name))).collect::<Vec<_>>()
    };
    LEMMAS.get_or_init(|| standard_units().iter().flat_map(of_unit).collect())
}

fn candidate(compiled: &Compiled, id: DefinitionId, unit: Option<&'static str>) -> Candidate {
    let Definition { name, parameters, body, .. } = compiled.assertions.definition(id);
    let parameters: Vec<&str> = parameters.iter().map(|each| &*each.name).collect();
    let heading = match parameters.is_empty() {
        true => name.clone(),
        false => format!("{name}({})", parameters.join(", ")),
    };
    Candidate { heading, unit, shape: shape(compiled, body) }
}

/// The share of the lemma's operations that are wanted. Of two lemmas with the same share, the one
/// with more of them is a little better.
fn likeness(lemma: &Shape, wanted: &Shape) -> f64 {
    let common = lemma.intersection(wanted).count() as f64;
    common / (lemma.len() as f64 + 0.5)
}

fn shape(compiled: &Compiled, formula: &Formula) -> Shape {
    let mut shape = Shape::new();
    add(compiled, formula, "", MOST_DEFINITIONS, &mut shape);
    shape
}

fn add(compiled: &Compiled, formula: &Formula, around: &str, depth: usize, shape: &mut Shape) {
    let mut own = operation(formula);
    if let FormulaKind::Call(id, _) = formula.kind
        && !id.is_built_in()
    {
        let body = &compiled.assertions.definition(id).body;
        if body.callees().any(|callee| callee == id) {
            own = Some(body.descendants().filter_map(operation).fold("call".into(), |a, b| a + &b));
        } else if depth > 0 {
            add(compiled, body, around, depth - 1, shape);
        }
    }
    if let Some(own) = &own {
        shape.insert((String::new(), own.clone()));
        shape.insert((around.to_owned(), own.clone()));
    }
    for operand in formula.operands() {
        add(compiled, operand, own.as_deref().unwrap_or(around), depth, shape);
    }
}

/// A name for the formula's outermost operation, if that is a sum, a count, a product or a division.
fn operation(formula: &Formula) -> Option<String> {
    use Operator::{Divide, Multiply, Remainder};
    match &formula.kind {
        FormulaKind::Fold { fold: fold @ (Fold::Sum | Fold::Count), .. } => {
            Some(format!("{fold:?}"))
        }
        FormulaKind::Chain(_, rest) => match rest.last()?.0 {
            operator @ (Multiply | Divide | Remainder) => Some(format!("{operator:?}")),
            _ => None,
        },
        _ => None,
    }
}
