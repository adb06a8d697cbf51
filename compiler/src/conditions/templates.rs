//! The templates of sections 4.1 to 4.7, applied along a path.

use nucleus_axioms::{
    Case, Cell, Character, Expression, Instruction, Operator, Part, Point, ProcedureId, VariableId,
};
use rustc_hash::FxHashMap;

use super::build::{
    apply, at_most, binary, character, constant, counter, dollar, equal, integer, not, plus, state,
};
use super::context::Conditions;
use super::line::{Claim, Line, Name};
use super::walk::Walk;
use crate::assertions::{Function, Sort, Version};

/// The terms of one instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stride {
    /// For an ENTER, those that hold as the callee begins.
    pub terms: Vec<Line>,
    pub call: Option<Call>,
}

/// The rest of an ENTER.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The variables and heads whose counters rise.
    pub alters: Vec<Part>,
    /// The terms that hold at the callee's exit point.
    pub at_exit: Vec<Line>,
    /// The terms that hold once it has returned.
    pub after: Vec<Line>,
}

impl Walk<'_> {
    /// The A part. Ask for it before the first [`advance`](Self::advance).
    pub fn assumes(&self) -> Vec<Line> {
        let Conditions { compiled, style, calls, .. } = self.conditions;
        let (program, mut terms) = (&compiled.program, self.concludes(self.start));
        let mut add = |claim| terms.push(Line { point: self.start, prove: false, claim });
        if self.start == program.procedure(program.start).entry
            && (style.as_1973 || calls.starts_only_once())
        {
            for (part, value) in
                [(Part::Step, 0), (Part::ReadHead, 0), (Part::WriteHead, 0), (Part::Level, -1)]
            {
                add(Claim::Holds(equal(counter(self.current(part)), integer(value))));
            }
            if !style.as_1973 {
                add(Claim::Each(
                    program.variable_ids().map(|each| self.initial_value(each)).collect(),
                ));
            }
        }
        terms
    }

    /// The C part, if the path ends at this cut point.
    pub fn concludes(&self, end: Point) -> Vec<Line> {
        let on_entry = Name {
            version: if self.starts_at_entry { Version::Altered(0) } else { Version::Entry },
            plus: 0,
        };
        let copy = |each| Line { point: end, prove: false, claim: self.copy(each, |_| on_entry) };
        self.conditions.compiled.assertions.at(end).iter().map(copy).collect()
    }

    /// Passes an instruction, toward the successor with this index.
    pub fn advance(&mut self, point: Point, way: usize) -> Stride {
        self.point = point;
        self.steps += 1;
        let mut call = None;
        match self.conditions.compiled.program.instruction(point) {
            Instruction::Assign { cell, value } => self.assign(cell, value),
            Instruction::If { condition, .. } => {
                let condition = self.guarded(condition);
                self.given(Claim::Holds(if way == 0 { condition } else { not(condition) }));
            }
            Instruction::Case(case) => self.case(case, way),
            Instruction::Read(array) => self.read(*array),
            Instruction::Write(array) => self.write(*array),
            Instruction::Enter(callee) => call = Some(self.enter(*callee)),
            Instruction::JumpTo(_) | Instruction::Halt | Instruction::Exit => {}
        }
        Stride { terms: std::mem::take(&mut self.terms), call }
    }

    fn assign(&mut self, cell: &Cell, value: &Expression) {
        let subscript = cell.subscript.as_deref().map(|subscript| self.guarded(subscript));
        subscript.iter().for_each(|subscript| self.guard_bounds(cell.variable, subscript));
        let value = self.guarded(value);
        let (old, new) = self.alter(Part::Variable(cell.variable));
        self.given(match subscript {
            Some(subscript) => Claim::Update { new, subscript, value, old },
            None => Claim::Holds(equal(state(new, None, value.sort), value)),
        });
    }

    fn case(&mut self, case: &Case, way: usize) {
        let value = self.guarded(&case.selector);
        let chosen = case.alternatives.get(way);
        let all =
            || case.alternatives.iter().flat_map(|each| each.labels.iter().copied()).collect();
        let labels = chosen.map_or_else(all, |each| each.labels.clone());
        self.given(Claim::Among { value, labels, is_negated: chosen.is_none() });
    }

    fn read(&mut self, array: VariableId) {
        let (bound, size) = (self.bound(array), self.conditions.options.read_size);
        let (old, new) = self.alter(Part::Variable(array));
        let (old_head, new_head) = self.alter(Part::ReadHead);
        let record = || plus(counter(old_head), 1);
        let cell = |subscript| state(new, Some(subscript), Sort::Character);
        let marked = |mark| Claim::Holds(equal(cell(integer(0)), character(mark)));
        let unchanged = |low| Claim::Unchanged { low, high: bound.into(), new, old };
        let card = Claim::Columns {
            low: 1,
            high: apply(Function::Min, [integer(size), integer(bound)]),
            body: equal(cell(dollar()), apply(Function::ReadColumn, [record(), dollar()])),
        };
        let is_end = apply(Function::ReadEnd, [record()]);
        self.given(Claim::When {
            test: is_end.clone(),
            then: vec![marked(Character::T), unchanged(1)],
        });
        self.given(Claim::When {
            test: not(is_end),
            then: vec![marked(Character::F), card, unchanged(i64::from(size) + 1)],
        });
        self.given(Claim::Holds(equal(counter(new_head), record())));
    }

    fn write(&mut self, array: VariableId) {
        let (bound, size) = (self.bound(array), self.conditions.options.write_size);
        let (old_head, new_head) = self.alter(Part::WriteHead);
        let (array, record) = (self.current(Part::Variable(array)), || plus(counter(old_head), 1));
        let cell = |subscript| state(array, Some(subscript), Sort::Character);
        let columns = |low, high, value| Claim::Columns {
            low,
            high,
            body: equal(apply(Function::WrittenColumn, [record(), dollar()]), value),
        };
        let card =
            columns(1, apply(Function::Min, [integer(bound), integer(size)]), cell(dollar()));
        let blanks = columns(i64::from(bound) + 1, integer(size), character(Character::BLANK));
        let test = |relation| binary(cell(integer(0)), relation, character(Character::T));
        let is_end = apply(Function::WrittenEnd, [record()]);
        self.given(Claim::When {
            test: test(Operator::Equal),
            then: vec![Claim::Holds(is_end.clone())],
        });
        self.given(Claim::When {
            test: test(Operator::NotEqual),
            then: vec![Claim::Holds(not(is_end)), card, blanks],
        });
        self.given(Claim::Holds(equal(counter(new_head), record())));
    }

    fn enter(&mut self, callee: ProcedureId) -> Call {
        let Conditions { compiled, options, style, calls, mentions_step, .. } = self.conditions;
        let (procedure, names_steps) =
            (compiled.program.procedure(callee), *mentions_step && !style.as_1973);
        let (outer, inner) = self.alter(Part::Level);
        self.given(Claim::Holds(equal(counter(inner), plus(counter(outer), 1))));
        self.demand(Claim::Holds(at_most(counter(inner), options.max_level)));
        let (old, new) = self.alter(Part::ReturnPoints);
        let value = constant(self.point.next().index() as i64, Sort::Point);
        self.given(Claim::Update { new, subscript: counter(inner), value, old });
        if names_steps {
            let ((old, new), steps) = (self.alter(Part::Step), std::mem::take(&mut self.steps));
            self.given(Claim::Holds(equal(counter(new), plus(counter(old), steps))));
        }
        for precondition in compiled.assertions.at(procedure.entry) {
            self.demand(self.copy(precondition, |part| self.name(part)));
        }
        let terms = std::mem::take(&mut self.terms);

        let postconditions = compiled.assertions.at(procedure.exit);
        let on_entry: FxHashMap<Part, Name> = postconditions
            .iter()
            .flat_map(|each| &each.mentions.entry)
            .map(|&part| (part, self.name(part)))
            .collect();
        let alters: Vec<Part> = calls.alterable(callee).collect();
        alters.iter().for_each(|&part| _ = self.alter(part));
        if names_steps {
            let (old, new) = self.alter(Part::Step);
            self.given(Claim::Holds(binary(counter(new), Operator::GreaterOrEqual, counter(old))));
        }
        for postcondition in postconditions {
            self.given(self.copy(postcondition, |part| on_entry[&part]));
        }
        let at_exit = std::mem::take(&mut self.terms);

        self.steps += u32::from(names_steps); // The callee's EXIT.
        let (inner, outer) = self.alter(Part::Level);
        self.given(Claim::Holds(equal(
            counter(outer),
            binary(counter(inner), Operator::Subtract, integer(1)),
        )));
        Call { alters, at_exit, after: std::mem::replace(&mut self.terms, terms) }
    }

    fn initial_value(&self, id: VariableId) -> Claim {
        let (variable, array) =
            (self.conditions.compiled.program.variable(id), self.current(Part::Variable(id)));
        let value = constant(0, variable.ty.into());
        match variable.bound {
            Some(_) => Claim::Filled { array, value },
            None => Claim::Holds(equal(state(array, None, value.sort), value)),
        }
    }
}
