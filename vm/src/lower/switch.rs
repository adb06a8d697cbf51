//! Splits the labels of a CASE into tables, and a search among the tables.

use nucleus_axioms::{Case, Point};

/// How to choose among some labels.
#[derive(Debug, PartialEq, Eq)]
pub enum Choice<'a> {
    /// The labels are close enough together for a table from the first to the last.
    Table,
    /// Decide first whether the selector is below the second half.
    Halves(&'a [(i64, Point)], &'a [(i64, Point)]),
}

pub fn sorted_labels(case: &Case) -> Vec<(i64, Point)> {
    let alternatives = case.alternatives.iter();
    let mut labels: Vec<(i64, Point)> = alternatives
        .flat_map(|each| each.labels.iter().map(|&label| (label, each.target)))
        .collect();
    labels.sort_unstable();
    labels
}

/// For sorted labels, at least one.
pub fn choose(labels: &[(i64, Point)]) -> Choice<'_> {
    // Four labels may span all 64 characters; a long table is at least a quarter full.
    let allowed_span = (16 * labels.len()).min(64).max(4 * labels.len()) as u64;
    if labels[labels.len() - 1].0.abs_diff(labels[0].0) < allowed_span {
        return Choice::Table;
    }
    let (low, high) = labels.split_at(labels.len() / 2);
    Choice::Halves(low, high)
}
