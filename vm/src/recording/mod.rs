//! The engine that takes many steps without a pause, and leaves an [`Event`] for each.
//!
//! It gives the same trace as [`TracingVm`](crate::TracingVm), several times as fast. Its bytecode
//! writes the events to a log at the end of the memory. The fuel says where the next one goes, so
//! the log is filled from its end, and the machine pauses when it is full.

mod event;
mod lower;

use std::marker::PhantomData;

use nucleus_axioms::{Files, Instruction, Options, Outcome, Point, Program, RunError, State, Trap};

pub use self::event::{Event, Key};
use crate::error::VmError;
use crate::machine::{Code, Memory, Pause, RECORD_WORDS};
use crate::operand::{Array, Request};
use crate::state::{MachineState, state_getters};
use crate::tracing::trap;

/// The log and a copy of it still fit in the processor's first cache with this many events.
const BATCH: usize = 256;

pub struct RecordingVm<'p> {
    state: MachineState<'p>,
    code: Code,
    /// The READ or WRITE that the machine has paused for.
    request: Option<Request>,
}

impl<'p> RecordingVm<'p> {
    pub fn new(program: &'p Program, options: Options) -> Result<RecordingVm<'p>, VmError> {
        let mut state = MachineState::new(program, options)?;
        let (start, words) = (state.layout.words, BATCH * RECORD_WORDS);
        state.memory = Memory::new(start + words, state.layout.bytes)?;
        let log = Array { start: start as u32, bound: words as u32 - 1, cell: PhantomData };
        let (instructions, entry) = lower::lower(&state, log);
        let mut code = Code::link(&instructions, &state.memory, options.max_level as usize + 1)?;
        code.go_to(entry, 0);
        Ok(RecordingVm { state, code, request: None })
    }

    /// Takes at least one step, unless it traps, and adds the events. Gives the outcome once the run
    /// has ended, after which it must not be called again.
    ///
    /// A READ or a WRITE is a batch by itself, so that the caller can look at the state just after it.
    pub fn run_batch(
        &mut self,
        files: &mut dyn Files,
        events: &mut Vec<Event>,
    ) -> Result<Option<Outcome>, RunError> {
        let steps_left = self.state.options.max_steps.unwrap_or(u64::MAX) - self.state.steps;
        if steps_left == 0 {
            return Ok(Some(Outcome::Trap(Trap::Steps)));
        }
        let mut room = steps_left.min(BATCH as u64) as usize;
        if let Some(request) = self.request {
            self.state.transfer(request, files)?;
            (self.request, room) = (None, 1);
        }
        *self.code.fuel() = (room * RECORD_WORDS) as i64 - 1;
        let pause = self.code.run(&mut self.state.memory);
        let recorded = self.read_log(room, events);
        match pause {
            Pause::Transfer => {
                self.request = self.code.request();
                if recorded == 0 { self.run_batch(files, events) } else { Ok(None) }
            }
            Pause::Fault => Ok(Some(Outcome::Trap(trap(&self.state, self)))),
            Pause::Stop => Ok(Some(self.end(events))),
            _ => Ok(None),
        }
    }

    /// Copies the events, and brings the rest of the state up to date. Says how many there were.
    fn read_log(&mut self, room: usize, events: &mut Vec<Event>) -> usize {
        let (state, unused) = (&mut self.state, (*self.code.fuel() + 1) as usize);
        let log = &state.memory.words[state.layout.words..][unused..room * RECORD_WORDS];
        let (records, _) = log.as_chunks::<RECORD_WORDS>();
        let first = events.len();
        let event = |&[key, subscript, value]: &[i64; RECORD_WORDS]| Event {
            key: Key(key),
            subscript,
            value,
        };
        events.extend(records.iter().rev().map(event));
        for event in events[first..].iter_mut().filter(|event| event.key.changes_level()) {
            add_level(event, &mut state.return_points);
        }
        state.steps += records.len() as u64;
        state.point = events[first..].last().and_then(Event::to).unwrap_or(state.point);
        records.len()
    }

    /// Takes the step of a HALT, or of the last EXIT.
    fn end(&mut self, events: &mut Vec<Event>) -> Outcome {
        self.state.steps += 1;
        events.push(Event::ended(self.state.pending_calls() as i64 - 1));
        match self.state.program.instruction(self.state.point) {
            Instruction::Halt => Outcome::Halt,
            _ => Outcome::Exit,
        }
    }
}

/// Bytecode does not know `:LVL`, so the return points are followed here.
#[inline]
fn add_level(event: &mut Event, return_points: &mut Vec<Point>) {
    if event.key == Key::RETURNED {
        return_points.pop();
        event.value = return_points.len() as i64 - 1;
    } else {
        return_points.push(Point::new(event.value as usize));
        event.subscript = return_points.len() as i64 - 1;
    }
}

impl State for RecordingVm<'_> {
    state_getters!();

    #[inline]
    fn return_point(&self, level: usize) -> Point {
        self.state.return_points[level]
    }
}
