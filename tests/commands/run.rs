use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{COPY, Folder};

const ENGINES: &[&str] = match cfg!(feature = "native") {
    true => &["auto", "vm", "native", "axioms"],
    false => &["auto", "vm", "axioms"],
};

#[test]
fn one_programs_output_is_anothers_deck() {
    let folder = Folder::main("A[1] := '≤; WRITE A; A[0] := 'T; WRITE A;");
    folder.nucleus("run p.nuc").code(0).prints("@\n~EOF\n");
    let glyphs = folder.nucleus("run p.nuc --glyphs").prints("≤\n~EOF\n").out;
    Folder::new(COPY).with("deck", glyphs + "AFTER\n").nucleus("run p.nuc deck").prints("@\n");
}

#[test]
fn a_trap_shows_the_line_the_values_the_calls_and_the_card() {
    let program = "CHARACTER ARRAY CARD[80], LINE[10]; INTEGER I;
PROCEDURE PUT;
  LINE[I] := CARD[I];
EXIT;
PROCEDURE MAIN; READ CARD; WRITE CARD; I := 11; ENTER PUT; EXIT; START MAIN";
    let expected = "error: subscript 11 is outside LINE[0..10]
 --> p.nuc:3:3
  |
3 |   LINE[I] := CARD[I];
  |   ^^^^^^^ I = 11
  |
  = bounds trap at PUT:0, entered from MAIN:3, on step 4, with card 1 last read
  = card 1 is `HELLO`

";
    let folder = Folder::new(program).with("deck", "hello\n");
    for engine in ENGINES {
        assert_eq!(
            folder
                .nucleus(&format!("run p.nuc deck --engine {engine}"))
                .code(4)
                .prints("HELLO\n")
                .err,
            expected
        );
    }
}

#[test]
fn each_trap_has_its_message() {
    let cases = [
        ("I := 1 / J;", "", "division by zero"),
        (
            "I := 100; I := I + I;",
            "--int-bits 8",
            "overflow: 200 is outside the 8-bit range -128..127",
        ),
        ("ENTER MAIN;", "", "the return-point stack is full, with 512 calls pending"),
        ("I := 1; J := V[I];", "--trap-unset", "V[1] is read before it is given a value"),
        ("L: GO TO L;", "--max-steps 9", "the run has reached its limit of 9 steps"),
    ];
    for (body, options, message) in cases {
        Folder::main(body).nucleus(&format!("run p.nuc {options}")).code(4).says(message);
    }
}

#[test]
fn the_report_has_the_state_that_a_trap_left() {
    let folder = Folder::main("I := 3; P := TRUE; C := '≠; V[2] := -1; READ A; V[I] := 1;");
    folder.nucleus("run p.nuc --report r.json").code(4);
    let expected = json!({
        "outcome": "trap", "trap": "bounds", "point": "MAIN:5", "steps": 5, "rdhd": 1, "wthd": 0,
        "variables": {"I": 3, "J": 0, "P": true, "C": "\"", "V": [0, 0, -1], "A": ["T", " ", " ", " "]},
    });
    assert_eq!(serde_json::from_str::<Value>(&folder.read("r.json")).unwrap(), expected);
}

#[test]
fn trace_and_stats_go_to_standard_error() {
    let folder = Folder::main("V[1] := 2; IF P THEN NOP; FI; WRITE A;");
    let expected = "     1  ASSIGN(MAIN:0,V[1],2)  V[1] = 2
     2  IF(MAIN:1,P,2,3)  to MAIN:3
     3  WRITE(MAIN:3,A)  :WTHD = 1
     4  EXIT(MAIN:4)
";
    assert_eq!(folder.nucleus("run p.nuc --trace").prints("\n").err, expected);
    assert_eq!(folder.nucleus("run p.nuc --trace --engine axioms").err, expected);
    folder.nucleus("run p.nuc --stats").says("4 steps in ").says(" steps a second");
}

#[test]
fn a_bad_card_keeps_what_was_written_before_it() {
    let folder = Folder::new(COPY).with("deck", "ONE\nTW{\nTHREE\n");
    folder
        .nucleus("run p.nuc deck")
        .code(2)
        .prints("ONE\n")
        .says("deck: card 2, column 3: `{` is not one");
    folder
        .nucleus("run p.nuc deck --read-size 2")
        .code(2)
        .says("card 1, column 3")
        .says("--read-size");
}

