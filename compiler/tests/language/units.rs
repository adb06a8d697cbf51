//! INCLUDE, and the standard units.

use std::io;

use nucleus_axioms::{Point, VariableId};
use nucleus_compiler::{
    Input, Role, STANDARD_PREFIX, SourceFile, Translation, compile, standard_units, syntax_errors,
    translate,
};

/// The first file is the program, and the others lie beside it.
pub fn with_files<T>(files: &[(&str, &str)], inspect: impl FnOnce(Translation<'_>) -> T) -> T {
    let resolver = |name: &str| {
        if name == "locked" {
            return Err(io::Error::other("permission denied"));
        }
        let found = files.iter().find(|(file, _)| *file == format!("{name}.nuc"));
        Ok(found.map(|&(name, text)| SourceFile { name: name.into(), text: text.into() }))
    };
    let mut input = Input::new(files[0].1);
    (input.file, input.resolver) = (files[0].0, &resolver);
    inspect(translate(input, &Default::default()))
}

/// Each error as its file, its code and the text that it points at.
fn errors(files: &[(&str, &str)]) -> Vec<String> {
    with_files(files, |translation| {
        let describe = |error: &nucleus_text::Diagnostic| {
            let file =
                translation.compiled.units.at(error.span).map_or(files[0].0, |unit| &unit.file);
            format!("{file} {} {}", error.code, &translation.text[error.span.range()])
        };
        translation.errors.diagnostics.iter().map(describe).collect()
    })
}

pub const DIAMOND: [(&str, &str); 4] = [
    (
        "main.nuc",
        "$ Top $ INCLUDE Left, right; include BASE;\nINTEGER M;\nPROCEDURE MAIN; ENTER L; EXIT;\nSTART MAIN",
    ),
    ("left.nuc", "INCLUDE base; PROCEDURE L; B := M + R; EXIT;"),
    ("right.nuc", "INCLUDE base;\nINTEGER R; $ kept $\n"),
    ("base.nuc", "INTEGER B;\n$ First $\nPROCEDURE FIRST; ASSERT B = 0; EXIT;"),
];

#[test]
fn each_unit_comes_once_and_before_what_includes_it() {
    let compiled = with_files(&DIAMOND, |translation| translation.into_result().unwrap());
    let (program, units) = (&compiled.program, &compiled.units);
    assert_eq!(
        Vec::from_iter(units.all().iter().map(|each| &each.name)),
        ["base", "left", "right"]
    );
    assert_eq!(Vec::from_iter(program.variables.iter().map(|each| &each.name)), ["B", "R", "M"]);
    assert_eq!(
        Vec::from_iter(program.procedures.iter().map(|each| &each.name)),
        ["FIRST", "L", "MAIN"]
    );
    assert_eq!(compiled.unit_of(Point::new(1)).unwrap().file, "left.nuc");
    assert!(compiled.unit_of(program.procedure(program.start).entry).is_none());
    assert_eq!(units.at(compiled.source_map.variable(VariableId::new(1))).unwrap().name, "right");

    let mut again = Input::new(DIAMOND[0].1);
    again.resolver = units;
    assert_eq!(&translate(again, &Default::default()).into_result().unwrap().program, program);
}

#[test]
fn include_is_not_reserved() {
    let source = "INTEGER INCLUDE; PROCEDURE P; INCLUDE := 1; EXIT; START P";
    assert!(compile(source, &Default::default()).is_ok());
    assert!(syntax_errors(DIAMOND[0].1).is_empty());
}

#[test]
fn a_unit_that_cannot_be_had_is_the_only_error() {
    let including = |list| format!("INCLUDE {list}; PROCEDURE P; X := 1; ENTER Q; EXIT; START P");
    assert_eq!(errors(&[("p.nuc", &including("gone"))]), ["p.nuc undefined-unit gone"]);
    assert_eq!(errors(&[("p.nuc", &including("locked"))]), ["p.nuc undefined-unit locked"]);
    assert_eq!(errors(&[("p.nuc", &including("p"))]), ["p.nuc undefined-unit p"]);
    assert_eq!(errors(&[("p.nuc", &including("'a'"))]), ["p.nuc syntax 'a'"]);
    let cycle = [("p.nuc", &*including("a")), ("a.nuc", "INCLUDE b;"), ("b.nuc", "INCLUDE A;")];
    assert_eq!(errors(&cycle), ["b.nuc undefined-unit A"]);
}

#[test]
fn errors_name_their_file_and_those_of_units_come_first() {
    let files = [
        ("p.nuc", "INCLUDE u, v; INTEGER N; PROCEDURE P; NOP; EXIT; START P"),
        ("u.nuc", "INTEGER N; PROCEDURE U; GO TO L; EXIT; START U"),
        ("v.nuc", "$ open"),
    ];
    let expected = [
        "u.nuc undefined-label L",
        "u.nuc syntax START",
        "v.nuc syntax $",
        "p.nuc duplicate-name N",
    ];
    assert_eq!(errors(&files), expected);
    let listing = with_files(&files, |translation| translation.listing());
    assert_eq!(listing[0], "FILE u.nuc");
    assert_eq!(listing[2], "ERR2 <UNDEFINED LABEL NAME> L");
    assert_eq!(listing[listing.len() - 2], "FILE p.nuc");
}

#[test]
fn a_program_needs_a_start_and_a_declaration_from_somewhere() {
    let unit = ("u.nuc", "INTEGER N; PROCEDURE U; NOP; EXIT;");
    assert_eq!(errors(&[("p.nuc", "INCLUDE u; START U"), unit]), [""; 0]);
    assert_eq!(errors(&[("p.nuc", "INCLUDE u;"), unit]), ["p.nuc syntax "]);
    let bare = [("p.nuc", "INCLUDE u; PROCEDURE P; NOP; EXIT; START P"), ("u.nuc", "")];
    assert_eq!(errors(&bare), ["p.nuc syntax "]);
}

#[test]
fn units_nest_to_a_limit() {
    let endless =
        |name: &str| Ok(Some(SourceFile { name: name.into(), text: format!("INCLUDE {name}x;") }));
    let mut input = Input::new("INCLUDE x; INTEGER N; PROCEDURE P; NOP; EXIT; START P");
    input.resolver = &endless;
    let errors = translate(input, &Default::default()).errors.diagnostics;
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.code)), ["out-of-range"]);
}

