//! Runs [`Code`] on a world, within limits of work, depth and size.

mod arithmetic;
mod calls;
mod reading;

use nucleus_axioms::{Operator, Options};
use rustc_hash::FxHashMap;

use crate::code::{Code, Operand, Operation, Register};
use crate::limits::{MAX_REMEMBERED_PARAMETERS, MAX_WORK};
use crate::number::Number;
use crate::undefined::{Limit, Undefined};
use crate::world::World;

/// Why code did not return, and at which of its own operations.
#[derive(Debug)]
pub struct Stop {
    pub at: u32,
    /// It is `None` where a claim is simply false.
    pub cause: Option<Undefined>,
}

pub struct Executor {
    options: Options,
    registers: Vec<Number>,
    calls: Vec<Pending>,
    remembered: FxHashMap<Key, Number>,
    /// How many operations have been charged so far, over all evaluations.
    pub work: u64,
    /// How many one evaluation may be charged.
    pub allowance: u64,
    deadline: u64,
}

/// A call of a definition that has not returned.
struct Pending {
    resume: usize,
    frame: usize,
    to: Register,
    key: Option<Key>,
}

/// A routine and its arguments.
type Key = (u32, [i64; MAX_REMEMBERED_PARAMETERS]);

/// The error is boxed, so that the usual result stays small.
type Outcome<T> = Result<T, Box<Option<Undefined>>>;

#[cold]
fn undefined<T>(cause: Undefined) -> Outcome<T> {
    Err(Box::new(Some(cause)))
}

impl Executor {
    pub fn new(options: Options) -> Executor {
        let (registers, calls, remembered) = Default::default();
        Executor {
            options,
            registers,
            calls,
            remembered,
            work: 0,
            allowance: MAX_WORK,
            deadline: 0,
        }
    }

    /// The value of a formula's code.
    pub fn evaluate<W: World>(
        &mut self,
        code: &Code<W::View>,
        world: &mut W,
    ) -> Result<Number, Undefined> {
        self.evaluate_with(code, &[], world)
    }

    /// The value of the code for a part of a formula, given the locals that are in scope.
    pub(crate) fn evaluate_with<W: World>(
        &mut self,
        code: &Code<W::View>,
        locals: &[Number],
        world: &mut W,
    ) -> Result<Number, Undefined> {
        self.reserve(locals.len());
        self.registers[..locals.len()].clone_from_slice(locals);
        self.deadline = self.work + self.allowance;
        let result = self.execute(code, 0, world);
        self.calls.clear();
        if !self.remembered.is_empty() {
            self.remembered = FxHashMap::default();
        }
        result.or_else(|stop| stop.cause.map_or(Ok(Number::Small(0)), Err))
    }

    /// Tests claims from this operation on, keeping the registers that those before it set.
    /// Claims have no calls, and loop only over records and arrays, so their work is not limited.
    #[inline]
    pub fn test<W: World>(
        &mut self,
        code: &Code<W::View>,
        start: u32,
        world: &mut W,
    ) -> Result<(), Stop> {
        self.deadline = u64::MAX;
        self.execute(code, start, world).map(drop)
    }

    #[inline]
    fn execute<W: World>(
        &mut self,
        code: &Code<W::View>,
        start: u32,
        world: &mut W,
    ) -> Result<Number, Stop> {
        self.reserve(code.registers as usize);
        let mut next = start as usize;
        self.run(code, &mut next, world)
            .map_err(|cause| Stop { at: next as u32 - 1, cause: *cause })
    }

