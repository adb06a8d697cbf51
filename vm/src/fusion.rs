//! Covers bytecode with fusions: runs of instructions that share one handler and one dispatch.
//!
//! Fusing changes no instruction and moves no operand. It only chooses the handler that runs when
//! control arrives at an instruction, so a jump may land in the middle of a fusion.

use crate::machine::{Instruction, Opcode};

/// The instructions that one dispatch carries out, unless one of them jumps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fusion {
    /// Its place in the trie; none for a single instruction.
    pub node: Option<u16>,
    pub length: u8,
}

/// A node of the trie of fusions, in preorder: its descendants follow it, up to `end`.
struct Node {
    opcode: Opcode,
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
        // Of equals the longest wins, since any jump within it may be the last.
        for fusion in fusions_at(&opcodes[start..]) {
            if left_after(fusion) <= left_after(chosen[start]) {
                chosen[start] = fusion;
            }
            let last = start + usize::from(fusion.length) - 1;
            if code[last].is_likely_to_leave(last) {
                break;
            }
        }
        dispatches[start] = 1 + left_after(chosen[start]);
    }
    chosen
}

/// The fusions that these opcodes begin with, shortest first.
fn fusions_at(opcodes: &[Opcode]) -> impl Iterator<Item = Fusion> {
    let mut children = 0..TRIE.len();
    let path = opcodes.iter().map_while(move |&opcode| {
        while TRIE[children.clone()].first()?.opcode != opcode {
            children.start = TRIE[children.start].end.into();
        }
        let node = children.start;
        children = node + 1..TRIE[node].end.into();
        Some(node)
    });
    let fusions = path.zip(1..).filter(|&(node, _)| TRIE[node].is_fusion);
    fusions.map(|(node, length)| Fusion { node: Some(node as u16), length })
}
