//! Why an assertion failed, in words.

use nucleus_compiler::{AssertionId, Compiled};
use nucleus_formula::Explanation;
use nucleus_text::Diagnostic;

pub fn diagnostic(
    compiled: &Compiled,
    id: AssertionId,
    step: u64,
    why: &Explanation,
) -> Diagnostic {
    let name = &compiled.assertions.get(id).name;
    let message = format!("assertion {name} fails at step {step}: {}", why.reason);
    let mut error = Diagnostic::error("", why.span, message);
    error.label = values(&why.values);
    error
        .related
        .extend(why.within.map(|span| (span, "in this part of the definition".to_owned())));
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
