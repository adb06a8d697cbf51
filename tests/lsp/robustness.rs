//! Messages that break the protocol, and edits at random.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use crate::editor::position;
use crate::{Editor, Folder, Session};

const PROGRAM: &str = "INCLUDE arithmetic; INTEGER I; CHARACTER ARRAY A[3];\r
PROCEDURE P; ASSERT DEFINE F(INTEGER ARRAY V, N) = V[N] + 1; ASSERT LEMMA L(N) = N ≥ N;
  $ 𝔸 $ AGAIN: READ A; ASSERT ALL(K IN 0..I, A[K] ≠ ';') ∨ :STEP > I.0; ASSERT USE L(I);
  WHILE I < 3 DO CASE I OF 1: GO TO AGAIN; ELSE ENTER P; ESAC; I := I + 1; ELIHW;
EXIT;
PROCEDURE Q; ASSERT it is so; IF ¬ (I = 1) THEN ENTER STDSQUAREROOT; FI; EXIT;
START P";

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "", "", "", ";", "$", "'", "↑", "≤", "𝔸", "\r", "\n", "\0", "\u{feff}", "\u{1a}", "(", ")", "[", ":",
    ":=", ".", " I ", " P ", " ASSERT ", "ASSERT;", " DEFINE ", " PROCEDURE ", " EXIT; ", " START ",
    "INCLUDE p;", " INTEGER ", " FI ", " ELSE ", "99999999999999999999", "PROCEDURE P; NOP; EXIT;",
];

#[rustfmt::skip]
const QUESTIONS: &[&str] = &[
    "hover", "definition", "references", "documentHighlight", "prepareRename", "rename", "completion",
    "documentSymbol", "semanticTokens/full", "inlayHint", "codeAction",
];

fn error_code(editor: &mut Editor) -> Value {
    editor.wait_for(|each| each["error"].is_object())["error"]["code"].clone()
}

#[test]
fn the_session_has_a_beginning_and_an_end() {
    let folder = Folder::empty();
    let mut editor = Editor::start(&mut folder.command("lsp --stdio"));
    let code = |response: Value| response["error"]["code"].clone();
    assert_eq!(code(editor.request("shutdown", Value::Null)), -32002);
    assert_eq!(code(editor.request("initialize", json!(7))), -32602);
    editor.initialize(json!({}));
    assert_eq!(code(editor.request("textDocument/nothing", json!({}))), -32601);
    editor.ask("shutdown", Value::Null);
    assert_eq!(code(editor.request("workspace/symbol", json!({ "query": "" }))), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut hasty = Editor::start(&mut folder.command("lsp"));
    hasty.notify("exit", Value::Null);
    assert_eq!(hasty.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_message_is_answered_and_the_next_is_served() {
    let mut session = Session::new(PROGRAM);
    let deep = "[".repeat(100_000);
    for (body, code) in [
        (&b"{\"id\":"[..], -32700),
        (b"", -32700),
        (b"\"\xff\"", -32700),
        (deep.as_bytes(), -32700),
        (b"[1, \"shutdown\"]", -32600),
        (b"{\"id\":\"x\",\"method\":3}", -32600),
        (b"{\"id\":1.5,\"method\":\"shutdown\"}", -32600),
    ] {
        session.editor.send_body(body);
        assert_eq!(error_code(&mut session.editor), code);
    }
    for header in ["Content-Length: 99999999999999", "Content-Length: -1", "content-length: 2"] {
        session.editor.send_bytes(format!("{header}\r\n\r\n{{\"id\": 1}}").as_bytes());
        assert_eq!(error_code(&mut session.editor), -32700);
    }
    session.editor.send_bytes(b"\xfe\xff no header\r\n\r\nContent-Type: text\r\n\r\n");
    assert!(session.ask_at("hover", "START P", "P").is_object());
}

/// Puts this value in place of one of the values within a message.
fn damage(message: &mut Value, path: &[Index], value: &Value) {
    match (message, path) {
        (Value::Object(fields), [step, rest @ ..]) if !fields.is_empty() => {
            let index = step.index(fields.len());
            damage(fields.values_mut().nth(index).unwrap(), rest, value);
        }
        (message, _) => *message = value.clone(),
    }
}

fn question(uri: &str, start: &Value, end: &Value) -> Value {
    json!({
        "textDocument": { "uri": uri, "version": 1 },
        "position": start,
        "range": { "start": start, "end": end },
        "context": { "includeDeclaration": false, "diagnostics": [], "triggerKind": 1 },
        "newName": "K",
        "contentChanges": [{ "range": { "start": end, "end": start }, "text": "≤" }],
    })
}

#[test]
fn fuzz_any_parameters_get_a_response() {
    let session = std::cell::RefCell::new(Session::new(PROGRAM));
    let odd = [
        json!(null),
        json!(-1),
        json!(u32::MAX),
        json!(3),
        json!("file:///"),
        json!("%"),
        json!([]),
    ];
    let cases = (select(QUESTIONS), any::<[Index; 3]>(), 0..4usize, select(odd.to_vec()));
    let test = |(method, path, depth, value): (&str, [Index; 3], usize, Value)| {
        let Session { editor, uri, .. } = &mut *session.borrow_mut();
        let mut params = question(uri, &position(PROGRAM, 30), &position(PROGRAM, 20));
        damage(&mut params, &path[..depth], &value);
        editor.unread.clear();
        editor.notify("textDocument/didChange", params.clone());
        let response = editor.request(&format!("textDocument/{method}"), params);
        prop_assert!(response.get("result").is_some() || response["error"]["code"].is_i64());
        Ok(())
    };
    TestRunner::new(nucleus_testing::seeded(200)).run(&cases, test).unwrap();
}

#[test]
fn fuzz_any_edits_leave_what_opening_their_result_would() {
    let session = std::cell::RefCell::new(Session::new(PROGRAM));
    let edits = prop::collection::vec((any::<Index>(), 0..12usize, select(PIECES)), 1..5);
    let test = |edits: Vec<(Index, usize, &str)>| {
        let Session { editor, uri, .. } = &mut *session.borrow_mut();
        let mut text = PROGRAM.to_owned();
        editor.change(uri, Value::Null, &text);
        for (place, length, piece) in edits {
            let start = place.index(text.len());
            let [start, end] = [start, start + length].map(|offset| boundary(&text, offset));
            let [from, to] = [start, end].map(|offset| place_of(&text, offset));
            editor.change(uri, json!({ "start": from, "end": to }), piece);
            text.replace_range(start..end, piece);
            for method in QUESTIONS {
                let response =
                    editor.request(&format!("textDocument/{method}"), question(uri, &from, &to));
                prop_assert!(response["error"]["code"] != -32602, "{response}");
            }
        }
        let params = json!({ "textDocument": { "uri": uri } });
        let edited = editor.ask("textDocument/semanticTokens/full", params.clone());
        editor.change(uri, Value::Null, &text);
        prop_assert_eq!(editor.ask("textDocument/semanticTokens/full", params), edited);
        Ok(())
    };
    TestRunner::new(nucleus_testing::seeded(60)).run(&edits, test).unwrap();
}

/// No position lies within a character, or between the two of a line end.
fn boundary(text: &str, offset: usize) -> usize {
    let offset = text.floor_char_boundary(offset);
    offset - usize::from(text[..offset].ends_with('\r') && text[offset..].starts_with('\n'))
}

fn place_of(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    position(&before, before.len())
}
