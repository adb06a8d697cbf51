//! Warnings of certain traps.

use crate::{compiled, program};

/// Each warning as its code and the text that it points at.
fn traps(body: &str) -> Vec<String> {
    let source = program(body);
    let warnings = compiled(body).certain_traps();
    warnings.iter().map(|each| format!("{} {}", each.code, &source[each.span.range()])).collect()
}

const EACH_KIND: [&str; 3] =
    ["certain-bounds V[4]", "certain-division I / 0", "certain-overflow 9223372036854775807 + 1"];

#[test]
fn each_kind_of_trap_is_warned_of() {
    let body = "READ A; CASE INTEGER(A[1]) OF
        1: V[4] := 1; 2: I := I / 0; 3: I := 9223372036854775807 + 1; ESAC;";
    assert_eq!(traps(body), EACH_KIND);
}

#[test]
fn a_trap_is_certain_even_where_no_run_arrives() {
    assert_eq!(traps("V[4] := 1; I := I / 0; I := 9223372036854775807 + 1;"), EACH_KIND);
    assert_eq!(traps("NOP; EXIT; PROCEDURE UNUSED; I := V[-1];"), ["certain-bounds V[-1]"]);
}

#[test]
fn the_values_of_variables_count() {
    assert_eq!(traps("READ A; I := INTEGER(A[1]) + 4; J := V[I];"), ["certain-bounds V[I]"]);
    assert_eq!(traps("READ A; I := INTEGER(A[1]); J := V[I] / I;"), [""; 0]);
}
