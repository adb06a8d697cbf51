//! Prints the share of checks that the range analysis settles in each program that is named.
//!
//! A check is weighted by how often a run makes it, within its first steps. A program's deck, if it
//! has one, is the file beside it that ends in `.deck`. `--open` also lists the instructions whose
//! checks remain.

use std::error::Error;
use std::path::Path;
use std::time::Instant;
use std::{env, fs, io};

use nucleus_analysis::Ranges;
use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Instruction, Operator, Options, Point, Program, Progress,
    State, Stepper, Streams,
};

/// Enough to get past the setting up of each workload.
const STEPS: u64 = 30_000_000;

/// How many checks of one kind there are, and how many of them may fail.
#[derive(Clone, Copy, Default)]
struct Count {
    all: u64,
    open: u64,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    bounds: Count,
    arithmetic: Count,
}

fn main() -> Result<(), Box<dyn Error>> {
    let (flags, paths): (Vec<_>, Vec<_>) = env::args().skip(1).partition(|each| each == "--open");
    println!("{:<16}{:>8}{:>12}{:>8}{:>10}", "program", "bounds", "arithmetic", "all", "time");
    let mut shares = Vec::new();
    for path in &paths {
        shares.push(report(Path::new(path), !flags.is_empty())?);
    }
    println!("{:<36}{:>7.0}%", "mean", shares.iter().sum::<f64>() / shares.len() as f64);
    Ok(())
}

/// Prints a program's row, and returns its percentage for all checks.
fn report(path: &Path, lists_open: bool) -> Result<f64, Box<dyn Error>> {
    let (source, options) = (fs::read_to_string(path)?, Options::default());
    let compiled = nucleus_compiler::compile(&source, &options);
    let program = compiled.map_err(|_| format!("{} has errors", path.display()))?.program;
    let started = Instant::now();
    let ranges = Ranges::new(&program, &options);
    let time = started.elapsed().as_micros();
    let deck = fs::read(path.with_extension("deck")).unwrap_or_default();
    let mut total = Tally::default();
    for (index, times) in profile(&program, &deck)?.into_iter().enumerate() {
        let tally = Tally::of(program.instruction(Point::new(index)), &ranges);
        total.bounds.add(tally.bounds, times);
        total.arithmetic.add(tally.arithmetic, times);
        let (bounds, arithmetic) = (tally.bounds.open, tally.arithmetic.open);
        if lists_open && bounds + arithmetic > 0 {
            let name = program.point_name(Point::new(index));
            println!("  {name}: {bounds} bounds, {arithmetic} arithmetic, {times} times");
        }
    }
    let mut all = total.bounds;
    all.add(total.arithmetic, 1);
    let [bounds, arithmetic, all] = [total.bounds, total.arithmetic, all].map(Count::settled);
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    println!("{name:<16}{bounds:>7.0}%{arithmetic:>11.0}%{all:>7.0}%{time:>7} µs");
    Ok(all)
}

/// How often each instruction is carried out.
fn profile(program: &Program, deck: &[u8]) -> Result<Vec<u64>, Box<dyn Error>> {
    let options = Options::default();
    let mut machine = nucleus_axioms::Interpreter::new(program, options);
    let mut files = Streams::new(deck, io::sink(), &options);
    let mut times = vec![0; program.instructions.len()];
    for _ in 0..STEPS {
        times[machine.point().index()] += 1;
        if let Progress::Ended(_) = machine.step(&mut files)? {
            break;
        }
    }
    Ok(times)
}

impl Count {
    fn note(&mut self, is_open: bool) {
        self.add(Count { all: 1, open: is_open.into() }, 1);
    }

    fn add(&mut self, other: Count, times: u64) {
        self.all += other.all * times;
        self.open += other.open * times;
    }

    fn settled(self) -> f64 {
        100.0 - 100.0 * self.open as f64 / self.all.max(1) as f64
    }
}

impl Tally {
    fn of(instruction: &Instruction, ranges: &Ranges<'_>) -> Tally {
        let mut tally = Tally::default();
        match instruction {
            Instruction::Assign { cell, value } => {
                tally.cell(cell, ranges);
                tally.expression(value, ranges);
            }
            Instruction::If { condition, .. } => tally.expression(condition, ranges),
            Instruction::Case(case) => tally.expression(&case.selector, ranges),
            _ => {}
        }
        tally
    }

    fn cell(&mut self, cell: &Cell, ranges: &Ranges<'_>) {
        if let Some(subscript) = &cell.subscript {
            self.bounds.note(ranges.access(cell).may_be_out_of_bounds);
            self.expression(subscript, ranges);
        }
    }

    fn expression(&mut self, expression: &Expression, ranges: &Ranges<'_>) {
        match &expression.kind {
            ExpressionKind::Constant(_) => {}
            ExpressionKind::Cell(cell) => self.cell(cell, ranges),
            ExpressionKind::Negate(operand) => self.operation(Operator::Subtract, operand, ranges),
            ExpressionKind::Not(operand) | ExpressionKind::Transfer(operand) => {
                self.expression(operand, ranges);
            }
            ExpressionKind::Chain(first, rest) => {
                self.expression(first, ranges);
                rest.iter()
                    .for_each(|(operator, operand)| self.operation(*operator, operand, ranges));
            }
        }
    }

    /// Dividing by a constant needs no check even without the analysis, so it is not counted.
    fn operation(&mut self, operator: Operator, operand: &Expression, ranges: &Ranges<'_>) {
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        if operator.is_arithmetic()
            && !(divides && matches!(operand.kind, ExpressionKind::Constant(_)))
        {
            let operation = ranges.operation(operand);
            self.arithmetic.note(operation.may_overflow || operation.may_divide_by_zero);
        }
        self.expression(operand, ranges);
    }
}
