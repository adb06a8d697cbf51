//! The engine that stops after every reduced instruction.

use std::hint::cold_path;

use nucleus_axioms::{
    Assigned, Files, Instruction as Reduced, Options, Outcome, Point, Program, Progress, RunError,
    State, Stepper, Trap, VariableId, explain,
};

use crate::error::VmError;
use crate::lower::{Lowerer, sorted_labels};
use crate::machine::{Code, Instruction};
use crate::operand::Request;
use crate::state::{MachineState, state_getters};

/// Runs a program one instruction of the reduced program at a time.
pub struct TracingVm<'p> {
    state: MachineState<'p>,
    code: SteppedCode,
}

impl<'p> TracingVm<'p> {
    pub fn new(program: &'p Program, options: Options) -> Result<TracingVm<'p>, VmError> {
        let state = MachineState::new(program, options)?;
        Ok(TracingVm { code: SteppedCode::new(&state)?, state })
    }
}

impl Stepper for TracingVm<'_> {
    #[inline(always)]
    fn step(&mut self, files: &mut dyn Files) -> Result<Progress, RunError> {
        Ok(match self.code.step(&mut self.state, files)? {
            Some(progress) => progress,
            None => Progress::Ended(Outcome::Trap(trap(&self.state, self))),
        })
    }
}

impl State for TracingVm<'_> {
    state_getters!();

    #[inline]
    fn return_point(&self, level: usize) -> Point {
        self.state.return_points[level]
    }
}

/// Bytecode knows only that an instruction traps. The axioms say which trap it is.
#[cold]
pub fn trap(state: &MachineState, engine: &dyn State) -> Trap {
    let fault = explain(state.program, &state.options, engine);
    fault.expect("stepped code faults only where the axioms trap").trap
}

/// A piece of bytecode for each expression, with no jumps, and what to do at each point.
pub struct SteppedCode {
    code: Code,
    actions: Vec<Action>,
    step_limit: u64,
}

/// A `start` is the position of a piece that leaves a subscript or a value in the accumulator.
enum Action {
    Assign { start: u32, variable: VariableId, word: u32 },
    AssignElement { start: u32, variable: VariableId },
    If { start: u32, then: Point, otherwise: Point },
    Case { start: u32, labels: Box<[(i64, Point)]>, otherwise: Point },
    Go(Point),
    Enter(Point),
    Transfer(Request),
    Halt,
    Exit,
}

impl SteppedCode {
    pub fn new(state: &MachineState) -> Result<SteppedCode, VmError> {
        let MachineState { program, options, layout, memory, .. } = state;
        let mut lowerer = Lowerer::stepped(layout, options);
        let mut code = vec![Instruction::Stop()];
        let mut piece = |instructions: Vec<Instruction>| {
            let start = code.len() as u32;
            code.extend(instructions);
            code.push(Instruction::Stop());
            start
        };
        let action = |instruction: &Reduced| match *instruction {
            Reduced::Assign { ref cell, ref value } => {
                let (start, variable) = (piece(lowerer.assignment(cell, value)), cell.variable);
                match cell.subscript {
                    None => Action::Assign { start, variable, word: layout.home(variable).start },
                    Some(_) => Action::AssignElement { start, variable },
                }
            }
            Reduced::If { ref condition, then, otherwise } => {
                Action::If { start: piece(lowerer.evaluation(condition)), then, otherwise }
            }
            Reduced::Case(ref case) => Action::Case {
                start: piece(lowerer.evaluation(&case.selector)),
                labels: sorted_labels(case).into(),
                otherwise: case.otherwise,
            },
            Reduced::JumpTo(target) => Action::Go(target),
            Reduced::Enter(callee) => Action::Enter(program.procedure(callee).entry),
            Reduced::Read(array) => Action::Transfer(Request::Read(array)),
            Reduced::Write(array) => Action::Transfer(Request::Write(array)),
            Reduced::Halt => Action::Halt,
            Reduced::Exit => Action::Exit,
        };
        let actions = program.instructions.iter().map(action).collect();
        let step_limit = options.max_steps.unwrap_or(u64::MAX);
        Ok(SteppedCode { code: Code::link(&code, memory, 0)?, actions, step_limit })
    }

    /// Carries out the instruction that is due, or else it traps. An EXIT must find its return
    /// point in `return_points`.
    // Inlined, the result stays in the processor's registers; copying it through memory stalls.
    #[inline(always)]
    pub fn step(
        &mut self,
        state: &mut MachineState,
        files: &mut dyn Files,
    ) -> Result<Option<Progress>, RunError> {
        if state.steps >= self.step_limit {
            return Ok(None);
        }
        macro_rules! evaluate {
            ($start:expr) => {{
                let result = self.code.evaluate($start as usize, &mut state.memory);
                let Some(result) = result else { return Ok(None) };
                result
            }};
        }
        let next = state.point.next();
        let (to, assigned) = match self.actions[state.point.index()] {
            Action::Assign { start, variable, word } => {
                evaluate!(start);
                let value = state.memory.words[word as usize];
                (next, Some(Assigned { variable, subscript: 0, value }))
            }
            Action::AssignElement { start, variable } => {
                let subscript = evaluate!(start) as u32;
                let value = state.cell(variable, subscript as usize);
                (next, Some(Assigned { variable, subscript, value }))
            }
            Action::If { start, then, otherwise } => {
                if evaluate!(start) != 0 {
                    (then, None)
                } else {
                    // As a branch, this lets the next step begin before the truth is known.
                    cold_path();
                    (otherwise, None)
                }
            }
            Action::Case { start, ref labels, otherwise } => {
                let found = labels.binary_search_by_key(&evaluate!(start), |&(label, _)| label);
                (found.map_or(otherwise, |index| labels[index].1), None)
            }
            Action::Go(target) => (target, None),
            Action::Enter(_) if state.pending_calls() > state.options.max_level as usize => {
                return Ok(None);
            }
            Action::Enter(entry) => {
                state.return_points.push(next);
                (entry, None)
            }
            Action::Transfer(request) => {
                state.transfer(request, files)?;
                (next, None)
            }
            Action::Exit if let Some(to) = state.return_points.pop() => (to, None),
            Action::Exit => return Ok(Some(end(state, Outcome::Exit))),
            Action::Halt => return Ok(Some(end(state, Outcome::Halt))),
        };
        state.point = to;
        state.steps += 1;
        Ok(Some(Progress::Went { to, assigned }))
    }
}

#[inline]
fn end(state: &mut MachineState, outcome: Outcome) -> Progress {
    state.steps += 1;
    Progress::Ended(outcome)
}
