//! What the interpreters rely on. The compiler's tables have it; loaded ones must show it.

use cranelift_entity::EntityRef;

use crate::tables::{Class, Count, Operation, Procedure, State, Step, Tables};
use crate::{halting, limits};

pub(crate) fn is_sound(tables: &Tables) -> bool {
    is_within_limits(tables)
        && has_valid_indices(tables)
        && tables.states().all(|state| !tables.step(state, Class::END).operation.consumes())
        && tables.step(State::START, Class::END).operation == Operation::Finish
        && has_its_bookmarks(tables)
        && halting::find_endless_steps(tables).is_none()
}

fn is_within_limits(tables: &Tables) -> bool {
    let width = tables.alphabet.width;
    (2..=limits::CHARACTERS + 2).contains(&width)
        && (width..=limits::TABLE_CELLS).contains(&tables.cells.len())
        && tables.cells.len().is_multiple_of(width)
        && tables.states().len() <= limits::STATES
        && tables.variables <= limits::VARIABLES
        && tables.choices.iter().all(|each| (1..=limits::ELSE_OPERANDS).contains(&each.len()))
        && !tables.kinds.is_empty()
}

fn has_valid_indices(tables: &Tables) -> bool {
    let is_state = |state: &State| state.index() < tables.states().len();
    let is_procedure = |procedure: &Procedure| procedure.index() < tables.entries.len();
    let is_operation = |operation| match operation {
        Operation::Fail | Operation::Finish | Operation::Keep | Operation::Delete => true,
        Operation::Call(callee) | Operation::Screen(callee) => is_procedure(&callee),
        Operation::Else(choice) => choice.index() < tables.choices.len(),
        Operation::Exactly(base, count) | Operation::AtMost(base, count) => {
            is_procedure(&base)
                && !matches!(count, Count::Variable(name) if name.index() >= tables.variables)
        }
        Operation::Emit { kind, .. } => kind.index() < tables.kinds.len(),
        Operation::Evaluate(variable) => variable.index() < tables.variables,
    };
    let classes = Class::OTHER.index()..tables.alphabet.width;
    tables.alphabet.named.iter().all(|(_, class)| classes.contains(&class.index()))
        && tables.entries.iter().all(is_state)
        && tables.choices.iter().flatten().all(is_procedure)
        && tables.steps.iter().all(|step| is_state(&step.next) && is_operation(step.operation))
        && tables.cells.iter().all(|step| step.index() < tables.steps.len())
}

/// Each state has one number of bookmarks, however it is reached, and no step wants more.
fn has_its_bookmarks(tables: &Tables) -> bool {
    let mut counts = vec![None; tables.states().len()];
    let entries = tables.entries.iter().copied().chain([State::START]);
    let mut pending: Vec<_> = entries.map(|entry| (entry, 0)).collect();
    while let Some((state, count)) = pending.pop() {
        match counts[state.index()].replace(count) {
            Some(known) if known == count => continue,
            Some(_) => return false,
            None => {}
        }
        for step in tables.row(state).filter(|step| step.operation != Operation::Fail) {
            let Some(after) = count_after(step, count) else { return false };
            pending.extend(step.operation.goes_on().then_some((step.next, after)));
        }
    }
    true
}

fn count_after(step: &Step, before: usize) -> Option<usize> {
    let during = before + usize::from(step.bookmarks.add);
    let after = step.bookmarks.after(before).filter(|_| during <= limits::BOOKMARKS)?;
    let is_right = match step.operation {
        Operation::Finish => after == 0,
        other => !other.is_action() || usize::from(step.bookmarks.used) < during,
    };
    is_right.then_some(after)
}
