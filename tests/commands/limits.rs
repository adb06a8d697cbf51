//! Up to each limit everything works, and past it comes a clear refusal.

use crate::{COPY, Folder};

/// Every command that takes a program apart.
const COMMANDS: [&str; 7] =
    ["run", "run --engine axioms", "list", "reduce --bytecode", "vcs", "check", "graph --svg"];

#[track_caller]
fn assert_all_end(body: &str, code: i32, message: &str) {
    let folder = Folder::main(body);
    for command in COMMANDS {
        folder.nucleus(&format!("{command} p.nuc")).code(code).says(message);
    }
}

fn nested(depth: usize, open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn the_deepest_expression_in_the_deepest_statement() {
    let expression = nested(256, "P | P & ~I < I + I * -INTEGER(", "P", ")");
    let body = format!("P := {expression}; ASSERT P = P | {expression}; NOP;");
    assert_all_end(&nested(256, "CASE I OF 0: ", &body, " ESAC;"), 0, "");
}

#[test]
fn one_level_more_is_refused() {
    let message = "deeper than the limit of 256 levels";
    assert_all_end(&nested(257, "IF P THEN ", "NOP;", " FI;"), 3, message);
    assert_all_end(&format!("I := {};", nested(257, "V[", "0", "]")), 3, message);
    assert_all_end(&format!("ASSERT {};", nested(257, "(", "P", ")")), 3, message);
}

#[test]
fn a_hundred_thousand_open_parentheses_are_refused() {
    let open = "(".repeat(100_000);
    for body in [
        format!("I := {open}"),
        format!("ASSERT {open};"),
        format!("ASSERT {}P;", "P -> ~".repeat(100_000)),
    ] {
        let ended = Folder::main(&body).nucleus("run p.nuc").code(3).says("error[out-of-range]");
        assert!(ended.err.len() < 2000, "the line is cut down to what matters");
    }
}

#[test]
fn a_flat_sum_is_not_nesting() {
    let sum = ["J"; 10_000].join(" + ");
    assert_all_end(&format!("J := 1; I := {sum}; ASSERT I = 10000, I = {sum};"), 0, "");
}

#[test]
fn a_hundred_million_cells_cost_nothing_until_touched() {
    let program = "INTEGER ARRAY A[100000000]; PROCEDURE M; A[100000000] := 7; ASSERT A[100000000] = A.0[100000000] + 7; EXIT; START M";
    for command in COMMANDS {
        Folder::new(program).nucleus(&format!("{command} p.nuc")).code(0);
    }
    Folder::new(program.replace("100000000", "99999999999"))
        .nucleus("run p.nuc")
        .code(3)
        .says("limit of 268435456 cells");
}

#[test]
fn machine_options_have_stated_ranges() {
    let folder = Folder::new(COPY);
    folder
        .nucleus("run p.nuc --max-level 10000000 --read-size 1000000 --write-size 1000000")
        .code(0);
    folder.nucleus("run p.nuc --max-level 10000001").code(2).says("0..=10000000");
    folder.nucleus("run p.nuc --read-size 0").code(2).says("1..=1000000");
}

#[test]
fn a_binary_file_is_refused_as_a_program_and_as_a_deck() {
    let bytes: Vec<u8> =
        (0..20_000_u32).map(|index| (index.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    for command in ["run", "list", "syntax", "syntax --language pascal", "scan"] {
        let ended = Folder::new(&bytes).nucleus(&format!("{command} p.nuc")).code(3);
        assert_eq!(ended.says("p.nuc is a binary file").err.matches("error[").count(), 1);
    }
    let controls: String = ('\0'..' ').collect();
    Folder::main(&format!("$ {controls} $ NOP;")).nucleus("run p.nuc").code(0);
    Folder::new(COPY).with("deck", bytes).nucleus("run p.nuc deck").code(2).says("card 1, column ");
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error_and_no_crash() {
    let folder = Folder::main("I := I + 1; ENTER MAIN; ASSERT I > I.0;");
    let script = "ulimit -v 400000; exec $0 check p.nuc --max-level 10000000";
    crate::Ended::from(folder.shell(script).output().unwrap()).code(2).says("memory allocation of");
}

#[cfg(unix)]
#[test]
fn a_file_without_end_is_refused() {
    let folder = Folder::new(COPY);
    folder.nucleus("run /dev/zero").code(3).says("larger than the limit of 64 MiB");
    folder.nucleus("run p.nuc /dev/zero").code(2).says("is this a binary file?");
}
