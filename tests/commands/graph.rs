//! `nucleus graph`.

use crate::Folder;

const COUNTDOWN: &str = "INTEGER N;
PROCEDURE MAIN;
  N := $ not shown $ 3;
  ASSERT N >= 0;
  WHILE N > 0 DO
    CASE N OF 1: 2: ENTER TICK; ELSE HALT; ESAC;
  ELIHW;
EXIT;
PROCEDURE TICK; N := N - 1; EXIT;
START MAIN";

const MARKUP: &str = r#"CHARACTER C; PROCEDURE MAIN;
  ASSERT <b>"x"</b> &lt \N \" ]]> <!-- ;
  IF C = '"' | C = '\' THEN C := '<'; FI;
EXIT; START MAIN"#;

fn graph(source: &str, options: &[&str]) -> String {
    Folder::new(source).nucleus(&format!("graph p.nuc {}", options.join(" "))).code(0).out
}

/// The content of each `text` and `title`, which also shows that the picture is well-formed.
fn texts(picture: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(picture).unwrap();
    let elements =
        document.descendants().filter(|n| matches!(n.tag_name().name(), "text" | "title"));
    let content = |element: roxmltree::Node| {
        element.descendants().filter(|each| each.is_text()).filter_map(|each| each.text()).collect()
    };
    elements.map(content).collect()
}

#[test]
fn graphviz_text_has_every_edge() {
    let text = graph(COUNTDOWN, &[]);
    let edges: Vec<_> = text.lines().map(str::trim).filter(|line| line.contains(" -> ")).collect();
    let expected = [
        "point0 -> point1;",
        r#"point1 -> point2 [label=" true"];"#,
        r#"point1 -> point7 [label=" false"];"#,
        r#"point2 -> point3 [label=" 1, 2"];"#,
        r#"point2 -> point5 [label=" else"];"#,
        "point3 -> point6;",
        "point6 -> point1;",
        "point8 -> point9;",
    ];
    assert_eq!(edges, expected);
    assert!(text.contains(r"(0) N := 3\l"), "{text}");
}

#[test]
fn cut_points_and_no_others_stand_out() {
    let text = graph(COUNTDOWN, &["--procedure", "main"]);
    let marked = text.lines().filter(|line| line.contains("peripheries=2"));
    let marked: Vec<_> = marked.filter_map(|line| line.split(['"', '\\']).nth(1)).collect();
    let expected =
        ["cut point MAIN:0, entry", "cut point MAIN:1, 1 assertion", "cut point MAIN:7, exit"];
    assert_eq!(marked, expected);

    let mut bands = texts(&graph(&COUNTDOWN.replace("ASSERT N >= 0;", ""), &["--svg"]));
    bands.retain(|text| text.starts_with('◆'));
    assert_eq!(
        bands,
        ["◆ 0 · entry", "◆ 1 · no invariant", "◆ 7 · exit", "◆ 0 · entry", "◆ 1 · exit"]
    );
}

#[test]
fn markup_stays_text_in_graphviz() {
    let text = graph(MARKUP, &[]);
    assert!(text.contains(r#"0.1 <b>\"x\"</b> &amp;lt \\N \\\" ]]> <!--\l"#), "{text}");
    assert!(text.contains(r#"IF C = '\"' | C = '\\'\l"#), "{text}");
}

#[test]
fn markup_stays_text_in_svg() {
    let found = texts(&graph(&MARKUP.replace("<!--", "<!--\u{1}\u{ffff}"), &["--svg"]));
    for expected in [r#"0.1 <b>"x"</b> &lt \N \" ]]> <!--��"#, "1 C := '<'"] {
        assert!(found.iter().any(|text| text == expected), "{expected} is not in {found:?}");
    }
}

#[cfg(unix)]
#[test]
fn markup_in_the_name_of_the_file_stays_text() {
    let name = r#"<i>"a"&\.nuc"#;
    let folder = Folder::empty().with(name, COUNTDOWN);
    let output = |option: &str| folder.nucleus(&format!("graph {name} {option}")).out;
    assert!(output("").contains(r#"label="<i>\"a\"&amp;\\.nuc""#));
    assert_eq!(texts(&output("--svg"))[0], name);
}

#[test]
fn thousands_of_long_jumps_are_drawn() {
    let body = "IF N = 1 THEN RETURN; FI; IF N = 2 THEN GO TO TOP; FI;\n".repeat(2000);
    let source = format!("INTEGER N; PROCEDURE MAIN; TOP: {body} EXIT; START MAIN");
    assert_eq!(graph(&source, &["--svg"]).matches("data-edge").count(), 6 * 2000);
}

#[test]
fn errors_and_unknown_procedures_are_refused() {
    Folder::new("INTEGER N; START").nucleus("graph p.nuc").code(3).prints("");
    let ended = Folder::new(COUNTDOWN).nucleus("graph p.nuc --procedure TOCK").code(2);
    assert_eq!(ended.err, "error: p.nuc has no procedure TOCK\n");
}
