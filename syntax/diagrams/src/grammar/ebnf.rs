//! Reads a grammar's text.

use nucleus_text::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::tokens::{Token, scan};
use super::{Grammar, Rule, RuleData, State, Symbol, Terminal, TerminalData};
use crate::MAX_MESSAGES;
use crate::bits::Bits;
use crate::words::is_misspelling;

const MAX_NESTING: usize = 64;
const MAX_RULES: usize = 2000;
const MAX_TERMINALS: usize = Bits::CAPACITY - 1;

/// The right side of a rule.
#[derive(Debug)]
pub(crate) enum Expression {
    Symbol(Symbol, Span),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Optional(Box<Expression>),
    Repeated(Box<Expression>),
}

type Reading<T> = Result<T, Box<Diagnostic>>;

/// Gives `grammar` its terminals and the names of its rules, and returns their bodies.
pub(super) fn read(text: &str, grammar: &mut Grammar) -> Result<Vec<Expression>, Vec<Diagnostic>> {
    let tokens = scan(text).map_err(|error| vec![*error])?;
    let symbols = FxHashMap::with_capacity_and_hasher(112, Default::default());
    let mut reader = Reader { text, tokens, next: 0, symbols, grammar, undefined: Vec::new() };
    match reader.declare().and_then(|()| reader.definitions()) {
        Err(error) => Err(vec![*error]),
        Ok(bodies) if reader.undefined.is_empty() => Ok(bodies),
        Ok(_) => Err(reader.undefined.iter().map(|&span| reader.undefined_name(span)).collect()),
    }
}

struct Reader<'t, 'g> {
    text: &'t str,
    tokens: Vec<(Token<'t>, Span)>,
    next: usize,
    symbols: FxHashMap<Token<'t>, Symbol>,
    grammar: &'g mut Grammar,
    undefined: Vec<Span>,
}

impl<'t> Reader<'t, '_> {
    /// Finds the rules and classes first, since they may be used before they are defined.
    fn declare(&mut self) -> Reading<()> {
        let mut in_classes = false;
        for index in 0..self.tokens.len() {
            let (token, span) = self.tokens[index];
            let Token::Name(name) = token else { continue };
            let title = || match self.tokens[index + 1].0 {
                Token::Quoted(title) => Some(title.into()),
                _ => None,
            };
            let symbol = if self.begins_rule(index) {
                if self.grammar.rules.len() == MAX_RULES {
                    return Err(too_many(span, MAX_RULES, "rules"));
                }
                in_classes = false;
                let rule = RuleData { name: name.into(), title: title(), span, entry: State(0) };
                self.grammar.rules.push(rule);
                Symbol::Rule(Rule(self.grammar.rules.len() as u16 - 1))
            } else if index == 0 || self.tokens[index - 1].0 == Token::Sign(';') {
                in_classes = name == "token";
                continue;
            } else if in_classes {
                self.add_terminal(name, title(), true, span)?
            } else {
                continue;
            };
            if let Some(earlier) = self.symbols.insert(token, symbol) {
                return Err(self.defined_twice(name, span, earlier));
            }
        }
        Ok(())
    }

    /// Whether `name =` or `name "title" =` stands at `index`.
    fn begins_rule(&self, index: usize) -> bool {
        matches!(
            self.tokens[index..],
            [(Token::Name(_), _), (Token::Sign('='), _), ..]
                | [(Token::Name(_), _), (Token::Quoted(_), _), (Token::Sign('='), _), ..]
        )
    }

    fn add_terminal(
        &mut self,
        name: &str,
        title: Option<Box<str>>,
        is_class: bool,
        span: Span,
    ) -> Reading<Symbol> {
        let terminals = &mut self.grammar.terminals;
        if terminals.len() == MAX_TERMINALS {
            return Err(too_many(span, MAX_TERMINALS, "terminals"));
        }
        let name = name.into();
        terminals.push(TerminalData { name, title, span, is_class, binds_nearest: false });
        Ok(Symbol::Terminal(Terminal(terminals.len() as u16 - 1)))
    }

    fn definitions(&mut self) -> Reading<Vec<Expression>> {
        let mut bodies = Vec::with_capacity(self.grammar.rules.len());
        loop {
            match self.peek() {
                Token::End if !bodies.is_empty() => return Ok(bodies),
                _ if self.begins_rule(self.next) => {
                    while !self.take('=') {
                        self.next += 1;
                    }
                    bodies.push(self.choice(0)?);
                }
                Token::Name("token") => self.list(Self::class)?,
                Token::Name("nearest") => self.list(Self::nearest)?,
                Token::Name(_) => {
                    self.next += 1;
                    return Err(self.expected("`=`"));
                }
                _ => return Err(self.expected("a rule, such as `list = name {\",\" name} ;`")),
            }
            self.expect(';')?;
        }
    }

    /// A word, and then items with commas between them.
    fn list(&mut self, item: fn(&mut Self) -> Reading<()>) -> Reading<()> {
        self.next += 1;
        item(self)?;
        while self.take(',') {
            item(self)?;
        }
        Ok(())
    }

    fn class(&mut self) -> Reading<()> {
        if !matches!(self.peek(), Token::Name(_)) || self.begins_rule(self.next) {
            return Err(self.expected("the name of a class of lexemes"));
        }
        self.next += 1;
        self.next += usize::from(matches!(self.peek(), Token::Quoted(_)));
        Ok(())
    }

