//! `nucleus debug`, with piped commands.

use proptest::prelude::*;

use crate::Folder;

const COPY: &str = "CHARACTER ARRAY CARD[4];
INTEGER N; INTEGER ARRAY V[9];
PROCEDURE MAIN;
  AGAIN: ENTER COPY;
  IF CARD[0] = 'F THEN
    V[N] := 10 /
      (3 - N);
    GO TO AGAIN;
  ELSE NOP; FI;
EXIT;
PROCEDURE COPY;
  READ CARD;
  WRITE CARD;
  N := N + 1;
  ASSERT N = N.0 + 1, CARD[1] <> 'X;
EXIT;
START MAIN";

/// The lines of standard output after the greeting, and all of standard error.
fn session(deck: &str, commands: impl Into<Vec<u8>>) -> (Vec<String>, String) {
    let folder = Folder::empty().with("copy.nuc", COPY).with("deck", deck);
    let ended = folder.nucleus_reading("debug copy.nuc deck", commands.into()).code(0);
    (ended.out.lines().skip(1).map(str::to_owned).collect(), ended.err)
}

/// Commands are parted by `;`, and the output must end with these lines.
#[track_caller]
fn assert_ends(deck: &str, commands: &str, expected: &[&str]) {
    let (lines, errors) = session(deck, commands.replace(';', "\n"));
    assert_eq!(errors, "");
    assert_eq!(lines[lines.len().saturating_sub(expected.len())..], *expected, "{lines:#?}");
}

#[test]
fn breaks_at_a_point_a_line_a_label_or_a_procedure() {
    for (place, stop) in [
        ("copy:1", "[step 2] COPY:1, line 13: WRITE CARD"),
        ("COPY:3.1", "[step 4] COPY:3, line 16: EXIT"),
        ("7", "[step 6] MAIN:2, line 6: V[N] := 10 / (3 - N)"),
        ("copy.nuc:9", "[step 14] MAIN:5, line 9: NOP"),
        ("again", "[step 8] MAIN:0, line 4: ENTER COPY"),
        ("MAIN:AGAIN", "[step 8] MAIN:0, line 4: ENTER COPY"),
        ("COPY", "[step 1] COPY:0, line 12: READ CARD"),
        ("COPY if N = 1", "[step 9] COPY:0, line 12: READ CARD"),
    ] {
        assert_ends("AB", &format!("break {place};continue"), &["breakpoint 1", stop]);
    }
}

#[test]
fn a_break_at_a_procedure_passes_over_jumps_to_its_entry() {
    assert_ends(
        "AB",
        "break MAIN;continue",
        &["[step 16] the run has ended at MAIN:6, line 10: EXIT"],
    );
}

#[test]
fn next_and_finish_take_a_call_as_a_whole() {
    let after = ["wrote 1: AB", "[step 5] MAIN:1, line 5: IF CARD[0] = 'F"];
    assert_ends("AB", "next", &after);
    assert_ends("AB", "step 2;finish", &after);
}

#[test]
fn watches_stop_in_both_directions() {
    let change = "watch 1: V[2] goes from 0 to 10";
    assert_ends("A\nB", "watch V[1 + 1];c", &[change, "[step 15] MAIN:3, line 8: GO TO AGAIN"]);
    assert_ends(
        "A\nB",
        "c;watch V;rewind",
        &[change, "[step 14] MAIN:2, line 6: V[N] := 10 / (3 - N)"],
    );
    assert_ends("AB", "watch CARD[1];delete 1;watch N;c;p N", &["N = 1"]);
}

#[test]
fn back_undoes_read_and_write() {
    let expected = [
        "put back card 1",
        "took back written record 1",
        "[step 1] COPY:0, line 12: READ CARD",
        "CARD[0..4] = all blank",
        ":RDHD = 0, :WTHD = 0, :STEP = 1, :LVL = 0",
        "read 1: AB",
        "[step 2] COPY:1, line 13: WRITE CARD",
    ];
    assert_ends("AB\nCD", "step 3;back 2;print CARD;heads;step", &expected);
}

#[test]
fn a_false_assertion_stops_the_run_until_it_is_ignored() {
    let (lines, _) = session("X\nX", "continue\nassertions\nignore COPY:3.1\ncontinue");
    assert_eq!(lines[1], "error: assertion COPY:3.1 fails at step 4: it is false");
    assert!(
        lines.contains(&"COPY:3.1 fails: it is false, with CARD[1] = 'X'".to_owned()),
        "{lines:#?}"
    );
    assert!(lines.last().unwrap().contains("the run has ended"));
}

