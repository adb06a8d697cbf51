//! Arrays and files.

use super::lemma::Lemma;
use crate::logic::{Function, Logic, Term};

/// `store(a, j, v)[i] = ite(i = j, v, a[i])`, and likewise through the other changes to an array
/// or a file. It goes on from where [`Logic::look_up`] stopped.
pub(crate) fn read_over_write(logic: &mut Logic, cell: Term) -> Option<Lemma> {
    let (function, arguments) = (logic.applied(cell)?, logic.operands(cell).to_vec());
    let traced = logic.look_up(function, &arguments);
    Lemma::equation(logic, cell, traced)
}

/// `CARDS < record  →  end(record)`
pub(crate) fn deck_ends(logic: &mut Logic, record: Term) -> Option<Lemma> {
    let is_past = logic.less(Term::CARDS, record);
    let is_end = logic.apply(Function::ReadEnd, &[record]);
    Lemma::rule(logic, [is_past], is_end)
}
