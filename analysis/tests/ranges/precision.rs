//! What the analysis must find in the idioms of real programs.

use nucleus_analysis::{Difference, Ranges};
use nucleus_axioms::{Options, Point, Program, Trap, VariableId};

use crate::compile;

/// `N` is any integer but the least, and all else is 0. `P` is the given procedure.
fn program(procedure: &str, main: &str, options: &Options) -> Program {
    let source = format!(
        "INTEGER I, J, N, X; INTEGER ARRAY A[9], B[99]; CHARACTER ARRAY C[9];
         PROCEDURE P; {procedure} EXIT;
         PROCEDURE ANY; READ C; N := 0;
           WHILE C[0] = 'F' DO N := N * 2 + INTEGER(C[1]) - 9; READ C; ELIHW; EXIT;
         PROCEDURE MAIN; ENTER ANY; {main} EXIT; START MAIN"
    );
    compile(&source, options)
}

/// The instructions of `P` and `MAIN`, other than ENTER, that may trap.
fn open_checks(procedure: &str, main: &str) -> Vec<String> {
    let options = Options::default();
    let program = program(procedure, main, &options);
    let ranges = Ranges::new(&program, &options);
    let is_enter =
        |point| matches!(program.instruction(point), nucleus_axioms::Instruction::Enter(_));
    let points = [0, 2].into_iter().flat_map(|index| program.procedures[index].points());
    let open = points.filter(|&point| ranges.may_trap(point) && !is_enter(point));
    open.map(|point| program.point_name(point)).collect()
}

/// The interval of `X` at the end.
fn last_x(procedure: &str, main: &str) -> String {
    let options = Options::default();
    let program = program(procedure, main, &options);
    let ranges = Ranges::new(&program, &options);
    ranges.at(program.procedures[2].exit).unwrap().variable(VariableId::new(3)).to_string()
}

#[test]
fn these_loops_need_no_check() {
    for main in [
        "WHILE I < 10 DO J := 0; WHILE J < 10 DO B[10 * I + J] := I * J; J := J + 1; ELIHW; I := I + 1; ELIHW;",
        "WHILE I <> 10 DO A[I] := 1; I := I + 1; ELIHW;",
        "I := 9; WHILE I <> 0 DO A[I] := A[I - 1]; I := I - 1; ELIHW;",
        "WHILE I < N DO X := 100 / (N - I); I := I + 1; ELIHW;",
        "IF N >= 0 & N < 10 THEN WHILE I <> N DO A[I + 1] := 1; I := I + 1; ELIHW; FI;",
        "J := 9; WHILE I < J DO X := A[I]; A[I] := A[J]; A[J] := X; I := I + 1; J := J - 1; ELIHW;",
        "WHILE I < 100 DO B[I] := (B[I] + I * 7) % 10; I := I + 1; ELIHW; X := A[B[5]];",
        "WHILE I < N DO X := (X * 16807 + 1) % 2147483647; A[X % 10] := X; I := I + 1; ELIHW;",
        "IF C[1] >= '0' & C[1] <= '9' THEN A[INTEGER(C[1]) - 27] := 1; FI;",
        "CASE N OF 1: 2: X := A[N]; 50: X := B[N]; ESAC;",
    ] {
        assert_eq!(open_checks("NOP;", main), [""; 0], "{main}");
    }
}

#[test]
fn a_check_that_has_passed_is_not_needed_again() {
    assert_eq!(open_checks("NOP;", "A[N] := 1; B[N * N] := 2; N := N + 1;"), ["MAIN:1"]);
    assert_eq!(open_checks("NOP;", "J := N; A[N] := 1; A[J] := 2;"), ["MAIN:2"]);
}

#[test]
fn an_assertion_is_never_trusted() {
    assert_eq!(open_checks("NOP;", "ASSERT N = 1; A[N] := 1;"), ["MAIN:1"]);
}

#[test]
fn narrowing_finds_where_a_loop_ends() {
    let main = "WHILE I < 50 DO I := I + 1; ELIHW; WHILE J < N DO J := J + 1; ELIHW; X := I;";
    assert_eq!(last_x("NOP;", main), "50");
}

#[test]
fn a_small_procedure_is_analysed_for_each_caller() {
    assert_eq!(last_x("X := I * 2;", "I := 40; ENTER P; I := 3; ENTER P;"), "6");
}

#[test]
fn a_recursive_procedure_keeps_what_it_restores() {
    let fibonacci =
        "IF X < 2 THEN RETURN; FI; X := X - 1; ENTER P; X := X - 1; ENTER P; X := X + 2;";
    assert_eq!(open_checks(fibonacci, "X := N; ENTER P;"), [""; 0]);
    assert_eq!(last_x(fibonacci, "X := 20; ENTER P;"), "20");
}

#[test]
fn differences_are_reported() {
    let options = Options::default();
    let program = program("NOP;", "WHILE I < N DO I := I + 1; ELIHW;", &options);
    let ranges = Ranges::new(&program, &options);
    let in_body = ranges.at(program.procedures[2].point(2).unwrap()).unwrap();
    let wanted = Difference { left: VariableId::new(0), right: VariableId::new(2), most: -1 };
    assert!(in_body.differences().any(|each| each == wanted));
}

#[test]
fn certain_traps_follow_the_options() {
    let main = "CASE N OF 1: A[10] := 1; 2: X := 1 / (N - 2); 3: X := 100 + 100; 4: X := J; ESAC;";
    let traps = |options: &Options| -> Vec<Trap> {
        let program = program("NOP;", main, options);
        Ranges::new(&program, options).certain_traps().iter().map(|each| each.trap).collect()
    };
    let mut options = Options::default();
    assert_eq!(traps(&options), [Trap::Bounds, Trap::Division]);
    (options.int_bits, options.trap_unset) = (8, true);
    assert_eq!(traps(&options), [Trap::Bounds, Trap::Division, Trap::Overflow, Trap::Unset]);
}

#[test]
fn an_enter_can_trap_only_near_the_top_of_the_stack() {
    let mut options = Options::default();
    for (max_level, may_trap) in [(0, true), (1, false)] {
        options.max_level = max_level;
        let program = program("ENTER ANY;", "ENTER P;", &options);
        assert_eq!(Ranges::new(&program, &options).may_trap(Point::new(0)), may_trap);
    }
}

#[test]
fn a_huge_program_keeps_the_facts_of_single_instructions() {
    let names: Vec<String> = (0..1500).map(|index| format!("V{index}")).collect();
    let tests: String = names.iter().map(|name| format!("IF {name} > 0 THEN NOP; FI;")).collect();
    let source = format!(
        "INTEGER {}; INTEGER ARRAY A[63]; CHARACTER C;
         PROCEDURE MAIN; A[INTEGER(C)] := 1; A[V0] := 1; {tests} EXIT; START MAIN",
        names.join(", ")
    );
    let options = Options::default();
    let program = compile(&source, &options);
    let ranges = Ranges::new(&program, &options);
    assert!(ranges.gave_up() && ranges.is_reachable(Point::new(3)));
    assert_eq!([0, 1].map(|index| ranges.may_trap(Point::new(index))), [false, true]);
}
