//! `nucleus syntax`: checks a text against a scanner and a grammar, or draws the grammar.

use std::path::{Path, PathBuf};

use nucleus_diagrams::Grammar;
use nucleus_fscan::Scanner;
use nucleus_languages::{Parser, pascal, write_tree};
use nucleus_report::Source;
use nucleus_text::Diagnostic;

use crate::failure::{Exit, Failure};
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

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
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
        None => pascal::grammar(),
        Some(rules) => {
            own_grammar = accept(Grammar::from_ebnf(&rules.text), rules, json)?;
            &own_grammar
        }
    };
    if arguments.svg {
        return output::print_lines([grammar.to_svg()]).map(|()| Exit::Done);
    }

    let own_scanner;
    let scanner = match (&specification, &source) {
        (Some(specification), _) => {
            own_scanner = accept(Scanner::open(&specification.text), specification, json)?;
            &own_scanner
        }
        (None, None) => return correct(json),
        (None, Some(_)) if language()? == Language::Pascal => pascal::scanner(),
        (None, Some(source)) if rules.is_none() => return check_nucleus(source, &arguments),
        (None, Some(_)) => {
            own_scanner =
                Scanner::compile(nucleus_fscan::NUCLEUS).expect("the specification compiles");
            &own_scanner
        }
    };
    let parser = Parser::new(scanner, grammar).map_err(|errors| match &rules {
        Some(rules) => messages::refuse(rules, &errors, 0, json),
        None => Failure::trouble(&errors[0].message),
    })?;
    let Some(source) = &source else { return correct(json) };

    let is_pascal = specification.is_none() && rules.is_none();
    let checked = if is_pascal { pascal::check(&source.text) } else { parser.check(&source.text) };
    let checked = accept(checked, source, json)?;
    if arguments.tree {
        output::print(|out| {
            write_tree(out, grammar, &source.text, &checked.lexemes, &checked.events)
        })?;
    }
    verdict(source, &checked.errors, checked.unreported, json)
}

impl Arguments {
    fn language(&self, source: Option<&Source>) -> Result<Language, Failure> {
        let extension =
            self.file.as_deref().and_then(Path::extension).map(|it| it.to_ascii_lowercase());
        match (self.language, extension.as_ref().and_then(|it| it.to_str()), source) {
            (Some(language), ..) => Ok(language),
            (_, Some("nuc"), _) | (_, _, None) => Ok(Language::Nucleus),
            (_, Some("pas" | "p" | "pp"), _) => Ok(Language::Pascal),
            // No Nucleus program begins with the word `program`.
            (_, None | Some("txt"), Some(source)) if pascal::begins(&source.text) => {
                Ok(Language::Pascal)
            }
            (_, None | Some("txt"), _) => Ok(Language::Nucleus),
            (_, Some("ebnf"), Some(Source { name, .. })) => Err(Failure::trouble(format!(
                "to check or draw a grammar, write `--diagrams {name}`"
            ))),
            (_, Some(_), Some(Source { name, .. })) => Err(Failure::trouble(format!(
                "cannot tell the language of {name}: give --language, or --scanner and --diagrams"
            ))),
        }
    }
}

/// Gives the very errors that the compiler would.
fn check_nucleus(source: &Source, arguments: &Arguments) -> Result<Exit, Failure> {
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
) -> Result<Exit, Failure> {
    if errors.is_empty() {
        correct(json)
    } else {
        Err(messages::refuse(source, errors, unreported, json))
    }
}

fn correct(json: bool) -> Result<Exit, Failure> {
    if json {
        output::print_json(&serde_json::json!({ "errors": [] }))?;
    }
    Ok(Exit::Done)
}
