//! Small changes to the claim of a line.

use nucleus_compiler::conditions::Claim;
use nucleus_compiler::{Formula, FormulaKind, Version};

/// The formula of a term, or of the last part of what it implies.
pub fn formula(claim: &mut Claim) -> &mut Formula {
    match claim {
        Claim::Holds(formula) | Claim::Columns { body: formula, .. } => formula,
        _ => panic!("no formula in {claim:?}"),
    }
}

pub fn consequence(claim: &mut Claim, index: usize) -> &mut Claim {
    let Claim::When { then, .. } = claim else { panic!("no consequence in {claim:?}") };
    &mut then[index]
}

/// Operand `index` of a relation or a sum.
pub fn side(formula: &mut Formula, index: usize) -> &mut Formula {
    let (FormulaKind::Compare(first, rest) | FormulaKind::Chain(first, rest)) = &mut formula.kind
    else {
        panic!("no sides")
    };
    if index == 0 { first } else { &mut rest[index - 1].1 }
}

pub fn set_counter(formula: &mut Formula, count: u32) {
    let FormulaKind::State { version, .. } = &mut formula.kind else { panic!("no counter") };
    *version = Version::Altered(count);
}

pub fn flip(formula: &mut Formula) {
    formula.kind = FormulaKind::Not(Box::new(formula.clone()));
}

pub fn rename(claim: &mut Claim, which: Version, count: u32) {
    let Claim::Copy { renaming, .. } = claim else { panic!("no copy") };
    renaming
        .names
        .iter_mut()
        .filter(|(_, version, _)| *version == which)
        .for_each(|(.., name)| name.version = Version::Altered(count));
}

pub fn flip_plain(claim: &mut Claim) {
    if let Claim::Holds(formula) = claim {
        flip(formula);
    }
}
