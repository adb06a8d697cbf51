//! The commands of the playground, as WebAssembly. They run in a worker, and speak through
//! `nucleus-report`, so their words are those of the command line.

#![cfg(target_family = "wasm")]

mod commands;
mod host;
mod marks;

use nucleus_compiler::Input;
use nucleus_report::Source;
use wasm_bindgen::prelude::wasm_bindgen;

/// What messages call the text in the editor.
const PROGRAM: &str = "program.nuc";

/// The errors and warnings of a program, as JSON for the editor.
#[wasm_bindgen]
pub fn lint(program: &str) -> String {
    let translation = nucleus_compiler::translate(Input::new(program), &Default::default());
    let warnings = match translation.errors.is_empty() {
        true => translation.compiled.all_warnings(),
        false => Vec::new(),
    };
    marks::to_json(program, translation.errors.diagnostics.iter().chain(&warnings)).to_string()
}

/// Carries out `run`, `vcs`, `check`, `prove` or `infer`. The results go to the [`host`] as they come.
#[wasm_bindgen]
pub fn execute(command: &str, program: &str, deck: &str) {
    let done = commands::load(Source::new(PROGRAM, program)).and_then(|loaded| match command {
        "run" => commands::run(&loaded, deck),
        "vcs" => commands::vcs(&loaded),
        "check" => commands::check(&loaded, deck),
        "prove" => commands::prove(&loaded, Vec::new()),
        "infer" => commands::infer(&loaded),
        other => Err(format!("there is no command {other}")),
    });
    if let Err(message) = done {
        host::say(&message);
    }
}
