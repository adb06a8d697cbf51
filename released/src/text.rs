//! `nucleus_text`, as it was released.

use nucleus_text::{
    Decoder, Diagnostic, Lines, MAX_SOURCE_BYTES, Place, Severity, Span, decode, describe,
    plain_spelling,
};

use crate::is;

fn decoder_new<R: std::io::Read>(source: R) -> Decoder<R> {
    Decoder::new(source)
}
fn decoder_may_wait<R: std::io::Read>(this: &Decoder<R>) -> bool {
    Decoder::may_wait(this)
}
fn decoder_is_buf_read<R: std::io::Read>(this: Decoder<R>) -> impl std::io::BufRead {
    this
}
fn decoder_is_read<R: std::io::Read>(this: Decoder<R>) -> impl std::io::Read {
    this
}
fn call_decode(bytes: &[u8]) -> String {
    decode(bytes)
}
fn diagnostic_fields(this: Diagnostic) {
    let Diagnostic { severity, code, span, message, label, related, notes, help, .. } = this;
    is::<(Severity, &'static str, Span, String, Option<String>, Vec<(Span, String)>)>((
        severity, code, span, message, label, related,
    ));
    is::<(Vec<String>, Option<String>)>((notes, help));
}
fn diagnostic_error(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(code, span, message)
}
fn diagnostic_warning(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(code, span, message)
}
fn diagnostic_with_label(this: Diagnostic, label: impl Into<String>) -> Diagnostic {
    Diagnostic::with_label(this, label)
}
fn diagnostic_with_related(this: Diagnostic, span: Span, label: impl Into<String>) -> Diagnostic {
    Diagnostic::with_related(this, span, label)
}
fn diagnostic_with_note(this: Diagnostic, note: impl Into<String>) -> Diagnostic {
    Diagnostic::with_note(this, note)
}
fn diagnostic_with_help(this: Diagnostic, help: impl Into<String>) -> Diagnostic {
    Diagnostic::with_help(this, help)
}
fn diagnostic_traits(
    this: Diagnostic,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn severity_variants(this: Severity) {
    match this {
        Severity::Error | Severity::Warning => {}
    }
}
fn severity_traits(
    this: Severity,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn call_describe(character: char) -> String {
    describe(character)
}
fn call_plain_spelling(character: char) -> Option<&'static str> {
    plain_spelling(character)
}
fn lines_new<'t>(text: &'t str) -> Lines<'t> {
    Lines::new(text)
}
fn lines_line<'t>(this: &Lines<'t>, offset: usize) -> usize {
    Lines::line(this, offset)
}
fn lines_place<'t>(this: &Lines<'t>, offset: usize) -> Place {
    Lines::place(this, offset)
}
fn lines_range<'t>(this: &Lines<'t>, line: usize) -> std::ops::Range<usize> {
    Lines::range(this, line)
}
fn lines_traits<'t>(this: Lines<'t>) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn place_fields(this: Place) {
    let Place { line, column } = this;
    is::<(usize, usize)>((line, column));
}
fn place_traits(
    this: Place,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn span_fields(this: Span) {
    let Span { start, end } = this;
    is::<(u32, u32)>((start, end));
}
fn span_new(start: usize, end: usize) -> Span {
    Span::new(start, end)
}
fn span_to(this: Span, other: Span) -> Span {
    Span::to(this, other)
}
fn span_range(this: Span) -> std::ops::Range<usize> {
    Span::range(this)
}
fn span_traits(
    this: Span,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
const _: usize = MAX_SOURCE_BYTES;
