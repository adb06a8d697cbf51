//! The engine that stops after every reduced instruction.

use nucleus_axioms::{
    Assigned, Files, Instruction as Reduced, Options, Outcome, Point, Program, Progress, RunError,
    State, Stepper, Trap, VariableId, explain,
};

use crate::VmError;
use crate::lower::{Lowerer, sorted_labels};
use crate::machine::{Code, Instruction, Pause};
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
    #[inline]
    fn step(&mut self, files: &mut dyn Files) -> Result<Progress, RunError> {
        Ok(self.code.step(&mut self.state, files)?.unwrap_or_else(|| trapped(&self.state, self)))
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
pub fn trapped(state: &MachineState, engine: &dyn State) -> Progress {
    let fault = explain(state.program, &state.options, engine);
    let trap: Trap = fault.expect("stepped code faults only where the axioms trap").trap;
    Progress::Ended(Outcome::Trap(trap))
}

/// A piece of bytecode for each expression, with no jumps, and what to do at each point.
pub struct SteppedCode {
    code: Code,
    actions: Vec<Action>,
    step_limit: u64,
}

/// A `start` is the position of a piece that leaves a subscript or a value in the accumulator.
enum Action {
    Assign { start: u32, variable: VariableId, is_array: bool },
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
            Reduced::Assign { ref cell, ref value } => Action::Assign {
                start: piece(lowerer.assignment(cell, value)),
                variable: cell.variable,
                is_array: cell.subscript.is_some(),
            },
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
        Ok(SteppedCode { code: Code::link(&code, memory, 0, options)?, actions, step_limit })
    }

    /// Carries out the instruction that is due, or else it traps. An EXIT must find its return
    /// point in `return_points`.
    #[inline]
    pub fn step(
        &mut self,
        state: &mut MachineState,
        files: &mut dyn Files,
    ) -> Result<Option<Progress>, RunError> {
        if state.steps >= self.step_limit {
            return Ok(None);
        }
        let mut evaluate = |start: u32| {
            self.code.go_to(start as usize, 0);
            (self.code.run(&mut state.memory) == Pause::Stop).then(|| self.code.accumulator())
        };
        let went = |to| Progress::Went { to, assigned: None };
        let next = state.point.next();
        let progress = match self.actions[state.point.index()] {
            Action::Assign { start, variable, is_array } => evaluate(start).map(|result| {
                let subscript = if is_array { result as u32 } else { 0 };
                let value = state.cell(variable, subscript as usize);
                Progress::Went { to: next, assigned: Some(Assigned { variable, subscript, value }) }
            }),
            Action::If { start, then, otherwise } => {
                evaluate(start).map(|truth| went(if truth != 0 { then } else { otherwise }))
            }
            Action::Case { start, ref labels, otherwise } => evaluate(start).map(|selector| {
                let found = labels.binary_search_by_key(&selector, |&(label, _)| label);
                went(found.map_or(otherwise, |index| labels[index].1))
            }),
            Action::Go(target) => Some(went(target)),
            Action::Enter(_) if state.pending_calls() > state.options.max_level as usize => None,
            Action::Enter(entry) => {
                state.return_points.push(next);
                Some(went(entry))
            }
            Action::Transfer(request) => {
                state.transfer(request, files).map(|()| Some(went(next)))?
            }
            Action::Halt => Some(Progress::Ended(Outcome::Halt)),
            Action::Exit => {
                Some(state.return_points.pop().map_or(Progress::Ended(Outcome::Exit), went))
            }
        };
        if let Some(Progress::Went { to, .. }) = progress {
            state.point = to;
        }
        state.steps += u64::from(progress.is_some());
        Ok(progress)
    }
}
