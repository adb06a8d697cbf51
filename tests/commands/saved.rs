//! Programs and decks as people save them give the clean file's result.

use crate::Folder;

const PROGRAM: &str = "$ Écho, with ¬ in it $\nCHARACTER ARRAY CARD[20];\nPROCEDURE MAIN;\n\tREAD CARD;
ASSERT ¬(:RDHD < 1);\n\tWHILE ¬(CARD[0] = 'T') DO WRITE CARD; READ CARD; ELIHW;\nEXIT;\nSTART MAIN\n";
const DECK: &str = "ONE ¬\n\nA\tB\n";

fn forms(text: &str) -> Vec<Vec<u8>> {
    let wide =
        |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.to_lowercase().into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace('\n', "    \n").into(),
        format!("\u{feff}{text}\u{1a}").into(),
        text.chars().map(|each| each as u8).collect(),
        wide(format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        wide(format!("\u{feff}{text}"), u16::to_be_bytes),
        wide(text.to_owned(), u16::to_le_bytes),
    ]
}

#[test]
fn every_form_runs_and_checks_alike() {
    let clean = Folder::new(PROGRAM).with("deck", DECK).nucleus("check p.nuc deck").code(0);
    for (program, deck) in forms(PROGRAM).into_iter().zip(forms(DECK)) {
        let folder = Folder::new(program).with("deck", deck);
        folder.nucleus("run p.nuc deck").code(0).prints("ONE ^\n\nA       B\n");
        assert_eq!(folder.nucleus("check p.nuc deck"), clean);
    }
}

#[test]
fn what_a_word_processor_changed_is_named() {
    Folder::main("C := ’A;")
        .nucleus("run p.nuc")
        .code(3)
        .says("`’` (U+2019, a curly quote)")
        .says("type `'`");
    Folder::main("I := 2 — 1;").nucleus("run p.nuc").code(3).says("a long dash").says("type `-`");
    Folder::main("READ A;")
        .with("deck", b"1\x962")
        .nucleus("run p.nuc deck")
        .code(2)
        .says("column 2: `–` (U+2013, a long dash)");
}
