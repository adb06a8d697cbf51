//! The slips that one could make in writing a rule or a schema, planted in its formula.

use num_bigint::BigInt;

use crate::logic::{Kind, Logic, Sort, Term};

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    /// A comparison of integers is off by one, either way.
    OffByOne,
    /// A comparison or a truth value is negated.
    Negated,
}

pub const FAULTS: [Fault; 2] = [Fault::OffByOne, Fault::Negated];

/// The formula with the fault at one of its atoms, for each atom where that can be.
pub fn planted(logic: &mut Logic, formula: Term, fault: Fault) -> Vec<Term> {
    // Of two formulas that should be equivalent, only the second is spoiled, or both would agree.
    if let (Kind::Equal, &[given, simplified]) = (logic.kind(formula), logic.operands(formula))
        && logic.sort(given) == Sort::Boolean
    {
        let faulty = planted(logic, simplified, fault).into_iter();
        return faulty.map(|each| logic.intern(Kind::Equal, &[given, each])).collect();
    }
    let atoms = logic.subterms(&[formula], |each| logic.sort(each) == Sort::Boolean);
    let mut faulty = Vec::new();
    for atom in atoms {
        for wrong in spoiled(logic, atom, fault) {
            faulty.push(replaced(logic, formula, atom, wrong));
        }
    }
    faulty
}

fn spoiled(logic: &mut Logic, atom: Term, fault: Fault) -> Vec<Term> {
    let kind = logic.kind(atom).clone();
    match (fault, &kind, logic.operands(atom)) {
        (Fault::OffByOne, Kind::AtMost | Kind::Equal, &[left, right])
            if logic.sort(left) == Sort::Integer =>
        {
            let moved = |amount: i8| {
                let sum = Kind::Linear([BigInt::from(1)].into(), amount.into());
                let right = logic.intern(sum, &[right]);
                logic.intern(kind.clone(), &[left, right])
            };
            [1, -1].map(moved).into()
        }
        (Fault::Negated, Kind::AtMost | Kind::Equal | Kind::Apply(_) | Kind::Symbol(_), _)
            if logic.sort(atom) == Sort::Boolean =>
        {
            vec![logic.intern(Kind::Not, &[atom])]
        }
        _ => Vec::new(),
    }
}

/// Replaces a term without the simplifier, which is under test.
fn replaced(logic: &mut Logic, root: Term, old: Term, new: Term) -> Term {
    let change = |logic: &mut Logic, term, operands: &[Term]| {
        Some(if term == old { new } else { logic.intern(logic.kind(term).clone(), operands) })
    };
    logic.rewrite(root, |_, _| true, change)
}
