//! Guesses from the goal. Each claim is carried backward to the sites before it, much as a weakest
//! precondition is, but it passes over loops and calls unchanged. Then its limits are varied.

use itertools::{Itertools, iproduct};
use nucleus_axioms::{Character, Instruction, Part, Point, ProcedureId};
use nucleus_compiler::{Fold, Function, Version};
use nucleus_smt::Deadline;

use super::Guesser;
use crate::expr::{Expr, Kind};
use crate::problem::Problem;
use crate::sites::Site;

/// So many goals are carried past each point. Those under the fewest tests come first.
const MOST_GOALS: usize = 48;
const MOST_TESTS: u8 = 4;
const LARGEST_GOAL: usize = 200;

/// So many of the claims of the whole program are tried at each site as they are.
const MOST_CLAIMS: usize = 200;

/// How deep definitions are opened.
const MOST_UNFOLDINGS: u8 = 3;

/// A formula, and how many tests it has been put under.
type Goal = (Expr, u8);

pub struct Goals<'a> {
    problem: &'a Problem<'a>,
    /// For each point.
    carried: Vec<Vec<Goal>>,
    claims: Vec<Expr>,
}

impl<'a> Goals<'a> {
    pub fn new(problem: &'a Problem<'a>, deadline: Deadline<'_>) -> Goals<'a> {
        let claims = problem.all_claims().flat_map(|each| pieces(problem, each, MOST_UNFOLDINGS));
        let carried = vec![Vec::new(); problem.program.instructions.len()];
        let mut goals = Goals { problem, carried, claims: claims.unique().collect() };
        for &procedure in problem.calls.groups().iter().rev().flatten() {
            let points = problem.program.procedure(procedure).points().rev();
            for point in points.take_while(|_| !deadline.has_passed()) {
                let claimed = problem.claims_at(point).iter().map(|each| (each.clone(), 0));
                let all = claimed.chain(goals.before(procedure, point));
                let all = all
                    .filter(|(goal, _)| goal.constant() != Some(1) && goal.size() <= LARGEST_GOAL);
                let all = all.sorted_by_key(|goal| goal.1).unique_by(|goal| goal.0.clone());
                goals.carried[point.index()] = all.take(MOST_GOALS).collect();
            }
        }
        goals
    }

    /// What is carried to a site under tests. It often serves, but says little to a reader.
    pub fn conditional(&self, site: &Site) -> Vec<Expr> {
        self.carried[site.point.index()]
            .iter()
            .filter(|goal| goal.1 > 0)
            .map(|goal| goal.0.clone())
            .collect()
    }

    /// The pieces of the rest that is carried to a site, and then those of all claims.
    pub fn at(&self, site: &Site) -> Vec<Expr> {
        let carried = self.carried[site.point.index()].iter().filter(|goal| goal.1 == 0);
        let carried = carried.flat_map(|(goal, _)| pieces(self.problem, goal, MOST_UNFOLDINGS));
        let claims = self.claims.iter().filter(|each| site.may_read(self.problem, each));
        carried.chain(claims.take(MOST_CLAIMS).cloned()).unique().collect()
    }

    /// What must hold before an instruction, if the goals of later points are to hold after it.
    fn before(&self, procedure: ProcedureId, point: Point) -> Vec<Goal> {
        let (problem, program) = (self.problem, self.problem.program);
        let later = |to: Point| self.carried[to.index()].iter().cloned();
        let changed = |change: &dyn Fn(&Expr) -> Expr| {
            later(point.next()).map(|(goal, tests)| (change(&goal), tests)).collect_vec()
        };
        match *program.instruction(point) {
            Instruction::Assign { .. } => match problem.assignment_at(point) {
                Some((cell, value)) => changed(&|goal| goal.replace(cell, value)),
                None => changed(&Expr::clone),
            },
            Instruction::Write(array) => {
                changed(&|goal| before_write(problem, goal, Part::Variable(array)))
            }
            Instruction::Enter(callee) => {
                let wanted = problem.claims_at(program.procedure(callee).entry);
                wanted.iter().map(|each| (each.clone(), 0)).chain(later(point.next())).collect()
            }
            Instruction::Exit => {
                let points = (0..program.instructions.len()).map(Point::new);
                let calls =
                    points.filter(|&at| *program.instruction(at) == Instruction::Enter(procedure));
                calls.flat_map(|at| later(at.next())).collect()
            }
            _ => self.before_branch(point),
        }
    }

    fn before_branch(&self, point: Point) -> Vec<Goal> {
        let tests = self.problem.tests_at(point);
        let otherwise = Expr::conjunction(tests.iter().map(Expr::negation));
        let mut goals = Vec::new();
        for (to, test) in
            self.problem.program.successors(point).into_iter().zip(tests.iter().chain([&otherwise]))
        {
            for (goal, depth) in &self.carried[to.index()] {
                goals.push((goal.clone(), *depth));
                // A claim of FALSE says nothing by itself, so its first test costs nothing.
                let depth = depth + u8::from(goal.constant().is_none());
                goals.extend((depth <= MOST_TESTS).then(|| (test.implies(goal), depth)));
            }
        }
        goals
    }
}

/// Takes a goal about any one written record to be about the record that this array makes.
fn before_write(problem: &Problem<'_>, goal: &Expr, array: Part) -> Expr {
    let reads_file =
        |expr: &Expr| problem.reads(expr).contains(&(Part::WriteHead, Version::Current));
    let mut goal = goal.clone();
    for _ in 0..MOST_UNFOLDINGS {
        goal = goal.rewrite(&|each| problem.unfold(each).filter(|_| reads_file(each)));
    }
    let cell = |column: &Expr| Expr::cell(array, column.clone());
    goal.rewrite(&|each| match (each.kind(), each.operands()) {
        (Kind::Apply(Function::WrittenColumn), [record, column]) if record.is_closed() => {
            Some(cell(column))
        }
        (Kind::Apply(Function::WrittenEnd), [record]) if record.is_closed() => {
            Some(cell(&Expr::number(0)).equals(&character('T')))
        }
        (Kind::State(Part::WriteHead, Version::Current), _) => Some(each.plus(1)),
        _ => None,
    })
}

pub fn character(spelling: char) -> Expr {
    Expr::number(Character::from_char(spelling).map_or(0, |each| each.code().into()))
}

/// A formula, and the formulas that it is put together from.
fn pieces(problem: &Problem<'_>, formula: &Expr, unfoldings: u8) -> Vec<Expr> {
    let (inner, unfoldings) = match (formula.kind(), formula.operands()) {
        (Kind::And | Kind::Or, operands) => (operands.to_vec(), unfoldings),
        (Kind::Implies, [_, conclusion]) => (vec![conclusion.clone()], unfoldings),
        (Kind::If, [test, then, otherwise]) => {
            (vec![test.implies(then), test.negation().implies(otherwise)], unfoldings)
        }
        (Kind::Call(_), _) if unfoldings > 0 => {
            (Vec::from_iter(problem.unfold(formula)), unfoldings - 1)
        }
        _ => (Vec::new(), unfoldings),
    };
    let whole = (*formula.kind() != Kind::And).then(|| formula.clone());
    whole
        .into_iter()
        .chain(inner.iter().flat_map(|each| pieces(problem, each, unfoldings)))
        .collect()
}

impl Guesser<'_> {
    /// The goals, as they are and with a limit replaced by a counter. ALL is varied elsewhere.
    pub(super) fn variations(&self) -> Vec<Expr> {
        let is_plain = |goal: &&Expr| {
            !matches!(goal.kind(), Kind::Fold(Fold::All, _) | Kind::Implies | Kind::Or)
        };
        let varied = self.goals.iter().filter(is_plain).flat_map(|goal| self.with_counters(goal));
        self.goals.iter().cloned().chain(varied).collect()
    }

