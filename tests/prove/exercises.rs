//! Textbook loops, with the invariants that a student would write, and no hints for the prover.

use std::fs;

use crate::{Folder, assert_says};

/// The comment at the head of each file says what it asks of the prover.
const FOLDER: &str = "tests/prove/exercises";

/// Each exercise is the body of `WORK`.
const FRAME: &str = "INTEGER I, J, M, N, R, S, T, X, Y, LOW, HIGH;
    INTEGER ARRAY V[40], W[40]; CHARACTER ARRAY CARD[43];
    PROCEDURE WORK;
      ASSERT DEFINE SMALL = ALL(K IN 0..40, ABS(V[K]) <= 36);
      ASSERT 1 <= N <= 40, 0 <= X <= 63, 0 <= Y <= 63, SMALL;
      NOP;
      {exercise}
    EXIT;
    PROCEDURE MAIN;
      READ CARD;
      N := INTEGER(CARD[41]) % 40 + 1; X := INTEGER(CARD[42]); Y := INTEGER(CARD[43]);
      ASSERT 0 <= J <= 40, SMALL; ASSERT DECREASES 40 - J;
      WHILE J < 40 DO V[J] := INTEGER(CARD[J + 1]) - 27; J := J + 1; ELIHW;
      ENTER WORK;
    EXIT;
    START MAIN";

pub const DECKS: [&str; 3] = [
    "31W415Z9265358979X3238462643383279502884LMG\n",
    "0112358AZ9021201210022101120201102210120(8C\n",
    "2345678999999999999999999999999999999999F5 \n",
];

pub fn names() -> Vec<String> {
    let paths = fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path());
    let mut names: Vec<_> =
        paths.map(|path| path.file_stem().unwrap().display().to_string()).collect();
    names.sort();
    names
}

pub fn program(name: &str) -> String {
    FRAME.replace("{exercise}", &fs::read_to_string(format!("{FOLDER}/{name}.body")).unwrap())
}

#[test]
fn each_exercise_is_proved() {
    assert!(names().len() >= 12);
    for name in names() {
        println!("{name}");
        assert_says(Folder::new(program(&name)).prove("--strict"), 0, &["proved: "]);
    }
}
