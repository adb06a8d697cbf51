//! `nucleus_diagrams`, as it was released.

use nucleus_diagrams::{
    Event, Grammar, Lexeme, MAX_DEPTH, MAX_ERRORS, MAX_MESSAGES, Parse, Rule, SyntaxError, Terminal,
};

use crate::is;

fn grammar_to_svg(this: &Grammar) -> String {
    Grammar::to_svg(this)
}
fn grammar_from_ebnf(text: &str) -> Result<Grammar, Vec<nucleus_text::Diagnostic>> {
    Grammar::from_ebnf(text)
}
fn grammar_terminal(this: &Grammar, name: &str) -> Option<Terminal> {
    Grammar::terminal(this, name)
}
fn grammar_terminal_name(this: &Grammar, terminal: Terminal) -> &str {
    Grammar::terminal_name(this, terminal)
}
fn grammar_terminals(this: &Grammar) -> impl ExactSizeIterator<Item = Terminal> + use<> {
    Grammar::terminals(this)
}
fn grammar_terminal_span(this: &Grammar, terminal: Terminal) -> nucleus_text::Span {
    Grammar::terminal_span(this, terminal)
}
fn grammar_rule(this: &Grammar, name: &str) -> Option<Rule> {
    Grammar::rule(this, name)
}
fn grammar_rule_name(this: &Grammar, rule: Rule) -> &str {
    Grammar::rule_name(this, rule)
}
fn grammar_rules(this: &Grammar) -> impl ExactSizeIterator<Item = Rule> + use<> {
    Grammar::rules(this)
}
fn grammar_spelling(this: &Grammar, terminal: Terminal) -> Option<&str> {
    Grammar::spelling(this, terminal)
}
fn grammar_parse(this: &Grammar, text: &str, lexemes: &[Lexeme]) -> Parse {
    Grammar::parse(this, text, lexemes)
}
fn grammar_parse_nested(this: &Grammar, text: &str, lexemes: &[Lexeme], max_depth: usize) -> Parse {
    Grammar::parse_nested(this, text, lexemes, max_depth)
}
fn grammar_traits(this: Grammar) -> impl Send + Sync + std::fmt::Debug + Default {
    this
}
fn rule_index(this: Rule) -> usize {
    Rule::index(this)
}
fn rule_traits(
    this: Rule,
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
fn terminal_index(this: Terminal) -> usize {
    Terminal::index(this)
}
fn terminal_traits(
    this: Terminal,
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
fn event_variants(this: Event) {
    match this {
        Event::Open(f0) => is::<Rule>(f0),
        Event::Lexeme(f0) => is::<u32>(f0),
        Event::Missing(f0) => is::<Terminal>(f0),
        Event::Skipped(f0) => is::<u32>(f0),
        Event::Close => {}
    }
}
fn event_traits(this: Event) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn lexeme_fields(this: Lexeme) {
    let Lexeme { terminal, span } = this;
    is::<(Option<Terminal>, nucleus_text::Span)>((terminal, span));
}
fn lexeme_traits(
    this: Lexeme,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn parse_fields(this: Parse) {
    let Parse { events, errors, unreported, stopped_early, .. } = this;
    is::<(Vec<Event>, Vec<SyntaxError>, usize, bool)>((events, errors, unreported, stopped_early));
}
fn parse_traits(this: Parse) -> impl Send + Sync + Clone + std::fmt::Debug + Default {
    this
}
fn syntax_error_fields(this: SyntaxError) {
    let SyntaxError { lexeme, diagnostic, .. } = this;
    is::<(usize, nucleus_text::Diagnostic)>((lexeme, diagnostic));
}
fn syntax_error_traits(
    this: SyntaxError,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
const _: usize = MAX_MESSAGES;
const _: usize = MAX_ERRORS;
const _: usize = MAX_DEPTH;
