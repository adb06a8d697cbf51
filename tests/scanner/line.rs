//! A plain scanner of one line, written from the language's rules and not from the Nucleus program.

/// By length, and in the order of the tables' rows.
pub const KEYWORDS: &str = "DO IF IN FI END OUT CASE ELSE EXIT GOTO PROC READ THEN TRUE QUIT CALL \
    BEGIN FALSE WHILE WRITE ACCESS EXPORT GLOBAL RETURN ENDPROC ENDWRITE EXTERNAL";
pub const COMMANDS: &str = "ON NO FNS LIB OFF POP RUN VAR CHAR COPY DROP EDIT HELP LIST LOAD SAVE \
    VARS WSID CLEAR ERASE HENCE LINES PARSE STACK TRACE WIDTH DIGITS RESUME VALUES CLRSTK BREAKPT \
    NOTRACE SUSPEND";

/// Each at its number. A blank stands for a character of 1975 that Nucleus lacks.
const OPERATORS: &str = "  <+ &*^-/,%_>#@=  \\";
const SEPARATORS: &str = " .(!); ? :'[]";

const MOST_TOKENS: usize = 15;
const MOST_NAMES: usize = 100;
const LONGEST_SYMBOL: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword = 1,
    Identifier,
    Integer,
    Real,
    String,
    Operator,
    Separator,
    UndefinedOperator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub class: Class,
    pub index: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Error { message: &'static str, column: usize },
    NamesFull,
}

/// The tokens of a line. Its names join `names`, even if an error follows them.
pub fn scan(line: &str, names: &mut Vec<String>) -> Result<Vec<Token>, Stop> {
    let words = if line.starts_with(')') { COMMANDS } else { KEYWORDS };
    let mut tokens = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() {
        let column = line.len() - rest.len() + 1;
        let error = |message| Stop::Error { message, column };
        if tokens.len() == MOST_TOKENS {
            return Err(error("TOO MANY"));
        }
        let (symbol, after) = split_symbol(rest).map_err(error)?;
        let (class, index) = match symbol.as_bytes()[0] {
            b'"' => (Class::String, symbol.len()),
            b'0'..=b'9' => number(symbol).ok_or(error("ILLEGAL"))?,
            b'$' => (Class::UndefinedOperator, enter(symbol, names)?),
            b'A'..=b'Z' => match place_among(words, symbol) {
                Some(place) => (Class::Keyword, place),
                None => (Class::Identifier, enter(symbol, names)?),
            },
            _ => match OPERATORS.find(symbol) {
                Some(number) => (Class::Operator, number),
                None => (Class::Separator, SEPARATORS.find(symbol).expect("one of the 64")),
            },
        };
        tokens.push(Token { class, index, column });
        rest = after.trim_start();
    }
    Ok(tokens)
}

fn split_symbol(text: &str) -> Result<(&str, &str), &'static str> {
    let needs_separating = |next: char| next.is_ascii_alphanumeric() || "$\"".contains(next);
    if !text.starts_with(needs_separating) {
        return Ok(text.split_at(1));
    }
    let length = if let Some(inside) = text.strip_prefix('"') {
        inside.find('"').ok_or("NO QUOTE")? + 2
    } else {
        let is_number = text.starts_with(|first: char| first.is_ascii_digit());
        let goes_on = |next: &char| next.is_ascii_alphanumeric() || is_number && *next == '.';
        let length = 1 + text[1..].chars().take_while(goes_on).count();
        if length > LONGEST_SYMBOL {
            return Err("TOO LONG");
        }
        length
    };
    let (symbol, after) = text.split_at(length);
    if after.starts_with(needs_separating) { Err("ILLEGAL") } else { Ok((symbol, after)) }
}

fn number(symbol: &str) -> Option<(Class, usize)> {
    Some(match symbol.split_once('.') {
        Some((whole, decimals)) => (Class::Real, format!("{whole}{decimals:0<6}").parse().ok()?),
        None => (Class::Integer, symbol.parse().ok()?),
    })
}

/// Ten times the column and then the row. Only the length and four letters count.
fn place_among(words: &str, symbol: &str) -> Option<usize> {
    let mut column = words.split(' ').filter(|word| word.len() == symbol.len());
    let row = column.position(|word| word.bytes().take(4).eq(symbol.bytes().take(4)))?;
    Some(10 * (symbol.len() - 1) + row + 1)
}

fn enter(symbol: &str, names: &mut Vec<String>) -> Result<usize, Stop> {
    if let Some(known) = names.iter().position(|name| name == symbol) {
        return Ok(known + 1);
    }
    if names.len() == MOST_NAMES {
        return Err(Stop::NamesFull);
    }
    names.push(symbol.to_owned());
    Ok(names.len())
}
