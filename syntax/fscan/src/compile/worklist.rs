//! Repeats a computation over things that depend on one another until nothing changes.

use std::collections::VecDeque;

use nucleus_text::Span;

use super::{Checked, too_many};
use crate::limits;

/// What came of computing one item again.
pub(super) struct Update {
    pub has_changed: bool,
    pub work: usize,
}

/// `users` has, for each item, those to compute again when it changes. `span` is for the refusal.
pub(super) fn settle(
    users: &[Vec<usize>],
    span: Span,
    mut update: impl FnMut(usize) -> Update,
) -> Checked<()> {
    let mut pending: VecDeque<_> = (0..users.len()).rev().collect();
    let mut is_pending = vec![true; users.len()];
    let mut total_work = 0;
    while let Some(item) = pending.pop_front() {
        is_pending[item] = false;
        let Update { has_changed, work } = update(item);
        if has_changed {
            let is_new = |&user: &usize| !std::mem::replace(&mut is_pending[user], true);
            pending.extend(users[item].iter().copied().filter(is_new));
        }
        total_work += work;
        if total_work > limits::COMPILER_WORK {
            return Err(too_many(span, limits::COMPILER_WORK, "steps to analyze the rules"));
        }
    }
    Ok(())
}