    /// The expression with one of its limits replaced by a moving variable, in each way. A limit
    /// is an end of a range, an argument of a definition, or a variable that is not altered.
    pub(super) fn with_counters(&self, expr: &Expr) -> Vec<Expr> {
        let is_fixed = |each: &&Expr| self.integers().contains(each) && !self.is_affected(each);
        let variables = expr.descendants().filter(is_fixed).unique().collect_vec();
        let limits = expr
            .descendants()
            .flat_map(limits)
            .filter(|each| each.is_closed())
            .unique()
            .collect_vec();
        let (moving, positions) = (self.moving(), self.positions());
        let is_ground = limits.is_empty();
        let counters = if is_ground && !expr.has_products() { &moving } else { &positions };
        let replaced = iproduct!(variables, counters).map(|(old, new)| expr.replace(old, new));
        replaced
            .chain(iproduct!(limits, &positions).map(|(old, new)| move_limit(expr, old, new)))
            .collect()
    }
}

/// The ends of a fold, or the arguments of a call. They are its first operands.
fn limits(expr: &Expr) -> &[Expr] {
    match expr.kind() {
        Kind::Fold(..) => &expr.operands()[..2],
        Kind::Call(_) => expr.operands(),
        _ => &[],
    }
}

fn move_limit(expr: &Expr, old: &Expr, new: &Expr) -> Expr {
    let mut limits = limits(expr).iter();
    expr.map_operands(|each| {
        if limits.next() == Some(old) { new.clone() } else { move_limit(each, old, new) }
    })
}