#[test]
fn a_trap_leaves_the_state_intact() {
    let (lines, _) = session("A\nB\nC", "continue");
    assert!(lines.contains(&"error: division by zero".to_owned()), "{lines:#?}");
    let expected =
        ["V[0..9] = [0, 5, 10, 0 (7 times)]", "[step 21] MAIN:1, line 5: IF CARD[0] = 'F"];
    assert_ends("A\nB\nC", "continue;step;continue;print V;back", &expected);
}

#[test]
fn a_bad_card_stops_the_run_before_its_read_each_time() {
    let (lines, _) = session("A\n{B\nC", "continue\nback 5\ncontinue");
    assert!(lines[lines.len() - 2].starts_with("deck: card 2, column 1: "), "{lines:#?}");
    assert_eq!(lines[lines.len() - 1], "[step 9] COPY:0, line 12: READ CARD");
}

#[test]
fn prints_any_formula() {
    let commands =
        "b COPY:3;c 2;p N - N.0;p :RTNPT[0];p :RDFL(3, 2);p SUM(K IN 0..9, V[K]) > 4;p V[1..2]";
    let expected = [
        "N - N.0 = 1",
        ":RTNPT[0] = MAIN:1",
        ":RDFL(3, 2) = 'Z'",
        "SUM(K IN 0..9, V[K]) > 4 is TRUE",
        "V[1..2] = [5, 0]",
    ];
    assert_ends("A\nB\nYZ", commands, &expected);
}

#[test]
fn shows_the_stack_the_cards_and_the_source() {
    let stack =
        ["at COPY:2, line 14: N := N + 1", ":RTNPT[0] = MAIN:1, after MAIN:0, line 4: ENTER COPY"];
    assert_ends("AB", "step 3;stack", &stack);
    let cards = ["         ----+----1", " read 1: ABCDEF", " next 2: G", "wrote 1: ABCD"];
    assert_ends("ABCDEF\nG", "step 3;cards", &cards);
    assert!(session("", "list").0.contains(&"=>   4 |   AGAIN: (0)ENTER COPY;".to_owned()));
}

#[test]
fn restart_reads_the_deck_again_and_keeps_the_breakpoints() {
    assert_ends("AB", "break COPY:2;c;c;restart;c;p CARD", &["CARD[0..4] = `FAB` and blanks"]);
}

#[test]
fn a_refused_command_does_not_end_the_session() {
    for (command, message) in [
        ("jump", "there is no command `jump`"),
        ("step x", "expected a count"),
        ("break COPY:9", "COPY has only points 0 to 3"),
        ("break 99", "there is no statement at line 99"),
        ("break COPY if N", "a condition must be BOOLEAN"),
        ("watch M", "there is no variable M"),
        ("watch V[10]", "subscript 10 is outside V[0..9]"),
        ("delete 4", "nothing has the number `4`"),
        ("print 1 / N", "it divides by zero"),
        ("print N +", "expected a value"),
    ] {
        let (lines, errors) = session("", format!("{command}\nprint N\nquit\nstep"));
        assert!(errors.contains(message), "{command}: {errors}");
        assert_eq!(lines, ["N = 0"]);
    }
}

#[test]
fn commands_are_read_however_they_were_saved() {
    let text = "\u{feff}# a script\r\nNEXT\r\n\r\nprint n";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(session("AB", wide), session("AB", text));
    assert_eq!(session("AB", text).0.last().unwrap(), "N = 1");
}

#[test]
fn standard_input_is_only_for_commands() {
    Folder::empty().nucleus_reading("debug -", COPY).code(2);
}

#[test]
fn info_only_shows() {
    let (lines, errors) = session("", "break MAIN:1\ninfo q\ninfo restart\ninfo b\nbreakpoints");
    assert_eq!(errors.matches("to show").count(), 2, "{errors}");
    assert_eq!(lines[lines.len() - 2], lines[lines.len() - 1]);
}

fn command() -> impl Strategy<Value = String> {
    let verb =
        "(s|n|f|c|back|rewind|restart|b|watch|ignore|delete|p|v|a|stack|heads|cards|list|info)";
    let word = "( |if | if|MAIN|COPY|AGAIN|V|N|CARD|line |[0-9]|18446744073709551615|[-:.()\\[\\]]|\\.\\.|\\PC)";
    proptest::string::string_regex(&format!("{verb} {word}{{0,6}}")).unwrap()
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(20))]

    #[test]
    fn fuzz_commands_never_end_the_session(commands in proptest::collection::vec(command(), 100)) {
        let (lines, _) = session("A\nX", commands.join("\n") + "\nprint 6 * 7");
        prop_assert_eq!(lines.last().unwrap(), "6 * 7 = 42");
    }
}
