//! What the program and its assertions say, in the form that guesses are made from.

use std::collections::BTreeSet;

use itertools::Itertools;
use nucleus_analysis::{Calls, Loops};
use nucleus_axioms::{Instruction, Options, Part, Point, ProcedureId, Program};
use nucleus_compiler::{Compiled, Content, Fold, Function, Sort, Version};

use crate::expr::{Converter, Expr, Kind};

/// The greatest number that a column of a card can give.
const LAST_CODE: i128 = 63;

pub struct Problem<'a> {
    pub compiled: &'a Compiled,
    pub program: &'a Program,
    pub options: &'a Options,
    pub loops: Loops,
    pub calls: Calls,
    /// For each point, the conjuncts that the user asserts there.
    claims: Vec<Vec<Expr>>,
    /// For each point, the cell and the value of its assignment.
    assignments: Vec<Option<(Expr, Expr)>>,
    /// For each point, the conditions on which it goes to each successor but the last.
    tests: Vec<Vec<Expr>>,
    /// The numbers that a bound is likely to be, in rising order.
    pub thresholds: Vec<i128>,
    scanned: BTreeSet<Part>,
}

impl<'a> Problem<'a> {
    pub fn new(compiled: &'a Compiled, options: &'a Options) -> Problem<'a> {
        let program = &compiled.program;
        let points = || (0..program.instructions.len()).map(Point::new);
        let mut problem = Problem {
            compiled,
            program,
            options,
            loops: Loops::new(program),
            calls: Calls::new(program),
            claims: points().map(|point| claims(compiled, point)).collect(),
            assignments: points().map(|point| assignment(compiled, point)).collect(),
            tests: points().map(|point| tests(compiled, point).unwrap_or_default()).collect(),
            thresholds: Vec::new(),
            scanned: BTreeSet::new(),
        };
        (problem.thresholds, problem.scanned) = (problem.find_thresholds(), problem.find_scanned());
        problem
    }

    pub fn claims_at(&self, point: Point) -> &[Expr] {
        &self.claims[point.index()]
    }

    pub fn all_claims(&self) -> impl Iterator<Item = &Expr> {
        self.claims.iter().flatten()
    }

    pub fn assignment_at(&self, point: Point) -> Option<&(Expr, Expr)> {
        self.assignments[point.index()].as_ref()
    }

    pub fn tests_at(&self, point: Point) -> &[Expr] {
        &self.tests[point.index()]
    }

    pub fn assignments_in(&self, id: ProcedureId) -> impl Iterator<Item = &(Expr, Expr)> {
        self.program.procedure(id).points().filter_map(|point| self.assignment_at(point))
    }

    /// The propositions of a procedure's tests.
    pub fn tests_in(&self, id: ProcedureId) -> impl Iterator<Item = &Expr> {
        let tests = self.program.procedure(id).points().flat_map(|point| self.tests_at(point));
        tests.flat_map(Expr::propositions).unique()
    }

    /// Whether the program or a claim multiplies two unknowns.
    pub fn is_nonlinear(&self) -> bool {
        let values = self.assignments.iter().flatten().map(|(_, value)| value);
        values.chain(self.tests.iter().flatten()).chain(self.all_claims()).any(Expr::has_products)
    }

    /// Whether the array of this cell is read at a subscript that varies, or is written out. Of any
    /// other array only single cells matter. What is not a cell passes.
    pub fn is_scanned(&self, cell: &Expr) -> bool {
        !matches!(cell.kind(), Kind::State(array, _) if !self.scanned.contains(array))
    }

    fn find_scanned(&self) -> BTreeSet<Part> {
        let values = self
            .assignments
            .iter()
            .flatten()
            .flat_map(|(cell, value)| cell.operands().iter().chain([value]));
        let exprs = values
            .chain(self.tests.iter().flatten())
            .chain(self.all_claims())
            .flat_map(Expr::descendants);
        let is_scan = |each: &&Expr| {
            matches!(each.kind(), Kind::Call(_))
                || each.subscript().is_some_and(|it| it.constant().is_none())
        };
        let written = self.program.instructions.iter().filter_map(|each| match each {
            Instruction::Write(array) => Some(Part::Variable(*array)),
            _ => None,
        });
        exprs
            .filter(is_scan)
            .flat_map(|each| self.reads(each))
            .map(|(part, _)| part)
            .chain(written)
            .collect()
    }

    /// The parts of the state that an expression reads, through its definitions too.
    pub fn reads(&self, expr: &Expr) -> BTreeSet<(Part, Version)> {
        let mut parts = BTreeSet::new();
        for each in expr.descendants() {
            match *each.kind() {
                Kind::State(part, version) => _ = parts.insert((part, version)),
                Kind::Apply(Function::WrittenEnd | Function::WrittenColumn) => {
                    parts.insert((Part::WriteHead, Version::Current));
                }
                Kind::Call(id) => {
                    let mentions = &self.compiled.assertions.definition(id).mentions;
                    parts.extend(mentions.current.iter().map(|&part| (part, Version::Current)));
                    parts.extend(mentions.entry.iter().map(|&part| (part, Version::Entry)));
                }
                _ => {}
            }
        }
        parts
    }

    /// The sort that an expression has when it is printed with no transfer function.
    pub fn sort(&self, expr: &Expr) -> Sort {
        use Function::{ReadColumn, ReadEnd, WrittenColumn, WrittenEnd};
        match *expr.kind() {
            Kind::State(Part::Variable(id), _) => self.program.variable(id).ty.into(),
            Kind::Call(id) => self.compiled.assertions.definition(id).body.sort,
            Kind::Character | Kind::Apply(ReadColumn | WrittenColumn) => Sort::Character,
            Kind::Apply(ReadEnd | WrittenEnd) | Kind::Fold(Fold::All | Fold::Some, _) => {
                Sort::Boolean
            }
            Kind::Truth(_) | Kind::IsZero | Kind::AtLeastZero | Kind::Not => Sort::Boolean,
            Kind::And | Kind::Or | Kind::Implies | Kind::Equivalent => Sort::Boolean,
            Kind::If => {
                let [then, otherwise] = [1, 2].map(|index| self.sort(&expr.operands()[index]));
                if then == otherwise { then } else { Sort::Integer }
            }
            _ => Sort::Integer,
        }
    }

    /// The bound, if the part is an array.
    pub fn bound(&self, part: Part) -> Option<u32> {
        if let Part::Variable(id) = part { self.program.variable(id).bound } else { None }
    }

    /// The body of the definition, if this is a call.
    pub fn unfold(&self, expr: &Expr) -> Option<Expr> {
        let Kind::Call(id) = *expr.kind() else { return None };
        Converter::body(self.compiled, id, expr.operands())
    }

    /// What is assigned, and the numbers on both sides of each boundary that the program draws.
    fn find_thresholds(&self) -> Vec<i128> {
        let values = self.assignments.iter().flatten().filter_map(|(_, value)| value.constant());
        let bounds = self.program.variables.iter().filter_map(|each| each.bound.map(i128::from));
        let conditions = self.tests.iter().flatten().chain(self.all_claims());
        let drawn = conditions.flat_map(Expr::descendants).flat_map(|each| self.boundaries(each));
        let is_recursive = self.program.procedure_ids().any(|id| self.calls.is_recursive(id));
        let depth = is_recursive.then(|| i128::from(self.options.max_level) - 1);
        let boundaries = bounds.chain(drawn).chain(depth).chain([0]);
        let numbers = boundaries
            .flat_map(|last| [last, last.saturating_add(1)])
            .chain(values)
            .chain([LAST_CODE]);
        numbers.flat_map(|each| [each, each.saturating_neg()]).sorted().dedup().collect()
    }

    /// The last number before each boundary of a relation or of a range, but for its sign.
    fn boundaries(&self, expr: &Expr) -> Vec<i128> {
        let is_numeric = |side: &Expr| side.atoms().iter().all(|it| self.sort(it) == Sort::Integer);
        let around = |number: i128| vec![number.saturating_sub(1), number];
        match (expr.kind(), expr.operands()) {
            (Kind::AtLeastZero, [side]) if is_numeric(side) => vec![side.offset()],
            (Kind::IsZero, [side]) if is_numeric(side) => around(side.offset()),
            (Kind::Fold(..), [_, high, _]) => high.constant().map(around).unwrap_or_default(),
            _ => Vec::new(),
        }
    }
}

