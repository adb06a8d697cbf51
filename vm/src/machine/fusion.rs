//! Covers bytecode with fusions: runs of instructions that share one handler and one dispatch.
//!
//! Fusing changes no instruction and moves no operand. It only chooses the handler that runs when
//! control arrives at an instruction, so a jump may land in the middle of a fusion.

use std::ops::Range;

use super::instructions::{Instruction, Opcode};

/// The instructions that one dispatch carries out, unless one of them jumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fusion {
    /// Its place in the trie; none for a single instruction.
    pub node: Option<u16>,
    pub length: u8,
}

/// A node of the trie of fusions, in preorder: its descendants follow it, up to `end`.
struct Node {
    /// None for the mark that makes the run before it a loop, which repeats inside its handler.
    opcode: Option<Opcode>,
    is_fusion: bool,
    end: u16,
}

static TRIE: &[Node] = include!(concat!(env!("OUT_DIR"), "/trie.rs"));

impl Fusion {
    pub const SINGLE: Fusion = Fusion { node: None, length: 1 };
}

/// For each instruction, the fusion to begin there that leaves the fewest dispatches.
pub fn fuse(code: &[Instruction]) -> Vec<Fusion> {
    let opcodes: Vec<Opcode> = code.iter().map(Instruction::opcode).collect();
    let mut chosen = vec![Fusion::SINGLE; code.len()];
    let mut dispatches = vec![0_u32; code.len() + 1];
    for start in (0..code.len()).rev() {
        let left_after = |fusion: Fusion| {
            let end = start + usize::from(fusion.length);
            if code[end - 1].is_likely_to_leave(end - 1) { 0 } else { dispatches[end] }
        };
        let mut children = 0..TRIE.len();
        for (last, length) in (start..code.len()).zip(1..) {
            let Some(node) = child(children, Some(opcodes[last])) else { break };
            children = node + 1..TRIE[node].end.into();
            let is_loop = code[last].target().is_some_and(|target| target.to as usize == start);
            let node = is_loop.then(|| child(children.clone(), None)).flatten().unwrap_or(node);
            let fusion = Fusion { node: Some(node as u16), length };
            // Of equals the longest wins, since any jump within it may be the last.
            if TRIE[node].is_fusion && left_after(fusion) <= left_after(chosen[start]) {
                chosen[start] = fusion;
            }
            if code[last].is_likely_to_leave(last) {
                break;
            }
        }
        dispatches[start] = 1 + left_after(chosen[start]);
    }
    chosen
}

fn child(mut children: Range<usize>, opcode: Option<Opcode>) -> Option<usize> {
    while TRIE[children.clone()].first()?.opcode != opcode {
        children.start = TRIE[children.start].end.into();
    }
    Some(children.start)
}

/// Every fusion, with its opcodes, and whether it is a loop.
#[cfg(test)]
pub fn all() -> Vec<(Fusion, Vec<Opcode>, bool)> {
    let (mut all, mut path) = (Vec::new(), Vec::<&Node>::new());
    for (index, node) in (0..).zip(TRIE) {
        path.retain(|ancestor| index < ancestor.end);
        path.push(node);
        if node.is_fusion {
            let opcodes: Vec<Opcode> = path.iter().filter_map(|node| node.opcode).collect();
            let fusion = Fusion { node: Some(index), length: opcodes.len() as u8 };
            all.push((fusion, opcodes, node.opcode.is_none()));
        }
    }
    all
}
