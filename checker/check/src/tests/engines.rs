//! An engine that goes wrong at any one step gives a mismatch at that step.

use nucleus_axioms::{
    Character, Files, Instruction, Interpreter, Options, Point, Progress, Record, RunError, State,
    Stepper, VariableId,
};
use nucleus_compiler::{Compiled, compile};

use crate::context::Context;
use crate::monitor::Monitor;
use crate::settings::Settings;
use crate::trace::Stepping;

const SOURCE: &str = "INTEGER I, J; INTEGER ARRAY V[9]; CHARACTER ARRAY S[40];
    PROCEDURE BUMP; V[I % 8] := V[I % 8] + I * J + 1; EXIT;
    PROCEDURE MAIN;
      WHILE I < 8 DO READ S; J := (J + 3) % 7; ENTER BUMP; WRITE S; I := I + 1; ELIHW;
    EXIT; START MAIN";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Lie {
    Value,
    Subscript,
    Variable,
    Column,
    Written,
    ReturnPoint,
    Count,
}

/// The reference interpreter, but for one lie in the step that brings `:STEP` to `at`.
struct Liar<'p> {
    honest: Interpreter<'p>,
    lie: Lie,
    at: u64,
}

/// Changes one column of each written card.
struct Smudging<'a>(&'a mut dyn Files);

impl Liar<'_> {
    fn tells(&self, lie: Lie) -> bool {
        self.lie == lie && self.honest.steps() == self.at
    }
}

impl Stepper for Liar<'_> {
    fn step(&mut self, files: &mut dyn Files) -> Result<Progress, RunError> {
        let mut progress = match self.lie == Lie::Written && self.honest.steps() + 1 == self.at {
            true => self.honest.step(&mut Smudging(files))?,
            false => self.honest.step(files)?,
        };
        if let Progress::Went { assigned: Some(assigned), .. } = &mut progress {
            assigned.value += i64::from(self.tells(Lie::Value));
            assigned.subscript += u32::from(self.tells(Lie::Subscript));
            if self.tells(Lie::Variable) {
                assigned.variable = VariableId::new(3);
            }
        }
        Ok(progress)
    }
}

impl State for Liar<'_> {
    fn point(&self) -> Point {
        self.honest.point()
    }

    fn steps(&self) -> u64 {
        self.honest.steps() + u64::from(self.lie == Lie::Count && self.honest.steps() >= self.at)
    }

    fn read_head(&self) -> u64 {
        self.honest.read_head()
    }

    fn write_head(&self) -> u64 {
        self.honest.write_head()
    }

    fn pending_calls(&self) -> usize {
        self.honest.pending_calls()
    }

    fn return_point(&self, level: usize) -> Point {
        let point = self.honest.return_point(level);
        if self.tells(Lie::ReturnPoint) { point.next() } else { point }
    }

    fn cell(&self, variable: VariableId, subscript: usize) -> i64 {
        // The lie visits punched columns and blank ones in turn.
        let is_changed = self.tells(Lie::Column) && subscript as u64 == self.at % 40;
        self.honest.cell(variable, subscript) ^ i64::from(is_changed)
    }

    fn is_set(&self, variable: VariableId, subscript: usize) -> bool {
        self.honest.is_set(variable, subscript)
    }
}

impl Files for Smudging<'_> {
    fn read(&mut self) -> Result<Record<'_>, RunError> {
        self.0.read()
    }

    fn write(&mut self, record: Record<'_>) -> Result<(), RunError> {
        let Record::Card(card) = record else { return self.0.write(record) };
        self.0.write(Record::Card(&[card, &[Character::T]].concat()))
    }
}

/// The step of the first mismatch.
fn first_mismatch(compiled: &Compiled, lie: Lie, at: u64) -> Option<u64> {
    let (options, deck) = (Options::default(), "SOME TWENTY COLUMNS.\n".repeat(8));
    let (context, mut deck) =
        (Context::new(compiled, options, Settings::default()), deck.as_bytes());
    let engine = Liar { honest: Interpreter::new(&compiled.program, options), lie, at };
    let mut liar = Stepping { program: &compiled.program, engine };
    let run = Monitor::new(&context, &mut deck).unwrap().follow(&mut liar, &mut |_| true).unwrap();
    run.mismatches.first().map(|each| each.step)
}

#[test]
fn a_lie_is_caught_at_its_step_whether_the_path_is_new_or_hot() {
    let compiled = compile(SOURCE, &Options::default()).unwrap();
    assert_eq!(first_mismatch(&compiled, Lie::Value, u64::MAX), None);
    let mut honest = Interpreter::new(&compiled.program, Options::default());
    let mut files =
        nucleus_axioms::Streams::new(std::io::empty(), std::io::sink(), &Options::default());
    for at in 1..=72 {
        let lies: &[Lie] = match compiled.program.instruction(honest.point()) {
            Instruction::Assign { cell, .. } if cell.subscript.is_some() => {
                &[Lie::Value, Lie::Subscript, Lie::Variable]
            }
            Instruction::Assign { .. } => &[Lie::Value, Lie::Variable],
            Instruction::Read(_) => &[Lie::Column],
            Instruction::Write(_) => &[Lie::Written],
            Instruction::Enter(_) => &[Lie::ReturnPoint],
            _ => &[],
        };
        for &lie in lies {
            assert_eq!(first_mismatch(&compiled, lie, at), Some(at), "{lie:?}");
        }
        assert_eq!(first_mismatch(&compiled, Lie::Count, at), Some(at));
        honest.step(&mut files).unwrap();
    }
}
