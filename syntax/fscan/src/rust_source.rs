//! Stored tables inside a Rust module, as the compiler of 1979 wrote them inside a FORTRAN subprogram.

/// Stored tables are ASCII words and numbers, so they need no escapes in a string.
const BEFORE_TABLES: &str = r#"//! A scanner that `nucleus scan --tables` wrote. It needs the crate `nucleus-fscan`.

/// The tokens and errors of UTF-8 text with `\n` line ends.
pub fn scan<R: std::io::BufRead>(input: R) -> nucleus_fscan::Scan<'static, R> {
    scanner().scan(input)
}

/// The scanner itself, which lists its kinds of token and scans with options.
pub fn scanner() -> &'static nucleus_fscan::Scanner {
    static SCANNER: std::sync::OnceLock<nucleus_fscan::Scanner> = std::sync::OnceLock::new();
    SCANNER.get_or_init(|| nucleus_fscan::Scanner::load(TABLES).expect("the tables are whole"))
}

"#;
const OPENING: &str = "const TABLES: &str = \"\\\n";
const CLOSING: &str = "\";\n";

pub(crate) fn write(tables: &str) -> String {
    [BEFORE_TABLES, OPENING, tables, CLOSING].concat()
}

/// The tables of a module that [`write`] made.
pub(crate) fn tables(source: &str) -> Option<&str> {
    let (_, rest) = source.strip_prefix("//!")?.split_once(OPENING)?;
    Some(rest.split_once(CLOSING)?.0)
}
