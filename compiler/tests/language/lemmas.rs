//! Typed parameters, BOUND, LEMMA and USE.

use nucleus_axioms::{Part, Point, VariableId};
use nucleus_compiler::{CutPoints, Notation, compile};

use crate::assertions::{assert_formula, assert_prose};
use crate::compiled;

const TOTAL: &str = "DEFINE TOTAL(INTEGER ARRAY X, N) = SUM(K IN 0..MIN(N, BOUND(X)), X[K])";

#[test]
fn a_parameter_may_be_typed() {
    let define = "DEFINE F(CHARACTER X, BOOLEAN B, INTEGER N, M) = IF B AND N < M THEN X ELSE ' '";
    assert_formula(&format!("{define}; ASSERT F(C, P, 1, 2) = C"), "F(C,P,1,2)=C");
    assert_prose(
        &format!("{define}; ASSERT F(I, P, 1, 2) = C"),
        "I",
        "expected CHARACTER, but this is INTEGER",
    );
}

#[test]
fn an_array_parameter_takes_an_array_of_its_type_or_its_entry_value() {
    let text = format!("{TOTAL}; ASSERT TOTAL(V, 1) = TOTAL(V.0, BOUND(A))");
    assert_formula(&text, "TOTAL(V,1)=TOTAL(V.0,BOUND(A))");
    let compiled = compiled(&format!("ASSERT {text};"));
    let body = &compiled.assertions.definitions()[0].body;
    assert_eq!(compiled.spell(body, Notation::Glyphs), "SUM(K IN 0..MIN(N,BOUND(X)),X[K])");
    let array = Part::Variable(VariableId::new(5));
    let mentions = &compiled.assertions.all()[0].mentions;
    assert!(mentions.current.contains(&array) && mentions.entry.contains(&array));

    let mismatch = "expected INTEGER ARRAY, but this is CHARACTER ARRAY";
    assert_prose(&format!("{TOTAL}; ASSERT TOTAL(A, 1) = 0"), "A", mismatch);
    assert_prose(&format!("{TOTAL}; ASSERT TOTAL(I, 1) = 0"), "I", "I is not an array");
    assert_prose("DEFINE F(INTEGER ARRAY X) = X.0[1]", "X", "the parameter X has no `.0`");
    assert_prose("DEFINE F(INTEGER ARRAY X) = X + 1", "+", "expected `[`");
}

#[test]
fn a_definition_has_the_sort_of_the_cell_that_it_ends_in() {
    assert_formula("DEFINE TOP(CHARACTER ARRAY X) = X[BOUND(X)]; ASSERT TOP(A) = C", "TOP(A)=C");
}

#[test]
fn a_program_may_have_its_own_bound() {
    assert_formula("DEFINE BOUND(N) = N + 1; ASSERT BOUND(I) = 2", "BOUND(I)=2");
    assert_prose("DEFINE BOUND(N) = N + 1; ASSERT BOUND(V) = 3", ")", "expected `[`");
}

#[test]
fn a_parameter_that_lacks_its_type_is_told_so() {
    for (text, declaration) in [
        ("DEFINE F(X) = X = 'R'", "CHARACTER X"),
        ("DEFINE F(X) = 'R' = X", "CHARACTER X"),
        ("DEFINE F(X) = NOT X", "BOOLEAN X"),
        ("DEFINE F(X) = X[1]", "INTEGER ARRAY X"),
        ("DEFINE F(X) = 1; ASSERT F(C) = 1", "CHARACTER X"),
    ] {
        let help = compiled(&format!("ASSERT {text};")).warnings.remove(0).help;
        let expected = format!("parameters are integers unless typed: declare `{declaration}`");
        assert_eq!(help, Some(expected), "{text}");
    }
}

#[test]
fn lemmas_and_uses_take_no_number_and_make_no_cut_point() {
    let compiled = compiled(&format!(
        "NOP; ASSERT USE SAME(V, I), PLAIN; ASSERT LEMMA PLAIN = 1 < 2, J = J; ASSERT {TOTAL};
         ASSERT LEMMA SAME(INTEGER ARRAY X, N) = TOTAL(X, N) = TOTAL(X, N);
         IF P THEN NOP; ASSERT USE PLAIN; FI; NOP;"
    ));
    let assertions = &compiled.assertions;
    assert!(assertions.all().is_empty() && compiled.warnings.is_empty());
    let name = |id| assertions.definition(id).name.as_str();
    assert_eq!(Vec::from_iter(assertions.lemmas().map(name)), ["PLAIN", "SAME"]);
    let uses = assertions.uses_at(Point::new(1));
    assert_eq!(Vec::from_iter(uses.iter().map(|each| name(each.lemma))), ["SAME", "PLAIN"]);
    assert_eq!(uses[1].mentions.current.len(), 1, "J, through the lemma");
    assert!(!CutPoints::new(&compiled).contains(Point::new(1)));
}

#[test]
fn a_faulty_lemma_or_use_is_prose() {
    assert_prose("LEMMA L(N) = N + 1", "N + 1", "expected BOOLEAN, but this is INTEGER");
    assert_prose("LEMMA L(N) = L(N - 1)", "L", "there is no function L");
    assert_prose("LEMMA L(N) = N; ASSERT USE L(1)", "L", "the lemma L is prose");
    assert_prose("LEMMA L = TRUE; ASSERT LEMMA L = FALSE", "L", "there is a lemma L already");
    assert_prose(
        "LEMMA L(N) = TRUE; ASSERT L(1)",
        "L",
        "L is a lemma, which only `ASSERT USE` takes",
    );
    assert_prose("USE L(1)", "L", "there is no lemma L");
    assert_prose("USE THE OTHER LOOP", "USE", "USE is not a variable");
}

#[test]
fn a_long_chain_of_definitions_takes_little_stack() {
    let define = |number: usize| format!("ASSERT DEFINE F{number} = F{};", number + 1);
    let body =
        format!("{} ASSERT DEFINE F4990 = P; ASSERT F0;", String::from_iter((0..4990).map(define)));
    let small = std::thread::Builder::new().stack_size(256 << 10);
    let compiled = small.spawn(move || compiled(&body)).unwrap().join().unwrap();
    assert_eq!(
        (compiled.warnings.len(), compiled.assertions.all()[0].mentions.current.len()),
        (0, 1)
    );
}

#[test]
fn lemma_and_use_stay_free_as_names() {
    let source = "BOOLEAN LEMMA, USE; INTEGER BOUND; PROCEDURE MAIN;
        ASSERT LEMMA AND (USE) = USE; ASSERT USE OR (LEMMA); ASSERT USE, BOUND = 0; EXIT; START MAIN";
    let compiled = compile(source, &Default::default()).unwrap();
    assert_eq!((compiled.assertions.all().len(), compiled.warnings), (3, vec![]));
}