fn claims(compiled: &Compiled, point: Point) -> Vec<Expr> {
    let formulas = compiled.assertions.at(point).iter().flat_map(|each| match &each.content {
        Content::Formula(formula) => formula.conjuncts(),
        Content::Decreases(_) | Content::Prose(_) => &[],
    });
    let claims = formulas.filter_map(|each| Converter::new(compiled).formula(each));
    claims.flat_map(|each| each.conjuncts().to_vec()).collect()
}

fn assignment(compiled: &Compiled, point: Point) -> Option<(Expr, Expr)> {
    let Instruction::Assign { cell, value } = compiled.program.instruction(point) else {
        return None;
    };
    let mut converter = Converter::new(compiled);
    converter.cell(cell).zip(converter.expression(value))
}

fn tests(compiled: &Compiled, point: Point) -> Option<Vec<Expr>> {
    match compiled.program.instruction(point) {
        Instruction::If { condition, .. } => {
            Some(vec![Converter::new(compiled).expression(condition)?])
        }
        Instruction::Case(case) => {
            let selector = Converter::new(compiled).expression(&case.selector)?;
            let is_label = |label: &i64| selector.equals(&Expr::number((*label).into()));
            let alternatives = case.alternatives.iter();
            Some(
                alternatives
                    .map(|each| Expr::disjunction(each.labels.iter().map(is_label)))
                    .collect(),
            )
        }
        _ => None,
    }
}
