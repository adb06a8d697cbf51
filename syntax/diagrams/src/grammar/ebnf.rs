//! Reads a grammar's text.

use nucleus_text::{Diagnostic, Span, describe};
use rustc_hash::FxHashMap;

use super::{Grammar, Rule, RuleData, State, Symbol, Terminal, TerminalData};
use crate::bits::Bits;

const MAX_NESTING: usize = 64;
const MAX_RULES: usize = 2000;

/// The right side of a rule.
#[derive(Debug)]
pub(crate) enum Expression {
    Symbol(Symbol, Span),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Optional(Box<Expression>),
    Repeated(Box<Expression>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Token<'t> {
    Name(&'t str),
    Quoted(&'t str),
    Sign(char),
    End,
}

type Failure = Box<Diagnostic>;

fn failure(span: Span, message: impl Into<String>) -> Failure {
    Box::new(Diagnostic::error("grammar", span, message))
}

/// Gives `grammar` its terminals and the names of its rules, and returns their bodies.
pub(super) fn read(text: &str, grammar: &mut Grammar) -> Result<Vec<Expression>, Vec<Diagnostic>> {
    let tokens = scan(text).map_err(|error| vec![*error])?;
    let symbols = FxHashMap::with_capacity_and_hasher(112, Default::default());
    let mut reader = Reader { tokens, next: 0, symbols, grammar };
    reader.declare().and_then(|()| reader.definitions()).map_err(|error| vec![*error])
}

fn scan(text: &str) -> Result<Vec<(Token<'_>, Span)>, Failure> {
    let mut tokens = Vec::with_capacity(512);
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let (token, length) = match first {
            _ if first.is_whitespace() => (None, first.len_utf8()),
            '#' => (None, rest.find('\n').unwrap_or(rest.len())),
            '"' | '\'' => match rest[1..].find([first, '\n']) {
                Some(length) if length > 0 && rest[1 + length..].starts_with(first) => {
                    (Some(Token::Quoted(&rest[1..=length])), length + 2)
                }
                _ => return Err(failure(Span::new(start, start + 1), "bad quoted spelling")),
            },
            '=' | ';' | ',' | '|' | '(' | ')' | '[' | ']' | '{' | '}' => {
                (Some(Token::Sign(first)), 1)
            }
            _ if first.is_alphabetic() || first == '_' => {
                let ends_name = |c: char| !c.is_alphanumeric() && c != '_' && c != '-';
                let length = rest.find(ends_name).unwrap_or(rest.len());
                (Some(Token::Name(&rest[..length])), length)
            }
            _ => {
                let span = Span::new(start, start + first.len_utf8());
                return Err(failure(span, format!("unexpected {}", describe(first))));
            }
        };
        tokens.extend(token.map(|token| (token, Span::new(start, start + length))));
        start += length;
    }
    tokens.push((Token::End, Span::new(start, start)));
    Ok(tokens)
}

struct Reader<'t, 'g> {
    tokens: Vec<(Token<'t>, Span)>,
    next: usize,
    symbols: FxHashMap<Token<'t>, Symbol>,
    grammar: &'g mut Grammar,
}

impl<'t> Reader<'t, '_> {
    /// Finds the rules and classes first, since they may be used before they are defined.
    fn declare(&mut self) -> Result<(), Failure> {
        let mut in_classes = false;
        for index in 0..self.tokens.len() - 1 {
            let (token, span) = self.tokens[index];
            let begins = index == 0 || self.tokens[index - 1].0 == Token::Sign(';');
            let symbol = match (token, self.tokens[index + 1].0) {
                (Token::Name(name), Token::Sign('=')) => {
                    let rules = &mut self.grammar.rules;
                    if rules.len() == MAX_RULES {
                        return Err(failure(span, "too many rules"));
                    }
                    in_classes = false;
                    rules.push(RuleData { name: name.into(), span, entry: State(0) });
                    Symbol::Rule(Rule(rules.len() as u16 - 1))
                }
                _ if begins => {
                    in_classes = token == Token::Name("token");
                    continue;
                }
                (Token::Name(name), _) if in_classes => self.add_terminal(name, true, span)?,
                _ => continue,
            };
            if self.symbols.insert(token, symbol).is_some() {
                return Err(failure(span, "this name is defined twice"));
            }
        }
        Ok(())
    }

    fn add_terminal(&mut self, name: &str, is_class: bool, span: Span) -> Result<Symbol, Failure> {
        let terminals = &mut self.grammar.terminals;
        if terminals.len() == Bits::CAPACITY - 2 {
            return Err(failure(span, "too many terminals"));
        }
        terminals.push(TerminalData { name: name.into(), is_class, binds_nearest: false });
        Ok(Symbol::Terminal(Terminal(terminals.len() as u16 - 1)))
    }

    fn definitions(&mut self) -> Result<Vec<Expression>, Failure> {
        let mut bodies = Vec::new();
        loop {
            let (token, span) = self.tokens[self.next];
            self.next += 1;
            match token {
                Token::End if !bodies.is_empty() => return Ok(bodies),
                Token::Name(_) if self.take('=') => bodies.push(self.choice(0)?),
                Token::Name(word @ ("token" | "nearest")) => loop {
                    if let Expression::Symbol(Symbol::Terminal(terminal), _) = self.symbol()? {
                        self.grammar.terminals[terminal.index()].binds_nearest |= word == "nearest";
                    }
                    if !self.take(',') {
                        break;
                    }
                },
                _ => return Err(failure(span, "expected a rule")),
            }
            self.expect(';')?;
        }
    }

    fn take(&mut self, sign: char) -> bool {
        let found = self.tokens[self.next].0 == Token::Sign(sign);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, sign: char) -> Result<(), Failure> {
        let span = self.tokens[self.next].1;
        if self.take(sign) { Ok(()) } else { Err(failure(span, format!("expected `{sign}`"))) }
    }

    fn choice(&mut self, depth: usize) -> Result<Expression, Failure> {
        if depth > MAX_NESTING {
            return Err(failure(self.tokens[self.next].1, "brackets nest too deeply"));
        }
        let first = self.sequence(depth)?;
        if self.tokens[self.next].0 != Token::Sign('|') {
            return Ok(first);
        }
        let mut alternatives = vec![first];
        while self.take('|') {
            alternatives.push(self.sequence(depth)?);
        }
        Ok(Expression::Choice(alternatives))
    }

    fn sequence(&mut self, depth: usize) -> Result<Expression, Failure> {
        let mut parts = Vec::new();
        loop {
            parts.push(match self.tokens[self.next].0 {
                Token::Name(_) | Token::Quoted(_) => self.symbol()?,
                Token::Sign('(') => self.bracketed(')', depth)?,
                Token::Sign('[') => Expression::Optional(Box::new(self.bracketed(']', depth)?)),
                Token::Sign('{') => Expression::Repeated(Box::new(self.bracketed('}', depth)?)),
                _ if parts.len() == 1 => return Ok(parts.remove(0)),
                _ => return Ok(Expression::Sequence(parts)),
            });
        }
    }

    fn bracketed(&mut self, closer: char, depth: usize) -> Result<Expression, Failure> {
        self.next += 1;
        let inside = self.choice(depth + 1)?;
        self.expect(closer).map(|()| inside)
    }

    fn symbol(&mut self) -> Result<Expression, Failure> {
        let (token, span) = self.tokens[self.next];
        let symbol = match (self.symbols.get(&token), token) {
            (Some(&symbol), _) => symbol,
            (None, Token::Quoted(spelling)) => {
                let symbol = self.add_terminal(spelling, false, span)?;
                self.symbols.insert(token, symbol);
                symbol
            }
            (None, Token::Name(name)) => {
                return Err(failure(span, format!("`{name}` is neither a rule nor a token class")));
            }
            (None, _) => return Err(failure(span, "expected a name or a quoted spelling")),
        };
        self.next += 1;
        Ok(Expression::Symbol(symbol, span))
    }
}
