//! Its paths and its generated terms are those of `vcs --as-1973`.

use std::fs;

use nucleus_testing::programs::Programs;
use proptest::prelude::*;
use serde_json::Value;

use crate::{Folder, VERIFIER, nucleus, printed, punch, verify};

/// A record that goes on from the one before begins with this many blanks.
const CONTINUATION: &str = "           ";

/// Stands for the copy of an assertion, which is text to the verifier and a formula to `vcs`.
const COPY: &str = "*";

/// The lines of each condition, with no blanks or parentheses but those of its path.
fn written(records: &str) -> Vec<Vec<String>> {
    let joined = records.replace("\nPATH +", "").replace(&format!("\n{CONTINUATION}"), "");
    let mut conditions: Vec<Vec<String>> = Vec::new();
    for line in joined.lines() {
        match conditions.last_mut() {
            Some(lines) if !line.starts_with("PATH ") => lines.push(bare(line)),
            _ => conditions.push(vec![line.to_owned()]),
        }
    }
    conditions
}

fn bare(text: &str) -> String {
    text.replace([' ', '(', ')'], "")
}

/// The lines that a condition of `vcs --json` calls for.
fn expected(condition: &Value) -> Vec<String> {
    let list = |field: &str| condition[field].as_array().unwrap();
    let text = |line: &Value| match line["assertion"] {
        Value::Null => bare(line["text"].as_str().unwrap()),
        _ => COPY.to_owned(),
    };
    let part = |field: &str| {
        let number = |line: &Value| Some(line["assertion"].as_str()?.split_once(':')?.1.to_owned());
        let lines: Vec<_> =
            list(field).iter().map(|line| number(line).unwrap_or_default() + &text(line)).collect();
        if lines.is_empty() { vec!["TRUE".to_owned()] } else { lines }
    };
    let term = |line: &Value| {
        let mark = if line["prove"] == true { "PRV" } else { "" };
        format!("{}{mark}{}", line["point"], text(line))
    };
    let points: String = list("path").iter().map(|point| format!(" {point}")).collect();
    let path = format!("PATH {}{points}", condition["procedure"].as_str().unwrap());
    let terms = list("terms").iter().map(term).collect();
    [
        vec![path],
        part("assumes"),
        vec![".....".into()],
        terms,
        vec!["-----".into()],
        part("concludes"),
    ]
    .concat()
}

fn assert_agrees(folder: &Folder, program: &str) {
    punch(folder, program);
    let records = verify(folder);
    let vcs = nucleus(folder, "vcs", program, "--as-1973 --json --max-paths 100000").stdout;
    let vcs: Value = serde_json::from_slice(&vcs).unwrap();
    let Some(conditions) = vcs["conditions"].as_array() else {
        assert_eq!(vcs["errors"][0]["code"], "missing-invariant");
        return assert!(records.starts_with("ERROR") && records.contains("LOOP"), "{records}");
    };
    let written = written(&records);
    assert_eq!(written.len(), conditions.len(), "{program}: {records:.300}");
    for (written, condition) in written.iter().zip(conditions) {
        let expected = expected(condition);
        let agrees = |(written, expected): (&String, &String)| match expected.strip_suffix(COPY) {
            Some(tag) => written.starts_with(tag),
            None => written == expected,
        };
        let is_alike = written.len() == expected.len() && written.iter().zip(&expected).all(agrees);
        assert!(is_alike, "{program}: {written:#?} should be {expected:#?}");
    }
}

#[test]
fn on_the_library() {
    let mut count = 0;
    for folder in ["programs", "programs/faulty", "docs/examples"] {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path().canonicalize().unwrap();
            let compiles =
                || nucleus(&Folder::empty(), "reduce", path.to_str().unwrap(), "").status.success();
            if path.extension().is_some_and(|each| each == "nuc")
                && (folder != "docs/examples" || compiles())
            {
                assert_agrees(&Folder::empty(), path.to_str().unwrap());
                count += 1;
            }
        }
    }
    assert!(count >= 20);
}

#[test]
fn on_itself() {
    assert_agrees(&Folder::empty(), VERIFIER);
}

#[test]
fn on_a_path_too_long_for_one_record() {
    let body = "N := N + 1;\n".repeat(100);
    let folder = Folder::new(format!("INTEGER N; PROCEDURE MAIN; {body} EXIT; START MAIN"));
    assert_agrees(&folder, "p.nuc");
    assert!(verify(&folder).contains("\nPATH + "));
}

#[test]
fn on_signs_divisors_and_numbers_however_they_are_written() {
    let folder = Folder::new(
        "INTEGER N; INTEGER ARRAY A[3]; BOOLEAN P; PROCEDURE MAIN;
         N := +007 - -N / +A[N % -A[+1]] % INTEGER(P) * (N) / (2 / N);
         P := ~(+N < INTEGER(N)) & CHARACTER(N) <> ';' | ''' = ' ';
         EXIT; START MAIN;",
    );
    assert_agrees(&folder, "p.nuc");
}

#[test]
fn copies_of_assertions_are_renamed_as_in_1973() {
    let folder = Folder::new(
        "INTEGER N, M;
         PROCEDURE P; ASSERT N.0 IS :LVL; N := 1; ASSERT N OVER N.0 AT :STEP; EXIT;
         PROCEDURE MAIN; N := 2; ASSERT M.0; N := 3; ENTER P; ASSERT N AND N.0, NOT M; EXIT;
         START MAIN",
    );
    punch(&folder, "p.nuc");
    let records = verify(&folder);
    let vcs = printed(nucleus(&folder, "vcs", "p.nuc", "--as-1973"));
    for copy in ["(N.1) IS (:LVL.1)", "(N.2) OVER (N.1) AT (:STEP+2)", "(N.2) AND N.0, NOT M"] {
        assert!(records.contains(copy) && vcs.contains(copy), "{copy} in {records}");
    }
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(12))]

    #[test]
    fn on_generated_programs(sample in Programs::default().assertions(Just("X >= Y.0".to_owned())).strategy()) {
        assert_agrees(&Folder::new(sample.source), "p.nuc");
    }
}
