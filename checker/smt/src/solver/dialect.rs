//! What SMT-LIB leaves to each solver: its options, and its count of resources.

use super::script::Theory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    Z3,
    Cvc5,
}

/// One way to set a solver up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Configuration {
    /// Z3's `smt.case_split`. With 3 it splits only on what is relevant; its default is 1.
    case_split: u8,
    /// Z3's `smt.arith.solver`: 2 is the older simplex, and 6 the default.
    arithmetic: u8,
    /// What one unit of the solver's count costs the budget.
    pub price: u64,
}

const Z3_DEFAULT: Configuration = Configuration { case_split: 1, arithmetic: 6, price: 1 };

/// The first is several times faster on most queries, but each of them stalls on a few.
const Z3_LINEAR: [Configuration; 3] = [
    Configuration { case_split: 3, arithmetic: 2, ..Z3_DEFAULT },
    Z3_DEFAULT,
    Configuration { case_split: 3, ..Z3_DEFAULT },
];

/// Z3's default method for products computes with algebraic numbers, and counts little of that
/// work, so its units are dear. The older simplex decides less, but counts all that it does.
const Z3_NONLINEAR: [Configuration; 2] = [
    Configuration { price: 20, ..Z3_DEFAULT },
    Configuration { arithmetic: 2, price: 2, ..Z3_DEFAULT },
];

/// cvc5 has no options that help, and one of its units takes about as long as eight of Z3's.
const CVC5: Configuration = Configuration { price: 8, ..Z3_DEFAULT };

impl Dialect {
    /// The configurations to try on a query, in turn.
    pub(super) fn configurations(self, theory: Theory) -> &'static [Configuration] {
        match (self, theory) {
            (Dialect::Z3, Theory::Linear) => &Z3_LINEAR,
            (Dialect::Z3, Theory::Nonlinear) => &Z3_NONLINEAR,
            (Dialect::Z3, Theory::Quantified) => &[Z3_DEFAULT],
            (Dialect::Cvc5, _) => &[CVC5],
        }
    }

    /// Z3's options outlive `reset`, so each is set every time.
    pub(super) fn options(self, configuration: Configuration, seed: usize) -> String {
        let Configuration { case_split, arithmetic, .. } = configuration;
        // Z3 would overrule any other way to split, if it were left to configure itself.
        let is_automatic = case_split == Z3_DEFAULT.case_split;
        match self {
            Dialect::Z3 => format!(
                "(set-option :auto_config {is_automatic})\n\
                 (set-option :smt.case_split {case_split})\n\
                 (set-option :smt.arith.solver {arithmetic})\n\
                 (set-option :smt.random_seed {seed})\n"
            ),
            Dialect::Cvc5 => String::new(),
        }
    }

    /// Asks for an answer within so many units, and then for the count of units since `reset`.
    pub(super) fn within(self, units: u64, check_sat: &str) -> String {
        // To either solver, 0 means that there is no limit.
        let units = units.clamp(1, u32::MAX.into());
        match self {
            // Z3 would hold later commands to the limit too.
            Dialect::Z3 => format!(
                "(set-option :rlimit {units})\n{check_sat}\n\
                 (set-option :rlimit 0)\n(get-info :rlimit)\n"
            ),
            Dialect::Cvc5 => format!(
                "(set-option :reproducible-resource-limit {units})\n{check_sat}\n\
                 (get-info :all-statistics)\n"
            ),
        }
    }

    /// Reads that count from what follows the answer.
    pub(super) fn count(self, statistics: &str) -> Option<u64> {
        let after_name = match self {
            Dialect::Z3 => statistics.strip_prefix("(:rlimit")?,
            Dialect::Cvc5 => statistics.split_once("resourceUnitsUsed\"")?.1,
        };
        after_name.split_once(')')?.0.trim().parse().ok()
    }
}
