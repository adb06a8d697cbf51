//! What is worked out once for the whole program: its loops, its calls and what to inline.

use nucleus_analysis::{Calls, Loops};
use nucleus_axioms::{Instruction, Point, ProcedureId, Program};

/// A procedure that is entered from several points is inlined if its copies have at most this many
/// instructions in all.
const MAX_COPIED: usize = 300;
/// A procedure this short is no longer than a call of it.
const ALWAYS_INLINED: usize = 10;
/// How far from its entry a recursive procedure is searched for a way straight to its EXIT.
const MAX_PROLOGUE: usize = 16;

pub struct Outline<'p> {
    pub program: &'p Program,
    pub loops: Loops,
    pub calls: Calls,
    is_inlined: Vec<bool>,
}

impl<'p> Outline<'p> {
    pub fn new(program: &'p Program) -> Outline<'p> {
        let calls = Calls::new(program);
        let is_inlined = choose_inlined(program, &calls);
        Outline { program, loops: Loops::new(program), calls, is_inlined }
    }

    pub fn is_inlined(&self, procedure: ProcedureId) -> bool {
        self.is_inlined[procedure.index()]
    }

    /// The heads of the loops around a point, innermost first. A head is in its own loop.
    pub fn heads(&self, point: Point) -> impl Iterator<Item = Point> {
        let own = if self.loops.is_head(point) { Some(point) } else { self.loops.around(point) };
        std::iter::successors(own, |&head| self.loops.around(head))
    }

    /// Whether a point is the head of a loop, or the entry of a recursive procedure.
    pub fn begins_turn(&self, point: Point) -> bool {
        let procedure = self.program.procedure_of(point);
        let is_entry = self.program.procedure(procedure).entry == point;
        self.loops.is_head(point) || is_entry && self.calls.is_recursive(procedure)
    }

    /// The points of a recursive procedure's base case, which each caller has its own copy of. Most
    /// calls of such a procedure end there, and so need not use the stack.
    pub fn prologue(&self, id: ProcedureId) -> Vec<Point> {
        let (program, procedure) = (self.program, self.program.procedure(id));
        let is_plain = |point| {
            self.heads(point).next().is_none()
                && !matches!(program.instruction(point), Instruction::Enter(_))
        };
        let mut prologue = Vec::new();
        if self.calls.is_recursive(id) {
            prologue.push(procedure.exit);
            for point in procedure.points().take(MAX_PROLOGUE).collect::<Vec<_>>().into_iter().rev()
            {
                if is_plain(point)
                    && program.successors(point).iter().any(|to| prologue.contains(to))
                {
                    prologue.push(point);
                }
            }
        }
        prologue
    }
}

fn choose_inlined(program: &Program, calls: &Calls) -> Vec<bool> {
    let callee = |instruction: &Instruction| match instruction {
        Instruction::Enter(callee) => Some(callee.index()),
        _ => None,
    };
    let mut callers = vec![0_usize; program.procedures.len()];
    program.instructions.iter().filter_map(callee).for_each(|callee| callers[callee] += 1);
    // What a call of each procedure adds to its caller: nothing, unless it is inlined.
    let mut growth = vec![0_usize; program.procedures.len()];
    for &id in calls.groups().iter().flatten().filter(|&&id| !calls.is_recursive(id)) {
        let size_of = |point| 1 + callee(program.instruction(point)).map_or(0, |each| growth[each]);
        let (size, copies) =
            (program.procedure(id).points().map(size_of).sum(), callers[id.index()]);
        if copies == 1 || size <= ALWAYS_INLINED || size * copies <= MAX_COPIED {
            growth[id.index()] = size;
        }
    }
    growth.into_iter().map(|size| size > 0).collect()
}
