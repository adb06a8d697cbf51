//! Hand-built programs that the compiler would never make are refused.

use nucleus_axioms::{
    ExpressionKind, Instruction, Options, Point, ProcedureId, Program, Type, VariableId,
};

use super::harness::program;
use crate::{TracingVm, Vm};

#[track_caller]
fn assert_refused(fault: &str, damage: impl FnOnce(&mut Program, &mut Options)) {
    let mut options = Options::default();
    let mut program = program("X := 200; A[I] := 1; CASE X OF 1: 2: NOP; ESAC;", &options);
    damage(&mut program, &mut options);
    let message = Some(format!("the reduced program is malformed: {fault}"));
    assert_eq!(Vm::new(&program, options).err().map(|error| error.to_string()), message);
    assert_eq!(TracingVm::new(&program, options).err().map(|error| error.to_string()), message);
}

#[track_caller]
fn assert_instruction_refused(fault: &str, instruction: Instruction) {
    let fault = format!("at MAIN:0, {fault}");
    assert_refused(&fault, |program, _| program.instructions[0] = instruction);
}

#[test]
fn the_outline_must_be_sound() {
    assert_refused("a machine option is out of range", |_, options| options.int_bits = 65);
    assert_refused("there are too many cells", |p, _| p.variables[4].bound = Some(u32::MAX));
    assert_refused("the start is not a procedure", |p, _| p.start = ProcedureId::new(1));
    assert_refused("the procedures are out of order", |p, _| p.procedures[0].entry = Point::new(1));
    assert_refused("the procedures do not cover the instructions", |p, _| p.instructions.clear());
}

#[test]
fn instructions_must_name_what_exists() {
    use Instruction::*;
    assert_instruction_refused("EXIT is not the last point alone", Exit);
    assert_instruction_refused("a jump leaves the procedure", JumpTo(Point::new(99)));
    assert_instruction_refused("no such procedure exists", Enter(ProcedureId::new(1)));
    assert_instruction_refused("no such variable exists", Read(VariableId::new(99)));
    assert_instruction_refused("a CHARACTER array is needed", Write(VariableId::new(4)));
}

#[test]
fn expressions_must_be_well_typed() {
    assert_refused("at MAIN:0, a constant is out of range", |_, options| options.int_bits = 8);
    assert_refused("at MAIN:1, a type is wrong", |p, _| p.variables[4].ty = Type::Character);
    let fault = "at MAIN:1, an array, and only an array, takes a subscript";
    assert_refused(fault, |program, _| program.variables[4].bound = None);
    assert_refused("at MAIN:2, a label occurs twice", |program, _| {
        let Instruction::Case(case) = &mut program.instructions[2] else { unreachable!() };
        case.alternatives[0].labels[1] = 1;
    });
}

#[test]
fn depth_is_limited() {
    let test = || {
        assert_refused("at MAIN:0, an expression is nested too deeply", |program, _| {
            let Instruction::Assign { value, .. } = &mut program.instructions[0] else {
                unreachable!()
            };
            for _ in 0..5000 {
                let mut inner = Box::new(nucleus_axioms::Expression {
                    kind: ExpressionKind::Constant(0),
                    ..*value
                });
                std::mem::swap(&mut *inner, value);
                value.kind = ExpressionKind::Negate(inner);
            }
        })
    };
    std::thread::Builder::new().stack_size(16 << 20).spawn(test).unwrap().join().unwrap();
}
