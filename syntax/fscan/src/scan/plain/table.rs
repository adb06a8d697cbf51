//! Makes one plain table of a specification within the subset of section 5.
//!
//! A row stands for a state together with the calls in progress, so calls and returns vanish.

use cranelift_entity::EntityRef;

use super::block::Stride;
use crate::interner::Interner;
use crate::stacks::{Stack, Stacks};
use crate::tables::{Class, Operation, State, Tables};

/// Recursion, or calls that multiply the states beyond these, leave the scan to the stacks.
const MAX_DEPTH: usize = 256;
const MAX_MOVES: usize = 2_000_000;
const MAX_WORK: usize = 4 * MAX_MOVES;

#[derive(Debug)]
pub(crate) struct PlainTable {
    /// For each byte, its class, or the last column if it is not ASCII; and ones if it ends a line.
    pub(super) columns: [(u16, u8); 256],
    pub(super) moves: Vec<Move>,
    /// The moves again, packed for the loop, which waits for each next row.
    pub(super) strides: Vec<Stride>,
    pub(super) next_rows: Vec<u32>,
}

/// All the steps up to one that consumes, emits or stops.
///
/// A move that consumes may first emit the token that the character ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    /// The index in `moves` of the next row.
    pub next: u32,
    pub kind: u16,
    pub effect: Effect,
    pub keeps: bool,
    pub emits_first: bool,
    pub has_text: bool,
    /// Whether a token begins, or a round of the outermost procedure, which is never in a token.
    pub begins: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Consume,
    Emit,
    Fail,
    End,
    /// The byte is part of a longer character, which decides.
    Decode,
}

impl Move {
    const DECODE: Move = Move {
        next: 0,
        kind: 0,
        effect: Effect::Decode,
        keeps: false,
        emits_first: false,
        has_text: false,
        begins: false,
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
        fuse(&mut moves, width + 1);
        let columns = std::array::from_fn(|byte| {
            let character = char::from(byte as u8);
            let class = tables.alphabet.class(character).index();
            let column = if character.is_ascii() { class } else { width };
            (column as u16, if character == '\n' { u8::MAX } else { 0 })
        });
        let (strides, next_rows) = moves.iter().map(|each| (Stride::new(each), each.next)).unzip();
        Some(PlainTable { columns, moves, strides, next_rows })
    }
}

/// Joins each token to the move that consumes the character after it.
fn fuse(moves: &mut [Move], width: usize) {
    for index in 0..moves.len() {
        let first = moves[index];
        let second = moves[first.next as usize + index % width];
        if (first.effect, second.effect) == (Effect::Emit, Effect::Consume)
            && !first.begins
            && !second.emits_first
        {
            let Move { kind, has_text, .. } = first;
            moves[index] = Move { emits_first: true, kind, has_text, ..second };
        }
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
            made.begins |= step.bookmarks.add || row.state == State::START;
            row.state = step.next;
            row.bookmarks = step.bookmarks.after(row.bookmarks)?;
            let keeps_an_old_one =
                step.bookmarks.add && row.bookmarks > 0 && step.bookmarks.dropped & 1 == 1;
            if row.bookmarks > 1 || keeps_an_old_one || step.bookmarks.used > 0 {
                return None;
            }
            match step.operation {
                Operation::Keep | Operation::Delete => {
                    made.effect = Effect::Consume;
                    made.keeps = step.operation == Operation::Keep;
                }
                Operation::Emit { kind, has_text } => {
                    (made.effect, made.kind) = (Effect::Emit, kind.index().try_into().ok()?);
                    made.has_text = has_text;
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
        (next < MAX_MOVES).then_some(Move { next: next as u32, ..made })
    }
}