#[test]
fn a_file_beside_the_program_comes_before_a_standard_unit() {
    let program = ("p.nuc", "INCLUDE arithmetic; PROCEDURE P; STDROOT := 1; EXIT; START P");
    let is_standard =
        |each: Translation<'_>| each.into_result().unwrap().units.all().last().unwrap().is_standard;
    assert!(with_files(&[program], is_standard));
    assert!(!with_files(&[program, ("arithmetic.nuc", "INTEGER STDROOT;")], is_standard));
}

#[test]
fn only_a_name_with_the_prefix_collides_with_a_standard_unit() {
    let declaring = |names| {
        let source =
            format!("INCLUDE arithmetic; INTEGER {names}; PROCEDURE P; NOP; EXIT; START P");
        errors(&[("p.nuc", &source)])
    };
    assert_eq!(declaring("I, K, N, ROOT, AND, IN, SUM, MIN, BOUND"), [""; 0]);
    assert_eq!(declaring("STDROOT"), ["p.nuc duplicate-name STDROOT"]);
}

#[test]
fn every_standard_unit_is_built_in_compiles_alone_and_keeps_to_its_prefix() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/units")).unwrap();
    assert_eq!(folder.count(), standard_units().len());
    for &(name, text) in standard_units() {
        let mut input = Input::new(text);
        input.role = Role::Unit;
        let translation = translate(input, &Default::default());
        for symbol in translation.names().symbols().iter().filter(|each| each.kind.is_global()) {
            assert!(symbol.name.starts_with(STANDARD_PREFIX), "{}", symbol.name);
        }
        let compiled = translation.into_result().unwrap();
        assert_eq!(compiled.warnings, [], "{name}");
        assert_eq!(compiled.program.procedure(compiled.program.start).name, "START");
    }
}
