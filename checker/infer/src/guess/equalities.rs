//! Linear and polynomial equalities that hold in every row of a table.
//!
//! A column is explained by those before it, so the order of the columns decides the form.

use itertools::Itertools;
use nucleus_compiler::Sort;

use super::Guess;
use super::null_space::{Basis, Dependence, multiply, residues};
use super::table::{Column, Table};
use crate::expr::{Expr, Kind};
use crate::problem::Problem;

/// Each weakening of the equalities of a site loses one of them, so this only bounds the work.
pub const WEAKENINGS: u8 = 20;

const MOST_DEGREE: usize = 6;

/// The elimination is cubic in this.
const MOST_MONOMIALS: usize = 90;

/// With no more rows than monomials there are always relations, and they mean nothing.
const SPARE_ROWS: usize = 4;

/// A polynomial with a larger coefficient or more terms is taken for an accident.
const LARGEST_COEFFICIENT: i128 = 1000;
const MOST_TERMS: usize = 12;

/// A column with fewer values is a flag, whose powers say nothing new.
const FEWEST_VALUES: usize = 4;

pub fn linear(table: &Table) -> Vec<Guess> {
    // A SUM that the variables explain is of no use, and costs the solver much.
    let is_sum = |column: &Column| column.expr.has_folds();
    let relations = split(table).1.into_iter().filter(|(column, _)| !is_sum(column));
    relations.map(|(_, zero)| Guess::flexible(zero.is_zero(), WEAKENINGS)).collect()
}

/// The columns that no others explain linearly, and each of the rest with its relation.
pub fn split(table: &Table) -> (Vec<&Column>, Vec<(&Column, Expr)>) {
    let (mut basis, mut free, mut explained) = (Basis::new(table.rows()), Vec::new(), Vec::new());
    for column in &table.columns {
        match basis.offer(&column.expr, residues(&column.values)) {
            Dependence::Independent => free.push(column),
            Dependence::Dependent(zero) => explained.extend(zero.map(|zero| (column, zero))),
        }
    }
    (free, explained)
}

/// First each column as a polynomial in earlier ones, which is the easiest form to read and to
/// prove. Then any relations among the columns that are left.
pub fn polynomial(table: &Table, problem: &Problem<'_>) -> Vec<Expr> {
    let is_number = |column: &&Column| {
        problem.sort(&column.expr) == Sort::Integer
            && column.values.iter().unique().count() >= FEWEST_VALUES
    };
    let (mut free, mut zeros) = (Vec::new(), Vec::new());
    let columns = table.columns.iter().filter(|each| !each.expr.has_folds()).cloned().collect();
    let table = &Table { columns, runs: table.runs.clone() };
    for column in split(table).0.into_iter().filter(is_number) {
        let mut basis = monomial_basis(&free, table.rows()).0;
        match basis.offer(&column.expr, residues(&column.values)) {
            Dependence::Dependent(Some(zero)) if is_plausible(&zero) => zeros.push(zero),
            _ => free.push(column),
        }
    }
    zeros.extend(monomial_basis(&free, table.rows()).1.into_iter().filter(is_plausible));
    zeros.iter().map(Expr::is_zero).collect()
}

/// The Buchberger-Möller algorithm: monomials are offered by rising degree, but for the multiples
/// of one that was dependent. Gives the basis and the relations.
fn monomial_basis(columns: &[&Column], rows: usize) -> (Basis, Vec<Expr>) {
    let factors = columns.iter().map(|each| residues(&each.values)).collect_vec();
    let distinct_rows =
        (0..rows).unique_by(|&row| factors.iter().map(|it| it[row]).collect_vec()).count();
    let most = MOST_MONOMIALS.min(distinct_rows.saturating_sub(SPARE_ROWS));
    let (mut basis, mut zeros, mut dependent) =
        (Basis::new(rows), Vec::new(), Vec::<Vec<usize>>::new());
    let of_degree = |degree| (0..columns.len()).combinations_with_replacement(degree);
    for monomial in (1..=MOST_DEGREE).flat_map(of_degree) {
        if basis.rank() >= most || zeros.len() >= MOST_MONOMIALS {
            break;
        }
        if dependent.iter().any(|each| divides(each, &monomial)) {
            continue;
        }
        let expr =
            Expr::new(Kind::Product, monomial.iter().map(|&at| columns[at].expr.clone()).collect());
        let product =
            |row| monomial.iter().fold(1, |all, &at: &usize| multiply(all, factors[at][row]));
        if let Dependence::Dependent(zero) = basis.offer(&expr, (0..rows).map(product).collect()) {
            zeros.extend(zero.filter(|zero| zero.atoms().into_iter().unique().count() > 1));
            dependent.push(monomial);
        }
    }
    (basis, zeros)
}

/// Both monomials list their factors in order.
fn divides(divisor: &[usize], monomial: &[usize]) -> bool {
    let mut factors = monomial.iter();
    divisor.iter().all(|wanted| factors.any(|each| each == wanted))
}

fn is_plausible(zero: &Expr) -> bool {
    let terms = zero.terms();
    terms.len() <= MOST_TERMS && terms.iter().all(|term| term.1.abs() <= LARGEST_COEFFICIENT)
}
