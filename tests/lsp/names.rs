//! Hover, navigation, renaming, completion, colours and hints, within one file.

use serde_json::{Value, json};

use crate::{Folder, Session, apply, each, find};

const PROGRAM: &str = "INTEGER N, TOTAL;
CHARACTER ARRAY CARD[9];
PROCEDURE MAIN;
  AGAIN: READ CARD;
  ENTER BUMP;
  ASSERT ALL(K IN 0..N, TWICE(K) ≥ K) ∧ :RDHD > 0;
  IF n < 3 THEN GO TO AGAIN; FI;
EXIT;
$ Adds <b>one</b>. $
PROCEDURE BUMP;
  ASSERT DEFINE TWICE(N) = N + N;
  ASSERT N ≥ 0;
  N := N + 1;
  ASSERT N = N.0 + 1;
EXIT;
START MAIN
";

fn hover(session: &mut Session, context: &str, part: &str) -> String {
    session.ask_at("hover", context, part)["contents"]["value"].as_str().unwrap().to_owned()
}

#[test]
fn hover_gives_the_type_the_contract_and_the_point() {
    let session = &mut Session::new(PROGRAM);
    let expected = "CHARACTER ARRAY CARD[9]\n\nAltered in: MAIN\n\nPoint MAIN:0";
    assert_eq!(hover(session, "READ CARD", "CARD"), expected);
    let expected = "PROCEDURE BUMP\n\nAdds <b>one</b>.\n\nPrecondition:\n\nN ≥ 0\n\n\
                    Postcondition:\n\nN = N.0 + 1\n\nAlters: N\n\nPoint MAIN:1";
    assert_eq!(hover(session, "ENTER BUMP", "BUMP"), expected);
    assert!(hover(session, "START MAIN", "MAIN").contains("Alters: :RDHD, N, CARD"));
    let expected = "ASSERT DEFINE TWICE(N) = N + N;\n\nAssertion MAIN:2.1";
    assert_eq!(hover(session, "TWICE(K)", "TWICE"), expected);
    assert!(hover(session, ":RDHD", "HD").contains("How many records have been read"));
    assert_eq!(session.ask_at("hover", "$ Adds", "Adds"), Value::Null);
}

#[test]
fn a_comment_stays_text_in_markdown() {
    let capabilities = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let text = PROGRAM.replace("N ≥ 0;", "``` N;");
    let session = &mut Session::with(Folder::empty(), "--no-prove", capabilities, &text);
    let shown = hover(session, "ENTER BUMP", "BUMP");
    assert!(shown.contains(r"Adds \<b\>one\</b\>.") && shown.contains("````nucleus\n``` N\n````"));
}

#[test]
fn a_name_leads_to_its_own_declaration_in_a_broken_program_too() {
    for text in [PROGRAM, &PROGRAM.replace("N + 1;\n  ASSERT", "N + ;\n  ASSERT")] {
        let mut session = Session::new(text);
        for (context, declaration, name) in [
            ("N.0", "N, TOTAL", "N"),
            ("N + N", "(N) =", "N"),
            ("(K) ≥", "(K IN", "K"),
            ("TO AGAIN", "AGAIN:", "AGAIN"),
            ("ENTER BUMP", "PROCEDURE BUMP", "BUMP"),
        ] {
            let found = session.ask_at("definition", context, name);
            assert_eq!(found["range"], find(text, declaration, name), "{context}");
        }
        for method in ["references", "documentHighlight"] {
            assert_eq!(session.ask_at(method, "N, TOTAL", "N").as_array().unwrap().len(), 8);
        }
    }
}

#[test]
fn renaming_reaches_into_assertions_and_spares_a_parameter() {
    let mut session = Session::new(PROGRAM);
    let edits = session.rename("N.0", "N", "Size")["result"]["changes"][&session.uri].clone();
    let renamed = apply(PROGRAM, &edits);
    for part in ["0..Size", "IF Size <", "Size = Size.0 + 1", "TWICE(N) = N + N"] {
        assert!(renamed.contains(part), "{renamed}");
    }
}

