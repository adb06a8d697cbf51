//! Skips the `Load` of a variable that is still in the accumulator.
//!
//! Besides the instruction, that saves the wait for a store to come back from memory, which would
//! otherwise set the pace of a short loop.

use super::map::Bytecode;
use crate::machine::Instruction;
use crate::operand::Register;

pub fn reuse_accumulator(bytecode: &mut Bytecode) {
    let Bytecode { instructions, map } = bytecode;
    let loads: Vec<Option<Register>> = (instructions.iter().zip(&map.sites))
        .map(|(instruction, site)| match *instruction {
            Instruction::Load(register @ (Register::Scalar(_) | Register::Saved(_)))
                if site.is_fresh_load =>
            {
                Some(register)
            }
            _ => None,
        })
        .collect();
    let contents = contents(instructions);
    let is_redundant = |from: usize, to: usize| loads[to].is_some() && loads[to] == contents[from];

    let is_passed_on =
        |to: usize| to > 0 && passes_on(&instructions[to - 1]) && is_redundant(to - 1, to);

    let mut is_kept: Vec<bool> =
        (0..instructions.len()).map(|index| !is_passed_on(index)).collect();
    for (from, instruction) in instructions.iter_mut().enumerate() {
        match instruction.target_mut() {
            Some(target) if is_redundant(from, target.to as usize) => target.to += 1,
            Some(target) => is_kept[target.to as usize] = true,
            None => {}
        }
    }

    let positions: Vec<u32> = (is_kept.iter())
        .scan(0, |kept, &is_kept| Some(std::mem::replace(kept, *kept + u32::from(is_kept))))
        .collect();
    for target in instructions.iter_mut().filter_map(Instruction::target_mut) {
        target.to = positions[target.to as usize];
    }
    for entry in map.entries.iter_mut().flatten() {
        // An instruction that loads nothing, such as a `Call`, may hand the accumulator on to a
        // `Load` that is skipped.
        let position = entry.position as usize;
        let handed_on = position.checked_sub(1).and_then(|before| contents[before]);
        if let Some(Register::Scalar(word)) = loads[position].or(handed_on) {
            entry.accumulator = Some(word);
        }
        entry.position = positions[position];
    }
    retain(instructions, &is_kept);
    retain(&mut map.sites, &is_kept);
}

/// For each instruction, the register that the accumulator is sure to equal after it.
fn contents(instructions: &[Instruction]) -> Vec<Option<Register>> {
    use Instruction::*;
    let mut is_target = vec![false; instructions.len()];
    for target in instructions.iter().filter_map(Instruction::target) {
        is_target[target.to as usize] = true;
    }
    let mut content = None;
    let after = |(instruction, is_target): (&Instruction, bool)| {
        content = match *instruction {
            Load(register) | Store(register) | Increment(register, _) => Some(register),
            _ if is_target => None,
            PutWord(..) | PutByte(..) | SetWord(..) | SetByte(..) => content,
            _ if instruction.target().is_some() => content,
            _ => None,
        };
        if passes_on(instruction) { content } else { content.take() }
    };
    instructions.iter().zip(is_target).map(after).collect()
}

/// Whether the next instruction gets its accumulator. After a `Call` it gets the callee's.
fn passes_on(instruction: &Instruction) -> bool {
    instruction.falls_through() && !matches!(instruction, Instruction::Call(..))
}

fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}
