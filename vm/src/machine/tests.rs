//! Every handler, on operands thrown at random; and the validator, on operands that are wrong.

use std::marker::PhantomData;

use super::dice::{BOUND, Dice, SCALARS, Sample, TAKEN};
use super::superinstruction::{self, Superinstruction};
use super::{Code, Instruction, Memory, Opcode, Pause};
use crate::operand::{Array, Levels, Register, Table, Target};

/// A frame has at least 16 bytes, so this many would overflow the stack.
const LONG_LOOP: i64 = 20_000;
const STACK: usize = 256 << 10;

/// The places in a [`Trial`]: a loop that resets the scalars and calls the body.
const SETUP: u32 = 4;
const BODY: u32 = SETUP + 2 * SCALARS + 4;

#[test]
fn fuzz_every_superinstruction_against_its_instructions() {
    let mut dice = Dice::new();
    let throws = if cfg!(tail_calls) { nucleus_testing::seeded(20).cases } else { 1 };
    for (superinstruction, opcodes) in superinstruction::all() {
        for extreme in (0..throws).flat_map(|_| [127, i64::MAX]) {
            dice.extreme = Some(extreme);
            let trial = Trial::new(&opcodes, superinstruction.goes_back, &mut dice);
            let (combined, single) =
                (trial.run(superinstruction, 9), trial.run(Superinstruction::SINGLE, 9));
            assert_eq!(combined, single, "{:?}", trial.code);
        }
    }
}

#[test]
fn every_handler_survives_a_long_loop_on_a_small_stack() {
    let singles = Opcode::ALL.iter().flat_map(|&opcode| {
        let ways = &[false, true][..1 + usize::from(cfg!(tail_calls))];
        ways.iter().map(move |&goes_back| {
            (Superinstruction { goes_back, ..Superinstruction::SINGLE }, vec![opcode])
        })
    });
    // Without tail calls, superinstructions have no handlers of their own.
    let handlers = singles.chain(superinstruction::all().into_iter().filter(|_| cfg!(tail_calls)));
    let test = move || {
        let mut dice = Dice::new();
        for (superinstruction, opcodes) in handlers {
            let jumps = opcodes.iter().filter(|each| format!("{each:?}").starts_with("JumpIf"));
            // Different operands leave by different jumps.
            let wanted = 1 + if cfg!(tail_calls) { 4 * jumps.count() } else { 0 };
            let survives = |_: &i32| {
                let mut trial = Trial::new(&opcodes, superinstruction.goes_back, &mut dice);
                let ways = &[false, true][..1 + usize::from(superinstruction.goes_back)];
                ways.iter().all(|&moves_head| {
                    trial.moves_head = moves_head;
                    trial.run(superinstruction, LONG_LOOP).pause != Pause::Fault
                })
            };
            assert_eq!((0..5000).filter(survives).take(wanted).count(), wanted, "{opcodes:?}");
        }
    };
    std::thread::Builder::new().stack_size(STACK).spawn(test).unwrap().join().unwrap();
}

#[test]
fn the_validator_refuses_what_a_handler_could_not_use_safely() {
    use Instruction::*;
    let is_accepted =
        |code: &[Instruction]| Code::link(code, &Memory::new(4, 4).unwrap(), 1).is_ok();
    let to = |to| Target { to, steps: 1 };
    let array = |start, bound| Array { start, bound, cell: PhantomData };
    let table = |cases| Table { start: to(2), cases };
    let good_and_bad = [
        (Load(Register::Scalar(3)), Load(Register::Scalar(4))),
        (GetByte(array(1, 2)), GetByte(array(1, 3))),
        (Jump(to(3)), Jump(to(4))),
        (Switch(0, table(0)), Switch(0, table(1))),
        (Call(Levels(1), to(0)), Call(Levels(0), to(0))),
    ];
    for (good, bad) in good_and_bad {
        assert!(is_accepted(&[Stop(), good, Jump(to(0)), Stop()]), "{good:?}");
        assert!(!is_accepted(&[Stop(), bad, Jump(to(0)), Stop()]), "{bad:?}");
    }
    assert!(!is_accepted(&[]) && !is_accepted(&[Return(1)]) && !is_accepted(&[Stop(), AddHeld()]));
}

#[test]
#[should_panic = "linked to other memory"]
fn code_runs_only_on_its_own_memory() {
    let (own, mut other) = (Memory::new(1, 1).unwrap(), Memory::new(1, 1).unwrap());
    Code::link(&[Instruction::Stop()], &own, 0).unwrap().run(&mut other);
}

struct Trial {
    code: Vec<Instruction>,
    cells: Vec<i64>,
    /// Whether the outer loop changes the remembered loop head, so that the body misses it.
    moves_head: bool,
}

#[derive(Debug, PartialEq)]
struct Ending {
    pause: Pause,
    position: usize,
    fuel: i64,
    words: Vec<i64>,
    bytes: Vec<u8>,
}

impl Trial {
    fn new(opcodes: &[Opcode], goes_back: bool, dice: &mut Dice) -> Trial {
        use Instruction::*;
        let to = |to, steps| Target { to, steps };
        let mut code = vec![Stop(), Return(0), Jump(to(TAKEN, 0)), Jump(to(TAKEN, 0))];
        for word in 0..SCALARS {
            code.extend([Load(Register::Constant(dice.value())), Store(Register::Scalar(word))]);
        }
        code.extend([Load(Register::sample(dice)), Load(Register::sample(dice))]);
        code.extend([Call(Levels(1), to(BODY, 0)), Jump(to(SETUP, 1))]);
        code.extend(opcodes.iter().map(|&opcode| Instruction::sample(opcode, dice)));
        // Of the runs that may close a loop, half are made one.
        let last = code.last_mut().filter(|last| !matches!(last, Call(..) | Switch(..)));
        if let Some(target) = last.and_then(Instruction::target_mut)
            && goes_back
            && dice.below(2) == 0
        {
            *target = to(BODY, 1);
        }
        code.extend([Store(Register::Scalar(SCALARS + BOUND + 1)), Return(0)]);
        Trial { code, cells: (0..=BOUND).map(|_| dice.value()).collect(), moves_head: false }
    }

    fn run(&self, superinstruction: Superinstruction, fuel: i64) -> Ending {
        let mut memory =
            Memory::new(self.cells.len() + SCALARS as usize + 1, self.cells.len()).unwrap();
        for (index, &value) in self.cells.iter().enumerate() {
            (memory.words[SCALARS as usize + index], memory.bytes[index]) =
                (value, value as u8 & 1);
        }
        let mut superinstructions = vec![Superinstruction::SINGLE; self.code.len()];
        superinstructions[BODY as usize - 1].goes_back = self.moves_head;
        superinstructions[BODY as usize] = superinstruction;
        // SAFETY: the body was made from the superinstruction's opcodes.
        let mut code =
            unsafe { Code::link_covered(&self.code, &superinstructions, &memory, 2) }.unwrap();
        code.go_to(SETUP as usize, 0);
        *code.fuel() = fuel;
        let pause = code.run(&mut memory);
        let (words, bytes) = (memory.words.to_vec(), memory.bytes.to_vec());
        Ending { pause, position: code.position(), fuel: *code.fuel(), words, bytes }
    }
}
