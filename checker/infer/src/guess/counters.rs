//! The variables that a loop moves in steps, and where they start and stop.

use itertools::Itertools;
use nucleus_axioms::{Instruction, Part, Point};

use crate::expr::Expr;
use crate::problem::Problem;
use crate::sites::Site;

pub struct Counter {
    pub variable: Expr,
    /// Its value before the loop.
    pub start: Expr,
    /// The first values at which tests that leave the loop change their answer.
    pub limits: Vec<Expr>,
}

impl Counter {
    /// Its start and its limits.
    pub fn anchors(&self) -> impl Iterator<Item = &Expr> {
        std::iter::once(&self.start).chain(&self.limits)
    }

    /// Where a range that it sweeps may begin or end.
    pub fn ends(&self) -> Vec<Expr> {
        self.anchors().flat_map(|each| [-1, 0, 1].map(|step| each.plus(step))).collect()
    }
}

pub fn counters(problem: &Problem<'_>, site: &Site) -> Vec<Counter> {
    let is_within = |point: Point| problem.loops.contains(site.point, point);
    let body = problem
        .program
        .procedure(site.procedure)
        .points()
        .filter(|&it| is_within(it))
        .collect_vec();
    let is_step =
        |(cell, value): &&(Expr, Expr)| cell.operands().is_empty() && value.coefficient(cell) == 1;
    let steps = body.iter().filter_map(|&point| problem.assignment_at(point)).filter(is_step);
    let stepped = steps.filter(|(cell, value)| !site.is_affected(problem, &value.minus(cell)));
    let heads =
        [Part::ReadHead, Part::WriteHead].into_iter().filter(|each| site.altered.contains(each));
    let variables = stepped.map(|(cell, _)| cell.clone()).chain(heads.map(Expr::part)).unique();
    let exits =
        body.iter().filter(|&&point| !problem.program.successors(point).into_iter().all(is_within));
    let tests =
        exits.flat_map(|&point| problem.tests_at(point)).flat_map(Expr::propositions).collect_vec();
    let counter = |variable: Expr| Counter {
        start: start(problem, site, &variable),
        limits: tests.iter().filter_map(|test| limit(test, &variable)).collect(),
        variable,
    };
    variables.filter(|each| !body.is_empty() && site.may_read(problem, each)).map(counter).collect()
}

/// What the nearest assignment before the loop gives it, or else 0.
fn start(problem: &Problem<'_>, site: &Site, variable: &Expr) -> Expr {
    let before =
        problem.program.procedure(site.procedure).points().rev().filter(|&it| it < site.point);
    let is_straight =
        |point: &Point| !matches!(problem.program.instruction(*point), Instruction::If { .. });
    let mut assignments =
        before.take_while(is_straight).filter_map(|point| problem.assignment_at(point));
    let value = assignments.find(|(cell, _)| cell == variable).map(|(_, value)| value);
    value.filter(|value| !site.is_affected(problem, value)).cloned().unwrap_or(Expr::number(0))
}

fn limit(test: &Expr, variable: &Expr) -> Option<Expr> {
    let difference = test.difference()?;
    let is_equation = *test == difference.is_zero();
    difference.plus((!is_equation).into()).solve_for(variable)
}
