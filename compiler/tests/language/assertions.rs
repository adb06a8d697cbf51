use nucleus_compiler::{Content, Notation, Piece};

use crate::{compiled, program};

/// The last assertion of the text is a formula, which is spelt so, and reads back the same.
#[track_caller]
pub fn assert_formula(text: &str, expected: &str) {
    let compiled = compiled(&format!("ASSERT {text};"));
    let Content::Formula(formula) = &compiled.assertions.all().last().unwrap().content else {
        panic!("{:?}", compiled.warnings)
    };
    assert_eq!(compiled.spell(formula, Notation::Glyphs), expected);
    let (again, _) = compiled.formula(&compiled.spell(formula, Notation::Keyboard)).unwrap();
    assert_eq!(compiled.spell(&again, Notation::Glyphs), expected);
}

/// The last warning points at this text, for this reason.
#[track_caller]
pub fn assert_prose(text: &str, at: &str, reason: &str) {
    let body = format!("ASSERT {text};");
    let warning = compiled(&body).warnings.pop().unwrap();
    assert_eq!(
        (warning.code, &program(&body)[warning.span.range()], warning.label.as_deref()),
        ("prose", at, Some(reason))
    );
}

#[test]
fn connectives_bind_loosest_first() {
    assert_formula("P OR P AND NOT I = 1 -> P -> P <-> P, TRUE", "P ∨ P ∧ ¬(I=1) → P → P ≡ P,TRUE");
    assert_formula("((P → P) → P) ∧ (P ≡ P)", "((P → P) → P) ∧ (P ≡ P)");
    assert_formula(
        "IF P, THEN I = 1, (IF P THEN 1 ELSE 2) + 1 > 0",
        "IF P THEN I=1,(IF P THEN 1 ELSE 2)+1>0",
    );
    assert_formula("IF P THEN (IF P THEN P) ELSE P", "IF P THEN (IF P THEN P) ELSE P");
}

#[test]
fn state_files_and_folds() {
    assert_formula(
        "1 <= I.0 <= V.0[I] + :RDHD.0, :RTNPT[:LVL] = main:0",
        "1≤I.0≤V.0[I]+:RDHD.0,:RTNPT[:LVL]=MAIN:0",
    );
    assert_formula("ALL(I IN J.0..:WTHD, :WTFL(I, 1) = ';')", "ALL(I IN J.0..:WTHD,:WTFL(I,1)=↑;)");
    assert_formula(
        "SUM = SUM(K IN 0..3, ABS(K)) - 99999999999999999999",
        "SUM=SUM(K IN 0..3,ABS(K))-99999999999999999999",
    );
}

#[test]
fn definitions_are_for_all_assertions_and_take_no_number() {
    let body = "ASSERT EVEN(I), BLANK = C; ASSERT DEFINE EVEN(N) = IF N = 0 THEN TRUE ELSE ODD(N - 1);
        ASSERT DEFINE ODD(N) = IF N > 0 THEN EVEN(N - 1) ELSE ODD(-N + V[0]); ASSERT DEFINE BLANK = ' '; ASSERT DECREASES I; NOP;";
    let compiled = compiled(body);
    let assertions = compiled.assertions.all();
    assert_eq!(
        assertions.iter().map(|each| (&*each.name, each.is_prose())).collect::<Vec<_>>(),
        [("MAIN:0.1", false), ("MAIN:0.2", false)]
    );
    assert_eq!(assertions[0].mentions.current.len(), 3, "I and C, and V through two definitions");
}

#[test]
fn prose_points_at_where_it_stopped_being_a_formula() {
    assert_prose("I IS SMALL", "IS", "expected an operator or the end");
    assert_prose("I + P > 0", "P", "expected INTEGER, but this is BOOLEAN");
    assert_prose("I + 1", "I + 1", "expected BOOLEAN, but this is INTEGER");
    assert_prose("ALL(K IN 0..3, V[K] = 0), K = 1", "K", "K is not a variable");
    assert_prose("I.1 = 0", "1", "expected `0`, for the value on entry");
    assert_prose("V(1) = 0", "V", "V is a variable, not a function; a subscript takes `[ ]`");
    assert_prose(":RTNPT[0] = MAIN:9", "9", "MAIN has no such point");
    assert_prose("MIN(1) = 1", "MIN", "MIN takes 2 arguments, not 1");
}

#[test]
fn what_rests_on_a_broken_definition_is_prose_too() {
    assert_prose(
        "DEFINE F(N) = G(N); ASSERT DEFINE G(N) = N +; ASSERT F(1) = 1",
        "F",
        "the definition of F is prose",
    );
    assert_prose("DEFINE F(N) = N; ASSERT DEFINE F(M) = 2", "F", "F is defined already");
    assert_prose("DEFINE F(N, N) = N", "N", "N is a parameter already");
}

#[test]
fn loc_is_the_point_of_the_assertion() {
    assert_formula("TRUE; NOP; ASSERT :LOC <> :RTNPT[0]", "MAIN:1≠:RTNPT[0]");
    assert_prose(
        "DEFINE HERE = :LOC = MAIN:0",
        ":LOC",
        ":LOC is known only in an assertion at a point",
    );
}

#[test]
fn a_comment_in_prose_keeps_its_words() {
    let compiled = compiled("ASSERT I IS '$' $ as I\n  said, J too $ NOT J;");
    let Content::Prose(pieces) = &compiled.assertions.all()[0].content else { panic!("a formula") };
    assert_eq!(pieces[2], Piece::Text(" IS '$' $ as I said, J too $ NOT ".to_owned()));
    assert_eq!(pieces.len(), 5);
}

#[test]
fn an_index_that_hides_a_variable_is_named() {
    let hides = "the index I hides the variable I, and has no `.0`";
    assert_prose("ALL(I IN 0..5, I = I.0)", "I", hides);
    let hides = "the index V hides the variable V, and takes no subscript";
    assert_prose("ALL(V IN 0..3, V[V] = 0)", "V", hides);
}

#[track_caller]
fn assert_warnings(body: &str, expected: &[&str]) {
    assert_eq!(compiled(body).warnings.iter().map(|each| each.code).collect::<Vec<_>>(), expected);
}

#[test]
fn an_assertion_that_lands_on_a_join_draws_a_warning() {
    assert_warnings("IF P THEN IF P THEN NOP; ASSERT P; FI; FI;", &["assertion-at-join"]);
    assert_warnings(
        "CASE I OF 1: NOP; ASSERT P; ELSE NOP; ASSERT P; ESAC;",
        &["assertion-at-join"],
    );
    assert_warnings("ASSERT P; IF P THEN NOP; ASSERT P; ELSE ASSERT P; NOP; FI; ASSERT P;", &[]);
}

#[test]
fn a_measure_where_control_never_returns_draws_a_warning() {
    assert_warnings("NOP; ASSERT DECREASES I; NOP;", &["idle-measure"]);
    assert_warnings(
        "ASSERT DECREASES I; NOP; ASSERT DECREASES J; WHILE P DO ENTER MAIN; ELIHW;",
        &[],
    );
}
