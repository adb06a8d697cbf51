//! `nucleus syntax`: checks a text against a scanner and a grammar, or draws the grammar.

mod lexing;
mod pascal;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use nucleus_diagrams::{Event, Grammar, Lexeme};
use nucleus_fscan::Scanner;
use nucleus_report::Source;
use nucleus_text::Diagnostic;

use self::lexing::Lexer;
use crate::failure::{Failure, Status};
use crate::input::is_standard;
use crate::source::read_source;
use crate::{messages, output};

const AFTER_HELP: &str = "\
Examples:
  nucleus syntax sort.nuc
  nucleus syntax grades.pas --json
  nucleus syntax star.turtle --scanner turtle.fscan --diagrams turtle.ebnf
  nucleus syntax --diagrams turtle.ebnf               check the grammar itself
  nucleus syntax --language pascal --svg > pascal.svg";

/// Checks syntax alone: of Nucleus, of Pascal, or of any language given as two data files
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The text to check; `-` is standard input
    #[arg(required_unless_present_any = ["diagrams", "svg"])]
    file: Option<PathBuf>,
    /// The built-in language, if the name of the file does not tell it
    #[arg(long, ignore_case = true)]
    language: Option<Language>,
    /// An FSCAN specification, or its tables, in place of the built-in scanner
    #[arg(long, value_name = "SPEC")]
    scanner: Option<PathBuf>,
    /// An EBNF grammar in place of the built-in one
    #[arg(long, value_name = "GRAMMAR")]
    diagrams: Option<PathBuf>,
    /// Print the errors as JSON
    #[arg(long, group = "output")]
    json: bool,
    /// Print the parse tree
    #[arg(long, group = "output", requires = "file")]
    tree: bool,
    /// Print the diagrams of the grammar as SVG, and check no text
    #[arg(long, group = "output")]
    svg: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Language {
    Nucleus,
    /// ISO 7185, level 1
    Pascal,
}

pub fn execute(arguments: Arguments) -> Result<Status, Failure> {
    let Arguments { json, .. } = arguments;
    let inputs = [&arguments.file, &arguments.scanner, &arguments.diagrams];
    if inputs.into_iter().flatten().filter(|path| is_standard(path)).count() > 1 {
        return Err(Failure::trouble("only one file can be standard input"));
    }
    let read =
        |path: &Option<PathBuf>| path.as_deref().map(|path| read_source(path, json)).transpose();
    let (source, specification, rules) =
        (read(&arguments.file)?, read(&arguments.scanner)?, read(&arguments.diagrams)?);
    let language = || arguments.language(source.as_ref());

    let own_grammar;
    let grammar = match &rules {
        None if language()? == Language::Nucleus => nucleus_compiler::grammar(),
        None => {
            own_grammar = Grammar::from_ebnf(pascal::GRAMMAR).expect("the grammar is LL(1)");
            &own_grammar
        }
        Some(rules) => {
            own_grammar = accept(Grammar::from_ebnf(&rules.text), rules, json)?;
            &own_grammar
        }
    };
    if arguments.svg {
        return output::print_lines([grammar.to_svg()]).map(|()| Status::Done);
    }

    let scanner = match (&specification, &source) {
        (Some(specification), _) => {
            accept(Scanner::open(&specification.text), specification, json)?
        }
        (None, None) => return correct(json),
        (None, Some(source)) if rules.is_none() && language()? == Language::Nucleus => {
            return check_nucleus(source, &arguments);
        }
        (None, Some(_)) => language()?.scanner(),
    };
    let lexer = match (Lexer::new(&scanner, grammar), &rules) {
        (Ok(lexer), _) => lexer,
        (Err(errors), Some(rules)) => return Err(messages::refuse(rules, &errors, 0, json)),
        (Err(errors), None) => return Err(Failure::trouble(&errors[0].message)),
    };
    let Some(source) = &source else { return correct(json) };
    check(source, &lexer, grammar, &arguments)
}

fn check(
    source: &Source,
    lexer: &Lexer,
    grammar: &Grammar,
    arguments: &Arguments,
) -> Result<Status, Failure> {
    let (text, json) = (&source.text, arguments.json);
    let scanned = accept(lexer.scan(text), source, json)?;
    let parse = grammar.parse(text, &scanned.lexemes);
    if arguments.tree {
        output::print(|out| write_tree(out, grammar, text, &scanned.lexemes, &parse.events))?;
    }
    let is_pascal = arguments.scanner.is_none() && arguments.diagrams.is_none();
    if is_pascal && parse.errors.is_empty() {
        let (errors, unreported) =
            pascal::large_labels(grammar, text, &scanned.lexemes, &parse.events);
        return verdict(source, &errors, unreported, json);
    }
    let reword = |error| match scanned.reword(error) {
        error if is_pascal => pascal::advise(error, text),
        error => error,
    };
    let errors: Vec<_> = parse.errors.into_iter().map(reword).collect();
    verdict(source, &errors, parse.unreported, json)
}

