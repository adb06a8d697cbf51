//! `nucleus_fscan`, as it was released.

use nucleus_fscan::{
    END_OF_FILE, Event, Fault, FaultKind, Limit, NUCLEUS, Options, PASCAL, Position, Scan, Scanner,
    Stop, Token,
};

use crate::is;

fn event_variants<'s, Text>(this: Event<'s, Text>) {
    match this {
        Event::Token(f0) => is::<Token<'s, Text>>(f0),
        Event::Fault(f0) => is::<Fault>(f0),
    }
}
fn fault_fields(this: Fault) {
    let Fault { kind, start, end, character, is_short_line, .. } = this;
    is::<(FaultKind, Position, u64, Option<char>, bool)>((
        kind,
        start,
        end,
        character,
        is_short_line,
    ));
}
fn fault_number(this: &Fault) -> u8 {
    Fault::number(this)
}
fn fault_span(this: &Fault) -> nucleus_text::Span {
    Fault::span(this)
}
fn fault_traits(
    this: Fault,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::fmt::Display {
    this
}
fn fault_kind_variants(this: FaultKind) {
    match this {
        FaultKind::TokenTooLong
        | FaultKind::Skipped
        | FaultKind::SkippedInScreening
        | FaultKind::LeftOverInScreening
        | FaultKind::SkippedToEndOfScreening
        | FaultKind::PrematureEnd
        | FaultKind::SkippedToEnd
        | FaultKind::PrematureEndOfScreening => {}
    }
}
fn fault_kind_traits(
    this: FaultKind,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn limit_variants(this: Limit) {
    match this {
        Limit::CallDepth
        | Limit::KeptBytes
        | Limit::BackupBytes
        | Limit::HeldEvents
        | Limit::Steps => {}
        _ => {}
    }
}
fn limit_traits(
    this: Limit,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ std::error::Error
+ std::fmt::Display {
    this
}
fn options_fields(this: Options) {
    let Options { max_token_length, cards, upper_case, .. } = this;
    is::<(Option<usize>, Option<u16>, bool)>((max_token_length, cards, upper_case));
}
fn options_traits(this: Options) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + Default {
    this
}
fn position_fields(this: Position) {
    let Position { offset, line, column } = this;
    is::<(u64, u64, u64)>((offset, line, column));
}
fn position_traits(
    this: Position,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn scan_next_borrowed<'this, 's, R: std::io::BufRead>(
    this: &'this mut Scan<'s, R>,
) -> Option<Result<Event<'s, &'this str>, Stop>> {
    Scan::next_borrowed(this)
}
fn scan_is_iterator<'s, R: std::io::BufRead>(this: Scan<'s, R>) -> impl Iterator {
    this
}
fn stop_variants(this: Stop) {
    match this {
        Stop::Input(f0) => is::<std::io::Error>(f0),
        Stop::Exceeded { limit, at } => is::<(Limit, Position)>((limit, at)),
    }
}
fn stop_traits(
    this: Stop,
) -> impl Send + Sync + std::fmt::Debug + std::error::Error + std::fmt::Display + From<std::io::Error>
{
    this
}
fn token_fields<'s, Text>(this: Token<'s, Text>) {
    let Token { kind, text, start, end, .. } = this;
    is::<(&'s str, Text, Position, u64)>((kind, text, start, end));
}
fn token_span<Text>(this: &Token<'_, Text>) -> nucleus_text::Span {
    Token::span(this)
}
const _: &str = NUCLEUS;
const _: &str = PASCAL;
const _: &str = END_OF_FILE;
fn scanner_compile(specification: &str) -> Result<Scanner, Vec<nucleus_text::Diagnostic>> {
    Scanner::compile(specification)
}
fn scanner_load(stored: &str) -> Result<Scanner, Vec<nucleus_text::Diagnostic>> {
    Scanner::load(stored)
}
fn scanner_open(text: &str) -> Result<Scanner, Vec<nucleus_text::Diagnostic>> {
    Scanner::open(text)
}
fn scanner_store(this: &Scanner) -> String {
    Scanner::store(this)
}
fn scanner_scan<R: std::io::BufRead>(this: &Scanner, input: R) -> Scan<'_, R> {
    Scanner::scan(this, input)
}
fn scanner_scan_with<R: std::io::BufRead>(
    this: &Scanner,
    input: R,
    options: Options,
) -> Scan<'_, R> {
    Scanner::scan_with(this, input, options)
}
fn scanner_kinds(this: &Scanner) -> impl ExactSizeIterator<Item = &str> {
    Scanner::kinds(this)
}
fn scanner_is_upper_case_only(this: &Scanner) -> bool {
    Scanner::is_upper_case_only(this)
}
fn scanner_is_plain(this: &Scanner) -> bool {
    Scanner::is_plain(this)
}
fn scanner_traits(this: Scanner) -> impl Send + Sync + std::fmt::Debug {
    this
}
