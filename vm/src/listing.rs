//! Bytecode as text: a line for each instruction, under the point that it belongs to.

use std::collections::BTreeMap;
use std::fmt::Write;

use nucleus_axioms::Program;

use crate::layout::Layout;
use crate::lower::Bytecode;
use crate::machine::cover;
use crate::operand::{Range, Register, Request, Shown};

/// `>3` marks where a dispatch can land, on a handler that carries out three instructions.
pub fn listing(program: &Program, layout: &Layout, bytecode: &Bytecode) -> String {
    let names = Names::new(program, layout);
    let superinstructions = cover(&bytecode.instructions);
    let mut is_dispatched = vec![false; superinstructions.len() + 1];
    for target in bytecode.instructions.iter().filter_map(|each| each.target()) {
        is_dispatched[target.to as usize] = true;
    }
    let (mut text, mut last_place, mut covered) = (String::new(), None, 0);
    for (position, instruction) in bytecode.instructions.iter().enumerate() {
        let mut mark = String::new();
        if is_dispatched[position] || position >= covered {
            mark = format!(">{}", superinstructions[position].length);
            let end = position + usize::from(superinstructions[position].length);
            is_dispatched[end] |= !bytecode.instructions[end - 1].is_likely_to_leave(end - 1);
            covered = covered.max(end);
        }
        let place = bytecode.map.site(position).place;
        let is_new = last_place.replace(place) != Some(place);
        let point = if is_new { program.point_name(place.point) } else { String::new() };
        let mut operands = Vec::new();
        instruction.for_each_operand(|operand| operands.push(names.show(operand)));
        let line = format!("{point:14} {position:4} {mark:3} {:?}", instruction.opcode());
        writeln!(text, "{}", format!("{line} {}", operands.join(", ")).trim_end()).unwrap();
    }
    text
}

/// The names of what starts at each word and each byte of the memory.
struct Names<'a> {
    program: &'a Program,
    words: BTreeMap<u32, String>,
    bytes: BTreeMap<u32, String>,
}

impl<'a> Names<'a> {
    fn new(program: &'a Program, layout: &Layout) -> Names<'a> {
        let (mut words, mut bytes) = (BTreeMap::new(), BTreeMap::new());
        for id in program.variable_ids() {
            let (home, name) = (layout.home(id), &program.variable(id).name);
            if home.is_bytes { &mut bytes } else { &mut words }.insert(home.start, name.clone());
            if layout.has_flags {
                bytes.insert(home.flags, format!("{name}.set"));
            }
        }
        Names { program, words, bytes }
    }

    fn show(&self, operand: Shown) -> String {
        match operand {
            Shown::Register(Register::Scalar(word)) => self.words[&word].clone(),
            Shown::Register(Register::Element(word)) => {
                let (start, name) = self.words.range(..=word).next_back().expect("it has a home");
                format!("{name}[{}]", word - start)
            }
            Shown::Register(Register::Temporary(number)) => format!("t{number}"),
            Shown::Register(Register::Saved(number)) => format!("s{number}"),
            Shown::Register(Register::Constant(value)) | Shown::Number(value) => value.to_string(),
            Shown::Words(array) => self.words[&array.start].clone(),
            Shown::Bytes(array) => self.bytes[&array.start].clone(),
            Shown::Range(range) => show_range(range),
            Shown::Target(target) => format!("@{} ({:+} steps)", target.to, target.steps),
            Shown::Request(Request::Read(id)) => format!("READ {}", self.program.variable(id).name),
            Shown::Request(Request::Write(id)) => {
                format!("WRITE {}", self.program.variable(id).name)
            }
        }
    }
}

fn show_range(range: Range) -> String {
    let outside = range.complement();
    match (range.low, range.high()) {
        (low, high) if low == high => format!("= {low}"),
        _ if outside.span == 0 => format!("<> {}", outside.low),
        (i64::MIN, high) => format!("<= {high}"),
        (low, i64::MAX) => format!(">= {low}"),
        (low, high) if low < high => format!("in {low}..{high}"),
        _ => format!("outside {}..{}", outside.low, outside.high()),
    }
}