impl Arguments {
    fn language(&self, source: Option<&Source>) -> Result<Language, Failure> {
        let extension =
            self.file.as_deref().and_then(Path::extension).map(|it| it.to_ascii_lowercase());
        match (self.language, extension.as_ref().and_then(|it| it.to_str()), source) {
            (Some(language), ..) => Ok(language),
            (_, Some("nuc"), _) | (_, _, None) => Ok(Language::Nucleus),
            (_, Some("pas" | "p" | "pp"), _) => Ok(Language::Pascal),
            (_, None | Some("txt"), Some(source)) => Ok(Language::of_text(&source.text)),
            (_, Some("ebnf"), Some(Source { name, .. })) => Err(Failure::trouble(format!(
                "to check or draw a grammar, write `--diagrams {name}`"
            ))),
            (_, Some(_), Some(Source { name, .. })) => Err(Failure::trouble(format!(
                "cannot tell the language of {name}: give --language, or --scanner and --diagrams"
            ))),
        }
    }
}

impl Language {
    /// No Nucleus program begins with the word `program`.
    fn of_text(text: &str) -> Language {
        match Language::Pascal.scanner().scan(text.as_bytes()).next() {
            Some(Ok(nucleus_fscan::Event::Token(first))) if first.kind == "program" => {
                Language::Pascal
            }
            _ => Language::Nucleus,
        }
    }

    fn scanner(self) -> Scanner {
        let specification = match self {
            Language::Nucleus => nucleus_fscan::NUCLEUS,
            Language::Pascal => nucleus_fscan::PASCAL,
        };
        Scanner::compile(specification).expect("the built-in specifications compile")
    }
}

/// Gives the very errors that the compiler would.
fn check_nucleus(source: &Source, arguments: &Arguments) -> Result<Status, Failure> {
    if arguments.tree {
        let grammar = nucleus_compiler::grammar();
        let lexemes = nucleus_compiler::lexemes(&nucleus_compiler::tokens(&source.text));
        let events = grammar.parse(&source.text, &lexemes).events;
        output::print(|out| write_tree(out, grammar, &source.text, &lexemes, &events))?;
    }
    let errors = nucleus_compiler::syntax_errors(&source.text);
    verdict(source, &errors.diagnostics, errors.unreported, arguments.json)
}

fn accept<T>(
    result: Result<T, Vec<Diagnostic>>,
    source: &Source,
    json: bool,
) -> Result<T, Failure> {
    result.map_err(|errors| messages::refuse(source, &errors, 0, json))
}

fn verdict(
    source: &Source,
    errors: &[Diagnostic],
    unreported: usize,
    json: bool,
) -> Result<Status, Failure> {
    if errors.is_empty() {
        correct(json)
    } else {
        Err(messages::refuse(source, errors, unreported, json))
    }
}

fn correct(json: bool) -> Result<Status, Failure> {
    if json {
        output::print_json(&serde_json::json!({ "errors": [] }))?;
    }
    Ok(Status::Done)
}

/// A line for each rule and lexeme, indented by its depth.
fn write_tree(
    out: &mut dyn Write,
    grammar: &Grammar,
    text: &str,
    lexemes: &[Lexeme],
    events: &[Event],
) -> io::Result<()> {
    let written = |index: u32| text.get(lexemes[index as usize].span.range()).unwrap_or_default();
    let mut indent = 0;
    for event in events {
        match *event {
            Event::Open(rule) => {
                writeln!(out, "{:indent$}{}", "", grammar.rule_name(rule))?;
                indent += 2;
            }
            Event::Close => indent -= 2,
            Event::Lexeme(index) => writeln!(out, "{:indent$}{:?}", "", written(index))?,
            Event::Skipped(index) => writeln!(out, "{:indent$}{:?} (skipped)", "", written(index))?,
            Event::Missing(terminal) => {
                writeln!(out, "{:indent$}{} (missing)", "", grammar.terminal_name(terminal))?
            }
        }
    }
    Ok(())
}
