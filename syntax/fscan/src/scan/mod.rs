//! The interpreter (sections 4 and 5).

mod cards;
mod event;
mod general;
mod kept;
mod plain;
mod window;

use std::io::BufRead;

pub use event::{Event, Fault, FaultKind, Limit, Position, Stop, Token};
pub(crate) use plain::PlainTable;

use crate::tables::{Kind, Tables};
use cranelift_entity::EntityRef;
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
    max_token_length: Option<usize>,
    /// A token whose error 1 has just been given.
    overlong: Option<FoundToken>,
    is_over: bool,
}

enum Engine<'s> {
    Plain(Plain<'s>),
    General(Box<General<'s>>),
}

/// What an engine finds. It holds the text of a token until it is next asked.
#[derive(Clone, Copy)]
enum Found {
    Token(FoundToken),
    Fault(Fault),
    End(Position),
}

#[derive(Clone, Copy)]
struct FoundToken {
    kind: Kind,
    start: Position,
    end: u64,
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
            max_token_length: options.max_token_length,
            overlong: None,
            is_over: false,
        }
    }

    /// As [`Iterator::next`], but a token borrows its text, which is faster.
    #[inline]
    pub fn next_borrowed(&mut self) -> Option<Result<Event<'s, &str>, Stop>> {
        // Most tokens are waiting in the plain loop's block, and this way to them is short.
        if let (Engine::Plain(plain), None) = (&mut self.engine, self.max_token_length)
            && let Some(token) = plain.noted_token()
        {
            return Some(Ok(self.event(token, self.engine.text())));
        }
        self.next_in_full()
    }

    #[inline(never)]
    fn next_in_full(&mut self) -> Option<Result<Event<'s, &str>, Stop>> {
        if let Some(token) = self.overlong.take() {
            return Some(Ok(self.event(token, self.cut_text())));
        }
        let found = match &mut self.engine {
            _ if self.is_over => return None,
            Engine::Plain(plain) => plain.find(&mut self.window),
            Engine::General(general) => general.find(&mut self.window),
        };
        self.is_over = matches!(found, Ok(Found::End(_)) | Err(_));
        Some(found.map(|found| match found {
            Found::Token(token) if self.cut_text().len() < self.engine.text().len() => {
                self.overlong = Some(token);
                Event::Fault(Fault::new(FaultKind::TokenTooLong, token.start, token.end))
            }
            Found::Token(token) => self.event(token, self.engine.text()),
            Found::Fault(fault) => Event::Fault(fault),
            Found::End(start) => {
                self.event(FoundToken { kind: Kind::END_OF_FILE, start, end: start.offset }, "")
            }
        }))
    }

    #[inline]
    fn event<'t>(
        &self,
        FoundToken { kind, start, end }: FoundToken,
        text: &'t str,
    ) -> Event<'s, &'t str> {
        Event::Token(Token { kind: &self.tables.kinds[kind.index()], text, start, end })
    }

    /// The text of the last token, within the limit on its length.
    fn cut_text(&self) -> &str {
        let text = self.engine.text();
        let cut = self.max_token_length.and_then(|length| text.char_indices().nth(length));
        cut.map_or(text, |(index, _)| &text[..index])
    }
}

impl Engine<'_> {
    #[inline]
    fn text(&self) -> &str {
        match self {
            Engine::Plain(plain) => plain.text(),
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
