//! Requires that what an instruction left in the state is what symbolic execution gave.

use nucleus_axioms::Part;
use nucleus_compiler::Function;
use nucleus_formula::code::Operand::{Constant, Kept, Now};
use nucleus_formula::code::{Columns, Operand, Operation};
use nucleus_formula::{Assembler, part_index};
use nucleus_symbolic::{Node, SymbolicValue};

use super::valuation::Valuation;
use crate::context::Context;
use crate::frame::{Undo, View};

/// Requires a part to have this value. `is_altered` says whether the run altered it.
pub fn require_result(
    context: &Context<'_>,
    valuation: &mut Valuation<'_>,
    code: &mut Assembler<View>,
    (part, is_altered): (Part, bool),
    predicted: SymbolicValue,
) {
    let Some(bound) = context.bound(part) else {
        let predicted = valuation.value(code, predicted);
        return code.require_equal(Now(part_index(part)), predicted);
    };
    // The two arrays can differ only where one of them was written.
    match (valuation.last_alteration(part).filter(|_| is_altered), valuation.node(predicted)) {
        (Some(Undo::Cell { index }), Node::Store { array, subscript, value })
            if valuation.is_previous(array, part) =>
        {
            let (subscript, value) =
                (valuation.value(code, subscript), valuation.value(code, value));
            code.require_equal(subscript, Kept(index));
            code.require_equal(value, Kept(index + 2));
        }
        (Some(Undo::Cells { last, .. }), _) => {
            require_card(valuation, code, part, predicted, (last + 1).min(bound))
        }
        _ => code.emit(Operation::Refute),
    }
}

/// Requires cells 0 to `last` of the array that a READ filled to be those predicted.
fn require_card(
    valuation: &mut Valuation<'_>,
    code: &mut Assembler<View>,
    array: Part,
    predicted: SymbolicValue,
    last: u32,
) {
    let compare = |valuation: &mut Valuation<'_>, code: &mut Assembler<View>, cell| {
        let predicted = valuation.select(code, predicted, cell);
        let found = valuation.present(code, array, cell);
        code.require_equal(predicted, found);
    };
    // This comes first, so that no jump can skip the values that the other cells share with it.
    compare(valuation, code, Constant(0));
    let (mut first_left, past_card) = (1, code.label());
    if let Node::Store { array: filled, subscript, .. } = valuation.node(predicted)
        && valuation.node(subscript) == Node::Integer(0)
        && let Node::Read { record, columns, .. } = valuation.node(filled)
    {
        let (record, high) = (valuation.value(code, record), columns.min(last).into());
        let columns =
            Columns { is_written: false, record, low: 1, high, cells: Some(View::Now(array)) };
        code.emit(Operation::JumpIfColumns { columns: Box::new(columns), target: past_card });
        code.each(Constant(1), Constant(high), |code, cell| compare(valuation, code, cell));
        first_left = high + 1;
    }
    code.place(past_card);
    code.each(Constant(first_left), Constant(last.into()), |code, cell| {
        compare(valuation, code, cell)
    });
}

/// Requires the last written record to be the one that this file ends with.
pub fn require_record(
    context: &Context<'_>,
    valuation: &mut Valuation<'_>,
    code: &mut Assembler<View>,
    file: SymbolicValue,
) {
    let Node::Write { record, is_end, array, columns, .. } = valuation.node(file) else {
        return code.emit(Operation::Refute);
    };
    let (record, is_end) = (valuation.value(code, record), valuation.value(code, is_end));
    let (last, end) = (Now(part_index(Part::WriteHead)), code.label());
    let written = |code: &mut Assembler<View>, function, column: Operand| {
        code.produce(|to| Operation::File { function, to, record, column, last })
    };
    code.require_equal(record, last);
    let found = written(code, Function::WrittenEnd, Constant(1));
    code.require_equal(found, is_end);
    code.test(is_end, true, end);

    let (columns, size) = (i64::from(columns), context.options.write_size.into());
    for (low, high, array) in [(1, columns, Some(array)), (columns + 1, size, None)] {
        let (cells, agreed) = (array.and_then(|array| valuation.view(array)), code.label());
        if cells.is_some() == array.is_some() {
            let columns = Box::new(Columns { is_written: true, record, low, high, cells });
            code.emit(Operation::JumpIfColumns { columns, target: agreed });
        }
        code.each(Constant(low), Constant(high), |code, column| {
            let found = written(code, Function::WrittenColumn, column);
            let cell = array.map_or(Constant(0), |array| valuation.select(code, array, column));
            code.require_equal(found, cell);
        });
        code.place(agreed);
    }
    code.place(end);
}