#[test]
fn a_name_that_would_change_the_meaning_is_refused() {
    let mut session = Session::new(&PROGRAM.replace("≥ K)", "≥ K + TOTAL)"));
    for (name, reason) in [
        ("N", "declared twice"),
        ("bump", "declared twice"),
        ("K", "change its meaning"),
        ("WHILE", "is not a name"),
        ("A B", "is not a name"),
        ("", "is not a name"),
    ] {
        let refusal = session.rename("TOTAL", "TOTAL", name)["error"]["message"].to_string();
        assert!(refusal.contains(reason), "{name}: {refusal}");
    }
}

#[test]
fn completion_offers_what_fits_the_place() {
    let mut session = Session::new(PROGRAM);
    let mut offered = |context, part| {
        let params = session.at(context, part);
        each(&session.editor.ask("textDocument/completion", params), "label").join(" ")
    };
    assert_eq!(offered("ENTER BUMP", "UMP"), "MAIN BUMP");
    assert_eq!(offered("TO AGAIN", "AGAIN"), "AGAIN");
    assert_eq!(offered("READ CARD", "CARD"), "CARD");
    assert!(offered("N + 1", "1").starts_with("N TOTAL CARD ARRAY ASSERT"));
    assert!(offered("≥ K)", "K").starts_with("N TOTAL CARD K TWICE ABS"));
    assert!(offered(":RDHD", "RDHD").starts_with(":LOC :LVL"));
    assert_eq!(offered("N := N", "= N"), "");
    assert_eq!(offered("$ Adds", "dds"), "");
}

#[test]
fn the_outline_has_labels_and_definitions_within_their_procedures() {
    let nests = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let capabilities = json!({ "textDocument": nests });
    let outline =
        Session::with(Folder::empty(), "--no-prove", capabilities, PROGRAM).ask("documentSymbol");
    assert_eq!(each(&outline, "name"), ["N", "TOTAL", "CARD", "MAIN", "BUMP"]);
    assert_eq!(each(&outline[3]["children"], "name"), ["AGAIN"]);
    assert_eq!(each(&outline[4]["children"], "detail"), ["DEFINE TWICE(N)"]);

    let mut plain = Session::new(PROGRAM);
    assert_eq!(plain.ask("documentSymbol").as_array().unwrap().len(), 7);
    let found = plain.editor.ask("workspace/symbol", json!({ "query": "ai" }));
    assert_eq!(each(&found, "name"), ["MAIN", "AGAIN"]);
}

#[test]
fn points_are_hints() {
    let hints = Session::new(PROGRAM).ask("inlayHint");
    assert_eq!(each(&hints, "label")[..5], ["(0)", "(1)", "(2.1)", "(2)", "(3)"]);
    assert_eq!(hints[1]["position"], find(PROGRAM, "ENTER", "ENTER")["start"]);
}

#[test]
fn each_word_has_its_colour() {
    let text =
        "INTEGER N; $ a\r\n ≤ $ PROCEDURE P; ASSERT SOME(K IN 0..N, K ≠ 1);\r\nASSERT N is odd;";
    let mut editor =
        crate::Editor::start(Folder::empty().command("lsp --no-prove").current_dir("."));
    let legend = editor.initialize(json!({}))["semanticTokensProvider"]["legend"].clone();
    editor.open("untitled:1", &format!("{text} NOP; EXIT; START P"));
    let params = json!({ "textDocument": { "uri": "untitled:1" } });
    let data = editor.ask("textDocument/semanticTokens/full", params)["data"].clone();

    let lines: Vec<Vec<char>> = text.lines().map(|it| it.chars().collect()).collect();
    let (mut line, mut column, mut words) = (0, 0, Vec::new());
    for token in serde_json::from_value::<Vec<usize>>(data).unwrap().chunks(5).take(20) {
        (line, column) =
            (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let word = String::from_iter(&lines[line][column..column + token[2]]);
        words.push(format!("{word}={}", legend["tokenTypes"][token[3]].as_str().unwrap()));
    }
    let expected = "INTEGER=type N=variable $ a=comment ≤ $=comment PROCEDURE=keyword P=function \
        ASSERT=keyword SOME=keyword K=parameter IN=keyword 0=number ..=operator N=variable \
        K=parameter ≠=operator 1=number ASSERT=keyword N=variable is=comment odd=comment";
    assert_eq!(words.join(" "), expected);
}
