//! Every program under `programs/`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

use crate::{not_proved, printed, proof, report, whole_proof};

const ENGINES: [&str; 2] = ["vm", "axioms"];

/// A module of tests for each program, and the list of their names.
macro_rules! programs {
    ($($name:ident)*; $($faulty:ident: $kind:literal $options:expr,)*) => {
        const NAMES: &[&str] = &[$(stringify!($name),)* $(concat!("faulty/", stringify!($faulty)),)*];

        $(mod $name {
            #[test]
            fn runs_and_checks() {
                super::assert_runs_and_checks(stringify!($name), &[]);
            }

            #[test]
            fn expands() {
                super::assert_expands(stringify!($name));
            }

            #[test]
            fn is_proved() {
                super::whole_proof(&super::program(stringify!($name)), "");
            }
        })*

        $(mod $faulty {
            const NAME: &str = concat!("faulty/", stringify!($faulty));

            #[test]
            fn passes_on_its_own_deck() {
                super::assert_runs_and_checks(NAME, &$options);
            }

            #[test]
            fn expands() {
                super::assert_expands(NAME);
            }

            #[test]
            fn is_refuted_with_a_deck() {
                super::assert_refuted(NAME, $kind, &$options);
            }
        })*
    };
}

programs! {
    brackets census cipher decimal distance flag gcd hanoi heapsort isqrt livestock majority matching
    merge power quicksort saddleback scanner search segment sieve sort stack sum unionfind;
    leap: "assertion" [],
    mean: "division" [],
    midpoint: "overflow" ["--int-bits", "16"],
    overrun: "bounds" [],
}

#[test]
fn every_program_is_tested_and_in_the_manual() {
    let found = ["programs", "programs/faulty"].into_iter().flat_map(|folder| files(folder, "nuc"));
    let expected = NAMES.iter().map(|name| PathBuf::from(program(name)));
    assert_eq!(found.collect::<BTreeSet<_>>(), expected.collect());
    let manual = fs::read_to_string("docs/library.md").unwrap();
    for name in NAMES {
        assert!(manual.contains(&program(name)), "docs/library.md does not mention {name}");
    }
}

#[test]
fn the_scanner_decks_travel_all_but_the_conditions_that_the_manual_names() {
    let mut arguments = vec!["check".to_owned(), program("scanner"), deck("scanner")];
    arguments
        .extend(files("programs/scanner", "deck").iter().map(|path| path.display().to_string()));
    let (code, report) = report(&arguments.iter().map(String::as_str).collect::<Vec<_>>(), "");
    let conditions = &report["conditions"];
    let (total, travelled) = (&conditions["total"], &conditions["travelled"]);
    assert_eq!(code, 0);

    let manual = fs::read_to_string("docs/library.md").unwrap();
    assert!(manual.contains(&format!("{travelled} of its {total} conditions")), "{conditions}");
    let untravelled = conditions["untravelled"].as_array().unwrap();
    assert_eq!(untravelled.len(), 2);
    for path in untravelled {
        let points = path.as_array().unwrap().iter().map(|point| point.as_str().unwrap());
        let numbers: Vec<_> = points.map(|point| point.trim_start_matches("EDIT:")).collect();
        assert!(manual.contains(&format!("EDIT ({})", numbers.join(" "))), "{path}");
    }
}

#[test]
fn the_sum_of_two_numbers_takes_ten_lines() {
    assert!(fs::read_to_string(program("sum")).unwrap().lines().count() <= 10);
}

/// An expansion has no standard units, so its proof takes in all of theirs. To keep the tests quick,
/// only the benchmark does that for every program.
#[test]
fn an_expansion_is_proved_like_its_program() {
    for name in ["flag", "sum"] {
        let verdicts = |report: Value| -> Vec<_> {
            let obligations = report["obligations"].as_array().unwrap().iter();
            let own =
                obligations.filter(|each| each["point"].as_str().unwrap().starts_with("MAIN"));
            own.map(|each| ["point", "kind", "verdict"].map(|field| each[field].clone())).collect()
        };
        let expanded = whole_proof("-", &printed(&["expand", &program(name)], ""));
        assert_eq!(verdicts(expanded), verdicts(whole_proof(&program(name), "")));
    }
}

#[test]
fn each_cure_is_proved() {
    let cures: [(_, _, _, &[&str]); 4] = [
        ("leap", "YEAR % 100 <> 0 THEN", "YEAR % 100 <> 0 | YEAR % 400 = 0 THEN", &[]),
        ("mean", "  LINE[1] :=", "IF MARKS = 0 THEN RETURN; FI; LINE[1] :=", &[]),
        ("midpoint", "(LOW + HIGH) / 2;", "LOW + (HIGH - LOW) / 2;", &["--int-bits", "16"]),
        ("overrun", "& NAME[COLUMN] <> ' ' DO", "DO IF NAME[COLUMN] = ' ' THEN RETURN; FI;", &[]),
    ];
    for (name, fault, cure, options) in cures {
        let source = changed(&format!("faulty/{name}"), fault, cure);
        let (code, report) = proof(&[&["-"], options].concat(), &source);
        assert_eq!((code, &report["verdict"]), (0, &json!("proved")), "{name}");
    }
}

