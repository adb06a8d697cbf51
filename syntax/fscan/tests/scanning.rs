//! What scans yield, beyond `cases.json`: recovery, positions, options and streaming.

mod common;

use std::io::{self, BufReader, Read};

use common::{compile, summary};
use nucleus_fscan::{Event, NUCLEUS, Options, Stop};

/// Rules that the specifications below may use.
const LIBRARY: &str = r#"
    SCANNER ANY : ANY -> NOT "EOL" ; END ANY ;
    SCANNER AB : AB -> "A" "B" => "AB" ; END AB ;
    SCANNER NULL : NULL -> () ; END NULL ;
    N = ("0" | "1" | "2" | "3")+ ;"#;

fn program(rules: &str) -> String {
    format!("SCANNER S : {rules} {LIBRARY} END S.")
}

#[track_caller]
fn assert_scan(rules: &str, input: &str, expected: &str) {
    assert_eq!(summary(&compile(&program(rules)), input, Options::default()), expected);
}

/// `KIND@line:column+bytes` for each token, and likewise for errors.
#[track_caller]
fn assert_places(rules: &str, input: &str, expected: &str) {
    let scanner = compile(&program(rules));
    let places = scanner.scan(input.as_bytes()).map(|event| {
        let (name, start, end) = match event.unwrap() {
            Event::Token(token) => (token.kind.to_owned(), token.start, token.end),
            Event::Fault(fault) => (format!("!{}", fault.number()), fault.start, fault.end),
        };
        format!("{name}@{}:{}+{}", start.line, start.column, end - start.offset)
    });
    assert_eq!(places.collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn a_run_of_skipped_characters_is_one_error() {
    assert_scan("S -> AB ;", "xyABAzzzB", "!2 AB:AB !2 AB:AB");
    assert_scan("S -> AB ;", "ABxy", "AB:AB !7");
    assert_scan("S -> AB ;", "ABAxy", "AB:AB !7");
}

#[test]
fn screening_has_errors_of_its_own() {
    let rules = "S -> (NOT \";\")* ';' => AB ;";
    assert_scan(rules, "AxB;AB;", "!3 AB:AB AB:AB");
    assert_scan(rules, "ABx;", "AB:AB !4");
    assert_scan(rules, "Axx;AB;", "!5 AB:AB");
    assert_scan(rules, "A;;AB;", "!8 !8 AB:AB");
}

#[test]
fn errors_in_screening_do_not_fail_an_attempt_but_go_with_it() {
    let rules = r#"S -> FIRST ELSE REST ;
        SCANNER FIRST : FIRST -> WORD '!' ; WORD -> ANY**3 => AB ; END FIRST ;
        SCANNER REST : REST -> ANY+ => "REST" ; END REST ;"#;
    assert_scan(rules, "AxB!", "!3 AB:AB");
    assert_scan(rules, "AxB?", "REST:AxB?");
}

#[test]
fn a_failing_last_operand_fails_the_enclosing_attempt_or_else_recovers() {
    let rules = r#"SCANNER AC : AC -> "A" "C" => "AC" ; END AC ;
        SCANNER BOTH : BOTH -> AB ELSE AC ; END BOTH ;
        SCANNER ONE : ONE -> ANY => "ONE" ; END ONE ;"#;
    assert_scan(&format!("S -> BOTH ELSE ONE ; {rules}"), "ADAC", "ONE:A ONE:D AC:AC");
    assert_scan(&format!("S -> BOTH ; {rules}"), "ADC", "!2 AC:AC");
}

#[test]
fn a_variable_keeps_its_value_through_a_failure() {
    let rules = r#"S -> '<' (COUNT ELSE NULL) TEXT ; TEXT -> ANY**N => "TEXT" ;
        SCANNER COUNT : COUNT -> N '!' '!' ; END COUNT ;"#;
    assert_scan(rules, "<3!A", "TEXT:3!A");
}

#[test]
fn a_variable_s_digits_stay_in_an_enclosing_token_and_no_other() {
    assert_scan(r#"S -> "3" "-" N "H" ANY**N => "T" ;"#, "3-2HXY", "T:3-2HXY");
    assert_scan(r#"S -> N X ; X -> "H" ANY?*N => "T" ;"#, "2HXY0H", "T:HXY T:H");
    assert_scan(r#"S -> M ':' ANY**M => "T" ; M = N '.' "2"? ;"#, "0.2:AB0.:", "T:02AB !6");
}

#[test]
fn a_count_of_zero_needs_a_character() {
    let rules = r#"S -> N 'H' ANY**N => 'H' -> ';' ;"#;
    assert_scan(rules, "0H;", "H");
    assert_scan(rules, "0H", "!6");
}

#[test]
fn keywords_and_names_may_be_in_any_case() {
    let scanner =
        compile("scanner s : S → Line list 'eol' ; LINE -> (not \"EOL\")+ ⇒ \"l\" ; end S. #");
    assert_eq!(summary(&scanner, "a\nB", Options::default()), "l:a l:B");
}

#[test]
fn a_comment_of_1978_may_span_lines_and_end_in_a_period() {
    let scanner =
        compile("SCANNER S : # ONE\nTWO # S -> \"A\" => 007 -> 'B' => 0 ; END S # THE\nEND.\n#");
    assert_eq!(summary(&scanner, "AB", Options::default()), "7:A 0");
}

#[test]
fn a_token_begins_with_its_own_alternative() {
    let rules = r#"S -> ' '* X | Y | 'EOL' ; X -> '<' "é" '>' => "X" ; Y -> ' '+ '<' "B" => "Y" ;"#;
    assert_places(rules, "  <é>\n  <B<é>", "X@1:3+4 Y@2:1+4 X@2:5+4 EOFTOK@2:8+0");
    assert_places("S -> 'A' X 'B' ; X -> () => 'X' ;", "AB", "X@1:2+0 EOFTOK@1:3+0");
}

#[test]
fn a_screened_token_has_its_place_in_the_input() {
    let rules =
        r#"S -> ("A" | "B" | ' ' | 'EOL')+ ';' => ALL ; SCANNER ALL : ALL -> AB+ ; END ALL ;"#;
    assert_places(rules, " A B\n AB B;", "AB@1:2+3 AB@2:2+2 !4@2:5+2 EOFTOK@2:7+0");
}

#[test]
fn a_premature_end_points_at_what_is_unfinished() {
    assert_places("S -> AB | 'EOL' ;", "AB\nA", "AB@1:1+2 !6@2:1+1 EOFTOK@2:2+0");
}

#[test]
fn the_length_limit_cuts_tokens_but_not_screened_text() {
    let mut options = Options::default();
    options.max_token_length = Some(2);
    assert_eq!(summary(&compile(NUCLEUS), "AB ABC '≤", options), "name:AB !1 name:AB character:'≤");
    let scanner = compile(&program("S -> ANY+ => ALL ; SCANNER ALL : ALL -> AB+ ; END ALL ;"));
    assert_eq!(summary(&scanner, "ABAB", options), "AB:AB AB:AB");
}

#[test]
fn cards_are_lines_as_saved() {
    let scanner = compile(&program(r#"S -> ANY* 'EOL' => "C" ;"#));
    let mut options = Options::default();
    (options.cards, options.upper_case) = (Some(4), true);
    let cards = summary(&scanner, "ab\n\n\u{a0}C       \nLONGER \nD\tE", options);
    assert_eq!(cards.replace(" C:", "|"), "C:AB  |    | C  |LONGER|D       E");
}

#[test]
fn a_line_that_ends_within_a_fixed_count_is_known_to_be_short() {
    let scanner = compile(&program(r#"S -> ANY**4 'EOL' => "C" ;"#));
    let is_short = |input: &str| {
        let mut events = scanner.scan(input.as_bytes());
        events.any(|event| matches!(event, Ok(Event::Fault(fault)) if fault.is_short_line))
    };
    assert_eq!(["AB\nCD\n", "AB", "ABCD", "ABCDE\n"].map(is_short), [true, true, true, false]);
}

#[test]
fn the_subset_takes_the_plain_loop() {
    assert!(compile(NUCLEUS).is_plain());
    assert!(compile(&program("S -> AB NULL | ' ' ;")).is_plain());
    assert!(!compile(&program("S -> ANY**2 => 'T' ;")).is_plain());
    assert!(!compile("SCANNER S : S -> '(' S* ')' ; END S.").is_plain());
}

#[test]
fn tokens_come_before_the_input_is_read_to_its_end() {
    for rules in ["S -> \"A\" => \"T\" ;", "S -> ANY**1 => \"T\" ;"] {
        let scanner = compile(&program(rules));
        let endless = scanner.scan(BufReader::new(io::repeat(b'A')));
        assert_eq!(endless.take(100_000).filter(Result::is_ok).count(), 100_000);
    }
}

#[test]
fn input_that_is_not_utf8_stops_the_scan() {
    let scanner = compile(NUCLEUS);
    for tail in [&b"\xFF"[..], b"\xE2\x89"] {
        let events: Vec<_> = scanner.scan(BufReader::new(b"A ".chain(tail))).collect();
        assert!(matches!(events[..], [Ok(Event::Token(_)), Err(Stop::Input(_))]), "{events:?}");
    }
}
