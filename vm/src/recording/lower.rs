//! Joins the stepped code of each instruction by jumps, with a `Record` after each.

use nucleus_axioms::{Case, Cell, Instruction as Reduced, Point};
use rustc_hash::FxHashMap;

use super::event::Key;
use crate::lower::{Lowerer, sorted_labels};
use crate::machine::Instruction;
use crate::operand::{Levels, Register, Request, Target, Words};
use crate::state::MachineState;

const ZERO: Register = Register::Constant(0);
/// It holds a subscript while the cell is read back. Stepped code saves nothing else.
const SUBSCRIPT: Register = Register::Saved(0);

struct Recorder<'a> {
    state: &'a MachineState<'a>,
    lowerer: Lowerer<'a>,
    log: Words,
    /// Until the end, the target of a jump is a label.
    code: Vec<Instruction>,
    /// The place of each label. The points come first, and then the procedures.
    labels: Vec<u32>,
}

/// Gives the bytecode, and the position at which a run begins.
pub fn lower(state: &MachineState, log: Words) -> (Vec<Instruction>, usize) {
    let (program, points) = (state.program, state.program.instructions.len());
    let lowerer = Lowerer::stepped(&state.layout, &state.options);
    let (code, labels) = (vec![Instruction::Stop()], vec![0; points + program.procedures.len()]);
    let mut recorder = Recorder { state, lowerer, log, code, labels };
    for (index, procedure) in program.procedures.iter().enumerate() {
        // The caller has left its return point in the accumulator.
        recorder.place(label(points + index));
        recorder.record(Key::entered(procedure.entry), ZERO);
        for point in procedure.points() {
            recorder.place(label(point.index()));
            recorder.instruction(point);
        }
    }
    let Recorder { mut code, labels, .. } = recorder;
    for target in code.iter_mut().filter_map(Instruction::target_mut) {
        target.to = labels[target.to as usize];
    }
    (code, labels[program.procedure(program.start).entry.index()] as usize)
}

impl Recorder<'_> {
    fn instruction(&mut self, point: Point) {
        let (program, next) = (self.state.program, point.next());
        match *program.instruction(point) {
            Reduced::Assign { ref cell, ref value } => {
                self.code.extend(self.lowerer.assignment(cell, value));
                self.record_assignment(cell, next);
            }
            Reduced::If { ref condition, then, otherwise } => {
                let is_true = self.new_label();
                self.code.extend(self.lowerer.evaluation(condition));
                self.code.push(Instruction::JumpIfNotZero(is_true));
                self.go(otherwise, None);
                self.place(is_true);
                self.go(then, Some(next));
            }
            Reduced::Case(ref case) => self.case(case),
            Reduced::JumpTo(target) => self.go(target, Some(next)),
            Reduced::Enter(callee) => {
                let return_point = Register::Constant(next.index() as i64);
                let callee = label(program.instructions.len() + callee.index());
                self.code.extend([
                    Instruction::Load(return_point),
                    Instruction::Call(Levels(1), callee),
                ]);
                self.record(Key::RETURNED, return_point);
            }
            Reduced::Read(array) => self.transfer(Request::Read(array), next),
            Reduced::Write(array) => self.transfer(Request::Write(array), next),
            Reduced::Halt => self.code.push(Instruction::Stop()),
            Reduced::Exit => self.code.push(Instruction::Return(0)),
        }
    }

    /// Records what the cell holds now.
    fn record_assignment(&mut self, cell: &Cell, next: Point) {
        let (home, key) =
            (self.state.layout.home(cell.variable), Key::went(next, Some(cell.variable)));
        if cell.subscript.is_some() {
            let read_back = match home.is_bytes {
                true => Instruction::GetByte(home.array()),
                false => Instruction::GetWord(home.array()),
            };
            self.code.extend([Instruction::Store(SUBSCRIPT), read_back]);
            return self.record(key, SUBSCRIPT);
        }
        let variable = Register::Scalar(home.start);
        let is_in_accumulator = matches!(
            self.code.last(),
            Some(&Instruction::Store(stored) | &Instruction::Increment(stored, _)) if stored == variable
        );
        if !is_in_accumulator {
            self.code.push(Instruction::Load(variable));
        }
        self.record(key, ZERO);
    }

    fn case(&mut self, case: &Case) {
        self.code.extend(self.lowerer.evaluation(&case.selector));
        let targets = Vec::from_iter(
            case.alternatives.iter().map(|each| each.target).chain([case.otherwise]),
        );
        let ways: FxHashMap<_, _> =
            targets.iter().map(|&target| (target, self.new_label())).collect();
        self.search(&sorted_labels(case), &ways, ways[&case.otherwise]);
        for target in targets {
            self.place(ways[&target]);
            self.go(target, None);
        }
    }

    /// A binary search for the accumulator among the labels of a CASE.
    fn search(
        &mut self,
        labels: &[(i64, Point)],
        ways: &FxHashMap<Point, Target>,
        otherwise: Target,
    ) {
        let Some(&(middle, target)) = labels.get(labels.len() / 2) else {
            return self.code.push(Instruction::Jump(otherwise));
        };
        let (middle, is_lower) = (Register::Constant(middle), self.new_label());
        self.code.extend([
            Instruction::JumpIfEqual(middle, ways[&target]),
            Instruction::JumpIfLess(middle, is_lower),
        ]);
        self.search(&labels[labels.len() / 2 + 1..], ways, otherwise);
        self.place(is_lower);
        self.search(&labels[..labels.len() / 2], ways, otherwise);
    }

    fn transfer(&mut self, request: Request, next: Point) {
        self.code.push(Instruction::Transfer(request));
        self.go(next, Some(next));
    }

    /// Records a step to a point, and jumps there unless that point's code `follows`.
    fn go(&mut self, to: Point, follows: Option<Point>) {
        self.record(Key::went(to, None), ZERO);
        if follows != Some(to) {
            self.code.push(Instruction::Jump(label(to.index())));
        }
    }

    fn record(&mut self, key: Key, subscript: Register) {
        self.code.push(Instruction::Record(self.log, key.0, subscript));
    }

    fn new_label(&mut self) -> Target {
        self.labels.push(0);
        label(self.labels.len() - 1)
    }

    fn place(&mut self, label: Target) {
        self.labels[label.to as usize] = self.code.len() as u32;
    }
}

/// Only `Record` uses fuel, so no jump counts a step.
fn label(index: usize) -> Target {
    Target { to: index as u32, steps: 0 }
}
