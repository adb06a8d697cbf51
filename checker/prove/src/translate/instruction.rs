//! One instruction's effect, taken from the symbolic execution that `check` tests.

use nucleus_axioms::{Next, Part, Point, ProcedureId, Trap};
use nucleus_smt::logic::{Function, Term};
use nucleus_symbolic::{Node, Subject, SymbolicState, SymbolicValue, ValueGraph};
use nucleus_text::Span;

use super::Translator;
use super::slots::Slot;
use super::state::State;

/// What must hold if an instruction is not to trap.
pub(crate) struct Check {
    pub trap: Trap,
    pub holds: Term,
    pub span: Span,
}

/// Where control goes.
pub(crate) enum Way {
    /// To the first of these points whose condition holds. The last one's is true.
    Branches(Vec<(Term, Point)>),
    Enter(ProcedureId),
    /// By EXIT or HALT.
    Out,
}

impl Translator<'_> {
    /// Carries out an instruction as if it did not trap.
    pub fn step(&mut self, state: &mut State, point: Point) -> (Way, Vec<Check>) {
        let (mut terms, mut after) = (ValueGraph::default(), SymbolicState::default());
        let (next, guards) = after.step(&mut terms, &self.compiled.program, self.options, point);
        let mut made: Vec<Term> = Vec::new();
        for node in terms.nodes() {
            made.push(self.node(*node, &made, state));
        }
        for (&subject, value) in &after.values {
            if self.counts_steps || subject != Subject::Part(Part::Step) {
                state.set(slot(subject), made[value.index()]);
            }
        }
        let way = match next {
            Next::Go(to) => Way::Branches(vec![(Term::TRUE, to)]),
            Next::Branch { condition, then, otherwise } => {
                Way::Branches(vec![(made[condition.index()], then), (Term::TRUE, otherwise)])
            }
            Next::Select { selector, case } => {
                let mut branches = Vec::new();
                for alternative in &case.alternatives {
                    let mut is_chosen = Term::FALSE;
                    for &label in &alternative.labels {
                        let label = self.logic.integer(label);
                        let is_label = self.logic.equal(made[selector.index()], label);
                        is_chosen = self.logic.or(is_chosen, is_label);
                    }
                    branches.push((is_chosen, alternative.target));
                }
                branches.push((Term::TRUE, case.otherwise));
                Way::Branches(branches)
            }
            Next::Enter(callee) => Way::Enter(callee),
            Next::Exit { .. } | Next::Halt => Way::Out,
        };
        let checks = guards.iter().map(|guard| Check {
            trap: guard.trap,
            holds: made[guard.holds.index()],
            span: guard.span.unwrap_or_else(|| self.compiled.source_map.span(point)),
        });
        (way, checks.collect())
    }

    /// Carries out the EXIT of a procedure that was entered from this level.
    pub fn leave(&mut self, state: &mut State, callee: ProcedureId, level: Term) {
        self.step(state, self.compiled.program.procedure(callee).exit);
        state.set(Slot::Part(Part::Level), level);
    }

    fn node(&mut self, node: Node, made: &[Term], state: &State) -> Term {
        let of = |term: SymbolicValue| made[term.index()];
        let logic = &mut self.logic;
        match node {
            Node::Integer(value) => logic.integer(value),
            Node::Boolean(value) => logic.boolean(value),
            Node::Symbol { subject, .. } => self.get(state, slot(subject)),
            Node::Apply(operator, left, right) => {
                super::operate(logic, operator, of(left), of(right))
            }
            Node::Not(operand) => logic.not(of(operand)),
            Node::Choose { test, then, other } => logic.ite(of(test), of(then), of(other)),
            Node::Within { value, least, most } => logic.within(of(value), least, most),
            Node::Select { array, subscript } => logic.select(of(array), of(subscript)),
            Node::Store { array, subscript, value } => {
                logic.store(of(array), of(subscript), of(value))
            }
            Node::ReadEnd { record } => logic.apply(Function::ReadEnd, &[of(record)]),
            Node::Read { array, record, columns } => logic.read(of(array), of(record), columns),
            Node::Write { file, record, is_end, array, columns } => {
                logic.write([file, record, is_end, array].map(of), columns)
            }
        }
    }
}

fn slot(subject: Subject) -> Slot {
    match subject {
        Subject::Part(part) => Slot::Part(part),
        Subject::WriteFile => Slot::WriteFile,
    }
}
