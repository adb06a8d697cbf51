//! Past each limit comes a refusal, and just below it the work is done.

mod common;

use std::io::{self, BufReader, Read};

use common::{compile, summary};
use nucleus_fscan::{Limit, Options, Scanner, Stop, limits};

#[track_caller]
fn assert_refused(rules: &str, what: &str) {
    let errors = Scanner::compile(&format!("SCANNER S : {rules} END S.")).unwrap_err();
    assert_eq!(errors[0].code, "out-of-range");
    assert!(errors[0].message.contains(what), "{}", errors[0].message);
}

#[track_caller]
fn assert_stops(rules: &str, input: impl Read, expected: Limit) {
    let scanner = compile(&format!("SCANNER S : {rules} END S."));
    let last = scanner.scan(BufReader::new(input)).last();
    assert!(
        matches!(last, Some(Err(Stop::Exceeded { limit, .. })) if limit == expected),
        "{last:?}"
    );
}

fn joined(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn parentheses_and_scanners_nest_up_to_the_limit() {
    let nest =
        |depth| format!("S -> {}{} => 'T' ;", "('A' | 'B' ".repeat(depth), ")? 'C'".repeat(depth));
    let depth = limits::NESTING;
    let (heads, tails) = ("SCANNER S : ".repeat(depth), "END S ; ".repeat(depth - 1));
    let scanner = compile(&format!("{heads} {} {tails} END S.", nest(depth)));
    assert_eq!(summary(&scanner, "BACC", Options::default()), "T");
    assert_refused(&nest(depth + 1), "nested parentheses");
    assert_refused(&"(".repeat(100_000), "nested parentheses");
    assert_refused(&"SCANNER S : ".repeat(depth), "nested scanners");
}

#[test]
fn long_chains_and_flat_sequences_are_not_nesting() {
    let chain = joined(10_000, |n| format!("M{n} -> 'A' M{} ;", n + 1));
    let flat = "'B' ".repeat(10_000);
    let scanner =
        compile(&format!("SCANNER S : S -> M0 => 'T' ; {chain} M10000 -> {flat} ; END S."));
    let input = "A".repeat(10_000) + &"B".repeat(10_000);
    assert_eq!(summary(&scanner, &input, Options::default()), "T");
}

#[test]
fn specifications_that_would_explode_are_refused() {
    assert_refused(&" ".repeat(limits::SPECIFICATION_BYTES), "bytes in a specification");
    let doubling = joined(60, |n| format!("M{n} -> M{0} M{0} ;", n + 1));
    assert_refused(&format!("S -> M0 ; {doubling} M60 -> 'A' ;"), "once macros are expanded");
    let memory = format!("S -> X* 'A' {} ; X -> 'A' | 'B' ;", "X ".repeat(40));
    assert_refused(&memory, "states");
    let characters = ('一'..).take(limits::CHARACTERS + 1).map(|each| format!("'{each}'"));
    assert_refused(&format!("S -> {} ;", characters.collect::<String>()), "distinct characters");
}

#[test]
fn variables_operands_and_bookmarks_are_counted() {
    let variables = |count| joined(count, |n| format!("V{n} = \"1\" V{} ;", n + 1));
    assert_refused(&format!("S -> V0 ; {} V129 -> () ;", variables(129)), "variables");
    assert_refused(
        &format!("S -> V0 ; {} V8 -> () ;", variables(8)),
        "nested tokens and variables",
    );
    assert_refused(&format!("S -> 'A' (S{})? ;", " ELSE S".repeat(250)), "operands");
    assert_refused(&format!("S -> 'A'* X ; X -> {} 'B' => 'X' ;", "'A' ".repeat(40)), "places");
}

#[test]
fn endless_input_meets_a_limit() {
    let endless = || io::repeat(b'A');
    assert_stops("S -> 'A' S 'B' ;", endless(), Limit::CallDepth);
    assert_stops("S -> \"A\"+ => \"T\" ;", endless(), Limit::KeptBytes);
    assert_stops("S -> \"A\"+ => P ; SCANNER P : P -> () ; END P ;", endless(), Limit::KeptBytes);
    let attempt = "S -> P ELSE P ; SCANNER P : P -> X+ 'B' ; END P ;";
    assert_stops(&format!("{attempt} X -> 'A' => 'T' ;"), endless(), Limit::HeldEvents);
    let long = "😀".repeat(limits::BACKUP_BYTES / 4 + 50_000);
    assert_stops(&format!("{attempt} X -> '😀' ;"), long.as_bytes(), Limit::BackupBytes);
}

#[test]
fn work_that_outgrows_the_input_is_refused() {
    let exponential = "S -> 'A' (S ELSE S) 'B' ;";
    assert_stops(exponential, "A".repeat(60).as_bytes(), Limit::Steps);
    let idle = "S -> 'A' NULL**99999999999999999999999 ; SCANNER NULL : NULL -> () ; END NULL ;";
    assert_stops(idle, &b"A"[..], Limit::Steps);
}

#[test]
fn screening_that_never_ends_meets_the_limit_on_calls() {
    let rules = "S -> A => S ; SCANNER A : A -> \"A\" ; END A ;";
    assert_stops(rules, &b"A"[..], Limit::CallDepth);
}
