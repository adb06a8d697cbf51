//! The reduced program as the sentences of Figure II.1b, and the memories of Figure II.2.

use nucleus_axioms::{Case, Cell, Expression, Instruction, Point};
use rustc_hash::FxHashMap;

use super::notation::Notation;
use crate::assertions::{Formula, Version};
use crate::compiled::Compiled;
use crate::source_map::Jump;

impl Compiled {
    /// The sentences, in the order in which the source defines them.
    pub fn sentences(&self, notation: Notation) -> Vec<String> {
        let program = &self.program;
        let declarations = program.variables.iter().map(|each| match each.bound {
            Some(bound) => format!("ARRAY({},{bound})", each.name),
            None => format!("SIMPLE({})", each.name),
        });
        let mut sentences: Vec<String> = declarations.collect();
        let mut before = self.point_definitions();
        for procedure in &program.procedures {
            for point in procedure.points() {
                sentences.extend(before.remove(&point).into_iter().flatten());
                sentences.push(self.sentence(point, notation, false));
                if let Instruction::Case(case) = program.instruction(point) {
                    let labels: Vec<_> = labels(case).map(|(label, _)| label.to_string()).collect();
                    sentences.push(format!(
                        "CASELABELSET({})={{{}}}",
                        program.point_name(point),
                        labels.join(",")
                    ));
                }
            }
            sentences.push(format!(
                "EXITPOINT({})={}",
                procedure.name,
                program.point_number(procedure.exit)
            ));
        }
        sentences.push(format!("INITIALPROCEDURE={}", program.procedure(program.start).name));
        sentences
    }

    /// What the instruction memory holds at a point: its sentence, with every target a number.
    pub fn spell_instruction(&self, point: Point, notation: Notation) -> String {
        self.sentence(point, notation, true)
    }

    /// The sentences that give a name to each point.
    fn point_definitions(&self) -> FxHashMap<Point, Vec<String>> {
        let program = &self.program;
        let mut definitions = FxHashMap::<Point, Vec<String>>::default();
        let mut define = |name: String, point| {
            definitions
                .entry(point)
                .or_default()
                .push(format!("{name}={}", program.point_number(point)));
        };
        // Backward, so that an inner CASE ends before the one around it.
        for point in (0..program.instructions.len()).rev().map(Point::new) {
            if let Instruction::Case(case) = program.instruction(point) {
                let name = program.point_name(point);
                define(format!("CASEJOINPOINT({name})"), self.source_map.joins[&point]);
                labels(case).for_each(|(label, to)| {
                    define(format!("POINTLABELLEDWITH({name}:{label})"), to)
                });
            }
        }
        for label in self.source_map.labels() {
            let procedure = &program.procedure(program.procedure_of(label.point)).name;
            define(format!("POINTLABELLEDWITH({procedure}:{})", label.name), label.point);
        }
        definitions
    }

    fn sentence(&self, point: Point, notation: Notation, is_resolved: bool) -> String {
        let program = &self.program;
        let (at, number) =
            (program.point_name(point), |point: &Point| program.point_number(*point));
        let procedure = &program.procedure(program.procedure_of(point)).name;
        let spell = |each: &Expression| {
            self.spell(&Formula::from_expression(each, &|_| Version::Current), notation)
        };
        match program.instruction(point) {
            Instruction::Assign { cell: Cell { variable, subscript, .. }, value } => {
                let subscript =
                    subscript.as_ref().map_or(String::new(), |each| format!("[{}]", spell(each)));
                format!(
                    "ASSIGN({at},{}{subscript},{})",
                    program.variable(*variable).name,
                    spell(value)
                )
            }
            Instruction::JumpTo(target) => {
                match self.source_map.jumps.get(&point).filter(|_| !is_resolved) {
                    Some(Jump::Label(label)) => {
                        format!("JUMPTO({at},POINTLABELLEDWITH({procedure}:{label}))")
                    }
                    Some(Jump::Exit) => format!("JUMPTO({at},EXITPOINT({procedure}))"),
                    Some(Jump::JoinOf(case)) => {
                        format!("JUMPTO({at},CASEJOINPOINT({}))", program.point_name(*case))
                    }
                    None => format!("JUMPTO({at},{})", number(target)),
                }
            }
            Instruction::If { condition, then, otherwise } => {
                format!("IF({at},{},{},{})", spell(condition), number(then), number(otherwise))
            }
            Instruction::Case(case) if is_resolved => {
                let table: Vec<_> =
                    labels(case).map(|(label, to)| format!("{label}:{}", number(&to))).collect();
                format!(
                    "CASE({at},{},{{{}}},{})",
                    spell(&case.selector),
                    table.join(","),
                    number(&case.otherwise)
                )
            }
            Instruction::Case(case) => {
                format!("CASE({at},{},{})", spell(&case.selector), number(&case.otherwise))
            }
            Instruction::Enter(callee) => {
                format!("ENTER({at},{})", program.procedure(*callee).name)
            }
            Instruction::Read(array) => format!("READ({at},{})", program.variable(*array).name),
            Instruction::Write(array) => format!("WRITE({at},{})", program.variable(*array).name),
            Instruction::Halt => format!("HALT({at})"),
            Instruction::Exit => format!("EXIT({at})"),
        }
    }
}

fn labels(case: &Case) -> impl Iterator<Item = (i64, Point)> {
    case.alternatives.iter().flat_map(|each| each.labels.iter().map(|&label| (label, each.target)))
}
