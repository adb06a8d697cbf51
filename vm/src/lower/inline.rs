//! Chooses the procedures whose bodies replace their calls.

use nucleus_axioms::{Expression, ExpressionKind, Instruction, Options, ProcedureId, Program};

use super::subexpression::Variables;

/// The most that one inlined call may add, in instructions and operands.
const MAX_SIZE: usize = 200;
/// The most that all inlined calls may add, beyond four for each of the program's instructions.
const MAX_GROWTH: usize = 20_000;
pub const MAX_DEPTH: u32 = 4;
/// A call whose inlined calls might not fit on the stack is stepped, slowly. With a stack this
/// small, that could be most of the run.
pub const MIN_LEVELS: u32 = 4 * MAX_DEPTH;

/// What to do with calls of one procedure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// If so, every call within it is inlined too.
    pub is_inlined: bool,
    /// How deeply inlined calls nest within it.
    pub depth: u32,
    /// If it is inlined, whether it or a procedure that it enters has a jump back.
    pub loops: bool,
    /// If it is inlined, the variables that a call may store into.
    pub altered: Variables,
}

/// A plan for each procedure. Small procedures are inlined from the leaves of the call graph up.
pub fn plan(program: &Program, options: &Options) -> Vec<Plan> {
    let count = program.procedures.len();
    let mut plans = vec![Plan::default(); count];
    if options.max_level < MIN_LEVELS {
        return plans;
    }
    // What each procedure has grown by, and its calls that are not inlined yet.
    let (mut sizes, mut calls_left) = (vec![0; count], vec![0; count]);
    let mut callers: Vec<Vec<ProcedureId>> = vec![Vec::new(); count];
    let body = |id| program.procedure(id).points().map(|point| program.instruction(point));
    for id in program.procedure_ids() {
        for instruction in body(id) {
            if let Instruction::Enter(callee) = instruction {
                callers[callee.index()].push(id);
                calls_left[id.index()] += 1;
            }
        }
    }
    let mut room = MAX_GROWTH + 4 * program.instructions.len();
    let mut leaves: Vec<usize> = (0..count).filter(|&index| calls_left[index] == 0).collect();
    while let Some(leaf) = leaves.pop() {
        let own_size: usize = body(ProcedureId::new(leaf)).map(instruction_size).sum();
        let (size, depth) = (sizes[leaf] + own_size, plans[leaf].depth);
        let growth = size.saturating_mul(callers[leaf].len());
        if size > MAX_SIZE || depth == MAX_DEPTH || growth > room {
            continue;
        }
        room -= growth;
        plans[leaf] = inlined(program, ProcedureId::new(leaf), &plans);
        for caller in callers[leaf].iter().map(|caller| caller.index()) {
            sizes[caller] += size;
            plans[caller].depth = plans[caller].depth.max(depth + 1);
            calls_left[caller] -= 1;
            if calls_left[caller] == 0 {
                leaves.push(caller);
            }
        }
    }
    plans
}

/// The plan to inline a procedure, all of whose callees are inlined.
fn inlined(program: &Program, id: ProcedureId, plans: &[Plan]) -> Plan {
    let mut plan = Plan { is_inlined: true, ..plans[id.index()] };
    for point in program.procedure(id).points() {
        plan.loops |= program.successors(point).iter().any(|&to| to <= point);
        plan.altered = plan.altered.with(Variables::stored_by(program.instruction(point)));
        if let Instruction::Enter(callee) = program.instruction(point) {
            plan.loops |= plans[callee.index()].loops;
            plan.altered = plan.altered.with(plans[callee.index()].altered);
        }
    }
    plan
}

fn instruction_size(instruction: &Instruction) -> usize {
    1 + match instruction {
        Instruction::Assign { cell, value } => {
            cell.subscript.as_deref().map_or(0, size) + size(value)
        }
        Instruction::If { condition, .. } => size(condition),
        Instruction::Case(case) => {
            let labels = case.alternatives.iter().map(|each| each.labels.len());
            size(&case.selector) + labels.sum::<usize>()
        }
        _ => 0,
    }
}

fn size(expression: &Expression) -> usize {
    match &expression.kind {
        ExpressionKind::Constant(_) => 1,
        ExpressionKind::Cell(cell) => 1 + cell.subscript.as_deref().map_or(0, size),
        ExpressionKind::Negate(operand)
        | ExpressionKind::Not(operand)
        | ExpressionKind::Transfer(operand) => 1 + size(operand),
        ExpressionKind::Chain(first, rest) => {
            size(first) + rest.iter().map(|(_, operand)| size(operand)).sum::<usize>()
        }
    }
}
