//! The true value of a term, worked out from concrete integers and arrays with no solver.
//!
//! This is the meaning that the simplifier and the lemmas are tested against, so it uses neither.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};
use rustc_hash::FxHashMap;

use crate::logic::{Function, Kind, Level, Logic, Term};

/// Below this depth a ground term or a call is put off and evaluated afresh, to spare the stack.
const POSTPONING_DEPTH: usize = 60;

/// A term that cannot be put off, since it reads an index, has no value below this depth.
const MOST_DEPTH: usize = 240;

/// A larger product has no value, since repeated squaring would fill the memory.
const MOST_BITS: u64 = 1 << 16;

/// The values of the unknowns. A truth value is 0 or 1.
pub trait Interpretation {
    /// The value of an integer or Boolean symbol.
    fn symbol(&mut self, symbol: Term) -> Option<BigInt>;

    /// A part of the read file, or of an array or write file that is a symbol.
    fn cell(&mut self, function: Function, arguments: &[BigInt]) -> Option<BigInt>;
}

/// Evaluates ground terms. It asks only for the unknowns that decide a value, and keeps each value.
pub struct Evaluator<'a> {
    logic: &'a Logic,
    unknowns: &'a mut dyn Interpretation,
    work_left: usize,
    depth: usize,
    known: FxHashMap<Goal, BigInt>,
}

/// Something whose value does not depend on where it stands.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Goal {
    Ground(Term),
    /// A template, and the values of its parameters.
    Template(Term, Vec<BigInt>),
}

enum Stop {
    NoValue,
    /// This must be evaluated first.
    Postponed(Box<Goal>),
}

type Outcome = Result<BigInt, Stop>;

/// The values of the free variables, and of the terms that have been evaluated with them.
#[derive(Default)]
struct Scope<'p> {
    parameters: &'p [BigInt],
    indices: Vec<(Level, BigInt)>,
    known: FxHashMap<Term, BigInt>,
}

impl<'a> Evaluator<'a> {
    /// `work` is how many operations it may do in all.
    pub fn new(logic: &'a Logic, unknowns: &'a mut dyn Interpretation, work: usize) -> Self {
        Evaluator { logic, unknowns, work_left: work, depth: 0, known: FxHashMap::default() }
    }

    /// `None` if the work runs out, an unknown has no value, or a function has no body.
    pub fn value(&mut self, term: Term) -> Option<BigInt> {
        let mut goals = vec![Goal::Ground(term)];
        loop {
            match self.reach(goals.last()?.clone()) {
                Ok(value) if goals.len() == 1 => return Some(value),
                Ok(_) => _ = goals.pop(),
                Err(Stop::Postponed(goal)) => goals.push(*goal),
                Err(Stop::NoValue) => return None,
            }
        }
    }

    pub fn truth(&mut self, term: Term) -> Option<bool> {
        self.value(term).map(|value| !value.is_zero())
    }

    fn reach(&mut self, goal: Goal) -> Outcome {
        if let Some(value) = self.known.get(&goal) {
            return Ok(value.clone());
        }
        if self.depth > POSTPONING_DEPTH {
            return Err(Stop::Postponed(Box::new(goal)));
        }
        let value = match &goal {
            Goal::Ground(term) => self.descend(*term, &mut Scope::default())?,
            Goal::Template(term, parameters) => {
                self.descend(*term, &mut Scope { parameters, ..Scope::default() })?
            }
        };
        self.known.insert(goal, value.clone());
        Ok(value)
    }

    fn of(&mut self, term: Term, scope: &mut Scope<'_>) -> Outcome {
        if let Some(value) = self.logic.constant(term).or_else(|| scope.known.get(&term)) {
            return Ok(value.clone());
        }
        if self.logic.is_ground(term) {
            return self.reach(Goal::Ground(term));
        }
        let value = self.descend(term, scope)?;
        scope.known.insert(term, value.clone());
        Ok(value)
    }

    fn holds(&mut self, term: Term, scope: &mut Scope<'_>) -> Result<bool, Stop> {
        Ok(!self.of(term, scope)?.is_zero())
    }

    fn spend(&mut self) -> Result<(), Stop> {
        self.work_left = self.work_left.checked_sub(1).ok_or(Stop::NoValue)?;
        if self.depth < MOST_DEPTH { Ok(()) } else { Err(Stop::NoValue) }
    }

    fn descend(&mut self, term: Term, scope: &mut Scope<'_>) -> Outcome {
        self.spend()?;
        self.depth += 1;
        let outcome = self.compute(term, scope);
        self.depth -= 1;
        outcome
    }

    /// These kinds decide which operands are needed. The others need them all.
    fn compute(&mut self, term: Term, scope: &mut Scope<'_>) -> Outcome {
        match (self.logic.kind(term), self.logic.operands(term)) {
            (Kind::And, &[left, right]) => {
                Ok((self.holds(left, scope)? && self.holds(right, scope)?).into())
            }
            (Kind::Ite, &[test, then, other]) => {
                let chosen = if self.holds(test, scope)? { then } else { other };
                self.of(chosen, scope)
            }
            (&Kind::Forall(level), &[low, high, body]) => {
                self.forall(level, [low, high], body, scope)
            }
            (_, operands) => {
                let mut values = Vec::new();
                for &operand in operands {
                    values.push(self.of(operand, scope)?);
                }
                match *self.logic.kind(term) {
                    Kind::Apply(function) => self.apply(function, values),
                    Kind::Symbol(_) => self.unknowns.symbol(term).ok_or(Stop::NoValue),
                    ref kind => operate(kind, &values, scope).ok_or(Stop::NoValue),
                }
            }
        }
    }