/// A postcondition that let these pass would not say what its program is for.
#[test]
fn the_assertions_catch_wrong_answers() {
    for (name, right, wrong) in [
        ("brackets", "MARKS[COLUMN] := '*", "MARKS[COLUMN + 1] := '*"),
        ("census", "STDN := COLUMNS;", "STDN := ROWS;"),
        ("cipher", "WRITE CARD;", "CARD[9] := 'A; WRITE CARD;"),
        ("decimal", "N + STDN;", "N - STDN;"),
        ("distance", "ROW[STDLAST];", "ROW[STDTEXTLENGTH - 3];"),
        ("flag", "WRITE STDCARD;", "STDCARD[5] := 'R; WRITE STDCARD;"),
        ("gcd", "STDN := X;", "X := 7; STDN := X;"),
        ("hanoi", "LINE[5] := TARGET;", "LINE[5] := SPARE;"),
        ("heapsort", "ENTER STDPRINTTABLE;", "STDTABLE[1] := STDTABLE[2]; ENTER STDPRINTTABLE;"),
        ("isqrt", "STDN := STDROOT;", "STDROOT := STDROOT + 1; STDN := STDROOT;"),
        ("livestock", "N := LAMBS - COWS;", "N := LAMBS;"),
        ("majority", "IF TALLY > 40", "IF TALLY > 70"),
        ("matching", "STDN := PLACE;", "PLACE := 0; STDN := PLACE;"),
        ("merge", "KEYS[NEXT] <= CARDKEY", "KEYS[NEXT] < CARDKEY"),
        ("power", "STDN := RESULT;", "STDN := FACTOR;"),
        ("quicksort", "ENTER STDPRINTTABLE;", "STDTABLE[1] := STDTABLE[2]; ENTER STDPRINTTABLE;"),
        ("saddleback", "ENTER SEARCH;", "ROW := 0; COLUMN := 0;"),
        ("scanner", "SYMFIRST[SYMCT] := NFC;", "SYMFIRST[SYMCT] := CHARNU;"),
        ("search", "STDN := PLACE;", "PLACE := 0; STDN := PLACE;"),
        ("segment", "STDN := BEST;", "BEST := 52; LAST := 4; STDN := BEST;"),
        ("sieve", "ENTER SIEVE;", "ENTER SIEVE; STRUCK[49] := FALSE;"),
        ("sort", "ENTER STDSORT;", "ENTER STDSORT; STDTABLE[1] := STDTABLE[2];"),
        ("stack", "STDN := STACK[1];", "STDN := STACK[2];"),
        ("sum", "FIRST + STDN;", "FIRST - STDN;"),
        ("unionfind", "NODE := K; ENTER FIND;", "NODE := PARENT[K];"),
    ] {
        let (code, report) = report(&["check", "-", &deck(name)], &changed(name, right, wrong));
        assert_eq!((code, &report["mismatches"]), (1, &json!([])), "{name}");
        assert_ne!(report["failures"], json!([]), "{name}");
    }
}

/// Both expansions have the program's own instructions, assertions and conditions, from which every
/// verdict follows, and they take as many steps to write the same records.
fn assert_expands(name: &str) {
    let folder = tempfile::tempdir().unwrap();
    let report = folder.path().join("report.json").display().to_string();
    let behaviour = |program: &str, input: &str| {
        let records = printed(&["run", program, &deck(name), "--report", &report], input);
        let report: Value = serde_json::from_str(&fs::read_to_string(&report).unwrap()).unwrap();
        let conditions = printed(&["vcs", program, "--overflow"], input);
        (records, report["steps"].clone(), printed(&["reduce", program], input), conditions)
    };
    let (program, expected) = (program(name), behaviour(&program(name), ""));
    for arguments in [&["expand", &program][..], &["expand", &program, "--cards"]] {
        assert!(behaviour("-", &printed(arguments, "")) == expected, "{arguments:?}");
    }
}

fn assert_runs_and_checks(name: &str, options: &[&str]) {
    let expected = fs::read_to_string(format!("programs/{name}.out")).unwrap();
    let (program, deck) = (program(name), deck(name));
    for engine in ENGINES {
        let arguments = [&[&program, &deck, "--engine", engine], options].concat();
        let run = cargo_bin_cmd!("nucleus").arg("run").args(&arguments).assert();
        run.success().stderr("").stdout(expected.clone());
        let (code, report) = report(&[&["check", "--strict"], &arguments[..]].concat(), "");
        let found = [&report["failures"], &report["mismatches"], &report["prose"]];
        assert_eq!((code, found), (0, [&json!([]); 3]), "on {engine}");
    }
}

/// One kind of obligation is refuted, and its deck really fails on both engines.
fn assert_refuted(name: &str, kind: &str, options: &[&str]) {
    let program = program(name);
    let (code, proof) = proof(&[&[&*program], options].concat(), "");
    assert_eq!((code, &proof["verdict"]), (1, &json!("refuted")));
    let [obligation] = not_proved(&proof)[..] else { panic!("not just one fault: {proof:#}") };
    assert_eq!(obligation["kind"], kind);
    for engine in ENGINES {
        let arguments = [&["check", &program, "-", "--engine", engine], options].concat();
        let (code, check) = report(&arguments, obligation["deck"].as_str().unwrap());
        assert_eq!(code, 1);
        match kind {
            "assertion" => assert_ne!(check["failures"], json!([])),
            trap => assert_eq!((&check["trap"], &check["failures"]), (&json!(trap), &json!([]))),
        }
    }
}

fn changed(name: &str, old: &str, new: &str) -> String {
    let source = fs::read_to_string(program(name)).unwrap();
    assert_eq!(source.matches(old).count(), 1, "`{old}` in {name}");
    source.replace(old, new)
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(Path::new(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn program(name: &str) -> String {
    format!("programs/{name}.nuc")
}

fn deck(name: &str) -> String {
    format!("programs/{name}.deck")
}
