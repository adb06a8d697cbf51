//! `nucleus scan`, through the binary.

use std::fs;
use std::process::Stdio;

use assert_cmd::assert::Assert;
use assert_cmd::cargo::{cargo_bin, cargo_bin_cmd};
use serde_json::{Value, json};
use tempfile::TempDir;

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

/// A folder with a specification named `spec`.
struct Folder(TempDir);

impl Folder {
    fn new(specification: impl AsRef<[u8]>) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("spec", specification);
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The input is both standard input and the file `input`.
    fn scan(&self, arguments: &str, input: impl AsRef<[u8]>) -> Assert {
        self.write("input", &input);
        let mut command = cargo_bin_cmd!("nucleus");
        command.current_dir(&self.0).arg("scan").args(arguments.split(' '));
        command.write_stdin(input.as_ref()).assert()
    }
}

#[track_caller]
fn assert_says(done: &Assert, parts: &[&str]) {
    let messages = String::from_utf8_lossy(&done.get_output().stderr);
    assert!(parts.iter().all(|part| messages.contains(part)), "{messages}");
}

fn json_lines(done: &Assert) -> Vec<Value> {
    let lines = str::from_utf8(&done.get_output().stdout).unwrap().lines();
    lines.map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_token_is_one_line_with_one_tab() {
    let done = Folder::new(WORDS).scan("spec", "AB;<\t\\\n>");
    done.success().stdout("WORD\tAB\nSEMI\t\nQUOTE\t\\t\\\\\\n\nEOFTOK\t\n").stderr("");
}

#[test]
fn json_has_tokens_and_errors_with_their_places() {
    let done = Folder::new(WORDS).scan("spec input --json", "¬ ?\n <\">").code(1);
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
    let folder = Folder::new(WORDS);
    let done = folder.scan("spec input", "A\nB ’ A\n").code(1);
    assert_says(&done, &["error[2]", "input:2:3", "B ’ A", "a curly quote", "type `'`"]);
    assert_says(&folder.scan("spec", "A <B").code(1), &["error[6]", "standard input:1:3"]);
}

#[test]
fn a_binary_file_gets_a_bounded_number_of_messages() {
    let bytes: Vec<u8> = (1..=255).cycle().take(100_000).collect();
    let done = Folder::new(WORDS).scan("spec input", bytes).code(1);
    assert_eq!(String::from_utf8_lossy(&done.get_output().stderr).matches("error[").count(), 50);
    assert_says(&done, &["more"]);
}

#[test]
fn a_faulty_specification_is_shown_under_its_line() {
    let folder = Folder::new("SCANNER S :\n  S -> 'A' X ;\nEND S.");
    assert_says(
        &folder.scan("spec", "").code(3).stdout(""),
        &["spec:2:12", "S -> 'A' X ;", "3.2.5"],
    );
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
        let done = Folder::new(form(WORDS)).scan("spec input", form("A¬\n<\n>"));
        done.success().stdout("WORD\tA¬\nQUOTE\t\\n\nEOFTOK\t\n");
    }
}

#[test]
fn short_lines_need_cards_and_the_message_says_so() {
    let folder = Folder::new(CARDS);
    for input in ["A B\nBA\n", "AB    1\n\nAB    2\n", "AB    1"] {
        assert_says(&folder.scan("spec input", input).code(1), &["--cards 80"]);
        assert_says(&folder.scan("spec --json", input).code(1), &["--cards 80"]);
    }
    let done = folder.scan("spec --cards 80", "a B\tZ\n\nBA");
    done.success().stdout("FIELD\tAB\nFIELD\t\nFIELD\tBA\nEOFTOK\t\n");
    assert_says(&folder.scan("spec --cards 4", "A\nB\n").code(1), &["more columns"]);
}

#[test]
fn lower_case_is_folded_on_request() {
    let folder = Folder::new(WORDS);
    assert_says(&folder.scan("spec", "ab ").code(1), &["--upper-case"]);
    folder.scan("spec --upper-case", "ab").success().stdout("WORD\tAB\nEOFTOK\t\n");
}

#[test]
fn the_length_of_a_token_is_limited_on_request() {
    let (folder, word) = (Folder::new(WORDS), "A".repeat(31));
    folder.scan("spec", &word).success().stdout(format!("WORD\t{word}\nEOFTOK\t\n"));
    let done = folder.scan("spec --max-token-length 30", &word).code(1);
    assert_says(&done.stdout(format!("WORD\t{}\nEOFTOK\t\n", &word[1..])), &["error[1]"]);
}

#[test]
fn a_limit_stops_the_scan_and_keeps_the_tokens_before() {
    let done = Folder::new(WORDS).scan("spec input", format!("; {}", "A".repeat(2 << 20))).code(2);
    assert_says(&done.stdout("SEMI\t\n"), &["line 1, column 3", "limit"]);
}

#[test]
fn tables_load_in_place_of_the_specification_unless_damaged() {
    let folder = Folder::new(WORDS);
    folder.scan("spec --tables tables", "A").success().stdout("");
    folder.scan("tables", "A;").success().stdout("WORD\tA\nSEMI\t\nEOFTOK\t\n");
    folder.write("tables", folder.read("tables").replacen("keep", "delete", 1));
    assert_says(&folder.scan("tables", "A;").code(3).stdout(""), &["damaged"]);
}

#[test]
fn tables_replace_no_input_and_no_file_after_an_error() {
    let folder = Folder::new(WORDS);
    folder.scan("spec --tables spec", "").code(2);
    folder.scan("spec input --tables input", "A").code(2);
    folder.write("faulty", "SCANNER");
    folder.scan("faulty --tables input", "A").code(3);
    assert_eq!([folder.read("spec"), folder.read("input")], [WORDS, "A"]);
    assert_says(&folder.scan("spec --tables missing/tables", "").code(2), &["cannot write"]);
}

#[test]
fn trouble_with_files_is_exit_2() {
    let folder = Folder::new(WORDS);
    assert_says(&folder.scan("spec missing", "").code(2), &["cannot read missing"]);
    assert_says(&folder.scan("-", WORDS).code(2), &["both be standard input"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_not() {
    let folder = Folder::new(WORDS);
    folder.scan("spec --tables /dev/full", "A;".repeat(100_000)).code(2);
    let scan = |out: Stdio| {
        let mut command = std::process::Command::new(cargo_bin!("nucleus"));
        command.current_dir(&folder.0).args(["scan", "spec", "input"]).stdout(out).output().unwrap()
    };
    assert_eq!(scan(fs::File::create("/dev/full").unwrap().into()).status.code(), Some(2));
    let (_, closed) = std::io::pipe().unwrap();
    let quiet = scan(closed.into());
    assert_eq!((quiet.status.code(), quiet.stderr), (Some(0), Vec::new()));
}
