//! The units that are built in.

/// Every name that a standard unit declares begins with this, so that none is a user's by chance.
pub const STANDARD_PREFIX: &str = "STD";

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../units/", $name, ".nuc")))),*]
    };
}

/// The name and the text of each standard unit.
pub fn standard_units() -> &'static [(&'static str, &'static str)] {
    built_in![
        "arithmetic",
        "cards",
        "counts",
        "divisibility",
        "integers",
        "numbers",
        "permutations",
        "powers",
        "sorting",
        "sums",
        "tables",
        "text",
    ]
}