    #[inline(always)]
    fn run<W: World>(
        &mut self,
        code: &Code<W::View>,
        next: &mut usize,
        world: &mut W,
    ) -> Outcome<Number> {
        let mut frame = 0;
        loop {
            let operation = &code.operations[*next];
            *next += 1;
            let (to, value) = match *operation {
                Operation::Copy { to, ref from } => (to, self.get(from, frame, world)),
                Operation::Load { to, ref value } => (to, value.clone()),
                Operation::Add { to, ref left, ref right } => {
                    (to, self.calculate(Operator::Add, left, right, frame, world)?)
                }
                Operation::Calculate { operator, to, ref left, ref right } => {
                    (to, self.calculate(operator, left, right, frame, world)?)
                }
                Operation::Element { to, part, ref view, ref subscript, ref last } => {
                    let last = self.small(last, frame, world).unwrap_or(-1);
                    (to, self.element((part, view, last), subscript, frame, world)?)
                }
                Operation::ElementOf { to, ref array, ref subscript } => {
                    let array = self.array(code, array, frame, world);
                    let Some(view) = &array.view else {
                        return undefined(Undefined::Unbound(array.part, array.version));
                    };
                    (to, self.element((array.part, view, array.bound), subscript, frame, world)?)
                }
                Operation::BoundOf { to, ref array } => {
                    (to, Number::Small(self.array(code, array, frame, world).bound))
                }
                Operation::File { function, to, ref record, ref column, ref last } => {
                    let [record, column, last] =
                        [record, column, last].map(|each| self.get(each, frame, world));
                    (to, Number::Small(self.file(function, record, column, &last, world)?))
                }
                Operation::Jump { target } => {
                    *next = target.0 as usize;
                    continue;
                }
                Operation::JumpIf { orderings, ref left, ref right, target } => {
                    if orderings.contains(self.compare(left, right, frame, world)) {
                        *next = target.0 as usize;
                    }
                    continue;
                }
                Operation::JumpIfWithin { wanted, ref value, least, most, target } => {
                    let value = self.small(value, frame, world);
                    if value.is_some_and(|value| (least..=most).contains(&value)) == wanted {
                        *next = target.0 as usize;
                    }
                    continue;
                }
                Operation::JumpIfColumns { ref columns, target } => {
                    if self.columns_agree(columns, frame, world) == Some(true) {
                        *next = target.0 as usize;
                    }
                    continue;
                }
                Operation::Repeat { counter, ref last, target } => {
                    if self.compare(&counter.into(), last, frame, world).is_ge() {
                        continue;
                    }
                    self.charge((*next - target.0 as usize) as u64)?;
                    *next = target.0 as usize;
                    let (value, one) = (counter.into(), Operand::Constant(1));
                    (counter, self.calculate(Operator::Add, &value, &one, frame, world)?)
                }
                Operation::Call { to, routine, frame: first } => {
                    let callee_frame = frame + first.0 as usize;
                    let caller = Pending { resume: *next, frame, to, key: None };
                    match self.call(code, routine, callee_frame, caller)? {
                        Some(remembered) => (to, remembered),
                        None => {
                            (*next, frame) =
                                (code.routines[routine as usize].start as usize, callee_frame);
                            continue;
                        }
                    }
                }
                Operation::Return { ref value } => {
                    let value = self.get(value, frame, world);
                    let Some(caller) = self.calls.pop() else { return Ok(value) };
                    caller.key.into_iter().for_each(|key| self.remember(key, &value));
                    (*next, frame) = (caller.resume, caller.frame);
                    (caller.to, value)
                }
                Operation::Refute => return Err(Box::new(None)),
                Operation::Unbound { part, version } => {
                    return undefined(Undefined::Unbound(part, version));
                }
            };
            self.registers[frame + to.0 as usize] = value;
        }
    }

    #[inline(always)]
    fn small<W: World>(&self, operand: &Operand, frame: usize, world: &W) -> Option<i64> {
        match *operand {
            Operand::Register(register) => self.registers[frame + register.0 as usize].small(),
            Operand::Now(index) => Some(world.now(index)),
            Operand::Kept(index) => Some(world.kept(index)),
            Operand::Constant(value) => Some(value),
        }
    }

    #[inline(always)]
    fn get<W: World>(&self, operand: &Operand, frame: usize, world: &W) -> Number {
        match operand {
            Operand::Register(register) => self.registers[frame + register.0 as usize].clone(),
            _ => Number::Small(self.small(operand, frame, world).unwrap_or(0)),
        }
    }

    #[inline(always)]
    fn reserve(&mut self, registers: usize) {
        if self.registers.len() < registers {
            self.registers.resize(registers, Number::Small(0));
        }
    }

    #[inline(always)]
    fn charge(&mut self, work: u64) -> Outcome<()> {
        self.work += work;
        if self.work > self.deadline {
            undefined(Undefined::Limit(Limit::Work(self.allowance)))
        } else {
            Ok(())
        }
    }
}
