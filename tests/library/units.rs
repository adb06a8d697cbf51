//! The standard units. `prove` takes them on trust, and these proofs are the reason that it may.

use std::collections::BTreeSet;
use std::fs;

use serde_json::json;

use crate::{not_proved, printed, proof, report, whole_proof};

macro_rules! units {
    ($($name:ident)*) => {
        const NAMES: &[&str] = &[$(stringify!($name)),*];

        mod is_proved_alone {
            $(#[test]
            fn $name() {
                super::assert_proved_alone(stringify!($name));
            })*
        }
    };
}

units! {
    arithmetic cards counts divisibility integers numbers permutations powers sorting sums tables text
}

fn text_of(name: &str) -> &'static str {
    nucleus_compiler::standard_units().iter().find(|each| each.0 == name).unwrap().1
}

/// On standard input the text is nobody's standard unit, so none of it is taken on trust.
fn assert_proved_alone(name: &str) {
    let report = whole_proof("-", text_of(name));
    let obligations = report["obligations"].as_array().unwrap().iter();
    let own = obligations.filter(|each| each["file"] == "standard input");
    let lemmas = own.filter(|each| each["kind"] == "lemma" && each["arrival"] != "use");
    assert_eq!(lemmas.count(), text_of(name).matches("ASSERT LEMMA").count());
}

#[test]
fn that_way_of_proving_a_unit_finds_a_fault_in_it() {
    for (name, right, wrong) in
        [("cards", "STDUSED := 0", "STDUSED := 1"), ("powers", "2 * E", "E")]
    {
        let (code, report) = proof(&["-"], &text_of(name).replace(right, wrong));
        assert_eq!((code, not_proved(&report).len()), (1, 1), "{name}");
    }
}

#[test]
fn every_unit_is_proved_and_its_procedures_and_lemmas_are_in_the_manual() {
    let units = nucleus_compiler::standard_units();
    assert_eq!(Vec::from_iter(units.iter().map(|each| each.0)), NAMES);
    let manual = fs::read_to_string("docs/units.md").unwrap();
    let words = |text: &str| -> Vec<String> {
        text.split(|each: char| !each.is_ascii_alphanumeric()).map(str::to_owned).collect()
    };
    let mentioned = BTreeSet::from_iter(words(&manual));
    let declared = BTreeSet::from_iter(units.iter().flat_map(|each| words(each.1)));
    for word in mentioned.iter().filter(|each| each.starts_with("STD") && *each != "STD") {
        assert!(declared.contains(word), "no unit has {word}");
    }
    for (name, text) in units {
        for pair in words(text).windows(2) {
            let only_holds_lemmas = pair[1].starts_with("STDON");
            if ["PROCEDURE", "LEMMA"].contains(&&*pair[0]) && !only_holds_lemmas {
                assert!(mentioned.contains(&pair[1]), "docs/units.md lacks {} of {name}", pair[1]);
            }
        }
    }
}

#[test]
fn two_lemmas_prove_fast_power_with_no_more_instructions() {
    whole_proof("tests/library/power.nuc", "");
}

#[test]
fn standard_lemmas_prove_quicksort_from_contracts_that_count() {
    whole_proof("tests/library/quicksort.nuc", "");
}

/// The lines that these statements write when they are run for each card. The contracts must hold.
///
/// A proof shows that a procedure meets its contract. This shows that the contract means what the
/// manual says.
fn for_each_card(statements: &str, cards: &[String]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("p.nuc").display().to_string();
    let source = format!(
        "INCLUDE numbers, text, arithmetic;
        PROCEDURE MAIN;
          ENTER STDREADCARD; WHILE ~STDEOF DO {statements} ENTER STDREADCARD; ELIHW;
        EXIT; START MAIN"
    );
    fs::write(&program, source).unwrap();
    let deck = cards.join("\n") + "\n";
    let (code, check) = report(&["check", &program, "-"], &deck);
    assert_eq!((code, &check["failures"]), (0, &json!([])));
    printed(&["run", &program, "-"], &deck).lines().map(str::to_owned).collect()
}

