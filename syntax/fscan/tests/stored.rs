//! Stored tables load in every later release, and damaged ones never do.

mod common;
#[path = "stored/every_step.rs"]
mod every_step;

use common::{compile, summary};
use nucleus_fscan::{Options, PASCAL, Scanner};

/// Written by release 0.1.0 from `stored/every-step.fscan`. Never write it again.
const VERSION_1: &str = include_str!("stored/version-1.tables");

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let errors = Scanner::open(text).unwrap_err();
    assert!(errors[0].message.contains(cause), "{errors:?}");
}

#[test]
fn version_1_scans_as_its_specification_does() {
    for text in [VERSION_1, include_str!("stored/every-step.fscan")] {
        let found = summary(&Scanner::open(text).unwrap(), "2H<> AB;A≤≤≤", Options::default());
        assert_eq!(found, "TEXT:<> PAIR:AB a “sign” LONE:A SIGNS:≤≤ SIGNS:≤");
    }
}

#[test]
fn tables_in_a_rust_module_scan_and_load() {
    let source = include_str!("stored/every_step.rs");
    assert_eq!(Scanner::load(VERSION_1).unwrap().to_rust(), source);
    assert_eq!(Scanner::open(source).unwrap().store(), VERSION_1);
    assert_eq!(summary(every_step::scanner(), "2H<>", Options::default()), "TEXT:<>");
    assert_eq!(every_step::scan("2H<>".as_bytes()).count(), 2);
}

#[test]
fn storing_what_was_loaded_gives_the_same_text() {
    let stored = compile(PASCAL).store();
    assert_eq!(Scanner::load(&stored).unwrap().store(), stored);
    assert_eq!(Scanner::load(&stored.replace('\n', " \r\n")).unwrap().store(), stored);
}

#[test]
fn every_cut_and_every_changed_byte_is_refused() {
    for at in 0..VERSION_1.trim_end().len() {
        assert!(Scanner::open(&VERSION_1[..at]).is_err(), "cut at {at}");
        let mut bytes = VERSION_1.as_bytes().to_vec();
        bytes[at] ^= 1;
        assert!(Scanner::open(str::from_utf8(&bytes).unwrap()).is_err(), "changed at {at}");
    }
}

#[test]
fn a_refusal_gives_its_cause() {
    assert_refused(&VERSION_1.replace("TABLES 1", "TABLES 2"), "version 2");
    assert_refused(&VERSION_1[..200], "end is missing");
    assert_refused(&VERSION_1.replace("keep", "delete"), "checksum");
}
