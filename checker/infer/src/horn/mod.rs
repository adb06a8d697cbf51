//! Constrained Horn clauses, for Z3's Spacer.
//!
//! The clauses keep only linear arithmetic: a cell, a product or a fold is any value at all. So a
//! solution is right, but there may be none even though the program is.

mod answer;

use std::fmt::Write;

use itertools::Itertools;
use nucleus_compiler::Sort as Spelling;
use nucleus_smt::Deadline;
use nucleus_smt::logic::{Kind, Logic, Sort, Term};
use nucleus_smt::solver::{Dialect, Solver};

use crate::expr::Expr;
use crate::problem::Problem;

/// Inlining and slicing would remove relations, and give them back with quantifiers.
const OPTIONS: &str = "(set-logic HORN)
(set-option :fp.engine spacer)
(set-option :fp.xform.inline_eager false)
(set-option :fp.xform.inline_linear false)
(set-option :fp.xform.slice false)
";

/// The most work for Spacer, by Z3's own count. It comes to two or three seconds.
const RESOURCES: u64 = 4_000_000;

/// The parameters of a site's relation, if it has one.
pub type Relation = Option<Vec<Expr>>;

pub struct Application {
    pub site: usize,
    pub arguments: Vec<Term>,
}

pub struct Clause {
    pub facts: Vec<Term>,
    /// Each relation holds if its condition does.
    pub premises: Vec<(Term, Application)>,
    /// `None` means FALSE.
    pub head: Option<Application>,
}

pub struct System<'s> {
    problem: &'s Problem<'s>,
    relations: &'s [Relation],
    script: String,
}

impl<'s> System<'s> {
    pub fn new(problem: &'s Problem<'s>, relations: &'s [Relation]) -> System<'s> {
        let mut script = OPTIONS.to_owned();
        let sort =
            |each: &Expr| if problem.sort(each) == Spelling::Boolean { "Bool" } else { "Int" };
        for (site, parameters) in relations.iter().enumerate() {
            if let Some(parameters) = parameters {
                let _ = writeln!(
                    script,
                    "(declare-fun r{site} ({}) Bool)",
                    parameters.iter().map(sort).join(" ")
                );
            }
        }
        System { problem, relations, script }
    }

    pub fn add(&mut self, logic: &Logic, clause: &Clause) {
        let facts = clause
            .facts
            .iter()
            .copied()
            .filter(|&each| !self.is_about_overflow(logic, each))
            .collect_vec();
        let applications = clause.premises.iter().map(|each| &each.1).chain(&clause.head);
        let roots = applications
            .flat_map(|each| &each.arguments)
            .chain(clause.premises.iter().map(|each| &each.0));
        let terms = logic.subterms(&roots.chain(&facts).copied().collect_vec(), |it| {
            operation(logic, it).is_some()
        });
        let (mut variables, mut bindings) = (vec!["(unused Bool)".to_owned()], Vec::new());
        let mut body = facts.iter().map(|&each| name(each)).collect_vec();
        for term in terms {
            match operation(logic, term) {
                Some(text) => bindings.push(format!("(let (({} {text})) ", name(term))),
                None if logic.sort(term) == Sort::Boolean => {
                    variables.push(format!("({} Bool)", name(term)))
                }
                None => {
                    variables.push(format!("({} Int)", name(term)));
                    body.extend(self.range(logic, term));
                }
            }
        }
        body.extend(clause.premises.iter().map(|(condition, application)| match *condition {
            Term::TRUE => apply(application),
            _ => format!("(or (not {}) {})", name(*condition), apply(application)),
        }));
        let head = clause.head.as_ref().map_or("false".to_owned(), apply);
        let (variables, body, closing) =
            (variables.join(" "), body.join(" "), ")".repeat(bindings.len()));
        let _ = writeln!(
            self.script,
            "(assert (forall ({variables}) {}(=> (and true {body}) {head}){closing}))",
            bindings.concat()
        );
    }

    /// The formula of each site's relation; TRUE where there is none, or no solution is found.
    pub fn solve(&self, solver: &dyn Solver, deadline: Deadline<'_>) -> Vec<Expr> {
        answer::formulas(
            &self.model(solver, deadline).unwrap_or_default(),
            self.relations,
            self.problem,
        )
    }

    fn model(&self, solver: &dyn Solver, deadline: Deadline<'_>) -> Option<String> {
        let mut session =
            solver.start(deadline.left()).ok().filter(|it| it.dialect() == Dialect::Z3)?;
        let query = format!("{}(set-option :rlimit {RESOURCES})\n(check-sat)\n", self.script);
        let is_solved = session.run(&query, deadline).ok()?.trim() == "sat";
        is_solved.then(|| session.run("(set-option :rlimit 0)\n(get-model)\n", deadline).ok())?
    }

    /// The limits of the integers would lead Spacer to count its way up to them.
    fn is_limit(&self, number: i128) -> bool {
        number.unsigned_abs()
            > u128::from(self.problem.options.greatest_integer().unsigned_abs() / 2)
    }

    fn is_about_overflow(&self, logic: &Logic, fact: Term) -> bool {
        let is_limit = |&term: &Term| match logic.kind(term) {
            Kind::Integer(number) | Kind::Linear(_, number) => {
                number.try_into().map_or(true, |it| self.is_limit(it))
            }
            _ => false,
        };
        logic.subterms(&[fact], |term| logic.sort(term) == Sort::Boolean).iter().any(is_limit)
    }

    fn range(&self, logic: &Logic, term: Term) -> Vec<String> {
        let (range, name) = (logic.range(term), name(term));
        let low = range
            .low
            .filter(|&it| !self.is_limit(it))
            .map(|low| format!("(<= {} {name})", number(low)));
        let high = range
            .high
            .filter(|&it| !self.is_limit(it))
            .map(|high| format!("(<= {name} {})", number(high)));
        low.into_iter().chain(high).collect()
    }
}

/// A term of linear arithmetic, in the names of its operands. Any other term is a variable.
fn operation(logic: &Logic, term: Term) -> Option<String> {
    let operands = || logic.operands(term).iter().map(|&each| name(each));
    let call = |function: &str| format!("({function} {})", operands().join(" "));
    Some(match logic.kind(term) {
        Kind::Integer(value) => number(value),
        Kind::Boolean(value) => value.to_string(),
        Kind::Linear(factors, constant) => {
            let mut products =
                factors.iter().zip(operands()).map(|(by, it)| format!("(* {} {it})", number(by)));
            format!("(+ {} {})", products.join(" "), number(constant))
        }
        Kind::Floor(divisor) => format!("(div {} {divisor})", operands().join("")),
        Kind::Modulo(divisor) => format!("(mod {} {divisor})", operands().join("")),
        Kind::AtMost => call("<="),
        Kind::Equal => call("="),
        Kind::Not => call("not"),
        Kind::And => call("and"),
        Kind::Ite => call("ite"),
        _ => return None,
    })
}

fn apply(Application { site, arguments }: &Application) -> String {
    match arguments[..] {
        [] => format!("r{site}"),
        _ => format!("(r{site} {})", arguments.iter().map(|&each| name(each)).join(" ")),
    }
}

fn name(term: Term) -> String {
    format!("t{}", term.index())
}

fn number(value: impl ToString) -> String {
    let text = value.to_string();
    text.strip_prefix('-').map_or(text.clone(), |magnitude| format!("(- {magnitude})"))
}