    fn forall(
        &mut self,
        level: Level,
        range: [Term; 2],
        body: Term,
        scope: &mut Scope<'_>,
    ) -> Outcome {
        let (mut index, high) = (self.of(range[0], scope)?, self.of(range[1], scope)?);
        while index <= high {
            self.spend()?;
            let indices = [&scope.indices[..], &[(level, index.clone())]].concat();
            let mut inner = Scope { parameters: scope.parameters, indices, ..Scope::default() };
            if !self.holds(body, &mut inner)? {
                return Ok(false.into());
            }
            index += 1;
        }
        Ok(true.into())
    }

    fn apply(&mut self, function: Function, arguments: Vec<BigInt>) -> Outcome {
        let body = |id| self.logic.function(id).body.as_ref().ok_or(Stop::NoValue);
        match (function, &arguments[..]) {
            (Function::Value(id), _) => self.reach(Goal::Template(body(id)?.value, arguments)),
            (Function::Defined(id), _) => self.reach(Goal::Template(body(id)?.defined, arguments)),
            (Function::Sum(summand), [low, high, rest @ ..]) => {
                self.sum(summand, low, &(high + 1), rest)
            }
            (Function::Prefix(summand), [end, rest @ ..]) if end.is_negative() => {
                Ok(-self.sum(summand, end, &BigInt::ZERO, rest)?)
            }
            (Function::Prefix(summand), [end, rest @ ..]) => {
                self.sum(summand, &BigInt::ZERO, end, rest)
            }
            (Function::Multiply | Function::Quotient | Function::Remainder, [left, right]) => {
                calculate(function, left, right).ok_or(Stop::NoValue)
            }
            _ => self.look_up(function, arguments),
        }
    }

    fn sum(&mut self, summand: Term, low: &BigInt, past: &BigInt, rest: &[BigInt]) -> Outcome {
        let (mut total, mut index) = (BigInt::ZERO, low.clone());
        while index < *past {
            self.spend()?;
            total += self.reach(Goal::Template(summand, [&[index.clone()], rest].concat()))?;
            index += 1;
        }
        Ok(total)
    }

    /// Goes back through the changes to an array or a file, to the last that set this cell.
    fn look_up(&mut self, mut function: Function, mut arguments: Vec<BigInt>) -> Outcome {
        let scope = &mut Scope::default();
        while let Some(array) = function.array() {
            self.spend()?;
            let first = &arguments[0];
            let is_column = |count: u32| {
                arguments.last().is_some_and(|it| it.is_positive() && *it <= count.into())
            };
            let older = match (self.logic.kind(array), self.logic.operands(array)) {
                (Kind::ConstantArray, &[value]) => return self.of(value, scope),
                (Kind::Ite, &[test, then, other]) => {
                    if self.holds(test, scope)? {
                        then
                    } else {
                        other
                    }
                }
                (Kind::Extended, &[old, head, new]) => {
                    if *first <= self.of(head, scope)? {
                        old
                    } else {
                        new
                    }
                }
                (Kind::Store, &[_, subscript, value]) if self.of(subscript, scope)? == *first => {
                    return self.of(value, scope);
                }
                (&Kind::Read(columns), &[older, record]) if is_column(columns) => {
                    let record = self.of(record, scope)?;
                    if self.look_up(Function::ReadEnd, vec![record.clone()])?.is_zero() {
                        return self.look_up(Function::ReadColumn, vec![record, first.clone()]);
                    }
                    older
                }
                (&Kind::Write(columns), &[_, record, is_end, source])
                    if self.of(record, scope)? == *first =>
                {
                    match function {
                        Function::WrittenEnd(_) => return self.of(is_end, scope),
                        _ if !is_column(columns) => return Ok(BigInt::ZERO),
                        _ => {
                            (function, arguments) =
                                (Function::Select(source), arguments.split_off(1))
                        }
                    }
                    source
                }
                (_, &[older, ..]) => older,
                (_, []) => break,
            };
            function = function.with_array(older);
        }
        self.unknowns.cell(function, &arguments).ok_or(Stop::NoValue)
    }
}

fn operate(kind: &Kind, operands: &[BigInt], scope: &Scope<'_>) -> Option<BigInt> {
    Some(match (kind, operands) {
        (Kind::Integer(value), _) => value.clone(),
        (&Kind::Boolean(value), _) => value.into(),
        (Kind::Index(level), _) => scope.indices.iter().rfind(|(each, _)| each == level)?.1.clone(),
        (&Kind::Parameter(position, _), _) => scope.parameters.get(position as usize)?.clone(),
        (Kind::Linear(factors, constant), _) => {
            factors.iter().zip(operands).map(|(factor, value)| factor * value).sum::<BigInt>()
                + constant
        }
        (Kind::Floor(divisor), [dividend]) => dividend.div_floor(divisor),
        (Kind::Modulo(divisor), [dividend]) => dividend.mod_floor(divisor),
        (Kind::AtMost, [left, right]) => (left <= right).into(),
        (Kind::Equal, [left, right]) => (left == right).into(),
        (Kind::Not, [operand]) => operand.is_zero().into(),
        _ => return None,
    })
}

fn calculate(function: Function, left: &BigInt, right: &BigInt) -> Option<BigInt> {
    match function {
        Function::Quotient if right.is_zero() => Some(BigInt::ZERO),
        Function::Remainder if right.is_zero() => Some(left.clone()),
        Function::Quotient => Some(left / right),
        Function::Remainder => Some(left % right),
        _ => (left.bits() + right.bits() <= MOST_BITS).then(|| left * right),
    }
}
