use serde_json::json;

use crate::Folder;

const BY_CARD: &str = "READ A; IF A[1] = 'X THEN I := 1; ASSERT I = 2; NOP; FI; IF A[1] = 'Z THEN J := 1 / J; FI; ASSERT J = 0;";

fn with_decks() -> Folder {
    Folder::main(BY_CARD).with("x", "X\n").with("y", "Y\n").with("z", "Z\n").with("bad", "{\n")
}

#[test]
fn a_failure_shows_the_conjunct_its_values_and_the_path() {
    let ended = Folder::main("V[2] := 5;\nASSERT I = 0, ALL(K IN 0..2, V[K] <= I);")
        .nucleus("check p.nuc")
        .code(1);
    let expected = "error: assertion MAIN:1.1 fails at step 1: it is false
 --> p.nuc:3:30
  |
3 | ASSERT I = 0, ALL(K IN 0..2, V[K] <= I);
  |                              ^^^^^^^^^ K = 2, V[K] = 5, I = 0
  |
  = on the path MAIN (0 1)

";
    assert_eq!(ended.err, expected);
}

#[test]
fn the_summary_claims_only_what_was_reached() {
    let expected = "run: exit at MAIN:6 after 4 steps
assertions: 1 held, 0 failed, 1 never reached, 0 prose
  never reached: MAIN:3.1
conditions: 1 of 5 travelled, in 1 passage, with 0 mismatches
  not travelled, so not checked: MAIN (0 1 2 3), MAIN (0 1 4 5 6), MAIN (3 4 5 6), MAIN (3 4 6)
";
    with_decks().nucleus("check p.nuc y").code(0).prints(expected);
    let listed = with_decks().nucleus("check p.nuc y --untravelled").out;
    assert!(
        listed.contains("  not travelled: MAIN (0 1 4 5 6), line 2 false, line 2 true\n"),
        "{listed}"
    );
}

#[test]
fn the_coverage_of_several_decks_adds_up() {
    let result = with_decks().nucleus("check p.nuc y x z x --json").code(1).json();
    assert_eq!(
        (&result["outcome"], &result["trap"], &result["paths"]),
        (&json!("trap"), &json!("division"), &json!(5))
    );
    assert_eq!(
        ["assertion", "step", "count", "deck"].map(|key| result["failures"][0][key].clone()),
        [json!("MAIN:3.1"), json!(3), json!(2), json!("x")]
    );
    assert_eq!(
        (&result["conditions"]["travelled"], &result["decks"][0]["outcome"]),
        (&json!(3), &json!("exit"))
    );
}

#[test]
fn a_bad_deck_does_not_hide_what_the_others_found() {
    let ended = with_decks().nucleus("check p.nuc bad x missing").code(2);
    let ended =
        ended.says("bad: card 1, column 1").says("cannot read missing").says("MAIN:3.1 fails");
    assert!(ended.out.starts_with("bad: not checked to its end\nx: exit"));
}

#[test]
fn a_formula_that_looks_ahead_at_a_bad_card_is_not_a_failure() {
    let ended = Folder::main("ASSERT ~:REOF(2); NOP;")
        .with("deck", "A\n{\n")
        .nucleus("check p.nuc deck")
        .code(2);
    assert_eq!(
        ended.err,
        "error: deck: card 2, column 1: `{` is not one of the 64 Nucleus characters\n"
    );
}

#[test]
fn prose_is_counted_and_strict_refuses_it() {
    let folder = Folder::main("ASSERT I IS ZERO; NOP;");
    assert_eq!(
        folder.nucleus("check p.nuc --json").code(0).says("MAIN:0.1 is prose").json()["prose"],
        json!(["MAIN:0.1"])
    );
    folder.nucleus("check p.nuc --strict").code(3).prints("").says("error[prose]");
}

#[test]
fn a_broken_assumption_is_called_so() {
    Folder::main("ASSERT ~:REOF(1); NOP;")
        .nucleus("check p.nuc")
        .code(1)
        .says("breaks the assumption MAIN:0.1");
}

#[test]
fn assertions_alone_give_the_same_failures_and_claim_nothing_of_the_conditions() {
    let [whole, alone] = ["", " --assertions-only"]
        .map(|flag| with_decks().nucleus(&format!("check p.nuc x y z --json{flag}")).code(1));
    assert_eq!(alone.err, whole.err);
    for field in ["outcome", "trap", "failures", "held", "unreached", "decks"] {
        assert_eq!(alone.json()[field], whole.json()[field]);
    }
    assert_eq!(alone.json()["conditions"], json!(null));
    let summary = with_decks().nucleus("check p.nuc y --assertions-only").code(0).out;
    assert!(summary.ends_with("  never reached: MAIN:3.1\nconditions: not checked\n"), "{summary}");
    with_decks().nucleus("check p.nuc y --assertions-only --untravelled").code(2);
}

#[test]
fn a_false_instance_of_a_lemma_is_a_failure() {
    let folder = Folder::main(
        "ASSERT LEMMA UP(N) = N * N > N;\nI := 2; ASSERT USE UP(I); I := 1; ASSERT USE UP(I); NOP;",
    );
    let message = "use of the lemma UP fails at step 2: it is false";
    let ended = folder.nucleus("check p.nuc --html p.html").code(1).says_all(&[message, "N = 1"]);
    assert!(
        ended.out.contains("uses of lemmas: 1 held, 1 failed, 0 never reached\n"),
        "{}",
        ended.out
    );
    assert!(std::fs::read_to_string(folder.path("p.html")).unwrap().contains(message));
    assert_eq!(folder.nucleus("check p.nuc --json").json()["failed_uses"][0]["point"], "MAIN:2");
    let session = folder.nucleus_reading("debug p.nuc", "continue\nprint :LOC\n").out;
    assert!(session.contains(message) && session.ends_with("MAIN:2\n"), "{session}");
}

#[test]
fn the_unused_procedures_of_a_unit_are_not_counted() {
    let unit =
        "INTEGER U; PROCEDURE USED; ENTER BELOW; EXIT; PROCEDURE BELOW; ASSERT U = 0; NOP; EXIT;
        PROCEDURE IDLE; ASSERT U > 0; IF U > 1 THEN ENTER USED; FI; EXIT;";
    let program =
        "INCLUDE u; PROCEDURE SPARE; NOP; EXIT; PROCEDURE MAIN; ENTER USED; EXIT; START MAIN";
    let summary = Folder::new(program).with("u.nuc", unit).nucleus("check p.nuc").code(0).out;
    let expected = "assertions: 1 held, 0 failed, 0 never reached, 0 prose
conditions: 3 of 4 travelled, in 3 passages, with 0 mismatches
  not travelled, so not checked: SPARE (0 1)
";
    assert!(summary.ends_with(expected), "{summary}");
}
