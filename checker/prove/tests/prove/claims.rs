//! Textbook claims about orders, counts and polynomials, which need no hint, and near misses.
//! Each line of the two files reads `name: hypotheses ==> claim`.

use std::sync::Mutex;

use nucleus_compiler::compile;
use nucleus_prove::{Observer, Report, Settings, Verdict, prove};

use crate::hasty;

fn report(source: &str, settings: &Settings, observer: &dyn Observer) -> Report {
    let options = Default::default();
    let compiled = compile(source, &options).unwrap();
    assert!(compiled.assertions.all().iter().all(|each| !each.is_prose()), "{source}");
    prove(&compiled, &options, settings, observer).unwrap()
}

fn patient() -> Settings {
    let mut settings = hasty();
    settings.effort = Settings::default().effort;
    settings
}

/// The names of the claims that are proved, and of the others.
fn sort_out(lines: &'static str, settings: &Settings) -> (Vec<&'static str>, Vec<&'static str>) {
    let (mut proved, mut others) = (Vec::new(), Vec::new());
    for line in lines.lines() {
        let (name, rest) = line.split_once(": ").unwrap();
        let (hypotheses, claim) = rest.split_once(" ==> ").unwrap();
        let source = format!(
            "INTEGER ARRAY A[40], B[40]; INTEGER N, P, Q, R, X, Y;
             PROCEDURE MAIN; NOP; EXIT;
             PROCEDURE STEP; ASSERT 1 <= N <= 40, {hypotheses}; NOP; ASSERT {claim}; EXIT;
             START MAIN"
        );
        let is_proved = report(&source, settings, &()).verdict() == Verdict::Proved;
        if is_proved { &mut proved } else { &mut others }.push(name);
    }
    (proved, others)
}

#[test]
fn each_true_claim_is_proved() {
    let (proved, others) = sort_out(include_str!("claims/true.txt"), &patient());
    assert!(!proved.is_empty() && others.is_empty(), "{others:?}");
}

#[test]
fn no_near_miss_is_proved() {
    let (proved, others) = sort_out(include_str!("claims/false.txt"), &hasty());
    assert!(proved.is_empty() && !others.is_empty(), "{proved:?}");
}

/// Keeps each query, without its comments.
#[derive(Default)]
struct Queries(Mutex<Vec<String>>);

impl Observer for Queries {
    fn wants_queries(&self) -> bool {
        true
    }

    fn query(&self, _name: &str, script: &str) {
        let lines =
            script.lines().map(|line| line.split(';').next().unwrap_or_default().trim_end());
        self.0.lock().unwrap().push(lines.filter(|line| !line.is_empty()).collect());
    }
}

fn queries(source: &str) -> Vec<String> {
    let observer = Queries::default();
    assert_eq!(report(source, &patient(), &observer).verdict(), Verdict::Proved);
    let mut queries = observer.0.into_inner().unwrap();
    queries.sort();
    queries
}

#[test]
fn names_and_the_order_of_declarations_change_no_query() {
    let main = "PROCEDURE MAIN; READ CARD; UU := INTEGER(CARD[1]) + 1; ENTER SQUARE; EXIT;";
    let square = "PROCEDURE SQUARE;
        ASSERT DEFINE UPTO(K) = IF K <= 0 THEN 0 ELSE UPTO(K - 1) + UU + CELLS[0];
        ASSERT 1 <= UU <= 64; VV := 0; WW := 0; CELLS[0] := 0;
        ASSERT 0 <= VV <= UU, WW = UU * VV, WW = UPTO(VV);
        WHILE VV < UU DO
          IF VV + 1 < UU THEN WW := WW + 2 * UU; VV := VV + 2; ELSE VV := VV + 1; WW := WW + UU; FI;
        ELIHW;
        ASSERT WW = UU * UU; EXIT;";
    let mut declarations = [
        "CHARACTER ARRAY CARD[1];",
        "INTEGER UU;",
        "INTEGER VV;",
        "INTEGER WW;",
        "INTEGER ARRAY CELLS[1];",
    ];
    let first = format!("{} {main} {square} START MAIN", declarations.concat());
    declarations.reverse();
    let second = format!("{} {square} {main} START MAIN", declarations.concat());
    let renamed = second.replace("UU", "STORE").replace("VV", "MOD").replace("WW", "DIV");
    let expected = queries(&first);
    assert!(expected.len() > 3);
    assert_eq!(queries(&renamed), expected);
}

#[test]
fn a_long_chain_of_definitions_fits_a_small_stack() {
    let links = (1..4990).map(|link| format!("ASSERT DEFINE F{link}(N) = F{}(N);", link - 1));
    let source = format!(
        "INTEGER X; PROCEDURE MAIN; ASSERT DEFINE F0(N) = N; {} NOP; ASSERT F4989(1) = 1; EXIT; START MAIN",
        links.collect::<String>()
    );
    let small = std::thread::Builder::new().stack_size(2 << 20);
    let proving = small.spawn(move || report(&source, &patient(), &()).verdict());
    assert_eq!(proving.unwrap().join().unwrap(), Verdict::Proved);
}
