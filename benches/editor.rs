//! How soon `nucleus lsp` answers an edit to the scanner: `cargo bench --bench editor`.
//!
//! It fails if errors take 50 ms, or if the proof after an edit to a typical procedure takes a
//! fifth as long as the whole proof.

#[path = "../tests/support/editor.rs"]
mod editor;
mod support;

use std::io;
use std::path::Path;
use std::time::Instant;

use editor::{Editor, position};
use serde_json::json;
use support::{heading, nucleus, print_tables, row};

const URI: &str = "untitled:scanner.nuc";
const MOST_MILLISECONDS_FOR_ERRORS: f64 = 50.0;
const MOST_SHARE_OF_THE_PROOF: f64 = 0.2;

fn main() -> io::Result<()> {
    print_tables(&[("edits", edits)])
}

/// Each procedure in turn gets a statement with an error, which is then mended.
fn edits(_: &Path) -> io::Result<()> {
    let text = std::fs::read_to_string("programs/scanner.nuc")?;
    let mut editor = Editor::start(&mut nucleus(&["lsp"]));
    editor.initialize(json!({}));
    editor.open(URI, &text);
    let whole = seconds_to_prove(&mut editor);

    let (mut errors, mut proofs) = (Vec::new(), Vec::new());
    for place in places(&text) {
        let edited = |statement| format!("{}{statement}{}", &text[..place], &text[place..]);
        editor.change(URI, json!(null), &text);
        editor.diagnostics(URI);
        let (at, began) = (position(&text, place), Instant::now());
        editor.change(URI, json!({ "start": at, "end": at }), "NOPE; ");
        while editor.diagnostics(URI).is_empty() {}
        errors.push(began.elapsed().as_secs_f64() * 1000.0);
        editor.change(URI, json!(null), &edited("NOP; "));
        proofs.push(seconds_to_prove(&mut editor));
    }

    println!("{} procedures; the whole proof takes {whole:.2} s\n", proofs.len());
    heading(["after an edit to one procedure", "median", "mean", "worst"]);
    let errors = row("errors, in milliseconds", spread(errors), 1);
    let proofs = row("proof, in seconds", spread(proofs), 2);
    let shares =
        row("proof, as a share of the whole", proofs.iter().map(|it| it / whole).collect(), 2);
    assert!(errors[2] < MOST_MILLISECONDS_FOR_ERRORS, "errors come too late");
    assert!(shares[0] < MOST_SHARE_OF_THE_PROOF, "the proof after an edit takes too long");
    Ok(())
}

/// In each procedure, the start of its first line that begins with an assignment or a call.
fn places(text: &str) -> Vec<usize> {
    let (mut places, mut offset, mut is_due) = (Vec::new(), 0, false);
    for line in text.split_inclusive('\n') {
        let words: Vec<_> = line.split_whitespace().collect();
        is_due |= line.starts_with("PROCEDURE");
        if is_due && matches!(words[..], [_, ":=", ..] | ["ENTER", ..]) {
            places.push(offset);
            is_due = false;
        }
        offset += line.len();
    }
    places
}

fn seconds_to_prove(editor: &mut Editor) -> f64 {
    let began = Instant::now();
    let verdict = editor.verdict();
    assert!(verdict.contains(".nuc: proved"), "{verdict}");
    began.elapsed().as_secs_f64()
}

/// The median, the mean and the worst.
fn spread(mut figures: Vec<f64>) -> Vec<f64> {
    figures.sort_by(f64::total_cmp);
    let count = figures.len();
    vec![figures[count / 2], figures.iter().sum::<f64>() / count as f64, figures[count - 1]]
}
