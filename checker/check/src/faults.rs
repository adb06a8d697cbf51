//! Evidence that the checker can fail: a fault planted in each template gives a mismatch.

use std::sync::Arc;

use nucleus_axioms::{Operator, Options, Part};
use nucleus_compiler::conditions::{Claim, Stride, Term};
use nucleus_compiler::{Formula, FormulaKind, Notation, Version, compile};

use super::{Checker, Settings};

#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// Changes each term whose text begins so.
    Change(&'static str, fn(&mut Claim)),
    Drop(&'static str),
    /// Takes this part out of every callee's alterable set.
    Forget(&'static str),
}

pub(super) fn plant_in_terms(checker: &Checker<'_>, mut terms: Vec<Term>) -> Vec<Term> {
    let begins = |term: &Term, start| {
        checker.compiled.spell_claim(&term.claim, Notation::Keyboard).starts_with(start)
    };
    match checker.fault {
        Some(Fault::Change(start, change)) => {
            terms
                .iter_mut()
                .filter(|term| begins(term, start))
                .for_each(|term| change(&mut term.claim));
        }
        Some(Fault::Drop(start)) => terms.retain(|term| !begins(term, start)),
        _ => {}
    }
    terms
}

pub(super) fn plant_in_stride(checker: &Checker<'_>, mut stride: Stride) -> Stride {
    if let (Some(Fault::Forget(name)), Some(call)) = (checker.fault, &mut stride.call) {
        call.alters
            .retain(|&part| nucleus_compiler::part_name(&checker.compiled.program, part) != name);
    }
    stride
}

/// The body has no mismatch as it is, and with the fault has one that says this.
#[track_caller]
fn assert_caught(body: &str, fault: Fault, expected: &str) {
    let source = format!(
        "INTEGER I, J; INTEGER ARRAY V[3]; CHARACTER ARRAY S[4], L[90];
         PROCEDURE BUMP; ASSERT I = 1; I := I + 1; V[1] := 5; ASSERT I = I.0 + 1, V.0[1] = 0; EXIT;
         PROCEDURE OUTER; ENTER BUMP; READ S; EXIT;
         PROCEDURE DEEP; ENTER DEEP; EXIT;
         PROCEDURE MAIN; {body} EXIT; START MAIN"
    );
    let compiled = compile(&source, &Options::default()).unwrap();
    let mismatches = |fault| {
        let checker =
            Checker { fault, ..Checker::new(&compiled, Options::default(), Settings::default()) };
        let run = checker.run(&b"ABCD\n"[..], &mut |_| true).unwrap();
        run.mismatches
            .iter()
            .map(|each| format!("{}: {}", each.term, each.reason))
            .collect::<Vec<_>>()
    };
    assert_eq!(mismatches(None), [""; 0]);
    let found = mismatches(Some(fault));
    assert!(found.iter().any(|each| each.contains(expected)), "{found:?}");
}

/// The formula of a term, or of the last part of what it implies.
fn formula(claim: &mut Claim) -> &mut Formula {
    match claim {
        Claim::Holds(formula) | Claim::Columns { body: formula, .. } => formula,
        _ => panic!("no formula in {claim:?}"),
    }
}

fn consequence(claim: &mut Claim, index: usize) -> &mut Claim {
    let Claim::When { then, .. } = claim else { panic!("no consequence in {claim:?}") };
    &mut then[index]
}

/// Operand `index` of a relation or a sum.
fn side(formula: &mut Formula, index: usize) -> &mut Formula {
    let (FormulaKind::Compare(first, rest) | FormulaKind::Chain(first, rest)) = &mut formula.kind
    else {
        panic!("no sides")
    };
    if index == 0 { first } else { &mut rest[index - 1].1 }
}

fn set_counter(formula: &mut Formula, count: u32) {
    let FormulaKind::State { version, .. } = &mut formula.kind else { panic!("no counter") };
    *version = Version::Altered(count);
}

fn flip(formula: &mut Formula) {
    formula.kind = FormulaKind::Not(Box::new(formula.clone()));
}

fn rename(claim: &mut Claim, which: Version, count: u32) {
    let Claim::Copy { renaming, .. } = claim else { panic!("no copy") };
    renaming
        .names
        .iter_mut()
        .filter(|(_, version, _)| *version == which)
        .for_each(|(.., name)| name.version = Version::Altered(count));
}

#[test]
fn assign_with_a_wrong_counter() {
    let stale = Fault::Change("I.2=", |claim| set_counter(side(side(formula(claim), 1), 0), 0));
    assert_caught("I := 5; I := I + 1;", stale, "I.2=I+1: it is false");
    let ahead = Fault::Change("I.1=", |claim| set_counter(side(formula(claim), 0), 2));
    assert_caught("I := 5;", ahead, "the run has no I.2");
}

#[test]
fn assign_to_an_array_with_a_wrong_counter_or_cell() {
    let stale = Fault::Change("V.2[$]", |claim| {
        let Claim::Update { old, .. } = claim else { unreachable!() };
        old.version = Version::Altered(0);
    });
    assert_caught("V[1] := 5; V[2] := 6;", stale, "ELSE V[$]: it is false");
    let elsewhere = Fault::Change("V.2[$]", |claim| {
        let Claim::Update { subscript, .. } = claim else { unreachable!() };
        subscript.kind = FormulaKind::Constant(1);
    });
    assert_caught("V[1] := 5; V[2] := 5;", elsewhere, "V.2[$]=IF $=1");
}

#[test]
fn a_wrong_bound() {
    let tight =
        Fault::Change("0<=3<=3", |claim| side(formula(claim), 2).kind = FormulaKind::Constant(2));
    assert_caught("V[3] := 1;", tight, "0≤3≤2: it is false");
    let loose =
        Fault::Change("0<=4<=3", |claim| side(formula(claim), 2).kind = FormulaKind::Constant(4));
    assert_caught("V[4] := 1;", loose, "none is false, yet the run met a bounds trap");
    let narrow = Fault::Change("-9223372036854775808<=", |claim| {
        let Claim::InRange { formula, operations, .. } = claim else { unreachable!() };
        *claim = Claim::InRange {
            formula: Arc::clone(formula),
            operations: *operations,
            least: -128,
            most: 127,
        };
    });
    assert_caught("I := I + 200;", narrow, "-128≤I+200≤127: it is false");
}

#[test]
fn a_missing_prv_for_each_trap() {
    assert_caught("I := V[7];", Fault::Drop("0<=7<=3"), "a bounds trap");
    assert_caught("I := 1 % J;", Fault::Drop("J<>0"), "a division trap");
    assert_caught(
        "I := 9223372036854775807 + 1;",
        Fault::Drop("-9223372036854775808<="),
        "overflow trap",
    );
    assert_caught("ENTER DEEP;", Fault::Drop("0<=:LVL.1<=511"), "a stack trap");
}

#[test]
fn if_with_a_flipped_test() {
    assert_caught(
        "IF I = 0 THEN NOP; FI;",
        Fault::Change("I=0", flip_plain),
        "¬(I=0): it is false",
    );
    assert_caught("IF I > 0 THEN NOP; FI;", Fault::Change("~(I>0)", flip_plain), "¬(¬(I>0))");
}

fn flip_plain(claim: &mut Claim) {
    if let Claim::Holds(formula) = claim {
        flip(formula);
    }
}

#[test]
fn case_with_wrong_labels() {
    let relabel = |claim: &mut Claim| {
        let Claim::Among { labels, .. } = claim else { unreachable!() };
        *labels = labels.iter().map(|label| label - 1).collect();
    };
    assert_caught("CASE J OF 0: 3: NOP; ESAC;", Fault::Change("J=(", relabel), "J=(-1∨2)");
    assert_caught("CASE J OF 1: 3: NOP; ESAC;", Fault::Change("J<>(", relabel), "J≠(0∨2)");
}

#[test]
fn read_with_each_line_wrong() {
    let keeps_nothing = Fault::Change(":REOF(:RDHD.1+1)", |claim| {
        let Claim::Unchanged { old, .. } = consequence(claim, 1) else { unreachable!() };
        old.version = Version::Altered(0);
    });
    assert_caught("READ S; READ S;", keeps_nothing, "S.2[$]=S[$]]: it is false");
    let stale_card =
        Fault::Change("~:REOF", |claim| set_counter(side(formula(consequence(claim, 1)), 0), 0));
    assert_caught("READ S;", stale_card, "S[$]=:RDFL");
    let wrong_bound = Fault::Change("~:REOF", |claim| {
        let Claim::Unchanged { low, .. } = consequence(claim, 2) else { unreachable!() };
        *low = 4;
    });
    assert_caught("READ L;", wrong_bound, "[4≤$≤90");
    let stale_head = Fault::Change(":RDHD.1=", |claim| set_counter(side(formula(claim), 0), 0));
    assert_caught("READ S;", stale_head, ":RDHD=:RDHD+1");
}

#[test]
fn write_with_each_line_wrong() {
    let flipped = Fault::Change("S.1[0]='T' ->", |claim| flip(formula(consequence(claim, 0))));
    assert_caught("S[0] := 'T; WRITE S;", flipped, "→ ¬:WEOF");
    // As 1973 prints it, with the counter one too high.
    let ahead =
        Fault::Change("S.1[0]<>", |claim| set_counter(side(formula(consequence(claim, 1)), 1), 2));
    assert_caught("READ S; WRITE S;", ahead, "the run has no S.2");
    let wrong_bound = Fault::Change("S.1[0]<>", |claim| {
        let Claim::Columns { low, .. } = consequence(claim, 2) else { unreachable!() };
        *low -= 1;
    });
    assert_caught("READ S; WRITE S;", wrong_bound, "[4≤$≤132");
    let stale_head = Fault::Change(":WTHD.1=", |claim| set_counter(side(formula(claim), 0), 0));
    assert_caught("WRITE S;", stale_head, ":WTHD=:WTHD+1");
}

#[test]
fn enter_with_each_line_wrong() {
    let body = "I := 1; ENTER BUMP; ASSERT :STEP = 5;";
    let stale = |claim: &mut Claim| set_counter(side(formula(claim), 0), 0);
    assert_caught(body, Fault::Change(":LVL.1=", stale), ":LVL=:LVL+1");
    assert_caught(body, Fault::Change(":STEP.1=", stale), ":STEP=:STEP+2");
    assert_caught(body, Fault::Change(":STEP.2>=", stale), ":STEP≥:STEP.1");
    let raised = Fault::Change(":LVL.2=", |claim| set_counter(side(formula(claim), 0), 1));
    assert_caught(body, raised, ":LVL.1=:LVL.1-1");
    let returns_early = Fault::Change(":RTNPT.1", |claim| {
        let Claim::Update { value: Formula { kind: FormulaKind::Constant(point), .. }, .. } = claim
        else {
            unreachable!()
        };
        *point -= 1;
    });
    assert_caught(body, returns_early, "THEN MAIN:1 ELSE");
    let precondition = Fault::Change("(I.1)=1", |claim| rename(claim, Version::Current, 0));
    assert_caught(body, precondition, "I=1: it is false, but the assertion itself is true");
    let postcondition = Fault::Change("(I.2)=(I.1)+1", |claim| rename(claim, Version::Current, 1));
    assert_caught(body, postcondition, "(I.1)=(I.1)+1");
}

#[test]
fn a_part_missing_from_a_callees_alterable_set() {
    for name in ["I", "V", "S", ":RDHD"] {
        assert_caught(
            "I := 1; ENTER OUTER;",
            Fault::Forget(name),
            &format!("the run altered {name},"),
        );
    }
}

#[test]
fn a_conclusion_with_a_wrong_counter() {
    let stale = Fault::Change("(J.1)=", |claim| rename(claim, Version::Current, 0));
    assert_caught(
        "J := 1; ASSERT J = 1;",
        stale,
        "J=1: it is false, but the assertion itself is true",
    );
    assert_caught(
        "J := 1; ASSERT J = 0;",
        stale,
        "J=0: it is true, but the assertion itself is false",
    );
    let uncounted = Fault::Change("(:STEP+2)", |claim| {
        let Claim::Copy { renaming, .. } = claim else { unreachable!() };
        renaming
            .names
            .iter_mut()
            .filter(|(part, ..)| *part == Part::Step)
            .for_each(|(.., name)| name.plus = 1);
    });
    assert_caught("NOP; NOP; ASSERT :STEP = 2;", uncounted, "(:STEP+1)=2");
}

#[test]
fn a_wrong_start_fact() {
    let not_empty = Fault::Change(":LVL=-1", |claim| {
        let FormulaKind::Compare(_, rest) = &mut formula(claim).kind else { unreachable!() };
        rest[0].0 = Operator::Greater;
    });
    assert_caught("NOP;", not_empty, ":LVL>-1: it is false");
}
