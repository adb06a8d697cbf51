//! The cases of `cases.json`, compiled and also loaded from stored tables.

use nucleus_fscan::{Event, Scanner};
use serde_json::{Value, json};

fn cases() -> Vec<Value> {
    serde_json::from_str(include_str!("cases.json")).unwrap()
}

#[test]
fn accepted_specifications_give_their_tokens_and_errors() {
    for case in cases().iter().filter(|case| case["rejected"].is_null()) {
        let compiled = Scanner::compile(case["spec"].as_str().unwrap()).unwrap();
        for scanner in [&compiled, &Scanner::load(&compiled.store()).unwrap()] {
            let (mut tokens, mut errors) = (Vec::new(), Vec::new());
            for event in scanner.scan(case["input"].as_str().unwrap().as_bytes()) {
                match event.unwrap() {
                    Event::Token(token) => tokens.push(json!([token.kind, token.text])),
                    Event::Fault(fault) => errors.push(fault.number()),
                }
            }
            assert_eq!(json!(tokens), case["tokens"], "{}", case["name"]);
            assert_eq!(
                &json!(errors),
                case.get("errors").unwrap_or(&json!([])),
                "{}",
                case["name"]
            );
        }
    }
}

#[test]
fn rejected_specifications_get_the_error_of_their_section() {
    for case in cases() {
        let Some(section) = case["rejected"].as_str() else { continue };
        let errors = Scanner::compile(case["spec"].as_str().unwrap()).unwrap_err();
        let citation = format!(" {} of ", section.trim_start_matches("1978 "));
        let is_cited = errors[0].notes.iter().any(|note| note.contains(&citation));
        assert!(is_cited || (section, errors[0].code) == ("3.1", "syntax"), "{case}: {errors:#?}");
    }
}
