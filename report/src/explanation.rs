//! Why an assertion failed, in words.

use nucleus_compiler::{AssertionId, Compiled, DefinitionId};
use nucleus_formula::Explanation;
use nucleus_text::Diagnostic;

pub fn diagnostic(
    compiled: &Compiled,
    id: AssertionId,
    step: u64,
    why: &Explanation,
) -> Diagnostic {
    let name = &compiled.assertions.get(id).name;
    failure(&format!("assertion {name}"), step, why, "definition")
}

/// The message for a USE whose instance of a lemma failed.
pub fn use_diagnostic(
    compiled: &Compiled,
    lemma: DefinitionId,
    step: u64,
    why: &Explanation,
) -> Diagnostic {
    let name = &compiled.assertions.definition(lemma).name;
    failure(&format!("this use of the lemma {name}"), step, why, "lemma").with_help(
        "a lemma must hold for all arguments and all states, so put what it needs before a `->`",
    )
}

fn failure(subject: &str, step: u64, why: &Explanation, callee: &str) -> Diagnostic {
    let message = format!("{subject} fails at step {step}: {}", why.reason);
    let mut error = Diagnostic::error("", why.span, message);
    error.label = values(&why.values);
    error.related.extend(why.within.map(|span| (span, format!("in this part of the {callee}"))));
    error
}

/// "it is false, with I = 1, :RDHD = 0"
pub fn sentence(why: &Explanation) -> String {
    match values(&why.values) {
        Some(values) => format!("{}, with {values}", why.reason),
        None => why.reason.clone(),
    }
}

/// "I = 1, :RDHD = 0"
pub fn values(values: &[(String, String)]) -> Option<String> {
    let pairs: Vec<_> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    (!pairs.is_empty()).then(|| pairs.join(", "))
}
