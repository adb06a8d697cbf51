//! `nucleus scan`.

use std::fs;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Ended, Folder};

const WORDS: &str = r#"SCANNER S :
  S -> ' ' | 'EOL'
    -> ("A" | "B" | "¬")+ => "WORD"
    -> ';' => 'SEMI'
    -> '<' (NOT ">")* '>' => "QUOTE" ;
END S.
"#;

/// Columns 1 to 6 hold letters and blanks, and the rest of a card is ignored.
const CARDS: &str = r#"SCANNER S :
  S -> KEPT**6 (NOT 'EOL')* 'EOL' => FIELD ;
  SCANNER KEPT : KEPT -> NOT "EOL" ; END KEPT ;
  SCANNER FIELD : FIELD -> ("A" | "B" | ' ')* => "FIELD" ; END FIELD ;
END S.
"#;

impl Folder {
    /// It holds the specification as `spec`.
    fn scanner(specification: impl AsRef<[u8]>) -> Folder {
        Folder::empty().with("spec", specification)
    }

    /// The input is both standard input and the file `input`.
    fn scan(&self, arguments: &str, input: impl AsRef<[u8]>) -> Ended {
        self.write("input", &input);
        self.nucleus_reading(&format!("scan {arguments}"), input)
    }
}

fn json_lines(done: &Ended) -> Vec<Value> {
    done.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_token_is_one_line_with_one_tab() {
    let done = Folder::scanner(WORDS).scan("spec", "AB;<\t\\\n>");
    assert_eq!(done.code(0).prints("WORD\tAB\nSEMI\t\nQUOTE\t\\t\\\\\\n\nEOFTOK\t\n").err, "");
}

#[test]
fn json_has_tokens_and_errors_with_their_places() {
    let done = Folder::scanner(WORDS).scan("spec input --json", "¬ ?\n <\">").code(1);
    let expected = [
        json!({"kind": "WORD", "text": "¬", "line": 1, "column": 1}),
        json!({"error": 2, "line": 1, "column": 3, "message": "`?` cannot come next; it is skipped"}),
        json!({"kind": "QUOTE", "text": "\"", "line": 2, "column": 2}),
        json!({"kind": "EOFTOK", "text": "", "line": 2, "column": 5}),
    ];
    assert_eq!(json_lines(&done), expected);
}

#[test]
fn an_error_names_its_place_and_what_to_type() {
    let folder = Folder::scanner(WORDS);
    let done = folder.scan("spec input", "A\nB ’ A\n").code(1);
    done.says_all(&["error[2]", "input:2:3", "B ’ A", "a curly quote", "type `'`"]);
    folder.scan("spec", "A <B").code(1).says_all(&["error[6]", "standard input:1:3"]);
}

#[test]
fn a_binary_file_gets_a_bounded_number_of_messages() {
    let bytes: Vec<u8> = (1..=255).cycle().take(100_000).collect();
    let done = Folder::scanner(WORDS).scan("spec input", bytes).code(1);
    assert_eq!(done.err.matches("error[").count(), 50);
    done.says("more");
}

#[test]
fn a_faulty_specification_is_shown_under_its_line() {
    let folder = Folder::scanner("SCANNER S :\n  S -> 'A' X ;\nEND S.");
    folder.scan("spec", "").code(3).prints("").says_all(&["spec:2:12", "S -> 'A' X ;", "3.2.5"]);
    let done = folder.scan("spec --json", "").code(3);
    assert_eq!(json_lines(&done)[0]["errors"][0]["code"], "undefined-symbol");
}

#[test]
fn files_are_read_as_people_save_them() {
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}\u{1a}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|each| each as u8).collect(),
    ];
    for form in forms {
        let done = Folder::scanner(form(WORDS)).scan("spec input", form("A¬\n<\n>"));
        done.code(0).prints("WORD\tA¬\nQUOTE\t\\n\nEOFTOK\t\n");
    }
}

