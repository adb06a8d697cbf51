//! At least one fault for each line of each template.

use std::sync::Arc;

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::conditions::Claim;
use nucleus_compiler::{Formula, FormulaKind, Version};

use super::edits::{consequence, flip, flip_plain, formula, rename, set_counter, side};
use super::fault::Fault;

/// A fault, with a program on which it shows.
pub struct Planted {
    pub source: String,
    pub fault: Fault,
    /// Some words of the mismatch that `check` reports on [`Planted::DECK`].
    pub expected: String,
}

impl Planted {
    pub const DECK: &str = "ABCD\n";
}

struct Catalogue(Vec<Planted>);

pub fn all() -> Vec<Planted> {
    let mut all = Catalogue(Vec::new());
    assign_with_a_wrong_counter(&mut all);
    assign_to_an_array_with_a_wrong_counter_or_cell(&mut all);
    a_wrong_bound(&mut all);
    a_missing_prv_for_each_trap(&mut all);
    if_with_a_flipped_test(&mut all);
    case_with_wrong_labels(&mut all);
    read_with_each_line_wrong(&mut all);
    write_with_each_line_wrong(&mut all);
    enter_with_each_line_wrong(&mut all);
    a_part_missing_from_a_callees_alterable_set(&mut all);
    a_conclusion_with_a_wrong_counter(&mut all);
    a_wrong_start_fact(&mut all);
    all.0
}

impl Catalogue {
    fn add(&mut self, body: &str, fault: Fault, expected: &str) {
        let source = format!(
            "INTEGER I, J; INTEGER ARRAY V[3]; CHARACTER ARRAY S[4], L[90];
             PROCEDURE BUMP; ASSERT I = 1; I := I + 1; V[1] := 5; ASSERT I = I.0 + 1, V.0[1] = 0; EXIT;
             PROCEDURE OUTER; ENTER BUMP; READ S; EXIT;
             PROCEDURE DEEP; ENTER DEEP; EXIT;
             PROCEDURE MAIN; {body} EXIT; START MAIN"
        );
        self.0.push(Planted { source, fault, expected: expected.to_owned() });
    }
}

fn assign_with_a_wrong_counter(all: &mut Catalogue) {
    let stale = Fault::Change("I.2=", |claim| set_counter(side(side(formula(claim), 1), 0), 0));
    all.add("I := 5; I := I + 1;", stale, "I.2=I+1: it is false");
    let ahead = Fault::Change("I.1=", |claim| set_counter(side(formula(claim), 0), 2));
    all.add("I := 5;", ahead, "the run has no I.2");
}

fn assign_to_an_array_with_a_wrong_counter_or_cell(all: &mut Catalogue) {
    let stale = Fault::Change("V.2[$]", |claim| {
        let Claim::Update { old, .. } = claim else { unreachable!() };
        old.version = Version::Altered(0);
    });
    all.add("V[1] := 5; V[2] := 6;", stale, "ELSE V[$]: it is false");
    let elsewhere = Fault::Change("V.2[$]", |claim| {
        let Claim::Update { subscript, .. } = claim else { unreachable!() };
        subscript.kind = FormulaKind::Constant(1);
    });
    all.add("V[1] := 5; V[2] := 5;", elsewhere, "V.2[$]=IF $=1");
}

fn a_wrong_bound(all: &mut Catalogue) {
    let tight =
        Fault::Change("0<=3<=3", |claim| side(formula(claim), 2).kind = FormulaKind::Constant(2));
    all.add("V[3] := 1;", tight, "0≤3≤2: it is false");
    let loose =
        Fault::Change("0<=4<=3", |claim| side(formula(claim), 2).kind = FormulaKind::Constant(4));
    all.add("V[4] := 1;", loose, "none is false, yet the run met a bounds trap");
    let narrow = Fault::Change("-9223372036854775808<=", |claim| {
        let Claim::InRange { formula, operations, .. } = claim else { unreachable!() };
        *claim = Claim::InRange {
            formula: Arc::clone(formula),
            operations: *operations,
            least: -128,
            most: 127,
        };
    });
    all.add("I := I + 200;", narrow, "-128≤I+200≤127: it is false");
}

fn a_missing_prv_for_each_trap(all: &mut Catalogue) {
    all.add("I := V[7];", Fault::Drop("0<=7<=3"), "a bounds trap");
    all.add("I := 1 % J;", Fault::Drop("J<>0"), "a division trap");
    all.add(
        "I := 9223372036854775807 + 1;",
        Fault::Drop("-9223372036854775808<="),
        "overflow trap",
    );
    all.add("ENTER DEEP;", Fault::Drop("0<=:LVL.1<=511"), "a stack trap");
}

fn if_with_a_flipped_test(all: &mut Catalogue) {
    all.add("IF I = 0 THEN NOP; FI;", Fault::Change("I=0", flip_plain), "¬(I=0): it is false");
    all.add("IF I > 0 THEN NOP; FI;", Fault::Change("~(I>0)", flip_plain), "¬(¬(I>0))");
}

