//! `nucleus_checker::evaluate`, as it was released.

use nucleus_checker::evaluate::{Explanation, Value};

use crate::is;

fn explanation_fields(this: Explanation) {
    let Explanation { span, within, reason, is_limit, values, .. } = this;
    is::<(nucleus_text::Span, Option<nucleus_text::Span>, String, bool, Vec<(String, String)>)>((
        span, within, reason, is_limit, values,
    ));
}
fn explanation_traits(
    this: Explanation,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn value_fields(this: Value) {
    let Value { number, text, .. } = this;
    is::<(num_bigint::BigInt, String)>((number, text));
}
fn value_traits(this: Value) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