#[test]
fn numbers_of_any_width_are_read_and_written() {
    let numbers = [i64::MIN + 1, -99, -9, 0, 1, 2, 10, 11, 1974, i64::MAX];
    let cases = numbers.into_iter().flat_map(|number| [0, 3, 25, 132].map(|width| (number, width)));
    let (cards, lines): (Vec<_>, Vec<_>) = cases
        .map(|(number, width)| {
            (format!(" {width}  {number:+} 7"), format!("{:width$}", number - 1))
        })
        .unzip();
    let statements = "ENTER STDNEXTNUMBER; STDWIDTH := STDN;
        ENTER STDNEXTNUMBER; STDN := STDN - 1; ENTER STDPRINT;";
    assert_eq!(for_each_card(statements, &cards), lines);
}

#[test]
fn a_word_is_a_numeral_just_if_it_reads_as_an_integer() {
    let words = ["7", "-12", "+0", "007", "", "-", "+-1", "1-", "1.5", "X1", "1X1"];
    let statements = "ENTER STDNEXTWORD; ENTER STDTESTNUMBER;
        STDN := INTEGER(STDVALID); ENTER STDPRINT;";
    let expected = words.map(|word| u8::from(word.parse::<i64>().is_ok()).to_string());
    assert_eq!(for_each_card(statements, &words.map(str::to_owned)), expected);
}

#[test]
fn words_are_compared_and_copied() {
    let words = ["A", "AB", "ABC", "AC", "B"];
    let pairs = words.into_iter().flat_map(|left| words.map(|right| (left, right)));
    let (cards, lines): (Vec<_>, Vec<_>) = pairs
        .map(|(a, b)| (format!("  {a:4}{b:>74}"), format!("{b},{a}{}", a.cmp(b) as i8)))
        .unzip();
    let statements = "ENTER STDNEXTWORD; ENTER STDKEEP; ENTER STDNEXTWORD; ENTER STDCOMPARE;
        ENTER STDPUTFIELD; STDCHARACTER := ',; ENTER STDPUTCHARACTER; ENTER STDPUTTEXT;
        STDN := STDORDER; ENTER STDPUTNUMBER; ENTER STDWRITELINE;";
    assert_eq!(for_each_card(statements, &cards), lines);
}

/// What a procedure leaves in `result`, for each list of values of its arguments.
fn results(procedure: &str, arguments: &[&str], result: &str, cases: &[&[i64]]) -> Vec<i64> {
    let reads = arguments.iter().map(|name| format!("ENTER STDNEXTNUMBER; {name} := STDN;"));
    let reads: String = reads.collect();
    let statements = format!("{reads} ENTER {procedure}; STDN := {result}; ENTER STDPRINT;");
    let card = |case: &&[i64]| case.iter().map(|value| value.to_string() + " ").collect();
    let lines = for_each_card(&statements, &Vec::from_iter(cases.iter().map(card)));
    lines.iter().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn arithmetic_is_right_up_to_the_largest_integers() {
    const MOST: i64 = i64::MAX;
    let cases: [&[_]; 5] = [&[0, 0], &[0, 5], &[-2, 61], &[-3, 4], &[MOST, 1]];
    let powers = results("STDRAISE", &["STDBASE", "STDEXPONENT"], "STDRESULT", &cases);
    assert_eq!(powers, [1, 0, -(1 << 61), 81, MOST]);

    let cases: [&[_]; 4] = [&[0], &[15], &[16], &[MOST]];
    let roots = results("STDSQUAREROOT", &["STDRADICAND"], "STDROOT", &cases);
    assert_eq!(roots, [0, 3, 4, MOST.isqrt()]);

    let cases: [&[_]; 4] = [&[0, 0], &[-12, 18], &[0, -5], &[MOST, 49]];
    let divisors = results("STDEUCLID", &["STDLEFT", "STDRIGHT"], "STDRESULT", &cases);
    assert_eq!(divisors, [0, 6, 5, 49]);

    let cases: [&[_]; 3] = [&[7, 8, 10], &[5, 3, 1], &[MOST - 2, MOST - 3, MOST]];
    let arguments = ["STDLEFT", "STDRIGHT", "STDMODULUS"];
    assert_eq!(results("STDMODULARPRODUCT", &arguments, "STDRESULT", &cases), [6, 0, 6]);
}
