//! The commands, on the default machine. An error is the message that ends one early.

use std::io::{BufWriter, Write};
use std::num::NonZeroUsize;

use nucleus_axioms::{Engine, Options, Outcome, Streams};
use nucleus_check::Checker;
use nucleus_compiler::conditions::{Conditions, Style};
use nucleus_compiler::{Errors, Input, Notation, Translation};
use nucleus_prove::{ProveError, Prover};
use nucleus_report::check::{self, End, Summary};
use nucleus_report::diagnostic::{render, render_error};
use nucleus_report::prove::{self, summary};
use nucleus_report::vcs::Page;
use nucleus_report::{Loaded, Source, trap, warnings};
use nucleus_text::Diagnostic;
use nucleus_vm::Vm;

use crate::PROGRAM;
use crate::host::{self, Output, Z3, say};

/// The default of `vcs --max-paths`.
const MOST_PATHS: u64 = 10_000;

/// How many of the conditions that the run did not travel are named.
const NAMED_UNTRAVELLED: usize = 5;

type Done = Result<(), String>;

pub fn load(source: Source) -> Result<Loaded, String> {
    let Translation { compiled, errors, .. } =
        nucleus_compiler::translate(Input::new(&source.text), &Options::default());
    let source = source.with_units(&compiled.units);
    if errors.is_empty() { Ok(Loaded { source, compiled }) } else { Err(refusal(&source, &errors)) }
}

pub fn run(loaded: &Loaded, deck: &str) -> Done {
    let options = Options::default();
    let mut vm = Vm::new(&loaded.compiled.program, options).map_err(trouble)?;
    let mut files = Streams::new(deck.as_bytes(), Output::default(), &options);
    // What an endless run has written must be seen before Stop ends it.
    files.printer.stop_buffering();
    if let Outcome::Trap(trap) = vm.run(&mut files, &false.into()).map_err(trouble)? {
        let mut error = trap::describe(loaded, &options, trap, &vm);
        error.notes.extend(trap::last_card(&vm, files.deck.last_line()));
        show(loaded, &[error]);
    }
    Ok(())
}

pub fn vcs(loaded: &Loaded) -> Done {
    let compiled = &loaded.compiled;
    let conditions = Conditions::new(compiled, Options::default(), Style::default());
    let is_listable = conditions
        .cut_points()
        .require_invariants(compiled)
        .and_then(|()| conditions.require_at_most(MOST_PATHS));
    is_listable.map_err(|errors| refusal(&loaded.source, &errors))?;
    show_warnings(loaded);
    let mut out = BufWriter::new(Output::default());
    Page::new(compiled, conditions, Notation::Glyphs)
        .write_text(&mut out)
        .and_then(|()| out.flush())
        .map_err(trouble)
}

pub fn check(loaded: &Loaded, deck: &str) -> Done {
    let (options, mut settings) = (Options::default(), nucleus_check::Settings::default());
    settings.keeps_values = true;
    show_warnings(loaded);
    let checker = Checker::new(&loaded.compiled, options, settings);
    let mut decks =
        [check::check_deck(loaded, &options, &checker, "the deck", deck.as_bytes(), &|_| true)];
    show(loaded, &check::findings(&loaded.compiled, &decks, false));
    if let End::Trouble(message) = &decks[0].end {
        return Err(trouble(message));
    }
    let summary = Summary::new(&loaded.compiled, &checker, &mut decks, NAMED_UNTRAVELLED);
    summary.write(&mut Output::default(), None).map_err(trouble)?;
    host::report(&check::html::report(loaded, checker.conditions(), &summary));
    Ok(())
}

/// The decks are tried first as witnesses.
pub fn prove(loaded: &Loaded, decks: Vec<String>) -> Done {
    let (options, mut settings) = (Options::default(), nucleus_prove::Settings::default());
    (settings.jobs, settings.decks) = (NonZeroUsize::MIN, decks);
    show_warnings(loaded);
    let report = Prover::new(Z3)
        .prove(&loaded.compiled, &options, &settings, &())
        .map_err(|error| failure(loaded, error))?;
    show(loaded, &report.warnings);
    show(loaded, &summary::findings(&loaded.compiled, &report));
    summary::closing(loaded, &report, None).iter().for_each(|line| say(line));
    host::report(&prove::html::report(loaded, options, &report, &|| false));
    Ok(())
}

/// Adds the assertions that it finds to the editor's text, and proves the result.
pub fn infer(loaded: &Loaded) -> Done {
    let (text, options) = (loaded.source.own_text(), Options::default());
    let inference = nucleus_infer::infer(
        &Prover::new(Z3),
        text,
        &loaded.compiled,
        &options,
        &Default::default(),
        &(),
    );
    let inference = inference.map_err(|error| failure(loaded, error))?;
    let text = inference.apply(text);
    host::rewrite(&text);
    say(&nucleus_report::infer::added(&inference));
    prove(&load(Source::new(PROGRAM, text))?, inference.decks)
}

fn show(loaded: &Loaded, diagnostics: &[Diagnostic]) {
    diagnostics.iter().for_each(|each| say(&format!("{}\n", render(&loaded.source, each))));
}

fn show_warnings(loaded: &Loaded) {
    show(loaded, &warnings::fold(&loaded.source, &loaded.compiled.all_warnings()));
}

fn refusal(source: &Source, errors: &Errors) -> String {
    let more = (errors.unreported > 0).then(|| format!("... and {} more", errors.unreported));
    Vec::from_iter(errors.diagnostics.iter().map(|each| render(source, each)).chain(more))
        .join("\n\n")
}

fn failure(loaded: &Loaded, error: ProveError) -> String {
    match error {
        ProveError::Program(errors) => refusal(&loaded.source, &prove::errors::with_advice(errors)),
        other => trouble(other),
    }
}

fn trouble(error: impl ToString) -> String {
    render_error(&error.to_string())
}
