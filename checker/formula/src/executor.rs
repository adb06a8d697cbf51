//! Runs [`Code`] on a world, within limits of work, depth and size.

use std::cmp::Ordering;

use nucleus_axioms::{Character, Operator, Options, Record};
use nucleus_compiler::Function;
use rustc_hash::FxHashMap;

use super::{
    Code, Limit, MAX_BITS, MAX_DEPTH, MAX_REMEMBERED_PARAMETERS, MAX_WORK, Number, Operand,
    Operation, Register, Undefined,
};

const MAX_REGISTERS: usize = 1 << 24;
const MAX_REMEMBERED: usize = 1 << 20;

/// The values that code reads. Subscripts and record numbers are in range.
pub trait World {
    type View;
    fn now(&self, index: u32) -> i64;
    fn kept(&self, index: u32) -> i64;
    fn element(&self, view: &Self::View, subscript: usize) -> i64;
    /// `None` if the record cannot be had.
    fn record(&mut self, is_written: bool, number: u64) -> Option<Record<'_>>;
}

/// Why code did not return, and at which of its own operations.
#[derive(Debug)]
pub struct Stop {
    pub at: u32,
    /// `None` where a claim is simply false.
    pub cause: Option<Undefined>,
}

pub struct Executor {
    options: Options,
    registers: Vec<Number>,
    calls: Vec<Pending>,
    remembered: FxHashMap<Key, Number>,
    /// Operations charged so far, over all evaluations.
    pub work: u64,
    /// How many one evaluation may be charged.
    pub allowance: u64,
    deadline: u64,
}

struct Pending {
    resume: usize,
    frame: usize,
    to: Register,
    key: Option<Key>,
}

type Key = (u32, [i64; MAX_REMEMBERED_PARAMETERS]);

/// Boxed, so that the usual result stays small.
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

    /// The value of a formula's code, given its locals.
    pub fn evaluate<W: World>(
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
                    match self.small(subscript, frame, world) {
                        Some(subscript @ 0..) if subscript <= last => {
                            (to, Number::Small(world.element(view, subscript as usize)))
                        }
                        _ => {
                            return undefined(Undefined::Subscript {
                                part,
                                subscript: self.get(subscript, frame, world),
                                last,
                            });
                        }
                    }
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
                    if self
                        .small(value, frame, world)
                        .is_some_and(|value| least <= value && value <= most)
                        == wanted
                    {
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
                    (
                        counter,
                        self.calculate(
                            Operator::Add,
                            &counter.into(),
                            &Operand::Constant(1),
                            frame,
                            world,
                        )?,
                    )
                }
                Operation::Call { to, routine, frame: first } => {
                    let callee_frame = frame + first.0 as usize;
                    match self.call(
                        code,
                        routine,
                        callee_frame,
                        Pending { resume: *next, frame, to, key: None },
                    )? {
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
    fn compare<W: World>(
        &self,
        left: &Operand,
        right: &Operand,
        frame: usize,
        world: &W,
    ) -> Ordering {
        match (self.small(left, frame, world), self.small(right, frame, world)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_large(left, right, frame, world),
        }
    }

    #[cold]
    fn compare_large<W: World>(
        &self,
        left: &Operand,
        right: &Operand,
        frame: usize,
        world: &W,
    ) -> Ordering {
        self.get(left, frame, world).cmp(&self.get(right, frame, world))
    }

    #[inline(always)]
    fn calculate<W: World>(
        &mut self,
        operator: Operator,
        left: &Operand,
        right: &Operand,
        frame: usize,
        world: &W,
    ) -> Outcome<Number> {
        if let (Some(left), Some(right)) =
            (self.small(left, frame, world), self.small(right, frame, world))
            && let Some(result) = match operator {
                Operator::Add => left.checked_add(right),
                Operator::Subtract => left.checked_sub(right),
                Operator::Multiply => left.checked_mul(right),
                Operator::Divide => left.checked_div(right),
                _ => left.checked_rem(right),
            }
        {
            return Ok(Number::Small(result));
        }
        self.calculate_large(operator, left, right, frame, world)
    }

    #[cold]
    fn calculate_large<W: World>(
        &mut self,
        operator: Operator,
        left: &Operand,
        right: &Operand,
        frame: usize,
        world: &W,
    ) -> Outcome<Number> {
        let (left, right) = (self.get(left, frame, world), self.get(right, frame, world));
        // A byte costs an operation, which bounds the memory held as well as the time.
        let is_linear = matches!(operator, Operator::Add | Operator::Subtract);
        let products = if is_linear { 0 } else { (left.bits() / 64) * (right.bits() / 64) };
        self.charge(20 + (left.bits() + right.bits()) / 8 + products)?;
        match left.calculate(operator, &right) {
            None => undefined(Undefined::Division),
            Some(result) if result.bits() > MAX_BITS => undefined(Undefined::Limit(Limit::Size)),
            Some(result) => Ok(result),
        }
    }

    fn file<W: World>(
        &self,
        function: Function,
        record: Number,
        column: Number,
        last: &Number,
        world: &mut W,
    ) -> Outcome<i64> {
        let is_written = matches!(function, Function::WrittenEnd | Function::WrittenColumn);
        let size = if is_written { self.options.write_size } else { self.options.read_size };
        let exists = record > Number::Small(0) && (!is_written || record <= *last);
        // No deck is so long that a larger number means anything else.
        let number = record.small().unwrap_or(i64::MAX) as u64;
        let Some(found) = exists.then(|| world.record(is_written, number)).flatten() else {
            return undefined(Undefined::NoRecord { is_written, record });
        };
        match (function, found, column.small()) {
            (Function::ReadEnd | Function::WrittenEnd, ..) => Ok((found == Record::End).into()),
            (_, Record::End, _) => undefined(Undefined::EndOfFile { is_written, record }),
            (_, Record::Card(card), Some(column @ 1..)) if column <= size.into() => {
                Ok(card.get(column as usize - 1).unwrap_or(&Character::BLANK).code().into())
            }
            _ => undefined(Undefined::Column { column, size }),
        }
    }

    /// Begins a call, unless its result is remembered.
    fn call<V>(
        &mut self,
        code: &Code<V>,
        index: u32,
        frame: usize,
        mut caller: Pending,
    ) -> Outcome<Option<Number>> {
        let routine = code.routines[index as usize];
        self.charge(routine.length.into())?;
        caller.key = routine.remembers.and_then(|count| {
            let mut arguments = [0; MAX_REMEMBERED_PARAMETERS];
            for (argument, register) in
                arguments.iter_mut().zip(&self.registers[frame..frame + count])
            {
                *argument = register.small()?;
            }
            Some((index, arguments))
        });
        if let Some(value) = caller.key.and_then(|key| self.remembered.get(&key)) {
            return Ok(Some(value.clone()));
        }
        let end = frame + routine.registers as usize;
        if self.calls.len() >= MAX_DEPTH || end > MAX_REGISTERS {
            return undefined(Undefined::Limit(Limit::Depth));
        }
        self.reserve(end);
        self.calls.push(caller);
        Ok(None)
    }

    fn remember(&mut self, key: Key, value: &Number) {
        if self.remembered.len() < MAX_REMEMBERED {
            self.remembered.insert(key, value.clone());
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
