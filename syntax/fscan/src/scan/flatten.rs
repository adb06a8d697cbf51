//! Makes one plain table of a specification within the subset of section 5.
//!
//! A row stands for a state together with the calls in progress, so calls and returns vanish.

use crate::index::Interner;
use crate::limits;
use crate::stacks::{Stack, Stacks};
use crate::tables::{Class, Kind, Operation, State, Tables};

/// Recursion, or calls that multiply the states beyond these, leave the scan to the stacks.
const MAX_DEPTH: usize = 256;
const MAX_WORK: usize = 4 * limits::TABLE_CELLS;

#[derive(Debug)]
pub(crate) struct PlainTable {
    /// The column for each byte: its class, or the last column if it is a line end or not ASCII.
    pub(super) columns: [u16; 256],
    pub(super) moves: Vec<Move>,
}

/// All the steps up to one that consumes, emits or stops.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    /// The index in `moves` of the next row.
    pub next: u32,
    pub effect: Effect,
    /// Whether a consumed character is kept, or an emitted token has text.
    pub keeps: bool,
    pub begins_token: bool,
    /// Whether the outermost procedure is called anew.
    pub begins_round: bool,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Consume,
    Emit,
    Fail,
    End,
    /// The byte alone does not tell: it may end a line, or begin a longer character.
    Decode,
}

impl Move {
    const DECODE: Move = Move {
        next: 0,
        effect: Effect::Decode,
        keeps: false,
        begins_token: false,
        begins_round: false,
        kind: Kind::END_OF_FILE,
    };
}

impl PlainTable {
    /// `None` if the tables need a stack: of calls, of attempts, or of bookmarks.
    pub fn new(tables: &Tables) -> Option<PlainTable> {
        use Operation::{AtMost, Else, Evaluate, Exactly, Screen};
        let mut operations = tables.steps.iter().map(|step| step.operation);
        if operations.any(|each| {
            matches!(each, Else(_) | Exactly(..) | AtMost(..) | Screen(_) | Evaluate(_))
        }) {
            return None;
        }
        let start = Row { stack: Stack::EMPTY, depth: 0, state: State::START, bookmarks: 0 };
        let rows = Interner::from_iter([start]);
        let mut flattener = Flattener { tables, stacks: Stacks::new(), rows, work: 0 };
        let width = tables.alphabet.width;
        let mut moves = Vec::new();
        while let Some(&row) = flattener.rows.get_index(moves.len() / (width + 1)) {
            for class in tables.classes() {
                moves.push(flattener.follow(row, class)?);
            }
            moves.push(Move::DECODE);
        }
        let columns = std::array::from_fn(|byte| match char::from(byte as u8) {
            '\n' | '\u{80}'.. => width as u16,
            character => tables.alphabet.class(character).index() as u16,
        });
        Some(PlainTable { columns, moves })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Row {
    stack: Stack,
    depth: usize,
    state: State,
    bookmarks: usize,
}

struct Flattener<'t> {
    tables: &'t Tables,
    stacks: Stacks<State>,
    rows: Interner<Row>,
    work: usize,
}

impl Flattener<'_> {
    fn follow(&mut self, mut row: Row, class: Class) -> Option<Move> {
        let mut made = Move::DECODE;
        while made.effect == Effect::Decode {
            let step = self.tables.step(row.state, class);
            if step.operation == Operation::Fail {
                made.effect = Effect::Fail;
                break;
            }
            self.work += 1;
            made.begins_round |= row.state == State::START;
            made.begins_token |= step.bookmarks.add;
            row.state = step.next;
            row.bookmarks = step.bookmarks.after(row.bookmarks)?;
            let keeps_an_old_one =
                step.bookmarks.add && row.bookmarks > 0 && step.bookmarks.dropped & 1 == 1;
            if row.bookmarks > 1 || keeps_an_old_one || step.bookmarks.used > 0 {
                return None;
            }
            match step.operation {
                Operation::Keep => (made.effect, made.keeps) = (Effect::Consume, true),
                Operation::Delete => made.effect = Effect::Consume,
                Operation::Emit { kind, has_text } => {
                    made = Move { effect: Effect::Emit, keeps: has_text, kind, ..made };
                }
                Operation::Call(callee) if row.depth < MAX_DEPTH && self.work < MAX_WORK => {
                    row.stack = self.stacks.push(row.stack, step.next);
                    (row.state, row.depth) = (self.tables.entry(callee), row.depth + 1);
                }
                Operation::Finish => match self.stacks.pop(row.stack) {
                    Some((stack, state)) => row = Row { stack, depth: row.depth - 1, state, ..row },
                    None => made.effect = Effect::End,
                },
                _ => return None,
            }
        }
        let (index, _) = self.rows.insert_full(row);
        let next = index * (self.tables.alphabet.width + 1);
        (index < limits::STATES && next < limits::TABLE_CELLS)
            .then_some(Move { next: next as u32, ..made })
    }
}