fn case_with_wrong_labels(all: &mut Catalogue) {
    let relabel = |claim: &mut Claim| {
        let Claim::Among { labels, .. } = claim else { unreachable!() };
        *labels = labels.iter().map(|label| label - 1).collect();
    };
    all.add("CASE J OF 0: 3: NOP; ESAC;", Fault::Change("J=(", relabel), "J=(-1∨2)");
    all.add("CASE J OF 1: 3: NOP; ESAC;", Fault::Change("J<>(", relabel), "J≠(0∨2)");
}

fn read_with_each_line_wrong(all: &mut Catalogue) {
    let keeps_nothing = Fault::Change(":REOF(:RDHD.1+1)", |claim| {
        let Claim::Unchanged { old, .. } = consequence(claim, 1) else { unreachable!() };
        old.version = Version::Altered(0);
    });
    all.add("READ S; READ S;", keeps_nothing, "S.2[$]=S[$]]: it is false");
    let stale_card =
        Fault::Change("~:REOF", |claim| set_counter(side(formula(consequence(claim, 1)), 0), 0));
    all.add("READ S;", stale_card, "S[$]=:RDFL");
    let wrong_bound = Fault::Change("~:REOF", |claim| {
        let Claim::Unchanged { low, .. } = consequence(claim, 2) else { unreachable!() };
        *low = 4;
    });
    all.add("READ L;", wrong_bound, "[4≤$≤90");
    let stale_head = Fault::Change(":RDHD.1=", |claim| set_counter(side(formula(claim), 0), 0));
    all.add("READ S;", stale_head, ":RDHD=:RDHD+1");
}

fn write_with_each_line_wrong(all: &mut Catalogue) {
    let flipped = Fault::Change("S.1[0]='T' ->", |claim| flip(formula(consequence(claim, 0))));
    all.add("S[0] := 'T; WRITE S;", flipped, "→ ¬:WEOF");
    // As 1973 prints it, with the counter one too high.
    let ahead =
        Fault::Change("S.1[0]<>", |claim| set_counter(side(formula(consequence(claim, 1)), 1), 2));
    all.add("READ S; WRITE S;", ahead, "the run has no S.2");
    let wrong_bound = Fault::Change("S.1[0]<>", |claim| {
        let Claim::Columns { low, .. } = consequence(claim, 2) else { unreachable!() };
        *low -= 1;
    });
    all.add("READ S; WRITE S;", wrong_bound, "[4≤$≤132");
    let stale_head = Fault::Change(":WTHD.1=", |claim| set_counter(side(formula(claim), 0), 0));
    all.add("WRITE S;", stale_head, ":WTHD=:WTHD+1");
}

fn enter_with_each_line_wrong(all: &mut Catalogue) {
    let body = "I := 1; ENTER BUMP; ASSERT :STEP = 5;";
    let stale = |claim: &mut Claim| set_counter(side(formula(claim), 0), 0);
    all.add(body, Fault::Change(":LVL.1=", stale), ":LVL=:LVL+1");
    all.add(body, Fault::Change(":STEP.1=", stale), ":STEP=:STEP+2");
    all.add(body, Fault::Change(":STEP.2>=", stale), ":STEP≥:STEP.1");
    let raised = Fault::Change(":LVL.2=", |claim| set_counter(side(formula(claim), 0), 1));
    all.add(body, raised, ":LVL.1=:LVL.1-1");
    let returns_early = Fault::Change(":RTNPT.1", |claim| {
        let Claim::Update { value: Formula { kind: FormulaKind::Constant(point), .. }, .. } = claim
        else {
            unreachable!()
        };
        *point -= 1;
    });
    all.add(body, returns_early, "THEN MAIN:1 ELSE");
    let precondition = Fault::Change("(I.1)=1", |claim| rename(claim, Version::Current, 0));
    all.add(body, precondition, "I=1: it is false, but the assertion itself is true");
    let postcondition = Fault::Change("(I.2)=(I.1)+1", |claim| rename(claim, Version::Current, 1));
    all.add(body, postcondition, "(I.1)=(I.1)+1");
}

fn a_part_missing_from_a_callees_alterable_set(all: &mut Catalogue) {
    for name in ["I", "V", "S", ":RDHD"] {
        all.add("I := 1; ENTER OUTER;", Fault::Omit(name), &format!("the run altered {name},"));
    }
}

fn a_conclusion_with_a_wrong_counter(all: &mut Catalogue) {
    let stale = Fault::Change("(J.1)=", |claim| rename(claim, Version::Current, 0));
    all.add("J := 1; ASSERT J = 1;", stale, "J=1: it is false, but the assertion itself is true");
    all.add("J := 1; ASSERT J = 0;", stale, "J=0: it is true, but the assertion itself is false");
    let uncounted = Fault::Change("(:STEP+2)", |claim| {
        let Claim::Copy { renaming, .. } = claim else { unreachable!() };
        renaming
            .names
            .iter_mut()
            .filter(|(part, ..)| *part == Part::Step)
            .for_each(|(.., name)| name.plus = 1);
    });
    all.add("NOP; NOP; ASSERT :STEP = 2;", uncounted, "(:STEP+1)=2");
}

fn a_wrong_start_fact(all: &mut Catalogue) {
    let not_empty = Fault::Change(":LVL=-1", |claim| {
        let FormulaKind::Compare(_, rest) = &mut formula(claim).kind else { unreachable!() };
        rest[0].0 = Operator::Greater;
    });
    all.add("NOP;", not_empty, ":LVL>-1: it is false");
}