    fn nearest(&mut self) -> Reading<()> {
        match self.symbol()? {
            Expression::Symbol(Symbol::Terminal(terminal), _) => {
                self.grammar.terminals[terminal.index()].binds_nearest = true;
            }
            Expression::Symbol(Symbol::Rule(_), _) => {
                self.next -= 1;
                return Err(self.expected("a terminal"));
            }
            _ => {}
        }
        Ok(())
    }

    fn choice(&mut self, depth: usize) -> Reading<Expression> {
        if depth > MAX_NESTING {
            return Err(too_many(self.tokens[self.next - 1].1, MAX_NESTING, "nested brackets"));
        }
        let first = self.sequence(depth)?;
        if self.peek() != Token::Sign('|') {
            return Ok(first);
        }
        let mut alternatives = vec![first];
        while self.take('|') {
            alternatives.push(self.sequence(depth)?);
        }
        Ok(Expression::Choice(alternatives))
    }

    fn sequence(&mut self, depth: usize) -> Reading<Expression> {
        let mut parts = Vec::new();
        loop {
            parts.push(match self.peek() {
                Token::Name(_) | Token::Quoted(_) if !self.begins_rule(self.next) => {
                    self.symbol()?
                }
                Token::Sign('(') => self.bracketed(')', depth)?,
                Token::Sign('[') => Expression::Optional(Box::new(self.bracketed(']', depth)?)),
                Token::Sign('{') => Expression::Repeated(Box::new(self.bracketed('}', depth)?)),
                _ if parts.len() == 1 => return Ok(parts.remove(0)),
                _ => return Ok(Expression::Sequence(parts)),
            });
        }
    }

    fn bracketed(&mut self, closer: char, depth: usize) -> Reading<Expression> {
        let opener = self.tokens[self.next].1;
        self.next += 1;
        let inside = self.choice(depth + 1)?;
        self.expect(closer).map_err(|error| error.with_related(opener, "to close this"))?;
        Ok(inside)
    }

    fn symbol(&mut self) -> Reading<Expression> {
        let (token, span) = self.tokens[self.next];
        let symbol = match (self.symbols.get(&token), token) {
            (Some(&symbol), _) => Some(symbol),
            (None, Token::Quoted(spelling)) => {
                if let Some(&class @ Symbol::Terminal(_)) = self.symbols.get(&Token::Name(spelling))
                {
                    return Err(self.defined_twice(spelling, span, class));
                }
                let symbol = self.add_terminal(spelling, None, false, span)?;
                self.symbols.insert(token, symbol);
                Some(symbol)
            }
            (None, Token::Name(name)) => {
                let is_new = self.undefined.iter().all(|known| &self.text[known.range()] != name);
                if is_new && self.undefined.len() < MAX_MESSAGES {
                    self.undefined.push(span);
                }
                None
            }
            (None, _) => return Err(self.expected("a name or a quoted spelling")),
        };
        self.next += 1;
        Ok(symbol.map_or(Expression::Sequence(vec![]), |symbol| Expression::Symbol(symbol, span)))
    }

    fn peek(&self) -> Token<'t> {
        self.tokens[self.next].0
    }

    fn take(&mut self, sign: char) -> bool {
        let found = self.peek() == Token::Sign(sign);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, sign: char) -> Reading<()> {
        if self.take(sign) {
            return Ok(());
        }
        let error = self.expected(&format!("`{sign}`"));
        Err(Box::new(match self.peek() {
            Token::Sign(',') => error.with_help("symbols in a rule have no commas between them"),
            _ => {
                let end = self.tokens[self.next - 1].1.end;
                error.with_related(Span { start: end, end }, format!("add `{sign}` here"))
            }
        }))
    }

    fn expected(&self, wanted: &str) -> Box<Diagnostic> {
        let (token, span) = self.tokens[self.next];
        let message = match token {
            Token::End => format!("expected {wanted}, found the end of the text"),
            _ => format!("expected {wanted}, found `{}`", &self.text[span.range()]),
        };
        Box::new(Diagnostic::error("syntax", span, message))
    }

    fn defined_twice(&self, name: &str, span: Span, earlier: Symbol) -> Box<Diagnostic> {
        let (first, help) = match earlier {
            Symbol::Rule(rule) => {
                (self.grammar.rules[rule.index()].span, "give one rule all the forms, with `|`")
            }
            Symbol::Terminal(terminal) => {
                (self.grammar.terminal_span(terminal), "give the class a name of its own")
            }
        };
        let error = Diagnostic::error("duplicate-name", span, format!("`{name}` is defined twice"));
        Box::new(error.with_related(first, "also defined here").with_help(help))
    }

    fn undefined_name(&self, span: Span) -> Diagnostic {
        let name = &self.text[span.range()];
        let rules = self.grammar.rules.iter().map(|rule| &rule.name);
        let classes = self.grammar.terminals.iter().filter(|data| data.is_class);
        let mut known = rules.chain(classes.map(|data| &data.name));
        let help = match known.find(|known| known.len() < 64 && is_misspelling(name, known)) {
            Some(known) => format!("did you mean `{known}`?"),
            None => {
                format!("write \"{name}\" for the word itself, or `token {name} ;` for a class")
            }
        };
        let message = format!("`{name}` is neither a rule nor a class of lexemes");
        Diagnostic::error("undefined-name", span, message).with_help(help)
    }
}

fn too_many(span: Span, limit: usize, things: &str) -> Box<Diagnostic> {
    let message = format!("a grammar may have at most {limit} {things}");
    Box::new(Diagnostic::error("out-of-range", span, message))
}
