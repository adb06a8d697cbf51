//! What a misspelt name was meant to be.

use nucleus_text::Diagnostic;

/// Adds "did you mean" if some candidate is close to the name.
pub(crate) fn suggest<'a>(
    error: Diagnostic,
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    const LONGEST: usize = 64;
    let most = name.len() / 3;
    let closest = candidates
        .filter(|each| each.len() <= LONGEST && each.len().abs_diff(name.len()) <= most)
        .map(|each| (strsim::osa_distance(name, each), each))
        .min();
    match closest {
        Some((distance, meant)) if distance <= most => {
            error.with_help(format!("did you mean {meant}?"))
        }
        _ => error,
    }
}
