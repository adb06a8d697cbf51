//! The FSCAN scanner generator and its interpreter.
//!
//! ```
//! use nucleus_fscan::{Event, Scanner};
//!
//! let scanner = Scanner::compile(
//!     r#"SCANNER HOLLERITH :
//!          HOLLERITH -> LENGTH 'H' TEXT ;
//!          LENGTH = ("1" | "2" | "3")+ ;
//!          TEXT -> ANY**LENGTH => "TEXT" ;
//!          SCANNER ANY : ANY -> NOT "EOL" ; END ANY ;
//!        END HOLLERITH."#,
//! )
//! .unwrap();
//! let Some(Ok(Event::Token(token))) = scanner.scan("3HA,B1H1".as_bytes()).next() else { panic!() };
//! assert_eq!((token.kind, token.text.as_str(), token.start.column), ("TEXT", "A,B", 3));
//! ```

mod compile;
mod halting;
mod interner;
pub mod limits;
mod rust_source;
mod scan;
mod stacks;
mod stored;
mod tables;
mod validate;

use std::io::BufRead;

use nucleus_text::Diagnostic;

pub use scan::{Event, Fault, FaultKind, Limit, Options, Position, Scan, Stop, Token};

/// The specification of a scanner for Nucleus.
pub const NUCLEUS: &str = include_str!("../specs/nucleus.fscan");

/// The specification of a scanner for ISO 7185 Pascal.
pub const PASCAL: &str = include_str!("../specs/pascal.fscan");

/// The specification of a scanner for fixed-form FORTRAN 77. It reads cards: see [`Options::cards`].
pub const FORTRAN: &str = include_str!("../specs/fortran.fscan");

/// The kind of the token that ends every scan.
pub const END_OF_FILE: &str = "EOFTOK";

/// A compiled FSCAN specification.
#[derive(Debug)]
pub struct Scanner {
    tables: tables::Tables,
    plain: Option<scan::PlainTable>,
}

impl Scanner {
    /// Compiles a specification of either dialect, or says what is wrong with it.
    pub fn compile(specification: &str) -> Result<Scanner, Vec<Diagnostic>> {
        compile::compile(specification).map(Scanner::new)
    }

    /// Reads what [`Scanner::store`] wrote, in this or any earlier release.
    pub fn load(stored: &str) -> Result<Scanner, Vec<Diagnostic>> {
        stored::read(stored).map(Scanner::new).map_err(|error| vec![*error])
    }

    /// Loads stored tables, alone or in their Rust module, or compiles a specification, whichever `text` is.
    pub fn open(text: &str) -> Result<Scanner, Vec<Diagnostic>> {
        let text = rust_source::tables(text).unwrap_or(text);
        if stored::is_stored(text) { Scanner::load(text) } else { Scanner::compile(text) }
    }

    /// The tables, as versioned text.
    pub fn store(&self) -> String {
        stored::write(&self.tables)
    }

    /// The source of a Rust module that holds the tables, and scans with this library.
    pub fn to_rust(&self) -> String {
        rust_source::write(&self.store())
    }

    /// Scans UTF-8 with `\n` line ends, such as a [`nucleus_text::Decoder`] makes of a file.
    pub fn scan<R: BufRead>(&self, input: R) -> Scan<'_, R> {
        self.scan_with(input, Options::default())
    }

    pub fn scan_with<R: BufRead>(&self, input: R, options: Options) -> Scan<'_, R> {
        Scan::new(&self.tables, self.plain.as_ref(), input, options)
    }

    /// Every kind of token, [`END_OF_FILE`] first.
    pub fn kinds(&self) -> impl ExactSizeIterator<Item = &str> {
        self.tables.kinds.iter().map(String::as_str)
    }

    /// Whether the specification names upper-case letters, and no lower-case one.
    pub fn is_upper_case_only(&self) -> bool {
        self.tables.alphabet.is_upper_case_only()
    }

    /// Whether scans take the plain table loop, which has no stacks.
    pub fn is_plain(&self) -> bool {
        self.plain.is_some()
    }

    fn new(tables: tables::Tables) -> Scanner {
        Scanner { plain: scan::PlainTable::new(&tables), tables }
    }
}
