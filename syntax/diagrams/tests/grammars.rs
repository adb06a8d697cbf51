//! What is said of faulty grammars, and how good ones are drawn.

use nucleus_diagrams::Grammar;
use nucleus_text::Diagnostic;

#[track_caller]
fn error(text: &str) -> Diagnostic {
    let mut errors = Grammar::from_ebnf(text).unwrap_err();
    assert_eq!(errors.len(), 1, "{errors:#?}");
    errors.remove(0)
}

#[track_caller]
fn assert_error(text: &str, code: &str, underlined: &str, message: &str) {
    let error = error(text);
    assert_eq!(
        (error.code, &text[error.span.range()], &*error.message),
        (code, underlined, message)
    );
}

#[test]
fn alternatives_of_one_rule_may_begin_alike() {
    assert!(Grammar::from_ebnf("token n; s = {n ':'} (n '=' n | n '(' ')');").is_ok());
}

#[test]
fn two_rules_that_begin_alike_are_shown_by_example() {
    let text = "token n; p = 'do' s; s = set | call; set = n '=' n; call = n '(' ')';";
    assert_error(text, "conflict", "set", "`s` is not LL(1): a n can be read in two ways");
    let error = error(text);
    assert_eq!(error.label.unwrap(), "it can begin this `set`");
    assert_eq!(error.related[0].1, "or it can begin this `call`");
    assert_eq!(error.notes, ["for example, after `do`, with a n next"]);
}

#[test]
fn a_dangling_else_is_shown_nested_and_can_be_settled() {
    let text = "s = 'x' | 'if' 'c' 'then' s ['else' s];";
    let error = error(text);
    assert_eq!(error.notes, ["for example, after `if c then if c then x`, with `else` next"]);
    assert!(error.help.unwrap().contains("nearest \"else\" ;"));
    assert!(Grammar::from_ebnf(&format!("nearest 'else'; {text}")).is_ok());
}

#[test]
fn left_recursion_is_traced_through_other_and_empty_rules() {
    assert_error("e = e '+' 'x' | 'x';", "left-recursion", "e", "`e` is left-recursive");
    let error = error("a = o b 'x' | 'y'; b = a 'z'; o = ['o'];");
    assert_eq!(error.notes, ["the parser would go a → b → a → … for ever, and read no lexeme"]);
}

#[test]
fn endless_and_doubly_empty_rules_are_refused() {
    assert_error("a = '(' a ')';", "endless-rule", "a", "`a` never ends");
    assert_error("a = {b}; b = ['x'];", "conflict", "b", "`a` can repeat `b` for ever");
    assert_error(
        "a = [b]; b = ['x'];",
        "conflict",
        "b",
        "`a` is not LL(1): it can end in two ways",
    );
}

#[test]
fn faults_of_notation_name_the_place_and_the_cure() {
    assert_error("a = 'x'\nb = 'y';", "syntax", "b", "expected `;`, found `b`");
    assert_error("a = ('x';", "syntax", ";", "expected `)`, found `;`");
    assert_error("a = 'x'; a = 'y';", "duplicate-name", "a", "`a` is defined twice");
    assert_error("token a; s = a 'a';", "duplicate-name", "'a'", "`a` is defined twice");
    assert_eq!(error("").code, "syntax");
    let help = |text| error(text).help.unwrap();
    assert_eq!(help("list = iten iten; item = 'x';"), "did you mean `item`?");
    assert_eq!(help("a = “x”;"), "type `\"` instead");
    assert_eq!(help("a = 'x'?;"), "write `[x]` for an x that may be left out");
}

#[test]
fn grammars_past_a_limit_are_refused() {
    let numbered = |count, each: fn(usize) -> String| (0..count).map(each).collect::<String>();
    for text in [
        format!("a = {};", "(".repeat(100_000)),
        format!("a = {};", "'x' ".repeat(600)),
        numbered(600, |index| format!("r{index} = 't{index}';")),
        numbered(3000, |index| format!("r{index} = 'x';")),
        // The shortest text doubles with each rule, and the diagram with each choice.
        numbered(80, |index| format!("r{index} = r{0} r{0};", index + 1)) + "r80 = ;",
        format!("a = {{'x' | 'y'}} 'x' {};", "('x' | 'y') ".repeat(40)),
    ] {
        assert_eq!(error(&text).code, "out-of-range");
    }
}

#[test]
fn a_drawing_keeps_spellings_as_text_and_draws_a_list_as_a_loop() {
    let svg = Grammar::from_ebnf("token item; a = item {'</text>&\u{1}' item};").unwrap().to_svg();
    assert!(svg.contains("&lt;/text&gt;&amp;\u{FFFD}"));
    assert_eq!(svg.matches("item</text>").count(), 1);
}
