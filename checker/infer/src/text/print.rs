//! A guess as a formula, with the transfer functions and the parentheses that it needs.

use itertools::Itertools;
use nucleus_axioms::Operator;
use nucleus_compiler::{DefinitionId, Fold, Formula, Sort, Version, part_name};

use super::Spelling;
use crate::expr::{Expr, Kind};
use crate::problem::Problem;
use crate::sites::Site;

#[derive(Clone)]
pub struct Printer<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) spelling: &'a Spelling,
    pub(super) site: &'a Site,
    /// The names of the indices in scope, the innermost last.
    indices: Vec<(u32, String)>,
}

/// How tightly a formula holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    If,
    Equivalent,
    Implies,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Operand,
}

pub(super) type Printed = (String, Binding);

impl<'a> Printer<'a> {
    pub fn new(problem: &'a Problem<'a>, spelling: &'a Spelling, site: &'a Site) -> Printer<'a> {
        Printer { problem, spelling, site, indices: Vec::new() }
    }

    /// The expression in its own sort.
    pub fn text(&self, expr: &Expr) -> String {
        self.print(expr).0
    }

    /// What the compiler makes of that text.
    pub fn formula(&self, expr: &Expr) -> Option<Formula> {
        Some(self.problem.compiled.formula(&self.text(expr)).ok()?.0)
    }

    /// The expression in this sort, to stand where it must bind at least so tightly.
    pub(super) fn operand(&self, expr: &Expr, sort: Sort, least: Binding) -> String {
        let (text, binding) = match (sort, expr.constant()) {
            (Sort::Character, Some(code @ 0..64)) => {
                (self.spelling.character(code as u8), Binding::Operand)
            }
            _ if sort == self.problem.sort(expr) => self.print(expr),
            _ => (self.call(&sort.to_string(), [self.text(expr)]), Binding::Operand),
        };
        if binding < least { format!("({text})") } else { text }
    }

    pub(super) fn integer(&self, expr: &Expr) -> String {
        self.operand(expr, Sort::Integer, Binding::Sum)
    }

    fn print(&self, expr: &Expr) -> Printed {
        let operator = |operator| self.spelling.operator(operator);
        let joined = |sort, least, sign: &str| {
            expr.operands().iter().map(|each| self.operand(each, sort, least)).join(sign)
        };
        let arithmetic =
            |sign| (joined(Sort::Integer, Binding::Operand, &operator(sign)), Binding::Product);
        let arrow = |glyph, keyboard| {
            joined(Sort::Boolean, Binding::Or, self.spelling.pick(glyph, keyboard))
        };
        match expr.kind() {
            Kind::Linear(..) => self.sum(expr),
            Kind::Product => arithmetic(Operator::Multiply),
            Kind::Quotient => arithmetic(Operator::Divide),
            Kind::Remainder => arithmetic(Operator::Remainder),
            Kind::IsZero | Kind::AtLeastZero => self.relation(expr),
            Kind::Not if *expr.operands()[0].kind() == Kind::IsZero => self.relation(expr),
            Kind::Not => {
                (self.spelling.not() + &joined(Sort::Boolean, Binding::Operand, ""), Binding::Not)
            }
            Kind::And => (
                self.conjuncts(expr.operands(), Binding::Not).join(&operator(Operator::And)),
                Binding::And,
            ),
            Kind::Or => (joined(Sort::Boolean, Binding::And, &operator(Operator::Or)), Binding::Or),
            Kind::Implies => (arrow(" → ", " -> "), Binding::Implies),
            Kind::Equivalent => (arrow(" ≡ ", " <-> "), Binding::Equivalent),
            Kind::If => {
                let sorts = [Sort::Boolean, self.problem.sort(expr), self.problem.sort(expr)];
                let parts = itertools::izip!(["IF", "THEN", "ELSE"], expr.operands(), sorts);
                let mut parts = parts.map(|(word, part, sort)| {
                    format!(
                        "{} {}",
                        self.spelling.word(word),
                        self.operand(part, sort, Binding::Equivalent)
                    )
                });
                (parts.join(" "), Binding::If)
            }
            _ => (self.primary(expr), Binding::Operand),
        }
    }

    fn primary(&self, expr: &Expr) -> String {
        let integers = || expr.operands().iter().map(|each| self.integer(each));
        match *expr.kind() {
            Kind::Index(number) => self
                .indices
                .iter()
                .rfind(|each| each.0 == number)
                .map_or("?".into(), |each| each.1.clone()),
            Kind::State(part, version) => {
                let name = self.spelling.word(part_name(self.problem.program, part));
                let subscript = integers().map(|each| format!("[{each}]")).join("");
                format!("{name}{}{subscript}", if version == Version::Entry { ".0" } else { "" })
            }
            Kind::Call(id) => self.definition(id, expr.operands()),
            Kind::Apply(function) => self.call(function.name(), integers()),
            Kind::Character => self.call("CHARACTER", integers()),
            Kind::Fold(fold, index) => self.fold(fold, index, expr.operands()),
            _ => self.spelling.word(if expr.constant() == Some(0) { "FALSE" } else { "TRUE" }),
        }
    }

    fn call(&self, name: &str, arguments: impl IntoIterator<Item = String>) -> String {
        format!("{}({})", self.spelling.word(name), arguments.into_iter().join(", "))
    }

    fn definition(&self, id: DefinitionId, arguments: &[Expr]) -> String {
        let definition = self.problem.compiled.assertions.definition(id);
        if arguments.is_empty() {
            return self.spelling.word(&definition.name);
        }
        let typed = arguments.iter().zip(&definition.parameter_types);
        self.call(
            &definition.name,
            typed.map(|(each, it)| self.operand(each, it.ty.into(), Binding::If)),
        )
    }

    fn fold(&self, fold: Fold, index: u32, operands: &[Expr]) -> String {
        let (name, mut inner) = (self.fresh_name(), self.clone());
        inner.indices.push((index, name.clone()));
        let (low, high) = (self.integer(&operands[0]), self.integer(&operands[1]));
        let sort = if fold == Fold::Sum { Sort::Integer } else { Sort::Boolean };
        let range = format!("{name} {} {low}..{high}", self.spelling.word("IN"));
        self.call(fold.name(), [range, inner.operand(&operands[2], sort, Binding::If)])
    }

    /// A name for an index that hides no other.
    fn fresh_name(&self) -> String {
        let (program, assertions) = (self.problem.program, &self.problem.compiled.assertions);
        let is_free = |name: &String| {
            let variables = program.variables.iter().map(|each| &each.name);
            let procedures = program.procedures.iter().map(|each| &each.name);
            let definitions = assertions.definitions().iter().map(|each| &each.name);
            let indices = self.indices.iter().map(|each| &each.1);
            !variables
                .chain(procedures)
                .chain(definitions)
                .chain(indices)
                .any(|it| it.eq_ignore_ascii_case(name))
        };
        let names = ["K", "L", "M", "J"]
            .map(String::from)
            .into_iter()
            .chain((1..).map(|it| format!("K{it}")));
        names.filter(is_free).map(|name| self.spelling.word(&name)).next().unwrap_or_default()
    }

    /// The terms that are added, then those that are subtracted. A positive constant comes first
    /// if nothing else is added.
    fn sum(&self, expr: &Expr) -> Printed {
        let constant = (expr.offset() != 0 || expr.terms().is_empty())
            .then(|| (Expr::number(1), expr.offset()));
        let terms = expr
            .terms()
            .into_iter()
            .sorted_by_key(|term| std::cmp::Reverse(term.0.factors().len()));
        let mut terms = terms.sorted_by_key(|term| term.1 < 0).chain(constant).collect_vec();
        if terms[0].1 < 0 && expr.offset() > 0 {
            terms.rotate_right(1);
        }
        let mut text = String::new();
        for (monomial, coefficient) in &terms {
            text += &match (text.is_empty(), *coefficient < 0) {
                (true, is_negative) => if is_negative { "-" } else { "" }.to_owned(),
                (false, true) => self.spelling.operator(Operator::Subtract),
                (false, false) => self.spelling.operator(Operator::Add),
            };
            text += &self.term(monomial, coefficient.unsigned_abs());
        }
        (
            text,
            if expr.constant().is_some_and(|it| it >= 0) { Binding::Operand } else { Binding::Sum },
        )
    }

    fn term(&self, monomial: &Expr, coefficient: u128) -> String {
        if monomial.constant().is_some() {
            return coefficient.to_string();
        }
        if coefficient == 1 {
            return self.operand(monomial, Sort::Integer, Binding::Product);
        }
        let factors = monomial
            .factors()
            .iter()
            .map(|each| self.operand(each, Sort::Integer, Binding::Operand));
        [coefficient.to_string()]
            .into_iter()
            .chain(factors)
            .join(&self.spelling.operator(Operator::Multiply))
    }
}
