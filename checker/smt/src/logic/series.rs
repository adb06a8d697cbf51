//! The summands of a sum, as a template and its arguments.
//!
//! Whatever in the body does not read the index becomes an argument. So the counts of `A[k] = 5`
//! and of `x + 1 = A[k]` apply one function, and the solver knows that they are equal if `x` is 4.

use rustc_hash::FxHashMap;

use super::store::{Logic, Variables};
use super::term::{Function, Kind, Level, SPARE_LEVEL, Sort, Term};

/// A summand for every integer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Series {
    /// Its parameter 0 is the index.
    pub template: Term,
    /// What its parameters from 1 stand for.
    pub arguments: Vec<Term>,
}

impl Series {
    /// The values of the body at each index of this level.
    pub fn new(logic: &mut Logic, level: Level, body: Term) -> Series {
        let mut maker = TemplateMaker { level, arguments: Vec::new(), made: FxHashMap::default() };
        let template = maker.template(logic, body);
        Series { template, arguments: maker.arguments }
    }

    /// The series that a term sums, if it is a sum.
    pub fn of(logic: &Logic, sum: Term) -> Option<Series> {
        let Function::Sum(template) = logic.applied(sum)? else { return None };
        Some(Series { template, arguments: logic.operands(sum)[2..].to_vec() })
    }

    /// The summand at an index that reads no index but the spare one.
    pub fn at(&self, logic: &mut Logic, index: Term) -> Term {
        logic.instantiate(self.template, &[&[index], &self.arguments[..]].concat())
    }

    /// The summand at the index of the spare level.
    pub fn body(&self, logic: &mut Logic) -> Term {
        let index = logic.index(SPARE_LEVEL);
        self.at(logic, index)
    }

    pub fn sum(&self, logic: &mut Logic, low: Term, high: Term) -> Term {
        logic.apply(Function::Sum(self.template), &[&[low, high], &self.arguments[..]].concat())
    }

    /// The prefix sum before this index.
    pub fn prefix(&self, logic: &mut Logic, index: Term) -> Term {
        logic.apply(Function::Prefix(self.template), &[&[index], &self.arguments[..]].concat())
    }

    /// `prefix(to) - prefix(from)`
    pub fn rise(&self, logic: &mut Logic, from: Term, to: Term) -> Term {
        let (start, end) = (self.prefix(logic, from), self.prefix(logic, to));
        logic.subtract(end, start)
    }
}

/// A part of a sum's body, and the indices that are bound around it, from the sum inward.
type Part = (Term, Variables);

struct TemplateMaker {
    level: Level,
    arguments: Vec<Term>,
    /// The template of each part that reads one of those indices.
    made: FxHashMap<Part, Term>,
}

impl TemplateMaker {
    /// Works from the leaves up, without recursion, since a body can be very deep.
    fn template(&mut self, logic: &mut Logic, body: Term) -> Term {
        let root = (body, 1 << self.level);
        let mut pending = vec![root];
        while let Some(&part) = pending.last() {
            let regrouped = regroup(logic, part);
            let operands = match regrouped {
                Some(pair) => pair.map(|each| (each, part.1)).to_vec(),
                None => operands(logic, part),
            };
            let is_due =
                |each: &&Part| logic.free(each.0) & each.1 != 0 && !self.made.contains_key(each);
            if let Some(&operand) = operands.iter().find(is_due) {
                pending.push(operand);
                continue;
            }
            let operands = self.abstracted(logic, part.0, &operands);
            let made = match *logic.kind(part.0) {
                Kind::Index(level) if level == self.level => logic.parameter(0, Sort::Integer),
                Kind::Linear(..) if regrouped.is_some() => logic.add(operands[0], operands[1]),
                _ => logic.rebuild(part.0, &operands),
            };
            self.made.insert(part, made);
            pending.pop();
        }
        self.made[&root]
    }

    /// Each operand's template, or a new parameter if it reads no bound index.
    fn abstracted(&mut self, logic: &mut Logic, term: Term, operands: &[Part]) -> Vec<Term> {
        let is_bit = |&each: &Term| each == Term::ZERO || each == Term::ONE;
        let is_count =
            *logic.kind(term) == Kind::Ite && logic.operands(term)[1..].iter().all(is_bit);
        let abstracted = |operand: &Part| match self.made.get(operand) {
            Some(&template) => template,
            // A count keeps its 0 and 1, which bound it.
            None if is_count && is_bit(&operand.0) => operand.0,
            None => {
                self.arguments.push(operand.0);
                logic.parameter(self.arguments.len(), logic.sort(operand.0))
            }
        };
        operands.iter().map(abstracted).collect()
    }
}

fn operands(logic: &Logic, (term, bound): Part) -> Vec<Part> {
    let mut operands: Vec<_> = logic.operands(term).iter().map(|&each| (each, bound)).collect();
    if let Kind::Forall(level) = logic.kind(term) {
        operands[2].1 |= 1 << level;
    }
    operands
}

/// Other operands for a comparison or a sum: the summands that read a bound index, and the rest.
/// The rest then becomes a single argument, however it is written.
fn regroup(logic: &mut Logic, (term, bound): Part) -> Option<[Term; 2]> {
    if let Some(difference) = logic.compared(term) {
        let (reading, rest) = logic.separate_by(difference, bound);
        return Some([reading, logic.negate(rest)]);
    }
    matches!(logic.kind(term), Kind::Linear(..)).then_some(())?;
    let (reading, rest) = logic.separate_by(term, bound);
    (logic.constant(rest).is_none() && reading != Term::ZERO).then_some([reading, rest])
}
