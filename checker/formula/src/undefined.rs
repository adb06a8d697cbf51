//! Why a formula has no value.

use nucleus_axioms::{Part, Program};
use nucleus_compiler::{Version, part_name};

use crate::limits::{MAX_BITS, MAX_DEPTH};
use crate::number::Number;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Undefined {
    Subscript { part: Part, subscript: Number, last: i64 },
    Division,
    NoRecord { is_written: bool, record: Number },
    EndOfFile { is_written: bool, record: Number },
    Column { column: Number, size: u32 },
    Unbound(Part, Version),
    Limit(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Work(u64),
    Depth,
    Size,
}

impl Undefined {
    pub fn describe(&self, program: &Program) -> String {
        let file = |is_written: &bool| if *is_written { "written" } else { "read" };
        match self {
            Undefined::Subscript { part, subscript, last } => {
                format!("subscript {subscript} is outside {}[0..{last}]", part_name(program, *part))
            }
            Undefined::Division => "it divides by zero".to_owned(),
            Undefined::NoRecord { is_written, record } => {
                format!("there is no {} record {record}", file(is_written))
            }
            Undefined::EndOfFile { is_written, record } => {
                format!(
                    "{} record {record} is an end of file, which has no columns",
                    file(is_written)
                )
            }
            Undefined::Column { column, size } => format!("column {column} is outside 1..{size}"),
            Undefined::Unbound(part, Version::Altered(count @ 1..)) => {
                format!("the run has no {}.{count} there", part_name(program, *part))
            }
            Undefined::Unbound(part, _) => {
                format!("the run no longer has that value of {}", part_name(program, *part))
            }
            Undefined::Limit(Limit::Work(work)) => {
                format!("it passes the work limit of {work} operations")
            }
            Undefined::Limit(Limit::Depth) => {
                format!(
                    "it passes the depth limit of {MAX_DEPTH} pending calls; does the definition end?"
                )
            }
            Undefined::Limit(Limit::Size) => {
                format!("it passes the size limit of {MAX_BITS} bits for an integer")
            }
        }
    }
}
