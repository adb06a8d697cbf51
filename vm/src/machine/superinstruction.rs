//! Covers bytecode with superinstructions: runs of instructions that share one handler and one dispatch.
//!
//! Fusing changes no instruction and moves no operand. It only chooses the handler that runs when
//! control arrives at an instruction, so a jump may land in the middle of a superinstruction.

use std::ops::Range;

use super::instructions::{Instruction, Opcode};

/// The instructions that one dispatch carries out, unless one of them jumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Superinstruction {
    /// Its place in the trie; none for a single instruction.
    pub node: Option<u16>,
    pub length: u8,
    /// Whether its last instruction has a backward target, for which there are other handlers.
    pub goes_back: bool,
}

/// A node of the trie of superinstructions, in preorder: its descendants follow it, up to `end`.
struct Node {
    /// None for the mark that says that the run before it goes back.
    opcode: Option<Opcode>,
    is_superinstruction: bool,
    end: u16,
}

/// A guess at the chance that a forward jump is not taken.
const PASSING: f64 = 0.6;

static TRIE: &[Node] = include!(concat!(env!("OUT_DIR"), "/trie.rs"));

impl Superinstruction {
    pub const SINGLE: Superinstruction =
        Superinstruction { node: None, length: 1, goes_back: false };
}

/// For each instruction, the superinstruction to begin there that leaves the fewest dispatches.
pub fn cover(code: &[Instruction]) -> Vec<Superinstruction> {
    let opcodes: Vec<Opcode> = code.iter().map(Instruction::opcode).collect();
    let mut chosen = vec![Superinstruction::SINGLE; code.len()];
    let mut dispatches = vec![0.0; code.len() + 1];
    for start in (0..code.len()).rev() {
        let left_after = |superinstruction: Superinstruction| {
            let end = start + usize::from(superinstruction.length);
            let jumps = code[start..end].iter().filter(|each| each.target().is_some()).count();
            if code[end - 1].is_likely_to_leave(end - 1) {
                0.0
            } else {
                PASSING.powi(jumps as i32) * dispatches[end]
            }
        };
        chosen[start].goes_back = code[start].goes_back(start);
        let mut children = 0..TRIE.len();
        for (last, length) in (start..code.len()).zip(1..) {
            let Some(node) = child(children, Some(opcodes[last])) else { break };
            children = node + 1..TRIE[node].end.into();
            let goes_back = code[last].goes_back(last);
            let marked = if goes_back { child(children.clone(), None) } else { Some(node) };
            let Some(node) = marked else { break };
            let superinstruction = Superinstruction { node: Some(node as u16), length, goes_back };
            // Of equals the longest wins, since any jump within it may be the last.
            if TRIE[node].is_superinstruction
                && left_after(superinstruction) <= left_after(chosen[start])
            {
                chosen[start] = superinstruction;
            }
            if code[last].is_likely_to_leave(last) {
                break;
            }
        }
        dispatches[start] = 1.0 + left_after(chosen[start]);
    }
    chosen
}

fn child(mut children: Range<usize>, opcode: Option<Opcode>) -> Option<usize> {
    while TRIE[children.clone()].first()?.opcode != opcode {
        children.start = TRIE[children.start].end.into();
    }
    Some(children.start)
}

/// Every superinstruction, with its opcodes.
#[cfg(test)]
pub fn all() -> Vec<(Superinstruction, Vec<Opcode>)> {
    let (mut all, mut path) = (Vec::new(), Vec::<&Node>::new());
    for (index, node) in (0..).zip(TRIE) {
        path.retain(|ancestor| index < ancestor.end);
        path.push(node);
        if node.is_superinstruction {
            let opcodes: Vec<Opcode> = path.iter().filter_map(|node| node.opcode).collect();
            let (length, goes_back) = (opcodes.len() as u8, node.opcode.is_none());
            all.push((Superinstruction { node: Some(index), length, goes_back }, opcodes));
        }
    }
    all
}