#[test]
fn files_and_options_that_are_wrong_are_named() {
    let folder = Folder::new(COPY);
    folder.nucleus("run missing.nuc").code(2).says("cannot read missing.nuc");
    folder.nucleus("run p.nuc missing").code(2).says("cannot read missing");
    folder.nucleus("run p.nuc .").code(2).says("is a directory");
    folder.nucleus("run p.nuc --int-bits 7").code(2).says("8..=64");
    Folder::main("Z := 1;").nucleus("run p.nuc").code(3).says("p.nuc:2:1");
}

#[test]
fn standard_input_is_not_touched_until_a_read() {
    let folder = Folder::main("WRITE A;");
    let mut child =
        folder.command("run p.nuc").stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let _open_and_silent = child.stdin.take();
    assert!(child.wait().unwrap().success());
}

#[test]
fn output_is_seen_before_a_read_waits() {
    let folder = Folder::new(COPY);
    let mut child =
        folder.command("run p.nuc").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut cards, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for card in ["A", "SECOND"] {
        writeln!(cards, "{card}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), card);
    }
    drop(cards);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_trap_counts_calls_that_repeat_and_those_it_leaves_out() {
    Folder::main("ENTER MAIN;").nucleus("run p.nuc").code(4).says("from MAIN:0 (512 times), on");
    Folder::new("INTEGER I; PROCEDURE P; ENTER Q; EXIT; PROCEDURE Q; ENTER P; EXIT; START P")
        .nucleus("run p.nuc")
        .says("entered from Q:0, entered from P:0 and 504 more, on step");
}

#[test]
fn a_profile_has_the_steps_of_each_line_also_after_a_trap() {
    let folder = Folder::main("WHILE TRUE DO\nV[I] := 1; I := I + 1;\nELIHW;");
    let ended = folder.nucleus("run p.nuc --profile").code(4).says_all(&[
        "\n    4   30.8%  (0)WHILE TRUE DO\n    6   46.2%  (1)V[I] := 1; (2)I := I + 1;\n",
        "\n   13  100.0%  MAIN\n",
    ]);
    assert_eq!(folder.nucleus("run p.nuc --profile --engine axioms"), ended);
}

#[test]
fn an_audit_runs_like_any_other_run() {
    let folder = Folder::main("WHILE I < 9 DO WRITE A; V[I] := 1; I := I + 1; ELIHW;");
    assert_eq!(folder.nucleus("run p.nuc --audit").code(4), folder.nucleus("run p.nuc"));
}

#[test]
fn bench_gives_every_run_the_whole_deck() {
    let ended = Folder::new(COPY)
        .nucleus_reading("bench p.nuc --engine vm,axioms --engine auto --runs 4 --json", "A\nB\n");
    let benchmarks = ended.code(0).json()["benchmarks"].take();
    for (index, engine) in ["vm", "axioms", "auto"].into_iter().enumerate() {
        let each = &benchmarks[index];
        assert_eq!([&each["program"], &each["engine"]], ["p", engine]);
        assert_eq!([&each["steps"], &each["runs"]], [11, 4]);
        let [min, median, max] =
            ["min", "median", "max"].map(|key| each["seconds"][key].as_f64().unwrap());
        assert!(0.0 < min && min <= median && median <= max);
    }
}

#[test]
fn bench_has_every_workload_built_in() {
    let ended =
        Folder::new("").nucleus("bench --engine vm --runs 1 --warm-up 0 --max-steps 999").code(0);
    for folder in ["workloads", "assorted"] {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(folder);
        for entry in std::fs::read_dir(folder).unwrap() {
            let name = entry.unwrap().path().file_stem().unwrap().to_string_lossy().into_owned();
            assert!(ended.out.contains(&format!("\n{name} ")), "{name}");
        }
    }
    assert!(ended.out.contains("geometric mean"));
}

#[test]
fn bench_refuses_to_time_a_run_that_traps() {
    Folder::main("I := 1 / I;").nucleus("bench p.nuc").code(4).prints("").says("MAIN:0");
}
