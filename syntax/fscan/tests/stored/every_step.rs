//! A scanner that `nucleus scan --tables` wrote. It needs the crate `nucleus-fscan`.

/// The tokens and errors of UTF-8 text with `\n` line ends.
pub fn scan<R: std::io::BufRead>(input: R) -> nucleus_fscan::Scan<'static, R> {
    scanner().scan(input)
}

/// The scanner itself, which lists its kinds of token and scans with options.
pub fn scanner() -> &'static nucleus_fscan::Scanner {
    static SCANNER: std::sync::OnceLock<nucleus_fscan::Scanner> = std::sync::OnceLock::new();
    SCANNER.get_or_init(|| nucleus_fscan::Scanner::load(TABLES).expect("the tables are whole"))
}

const TABLES: &str = "\
FSCAN TABLES 1
classes 10
variables 1
character 10 7
character 32 3
character 49 6
character 50 6
character 59 4
character 65 8
character 66 9
character 72 2
character 8804 5
kind 69 79 70 84 79 75
kind 97 32 8220 115 105 103 110 8221
kind 84 69 88 84
kind 80 65 73 82
kind 76 79 78 69
kind 83 73 71 78 83
procedure 1
procedure 2
procedure 3
procedure 4
procedure 5
procedure 6
else 2 3
step 0 0 0 0 finish
step 0 0 0 0 fail
step 0 0 0 0 call 0
step 7 0 0 0 delete
step 8 1 0 0 delete
step 9 1 0 0 keep
step 10 1 0 0 keep
step 7 0 0 0 else 0
step 11 0 0 0 keep
step 12 1 0 0 keep
step 13 1 0 0 keep
step 14 0 0 0 keep
step 15 1 0 0 call 4
step 7 0 0 1 deleted-token 1
step 16 0 0 0 at-most 4 times 1
step 17 0 0 1 evaluate 0
step 10 0 0 0 keep
step 18 0 0 0 keep
step 19 0 0 1 kept-token 4
step 20 0 0 1 kept-token 5
step 15 0 0 0 call 4
step 7 0 0 1 screen 5
step 21 0 0 0 delete
step 22 0 0 1 kept-token 3
step 23 1 0 0 exactly 1 variable 0
step 7 0 0 1 kept-token 2
row 0 1 1 2 2 2 2 1 2 1
row 1 1 1 3 4 5 6 1 7 1
row 1 8 8 8 8 8 8 1 8 8
row 1 1 1 1 1 1 1 1 9 1
row 1 1 1 1 1 1 1 1 10 1
row 1 1 1 1 1 11 1 1 1 1
row 1 1 1 1 1 12 1 1 1 1
row 0 0 0 0 0 0 0 0 0 0
row 13 13 13 13 13 13 13 13 13 13
row 14 14 14 14 14 14 14 14 14 14
row 1 1 15 1 1 1 16 1 1 1
row 0 0 0 0 0 0 0 0 0 0
row 1 1 1 1 1 1 1 1 1 17
row 18 18 18 18 18 18 18 18 18 18
row 0 0 0 0 0 0 0 0 0 0
row 19 19 19 19 19 20 19 19 19 19
row 21 21 21 21 21 21 21 21 21 21
row 1 1 22 1 1 1 1 1 1 1
row 23 23 23 23 23 23 23 23 23 23
row 0 0 0 0 0 0 0 0 0 0
row 0 0 0 0 0 0 0 0 0 0
row 1 24 24 24 24 24 24 1 24 24
row 0 0 0 0 0 0 0 0 0 0
row 25 25 25 25 25 25 25 25 25 25
checksum 492492184
";
