//! Failures, mismatches and traps, each under its source line.

use std::collections::HashSet;

use nucleus_axioms::Point;
use nucleus_check::{FailedUse, Failure, Mismatch};
use nucleus_compiler::Compiled;
use nucleus_text::Diagnostic;

use super::deck::{Checked, End};
use crate::explanation::{self, values};

/// What several decks find is given for the first of them.
pub fn findings(compiled: &Compiled, decks: &[Checked], as_1973: bool) -> Vec<Diagnostic> {
    let (mut failed, mut mismatched, mut errors) = (HashSet::new(), HashSet::new(), Vec::new());
    let mut used = HashSet::new();
    for deck in decks {
        let first = errors.len();
        let failures = deck.failures.iter().filter(|each| failed.insert(each.assertion));
        errors.extend(failures.map(|each| failure(compiled, each)));
        let uses = deck.failed_uses.iter().filter(|each| used.insert(each.index));
        errors.extend(uses.map(|each| failed_use(compiled, each)));
        let mismatches =
            deck.mismatches.iter().filter(|each| mismatched.insert((each.point, &each.term)));
        errors.extend(mismatches.map(|each| mismatch(compiled, each, as_1973)));
        if let End::Whole { trap: Some(error), .. } | End::Interrupted(Some(error)) = &deck.end {
            errors.push(error.clone());
        }
        if decks.len() > 1 {
            errors[first..]
                .iter_mut()
                .for_each(|error| error.notes.push(format!("on the deck {}", deck.name)));
        }
    }
    errors
}

fn failure(compiled: &Compiled, failure: &Failure) -> Diagnostic {
    let why = &failure.explanation;
    let mut error = explanation::diagnostic(compiled, failure.assertion, failure.step, why);
    if failure.path.is_empty() {
        let name = &compiled.assertions.get(failure.assertion).name;
        error.message = format!("the run breaks the assumption {name} at step 0: {}", why.reason);
    }
    error.notes.extend(occasion(compiled, &failure.path, failure.count));
    error
}

pub(super) fn failed_use(compiled: &Compiled, failed: &FailedUse) -> Diagnostic {
    let lemma = compiled.assertions.uses()[failed.index].lemma;
    let mut error = explanation::use_diagnostic(compiled, lemma, failed.step, &failed.explanation);
    error.notes.extend(occasion(compiled, &failed.path, failed.count));
    error
}

fn mismatch(compiled: &Compiled, mismatch: &Mismatch, as_1973: bool) -> Diagnostic {
    let message = format!("a condition disagrees with the run at step {}", mismatch.step);
    let mut error = Diagnostic::error("", compiled.source_map.span(mismatch.point), message)
        .with_label(format!("at {}", compiled.program.point_name(mismatch.point)))
        .with_note(format!("{}: {}", mismatch.term, mismatch.reason));
    error.notes.extend(values(&mismatch.values));
    error.notes.extend(occasion(compiled, &mismatch.path, mismatch.count));
    error.with_help(match as_1973 {
        true => "this is a fault of the 1973 conditions, not of the program",
        false => "this is a fault of the toolchain, not of the program; please report it",
    })
}

fn occasion(compiled: &Compiled, path: &[Point], count: u64) -> Option<String> {
    let path = (!path.is_empty()).then(|| format!("on the path {}", compiled.spell_path(path)));
    let count = (count > 1).then(|| format!("the first of {count} times"));
    Some(path.into_iter().chain(count).collect::<Vec<_>>().join(", "))
        .filter(|note| !note.is_empty())
}
