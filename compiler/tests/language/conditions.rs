use nucleus_axioms::Options;
use nucleus_compiler::conditions::{Conditions, Line, Style};
use nucleus_compiler::{Notation, compile};

use crate::{DECLARATIONS, compiled};

/// The three parts of a condition of MAIN, in a program that also has BUMP. `!` marks `(PRV)`.
fn condition(body: &str, index: usize, adjust: fn(&mut Style)) -> [Vec<String>; 3] {
    let source = format!(
        "{DECLARATIONS} PROCEDURE MAIN; {body} EXIT;
         PROCEDURE BUMP; ASSERT I.0 < 9; I := I + 1; ASSERT I = I.0 + 1, J = J.0, :LVL = :LVL.0; EXIT; START MAIN"
    );
    let (mut options, mut style) = (Options::default(), Style::default());
    options.int_bits = 8;
    adjust(&mut style);
    let compiled = compile(&source, &options).unwrap();
    let conditions = Conditions::new(&compiled, options, style);
    let condition = conditions.condition(&conditions.paths().nth(index).unwrap());
    let spell = |term: Line| {
        format!(
            "{}{}",
            if term.prove { "!" } else { "" },
            compiled.spell_claim(&term.claim, Notation::Glyphs)
        )
    };
    [condition.assumes, condition.terms, condition.concludes]
        .map(|part| part.into_iter().map(spell).collect())
}

#[track_caller]
fn assert_terms(body: &str, index: usize, expected: &[&str]) {
    assert_eq!(condition(body, index, |_| {})[1], expected);
}

#[test]
fn the_parenthesised_form_encloses_every_operand() {
    let compiled = crate::compiled("I := I - J - 2 * (-V[I + 1]); ASSERT 0 < J < 2 OR NOT P;");
    let conditions = Conditions::new(&compiled, Default::default(), Style::default());
    let condition = conditions.condition(&conditions.paths().next().unwrap());
    let spell = |line: &Line| compiled.spell_claim_parenthesised(&line.claim, Notation::Keyboard);
    assert_eq!(spell(&condition.terms[1]), "(I.1)=(((I)-(J))-((2)*(-(V[(I)+(1)]))))");
    assert_eq!(spell(&condition.concludes[0]), "((0)<(J)<(2)) | (~(P))");
}

#[test]
fn assign_counts_alterations_and_guards_inner_subscripts_first() {
    let expected = [
        "I.1=I+1",
        "!0≤I.1≤3",
        "!0≤V[I.1]≤3",
        "!J≠0",
        "V.1[$]=IF $=V[I.1] THEN I.1/J ELSE V[$]",
        "P.1=(I.1>0)",
    ];
    assert_terms("I := I + 1; V[V[I]] := I / J; P := I > 0;", 0, &expected);
}

#[test]
fn if_and_case_say_which_way() {
    assert_terms("IF I <= 1 THEN NOP; FI;", 1, &["¬(I≤1)"]);
    let case = "CASE I + 1 OF 4: 5: NOP; 2: NOP; ESAC;";
    assert_terms(case, 0, &["I+1=(4∨5)"]);
    assert_terms(case, 2, &["I+1≠(4∨5∨2)"]);
}

#[test]
fn read_and_write() {
    let expected = [
        ":REOF(:RDHD+1) → A.1[0]=↑T ∧ [1≤$≤4 → A.1[$]=A[$]]",
        "¬:REOF(:RDHD+1) → A.1[0]=↑F ∧ [1≤$≤MIN(80,4) → A.1[$]=:RDFL(:RDHD+1,$)] ∧ [81≤$≤4 → A.1[$]=A[$]]",
        ":RDHD.1=:RDHD+1",
        "A.1[0]=↑T → :WEOF(:WTHD+1)",
        "A.1[0]≠↑T → ¬:WEOF(:WTHD+1) ∧ [1≤$≤MIN(4,132) → :WTFL(:WTHD+1,$)=A.1[$]] ∧ [5≤$≤132 → :WTFL(:WTHD+1,$)=↑ ]",
        ":WTHD.1=:WTHD+1",
    ];
    assert_terms("READ A; WRITE A;", 0, &expected);
}

