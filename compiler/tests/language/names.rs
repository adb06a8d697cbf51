//! Declarations and uses, as an editor asks for them.

use nucleus_compiler::{Input, SymbolKind, translate};

use crate::program;
use crate::units::{DIAMOND, with_files};

/// The body of MAIN, with the first letter of its kind after each name that is known.
fn annotated(body: &str) -> String {
    let mut source = program(body);
    let names = translate(Input::new(&source), &Default::default()).names();
    for (span, symbol) in Vec::from_iter(names.occurrences()).into_iter().rev() {
        let letter = format!("{:?}", symbol.kind).to_lowercase();
        source.insert_str(span.end as usize, &letter[..1]);
    }
    source.lines().nth(1).unwrap().to_owned()
}

#[test]
fn names_are_found_in_statements_with_errors() {
    assert_eq!(
        annotated("I: I := := V[J + ; X := INTEGER(C); GO TO I; ENTER MAIN"),
        "Il: Iv := := Vv[Jv + ; X := INTEGER(Cv); GO TO Il; ENTER MAINp"
    );
}

#[test]
fn an_index_is_seen_only_in_its_body() {
    assert_eq!(
        annotated("ASSERT SUM(I IN I..MIN(I, 2), V.0[I]) = SUM + I, :RTNPT[0] = MAIN:0;"),
        "ASSERT SUM(Ii IN Iv..MIN(Iv, 2), Vv.0[Ii]) = SUMv + Iv, :RTNPT[0] = MAINp:0;"
    );
}

#[test]
fn definitions_lemmas_and_prose_have_their_names() {
    assert_eq!(
        annotated(
            "ASSERT USE F(F(J)); ASSERT LEMMA F(INTEGER J) = F(J) = I; ASSERT DEFINE F(N) = N +; ASSERT V(I) IS ODD;"
        ),
        "ASSERT USE Fl(Fd(Jv)); ASSERT LEMMA Fl(INTEGER Jp) = Fd(Jp) = Iv; ASSERT DEFINE Fd(Np) = Np +; ASSERT Vv(Iv) IS ODD;"
    );
}

#[test]
fn a_name_leads_to_its_declaration_in_another_file() {
    with_files(&DIAMOND, |translation| {
        let (names, text) = (translation.names(), &translation.text);
        let (_, procedure) = names.at(text.find("L;").unwrap()).unwrap();
        assert_eq!(&text[procedure.extent.range()], "PROCEDURE L; B := M + R; EXIT;");
        let (_, unit) = names.at(text.find("BASE").unwrap()).unwrap();
        assert_eq!((unit.kind, unit.uses.len()), (SymbolKind::Unit, 3));
        assert_eq!(&text[unit.extent.range()], DIAMOND[3].1);
    });
}
