//! `nucleus_fscan::limits`, as it was released.

use nucleus_fscan::limits::{
    BACKUP_BYTES, BOOKMARKS, CALL_DEPTH, CHARACTERS, COMPILER_WORK, ELSE_OPERANDS, EXPANDED_SIZE,
    FIRST_STEPS, HELD_EVENTS, KEPT_BYTES, NESTED_ACTIONS, NESTING, SAVED_STEPS,
    SPECIFICATION_BYTES, STATES, STEPS_PER_BYTE, TABLE_CELLS, VARIABLES,
};

const _: usize = SPECIFICATION_BYTES;
const _: usize = NESTING;
const _: usize = CHARACTERS;
const _: usize = ELSE_OPERANDS;
const _: usize = VARIABLES;
const _: usize = NESTED_ACTIONS;
const _: usize = BOOKMARKS;
const _: usize = EXPANDED_SIZE;
const _: usize = STATES;
const _: usize = TABLE_CELLS;
const _: usize = COMPILER_WORK;
const _: usize = CALL_DEPTH;
const _: usize = KEPT_BYTES;
const _: usize = BACKUP_BYTES;
const _: usize = HELD_EVENTS;
const _: u64 = STEPS_PER_BYTE;
const _: u64 = FIRST_STEPS;
const _: u64 = SAVED_STEPS;