#[test]
fn short_lines_need_cards_and_the_message_says_so() {
    let folder = Folder::scanner(CARDS);
    for input in ["A B\nBA\n", "AB    1\n\nAB    2\n", "AB    1"] {
        folder.scan("spec input", input).code(1).says("--cards 80");
        folder.scan("spec --json", input).code(1).says("--cards 80");
    }
    let done = folder.scan("spec --cards 80", "a B\tZ\n\nBA");
    done.code(0).prints("FIELD\tAB\nFIELD\t\nFIELD\tBA\nEOFTOK\t\n");
    folder.scan("spec --cards 4", "A\nB\n").code(1).says("more columns");
}

#[test]
fn lower_case_is_folded_on_request() {
    let folder = Folder::scanner(WORDS);
    folder.scan("spec", "ab ").code(1).says("--upper-case");
    folder.scan("spec --upper-case", "ab").code(0).prints("WORD\tAB\nEOFTOK\t\n");
}

#[test]
fn the_length_of_a_token_is_limited_on_request() {
    let (folder, word) = (Folder::scanner(WORDS), "A".repeat(31));
    folder.scan("spec", &word).code(0).prints(&format!("WORD\t{word}\nEOFTOK\t\n"));
    let done = folder.scan("spec --max-token-length 30", &word).code(1);
    done.prints(&format!("WORD\t{}\nEOFTOK\t\n", &word[1..])).says("error[1]");
}

#[test]
fn a_limit_stops_the_scan_and_keeps_the_tokens_before() {
    let done =
        Folder::scanner(WORDS).scan("spec input", format!("; {}", "A".repeat(2 << 20))).code(2);
    done.prints("SEMI\t\n").says_all(&["line 1, column 3", "limit"]);
}

#[test]
fn tables_load_in_place_of_the_specification_unless_damaged() {
    let folder = Folder::scanner(WORDS);
    folder.scan("spec --tables tables", "A").code(0).prints("");
    folder.scan("tables", "A;").code(0).prints("WORD\tA\nSEMI\t\nEOFTOK\t\n");
    folder.write("tables", folder.read("tables").replacen("keep", "delete", 1));
    folder.scan("tables", "A;").code(3).prints("").says("damaged");
}

#[test]
fn tables_replace_no_input_and_no_file_after_an_error() {
    let folder = Folder::scanner(WORDS);
    folder.scan("spec --tables spec", "").code(2);
    folder.scan("spec input --tables input", "A").code(2);
    folder.write("faulty", "SCANNER");
    folder.scan("faulty --tables input", "A").code(3);
    assert_eq!([folder.read("spec"), folder.read("input")], [WORDS, "A"]);
    folder.scan("spec --tables missing/tables", "").code(2).says("cannot write");
}

#[test]
fn trouble_with_files_is_exit_2() {
    let folder = Folder::scanner(WORDS);
    folder.scan("spec missing", "").code(2).says("cannot read missing");
    folder.scan("-", WORDS).code(2).says("both be standard input");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_not() {
    let folder = Folder::scanner(WORDS);
    folder.scan("spec --tables /dev/full", "A;".repeat(100_000)).code(2);
    let scan = |out: Stdio| folder.command("scan spec input").stdout(out).output().unwrap();
    assert_eq!(scan(fs::File::create("/dev/full").unwrap().into()).status.code(), Some(2));
    let (_, closed) = std::io::pipe().unwrap();
    let quiet = scan(closed.into());
    assert_eq!((quiet.status.code(), quiet.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_built_in_scanner_is_found_by_name_unless_a_file_has_it() {
    let folder = Folder::empty().with("p.f", "      stop\n");
    for name in ["fortran", "fortran.fscan"] {
        let words = format!("scan {name} p.f --cards 80");
        folder.nucleus(&words).code(0).prints("KSTOP\t\nEOS\t\nEOFTOK\t\n");
    }
    folder.with("fortran", "no scanner").nucleus("scan fortran p.f").code(3);
}

#[test]
fn tables_in_a_file_named_rs_are_a_rust_module_that_also_loads() {
    let folder = Folder::empty().with("p.pas", "begin");
    folder.nucleus("scan pascal --tables pascal.rs").code(0);
    assert!(folder.read("pascal.rs").contains("pub fn scan<"));
    folder.nucleus("scan pascal.rs p.pas").code(0).prints("begin\tbegin\nEOFTOK\t\n");
}
