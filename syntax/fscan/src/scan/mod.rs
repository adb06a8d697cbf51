//! The interpreter (sections 4 and 5).

mod cards;
mod event;
mod flatten;
mod general;
mod kept;
mod plain;
mod window;

use std::io::BufRead;

pub use event::{Event, Fault, FaultKind, Limit, Position, Stop, Token};
pub(crate) use flatten::PlainTable;

use crate::tables::{Kind, Tables};
use general::General;
use plain::Plain;
use window::Window;

/// How to scan.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Cut the text of a token to this many characters, with error 1. The manuals have 30.
    pub max_token_length: Option<usize>,
    /// Read each line as a card of this many columns.
    ///
    /// Short lines are padded, blanks past the last column are dropped, and the last line ends
    /// like the others. Unless the specification names them, a tab becomes blanks up to every
    /// eighth column, and a no-break space a blank. Positions are those in the cards.
    pub cards: Option<u16>,
    /// Read `a` to `z` as `A` to `Z`.
    pub upper_case: bool,
}

/// A scan in progress: an iterator that reads its input as it goes.
///
/// Its last item is the token [`END_OF_FILE`](crate::END_OF_FILE), or else a [`Stop`].
pub struct Scan<'s, R> {
    tables: &'s Tables,
    window: Window<R>,
    engine: Engine<'s>,
    max_token_length: usize,
    /// A token whose error 1 has just been given.
    overlong: Option<Found>,
    is_over: bool,
}

enum Engine<'s> {
    Plain(Plain<'s>),
    General(Box<General<'s>>),
}

/// What an engine finds. It holds the text of a token until it is next asked.
#[derive(Clone, Copy)]
enum Found {
    Token { kind: Kind, start: Position, end: u64 },
    Fault(Fault),
    End(Position),
}

impl<'s, R: BufRead> Scan<'s, R> {
    pub(crate) fn new(
        tables: &'s Tables,
        plain: Option<&'s PlainTable>,
        input: R,
        options: Options,
    ) -> Self {
        Scan {
            tables,
            window: Window::new(input, options, &tables.alphabet),
            engine: match plain {
                Some(table) => Engine::Plain(Plain::new(table, &tables.alphabet)),
                None => Engine::General(General::new(tables).into()),
            },
            max_token_length: options.max_token_length.unwrap_or(usize::MAX),
            overlong: None,
            is_over: false,
        }
    }

    /// As [`Iterator::next`], but a token borrows its text, which is faster.
    #[inline]
    pub fn next_borrowed(&mut self) -> Option<Result<Event<'s, &str>, Stop>> {
        if self.is_over {
            return None;
        }
        let is_reported = self.overlong.is_some();
        let found = match &mut self.engine {
            _ if is_reported => Ok(self.overlong.take()?),
            Engine::Plain(plain) => plain.find(&mut self.window),
            Engine::General(general) => general.find(&mut self.window),
        };
        let (kind, mut text, start, end) = match found {
            Ok(Found::Token { kind, start, end }) => {
                (kind, self.engine.text(&self.window), start, end)
            }
            Ok(Found::Fault(fault)) => return Some(Ok(Event::Fault(fault))),
            Ok(Found::End(end)) => {
                self.is_over = true;
                (Kind::END_OF_FILE, "", end, end.offset)
            }
            Err(stop) => {
                self.is_over = true;
                return Some(Err(stop));
            }
        };
        if text.len() > self.max_token_length
            && let Some((cut, _)) = text.char_indices().nth(self.max_token_length)
        {
            if !is_reported {
                self.overlong = Some(Found::Token { kind, start, end });
                return Some(Ok(Event::Fault(Fault::new(FaultKind::TokenTooLong, start, end))));
            }
            text = &text[..cut];
        }
        Some(Ok(Event::Token(Token { kind: &self.tables.kinds[kind.index()], text, start, end })))
    }
}

impl Engine<'_> {
    #[inline]
    fn text<'a, R>(&'a self, window: &'a Window<R>) -> &'a str {
        match self {
            Engine::Plain(plain) => plain.text(window),
            Engine::General(general) => general.text(),
        }
    }
}

impl<'s, R: BufRead> Iterator for Scan<'s, R> {
    type Item = Result<Event<'s>, Stop>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.next_borrowed()?.map(|event| match event {
            Event::Token(Token { kind, text, start, end }) => {
                Event::Token(Token { kind, text: text.to_owned(), start, end })
            }
            Event::Fault(fault) => Event::Fault(fault),
        }))
    }
}
