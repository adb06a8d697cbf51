//! A small language, and a check of all that a parse promises.

use nucleus_diagrams::{Event, Grammar, Lexeme, MAX_MESSAGES, Parse};
use nucleus_text::Span;

pub const BLOCKS: &str = r#"
    token name, number ;
    nearest "else" ;
    program = "program" [constants] [variables] block "." ;
    constants "const section" = "const" name "=" number ";" {name "=" number ";"} ;
    variables "var section" = "var" name {"," name} ";" ;
    block = "begin" statement {";" statement} "end" ;
    statement = [name ":=" expression | "goto" number | "go" "back" | block | if_statement | loop] ;
    if_statement = "if" expression "then" statement ["else" statement] ;
    loop = "while" expression "do" {statement ";"} "done" ;
    expression = operand {operator operand} ;
    operator = "+" | "-" | "<=" | "=" | "<" ;
    operand = name | number | "-" operand | "(" expression ")" | "[" expression "]" ;
"#;

/// Takes each run of characters between blanks as a lexeme.
pub fn lexemes(grammar: &Grammar, text: &str) -> Vec<Lexeme> {
    let lexeme = |word: &str| {
        let class = match word {
            _ if word.starts_with(char::is_alphabetic) => "name",
            _ if word.starts_with(char::is_numeric) => "number",
            _ => "",
        };
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        let terminal = grammar.terminal(word).or(grammar.terminal(class));
        Lexeme { terminal, span: Span::new(start, start + word.len()) }
    };
    text.split_whitespace().map(lexeme).collect()
}

/// Parses, and checks the tree against the lexemes and the errors.
pub fn parse(grammar: &Grammar, text: &str) -> Parse {
    let lexemes = lexemes(grammar, text);
    let parse = grammar.parse(text, &lexemes);
    let (mut depth, mut next, mut is_damaged) = (0, 0, false);
    for (position, event) in parse.events.iter().enumerate() {
        match *event {
            Event::Open(_) => depth += 1,
            Event::Close => depth -= 1,
            Event::Lexeme(index) | Event::Skipped(index) => {
                assert_eq!(index, next, "each lexeme comes once, in order");
                next += 1;
            }
            Event::Missing(_) => {}
        }
        is_damaged |= matches!(event, Event::Skipped(_) | Event::Missing(_));
        assert_eq!(depth == 0, position + 1 == parse.events.len(), "there is one root");
    }
    assert_eq!(next as usize, lexemes.len());
    assert_eq!(is_damaged, !parse.errors.is_empty(), "errors and recoveries go together");
    assert!(parse.errors.len() <= MAX_MESSAGES);
    assert!(parse.errors.is_sorted_by(|earlier, later| earlier.lexeme < later.lexeme));
    for error in parse.errors.iter().map(|error| &error.diagnostic) {
        let mut spans = error.related.iter().map(|(span, _)| *span).chain([error.span]);
        assert!(spans.all(|span| text.get(span.range()).is_some()));
    }
    parse
}

/// The text as recovery mended it, with the name of its class for a supposed lexeme.
pub fn mended(grammar: &Grammar, text: &str, parse: &Parse) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let kept = parse.events.iter().filter_map(|event| match *event {
        Event::Lexeme(index) => Some(words[index as usize]),
        Event::Missing(terminal) => Some(grammar.terminal_name(terminal)),
        _ => None,
    });
    kept.collect::<Vec<_>>().join(" ")
}
