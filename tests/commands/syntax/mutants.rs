//! Measures recovery on random errors of one lexeme. `--nocapture` shows the figures.

use nucleus_diagrams::{Grammar, Lexeme};
use nucleus_fscan::{END_OF_FILE, Event, Scanner};
use nucleus_testing::seeded;
use nucleus_text::{Lines, Span};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

const MAX_MESSAGES_AN_ERROR: f64 = 1.02;
const MIN_FOUND: f64 = 0.97;
const LINES_APART: usize = 8;

#[test]
fn pascal_gets_one_message_for_each_error() {
    let grammar =
        Grammar::from_ebnf(include_str!("../../../syntax/languages/src/pascal/pascal.ebnf"))
            .unwrap();
    measure(nucleus_fscan::PASCAL, &grammar, super::TOUR);
}

#[test]
fn nucleus_gets_one_message_for_each_error() {
    measure(nucleus_fscan::NUCLEUS, nucleus_compiler::grammar(), include_str!("tour.nuc"));
}

/// Text to put in place of a span.
#[derive(Clone, Debug)]
struct Mutation(Span, String);

fn measure(specification: &str, grammar: &Grammar, text: &str) {
    let scanner = Scanner::compile(specification).unwrap();
    let error_lines = |mutations: &[&Mutation]| {
        let mut faulty = text.to_owned();
        for Mutation(span, new) in mutations.iter().rev() {
            faulty.replace_range(span.range(), new);
        }
        let errors = grammar.parse(&faulty, &lexemes(&scanner, grammar, &faulty)).errors;
        let lines = Lines::new(&faulty);
        errors
            .iter()
            .map(|error| lines.line(error.diagnostic.span.start as usize))
            .collect::<Vec<_>>()
    };
    assert!(error_lines(&[]).is_empty());

    let spans: Vec<Span> =
        lexemes(&scanner, grammar, text).iter().map(|lexeme| lexeme.span).collect();
    let mut alone: Vec<_> =
        mutations(text, spans).into_iter().map(|each| (error_lines(&[&each]), each)).collect();
    alone.retain(|(lines, _)| !lines.is_empty());
    let alone_ratio =
        alone.iter().map(|(lines, _)| lines.len()).sum::<usize>() as f64 / alone.len() as f64;

    // Errors that show where they are made are put together, as many to a file as fit.
    let lines = Lines::new(text);
    let mut files: Vec<Vec<(usize, &Mutation)>> = Vec::new();
    for (seen, mutation) in alone.iter().map(|(seen, mutation)| (seen[0], mutation)) {
        if seen <= lines.line(mutation.0.start as usize) + 1 {
            match files
                .iter_mut()
                .find(|file| file.iter().all(|(line, _)| line.abs_diff(seen) >= LINES_APART))
            {
                Some(file) => file.push((seen, mutation)),
                None => files.push(vec![(seen, mutation)]),
            }
        }
    }
    let (mut errors, mut messages, mut found) = (0, 0, 0);
    for mut file in files {
        file.sort_by_key(|&(line, _)| line);
        let reported = error_lines(&file.iter().map(|&(_, mutation)| mutation).collect::<Vec<_>>());
        errors += file.len();
        messages += reported.len();
        found += file
            .iter()
            .filter(|(line, _)| reported.iter().any(|it| it.abs_diff(*line) <= 1))
            .count();
    }
    let [together_ratio, found] = [messages, found].map(|count| count as f64 / errors as f64);
    let figures = format!(
        "{} errors alone: {alone_ratio:.3} messages each; {errors} together: {together_ratio:.3}, {:.1}% found",
        alone.len(),
        100.0 * found,
    );
    println!("{figures}");
    assert!(
        alone_ratio.max(together_ratio) <= MAX_MESSAGES_AN_ERROR && found >= MIN_FOUND,
        "{figures}"
    );
}

/// A third each delete, insert and replace a lexeme. The new ones are drawn from the text.
fn mutations(text: &str, spans: Vec<Span>) -> Vec<Mutation> {
    let mut words: Vec<String> =
        spans.iter().map(|span| format!(" {} ", &text[span.range()])).collect();
    words.sort();
    words.dedup();
    let mutation = (select(spans), select(words), 0..3).prop_map(|(span, word, kind)| match kind {
        0 => Mutation(span, " ".to_owned()),
        1 => Mutation(Span { end: span.start, ..span }, word),
        _ => Mutation(span, word),
    });
    let mut runner = TestRunner::new(seeded(150));
    (0..runner.config().cases).map(|_| mutation.new_tree(&mut runner).unwrap().current()).collect()
}

fn lexemes(scanner: &Scanner, grammar: &Grammar, text: &str) -> Vec<Lexeme> {
    let lexeme = |event| match event {
        Event::Token(token) if token.kind == END_OF_FILE => None,
        Event::Token(token) => {
            Some(Lexeme { terminal: grammar.terminal(token.kind), span: token.span() })
        }
        Event::Fault(fault) => Some(Lexeme { terminal: None, span: fault.span() }),
    };
    scanner.scan(text.as_bytes()).map(Result::unwrap).filter_map(lexeme).collect()
}
