//! What an instruction of the trace does to the shadow.

use nucleus_axioms::{Assigned, Part, Point, Stepper};

use crate::edge::{Action, Edge};
use crate::shadow::Shadow;

/// Brings the shadow up to date, keeping values in the order in which the builder bound them.
/// Gives a variable that the run assigned, though its instruction does not.
#[inline(always)]
pub(super) fn record(
    shadow: &mut Shadow<'_>,
    edge: &Edge,
    engine: &impl Stepper,
    to: Option<Point>,
    assigned: Option<Assigned>,
) -> Option<Part> {
    let level = || engine.pending_calls() as i64 - 1;
    let (subscript, value) = assigned.map_or((0, 0), |each| (each.subscript as usize, each.value));
    let mut expected = None;
    match edge.action {
        Action::Nothing => {}
        Action::Assign(variable) => shadow.alter(Part::Variable(*expected.insert(variable)), value),
        Action::AssignCell(array) => shadow.alter_cell(*expected.insert(array), subscript, value),
        Action::Read { array, columns } => {
            shadow.alter_cells(array, (0..=columns as usize).map(|cell| engine.cell(array, cell)));
            shadow.alter(Part::ReadHead, engine.read_head() as i64);
        }
        Action::Write => shadow.alter(Part::WriteHead, engine.write_head() as i64),
        Action::Enter => {
            let top = engine.pending_calls() - 1;
            shadow.alter(Part::Level, level());
            shadow.alter_return_point(top, engine.return_point(top).index() as i64);
            shadow.keep(Part::Step);
        }
        Action::Exit => {
            shadow.alter(Part::Level, level());
            shadow.kept.extend(to.map(|to| to.index() as i64));
        }
    }
    assigned
        .filter(|each| Some(each.variable) != expected)
        .map(|each| Part::Variable(each.variable))
}