#[test]
fn enter_renames_the_callees_assertions_and_counts_steps_afresh() {
    let body = "I := 1; ENTER BUMP; NOP; ASSERT :STEP > I;";
    let expected = [
        "I.1=1",
        ":LVL.1=:LVL+1",
        "!0≤:LVL.1≤511",
        ":RTNPT.1[$]=IF $=:LVL.1 THEN MAIN:2 ELSE :RTNPT[$]",
        ":STEP.1=:STEP+2",
        "!(I.1)<9",
        ":STEP.2≥:STEP.1",
        "(I.2)=(I.1)+1,J=J,(:LVL.1)=(:LVL.1)",
        ":LVL.2=:LVL.1-1",
    ];
    assert_terms(body, 0, &expected);
    assert_eq!(condition(body, 0, |_| {})[2], ["(:STEP.2+2)>(I.2)"]);
    assert_eq!(condition(body, 0, |style| style.as_1973 = true)[2], ["(:STEP+3)>(I.2)"]);
}

#[test]
fn overflow_has_a_term_for_each_operation() {
    let [_, terms, _] = condition("I := -I + J / 2 - J / I;", 0, |style| style.overflow = true);
    assert_eq!(terms[..4], ["!-128≤-I≤127", "!2≠0", "!-128≤-I+J/2≤127", "!I≠0"]);
    assert_eq!(terms[4..], ["!-128≤J/I≤127", "!-128≤-I+J/2-J/I≤127", "I.1=-I+J/2-J/I"]);
}

#[test]
fn start_facts_and_entry_values_hold_only_on_first_arrival() {
    let [assumes, _, concludes] = condition("I := 1; ASSERT I > I.0;", 0, |_| {});
    assert_eq!(assumes[..4], [":STEP=0", ":RDHD=0", ":WTHD=0", ":LVL=-1"]);
    assert_eq!(
        (&*assumes[4], &*concludes[0]),
        ("I=0, J=0, SUM=0, P=FALSE, C=↑ , V[$]=0, A[$]=↑ ", "(I.1)>I")
    );

    let looping = "ASSERT I >= I.0; WHILE P DO I := 1; ELIHW;";
    let [assumes, _, concludes] = condition(looping, 0, |_| {});
    assert_eq!([assumes, concludes], [["I≥I.0"], ["(I.1)≥I.0"]]);
    let [assumes, _, concludes] = condition(looping, 0, |style| style.as_1973 = true);
    assert_eq!((assumes.len(), &*concludes[0]), (5, "(I.1)≥I"));
}

#[test]
fn prose_is_renamed_word_by_word() {
    let [.., concludes] =
        condition("READ A; I := 1; ASSERT i is  the\n ↑I of A[I.0], not II, by :RDHD;", 0, |_| {});
    assert_eq!(concludes, ["(I.1) is the ↑I of (A.1)[I], not II, by (:RDHD.1)"]);
}

#[test]
fn paths_come_in_order_and_end_at_cut_points_or_halt() {
    let compiled =
        compiled("IF P THEN HALT; FI; ASSERT P; WHILE P DO IF P THEN ASSERT P; FI; ELIHW;");
    let conditions = Conditions::new(&compiled, Options::default(), Style::default());
    let paths: Vec<_> = conditions
        .paths()
        .map(|path| compiled.spell_path(&path.points).replace("MAIN ", ""))
        .collect();
    assert_eq!(paths, ["(0 1)", "(0 2)", "(2 3 4)", "(2 3 4)", "(2 5)", "(4 2)"]);
    assert_eq!(conditions.count(), 6);
}

#[test]
fn a_bare_cycle_is_shown() {
    let compiled = compiled("NOP; WHILE P DO IF P THEN ASSERT P; NOP; FI; ELIHW;");
    let errors = Conditions::new(&compiled, Options::default(), Style::default())
        .cut_points()
        .require_invariants(&compiled)
        .unwrap_err();
    assert_eq!(
        (errors.diagnostics[0].code, &*errors.diagnostics[0].notes[0]),
        ("missing-invariant", "no assertion cuts the cycle (1 2 4 1)")
    );
}

#[test]
fn too_many_paths_are_counted_and_the_best_cut_is_named() {
    let compiled = compiled(&"IF P THEN NOP; FI;".repeat(40));
    let error = Conditions::new(&compiled, Options::default(), Style::default())
        .require_at_most(10_000)
        .unwrap_err()
        .diagnostics
        .remove(0);
    assert_eq!(error.message, "there are 1099511627776 conditions, and the limit is 10000");
    assert_eq!(error.label.unwrap(), "an assertion here, at MAIN:40, would leave 2097152");
}
