//! Linear relations among columns, by Gaussian elimination modulo a prime.
//!
//! The prime keeps every number in one word. A relation with small rational coefficients is then
//! recovered from its residues, and one that has none is an accident of too few rows.

use num_integer::Integer;

use crate::expr::Expr;

const PRIME: u64 = (1 << 61) - 1;

/// A fraction is recovered if both its parts are below this, the square root of half the prime.
const LARGEST_PART: i128 = 1 << 30;

/// Columns that are linearly independent, beginning with the constant 1.
pub struct Basis {
    exprs: Vec<Expr>,
    vectors: Vec<Vector>,
}

/// A combination of the columns that is 1 in its pivot row, and 0 in those of earlier vectors.
struct Vector {
    pivot: usize,
    values: Vec<u64>,
    combination: Vec<u64>,
}

/// What became of a column that was offered to a basis.
pub enum Dependence {
    /// It is now part of the basis.
    Independent,
    /// It depends on the basis, by this polynomial that is 0 in every row, if that has small coefficients.
    Dependent(Option<Expr>),
}

impl Basis {
    pub fn new(rows: usize) -> Basis {
        let mut basis = Basis { exprs: Vec::new(), vectors: Vec::new() };
        basis.offer(&Expr::number(1), vec![1; rows]);
        basis
    }

    pub fn rank(&self) -> usize {
        self.vectors.len()
    }

    pub fn offer(&mut self, expr: &Expr, mut values: Vec<u64>) -> Dependence {
        let mut combination = vec![0; self.rank()];
        combination.push(1);
        for vector in &self.vectors {
            let factor = values[vector.pivot];
            subtract_multiple(&mut values, factor, &vector.values);
            subtract_multiple(&mut combination, factor, &vector.combination);
        }
        let Some(pivot) = values.iter().position(|&each| each != 0) else {
            let exprs = self.exprs.iter().chain([expr]).cloned();
            return Dependence::Dependent(
                integers(&combination).map(|it| Expr::linear(exprs.zip(it), 0)),
            );
        };
        let scale = inverse(values[pivot]);
        values.iter_mut().chain(&mut combination).for_each(|each| *each = multiply(*each, scale));
        self.exprs.push(expr.clone());
        self.vectors.push(Vector { pivot, values, combination });
        Dependence::Independent
    }
}

pub fn residues(values: &[i128]) -> Vec<u64> {
    values.iter().map(|each| each.rem_euclid(PRIME.into()) as u64).collect()
}

pub fn multiply(left: u64, right: u64) -> u64 {
    // 2^61 is 1 modulo the prime, so the high bits are simply added to the low.
    let product = u128::from(left) * u128::from(right);
    reduce((product >> 61) as u64 + (product as u64 & PRIME))
}

fn reduce(value: u64) -> u64 {
    if value >= PRIME { value - PRIME } else { value }
}

fn subtract_multiple(values: &mut [u64], factor: u64, others: &[u64]) {
    for (value, &other) in values.iter_mut().zip(others) {
        *value = reduce(*value + PRIME - multiply(factor, other));
    }
}

fn inverse(value: u64) -> u64 {
    i128::from(value).extended_gcd(&PRIME.into()).x.rem_euclid(PRIME.into()) as u64
}

/// The least integers that are in the ratio of these residues.
fn integers(residues: &[u64]) -> Option<Vec<i128>> {
    let fractions = residues.iter().map(|&each| fraction(each)).collect::<Option<Vec<_>>>()?;
    let scale = fractions.iter().try_fold(1, |scale: i128, (_, denominator)| {
        Some(scale.lcm(denominator)).filter(|&scale| scale < LARGEST_PART)
    })?;
    Some(
        fractions
            .iter()
            .map(|(numerator, denominator)| numerator * (scale / denominator))
            .collect(),
    )
}

/// Rational reconstruction: Euclid's algorithm, stopped half way.
fn fraction(residue: u64) -> Option<(i128, i128)> {
    let (mut last, mut next) = ((i128::from(PRIME), 0i128), (i128::from(residue), 1));
    while next.0 >= LARGEST_PART {
        let quotient = last.0 / next.0;
        (last, next) = (next, (last.0 - quotient * next.0, last.1 - quotient * next.1));
    }
    (next.1.abs() < LARGEST_PART).then(|| (next.0 * next.1.signum(), next.1.abs()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_relation_with_fractions() {
        let (x, y) = (Expr::index(1), Expr::index(2));
        let mut basis = Basis::new(3);
        assert!(matches!(basis.offer(&x, residues(&[-3, 0, 6])), Dependence::Independent));
        let Dependence::Dependent(Some(zero)) = basis.offer(&y, residues(&[3, 5, 9])) else {
            panic!("y is 2x/3 + 5");
        };
        assert_eq!(zero, Expr::linear([(y, 3), (x, -2)], -15));
    }
}
