//! The values of some expressions in some samples.

use itertools::Itertools;

use crate::expr::Expr;
use crate::runs::{Evaluator, Sample};

/// A sample, with a value for the index of a guessed fold.
pub type Row<'s> = (&'s Sample, Option<i128>);

#[derive(Default)]
pub struct Table {
    pub columns: Vec<Column>,
    /// The run that each row comes from.
    pub runs: Vec<usize>,
}

#[derive(Clone)]
pub struct Column {
    pub expr: Expr,
    pub values: Vec<i128>,
}

impl Table {
    /// A feature that lacks a value in some row, or has one past 64 bits, gets no column.
    pub fn new(evaluator: &Evaluator<'_>, features: &[Expr], rows: &[Row<'_>]) -> Table {
        let column = |expr: &Expr| {
            let value = |&(sample, index): &Row<'_>| {
                evaluator
                    .value_at(expr, sample, index)
                    .filter(|&value| i64::try_from(value).is_ok())
            };
            Some(Column {
                expr: expr.clone(),
                values: rows.iter().map(value).collect::<Option<_>>()?,
            })
        };
        let runs = rows.iter().map(|(sample, _)| sample.run).collect();
        Table { columns: features.iter().filter_map(column).collect(), runs }
    }

    pub fn rows(&self) -> usize {
        self.runs.len()
    }

    /// The same with only the rows that are chosen.
    pub fn select(&self, is_chosen: &[bool]) -> Table {
        fn chosen<T: Copy>(values: &[T], is_chosen: &[bool]) -> Vec<T> {
            values.iter().zip(is_chosen).filter(|each| *each.1).map(|each| *each.0).collect()
        }
        let column = |each: &Column| Column {
            expr: each.expr.clone(),
            values: chosen(&each.values, is_chosen),
        };
        Table {
            columns: self.columns.iter().map(column).collect(),
            runs: chosen(&self.runs, is_chosen),
        }
    }
}

impl Column {
    /// This column plus a multiple of the other.
    pub fn add(&self, factor: i128, other: &Column) -> Column {
        let values = self.values.iter().zip(&other.values).map(|(a, b)| a + factor * b).collect();
        Column { expr: self.expr.add(&other.expr.scaled(factor)), values }
    }

    pub fn negated(&self) -> Column {
        Column {
            expr: self.expr.scaled(-1),
            values: self.values.iter().map(|each| -each).collect(),
        }
    }

    pub fn is_constant(&self) -> bool {
        self.values.iter().all_equal()
    }
}
