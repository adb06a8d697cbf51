//! Puts an edit into words, at the place where it applies.

use nucleus_text::{Diagnostic, Span};

use super::{found, unclosed};
use crate::grammar::{Grammar, Rule, Symbol, Terminal};
use crate::parse::{Input, Supposed};
use crate::recovery::{Action, Edit, Slip};
use crate::words::{either, is_word};

/// More supposed symbols than this are a guess, and no hint.
const MAX_SUPPOSED: usize = 3;
const MAX_RIVALS: usize = 4;
const MAX_UNDERLINES: usize = 5;

pub(super) fn add(error: &mut Diagnostic, input: Input, edit: &Edit, supposed: &Supposed) {
    let grammar = input.grammar;
    let symbols = &supposed.symbols[..];
    let meant = || match symbols {
        &[Symbol::Terminal(chosen)] => any_of(grammar, chosen, &supposed.rivals),
        _ => wording(grammar, symbols),
    };
    let hint = match edit.action {
        Action::Repair(Slip::Misspelt, _) => format!("did you mean {}?", meant()),
        Action::Repair(Slip::Swapped, _) => "swap these two".to_owned(),
        Action::Repair(Slip::Extra, _) if edit.seen == Some(edit.at) => "remove this".to_owned(),
        Action::Repair(Slip::Extra, _) => format!("remove this {}", found(input, edit.at)),
        Action::Repair(_, [Some(class), _]) if is_reserved_word_for(input, edit, class) => {
            format!(
                "{} is a reserved word: write {} here",
                found(input, edit.at),
                grammar.one(class)
            )
        }
        Action::Restart(_) if edit.skipped == 0 => {
            "out of place, and checked on its own".to_owned()
        }
        Action::Resynchronise(_, Some(state))
            if edit.skipped == 0
                && symbols.iter().any(|&symbol| spelt(grammar, symbol).is_none()) =>
        {
            let phrase = grammar.one(Symbol::Rule(grammar.state(state).rule));
            let words = format!("the beginning of {phrase} seems to be missing before this");
            return mark(error, input.span(edit.at), words);
        }
        Action::Repair(..) if edit.skipped > 0 => format!("write {} instead", meant()),
        Action::Resynchronise(_, None) if edit.skipped == 2 && symbols.len() == 1 => {
            format!("write {} instead", meant())
        }
        _ if edit.skipped > 0 || symbols.is_empty() => {
            return underline_skipped(error, input, edit);
        }
        _ if symbols.len() > MAX_SUPPOSED => {
            format!("{}, and more, is missing here", wording(grammar, &symbols[..1]))
        }
        _ => format!("add {} here", meant()),
    };
    let span = match symbols.first() {
        _ if edit.skipped > 0 => skipped(input, edit),
        Some(&first) => gap(input, edit.at, first),
        None => error.span,
    };
    mark(error, span, hint);
    if let (Some(events), Some(&Symbol::Terminal(closer))) =
        (supposed.before_closer, symbols.first())
    {
        unclosed::point_to_opener(error, input, events, closer);
    }
}

/// The phrase that a keyword begins, if the edit merely puts another spelling in that keyword's
/// place. Nobody types `label` for `goto`, so such an edit parses but is no hint.
pub(super) fn misplaced_phrase(input: Input, edit: &Edit) -> Option<Rule> {
    let (grammar, keyword) = (input.grammar, input.terminal(edit.at));
    let Action::Repair(Slip::Wrong, [Some(other), _]) = edit.action else { return None };
    if edit.seen != Some(edit.at)
        || !grammar.is_keyword(keyword)
        || grammar.spelling(other).is_none()
    {
        return None;
    }
    grammar.rules().find(|&rule| {
        matches!(grammar.arcs_from(grammar.entry(rule)), [only] if only.symbol == keyword.into())
    })
}

/// Shows which text recovery passed over.
pub(crate) fn underline_skipped(error: &mut Diagnostic, input: Input, edit: &Edit) {
    let is_labelled =
        error.label.is_some() && edit.skipped == 1 && input.span(edit.at) == error.span;
    if edit.skipped > 0 && !is_labelled && error.related.len() < MAX_UNDERLINES {
        mark(error, skipped(input, edit), "skipped".to_owned());
    }
}

fn skipped(input: Input, edit: &Edit) -> Span {
    input.span(edit.at).to(input.span(edit.end() - 1))
}

fn mark(error: &mut Diagnostic, span: Span, words: String) {
    let is_primary = span.start == error.span.start && span.end <= error.span.end;
    if is_primary && error.label.is_none() {
        error.label = Some(words);
    } else {
        error.related.push((span, words));
    }
}

/// Where to add `symbol` before the lexeme `at`: a sign stays on the line of what it follows.
fn gap(input: Input, at: usize, symbol: Symbol) -> Span {
    let grammar = input.grammar;
    let opens_phrase = match symbol {
        Symbol::Terminal(terminal) => {
            grammar.spelling(terminal).is_none() || grammar.begins_a_rule(terminal)
        }
        Symbol::Rule(_) => true,
    };
    let offset = match at.checked_sub(1) {
        Some(before) if !opens_phrase => input.span(before).end,
        _ => input.span(at).start,
    };
    Span { start: offset, end: offset }
}

/// Whether a keyword is replaced by a class of which the text has words, as of names.
fn is_reserved_word_for(input: Input, edit: &Edit, class: Terminal) -> bool {
    let grammar = input.grammar;
    let example = || input.lexemes.iter().position(|lexeme| lexeme.terminal == Some(class));
    edit.skipped == 1
        && grammar.spelling(class).is_none()
        && grammar.is_keyword(input.terminal(edit.at))
        && example().is_some_and(|index| is_word(input.written(index)))
}

/// "`+` or `-`".
fn any_of(grammar: &Grammar, chosen: Terminal, rivals: &[Terminal]) -> String {
    let shown = std::iter::once(&chosen).chain(rivals).take(MAX_RIVALS);
    let mut choices: Vec<String> = shown.map(|&terminal| grammar.one(terminal)).collect();
    choices.extend((rivals.len() >= MAX_RIVALS).then(|| "the like".to_owned()));
    either(&choices)
}

/// "`FI;`", or "an expression and `)`".
fn wording(grammar: &Grammar, symbols: &[Symbol]) -> String {
    let spelt = |symbol: &Symbol| spelt(grammar, *symbol);
    let runs = symbols.chunk_by(|left, right| spelt(left).and(spelt(right)).is_some());
    let parts = runs.map(|run| match run.iter().map(spelt).collect::<Option<Vec<_>>>() {
        Some(terminals) => format!("`{}`", grammar.phrase(&terminals)),
        None => grammar.one(run[0]),
    });
    parts.collect::<Vec<_>>().join(" and ")
}

fn spelt(grammar: &Grammar, symbol: Symbol) -> Option<Terminal> {
    match symbol {
        Symbol::Terminal(terminal) => grammar.spelling(terminal).map(|_| terminal),
        Symbol::Rule(_) => None,
    }
}
