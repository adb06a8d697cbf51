//! Tells from the trace which way an instruction went.

use nucleus_axioms::{Instruction, Point};
use nucleus_compiler::{Formula, Version};
use nucleus_formula::code::Code;
use nucleus_formula::{Executor, Number, translate};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::frame::View;
use crate::shadow::Shadow;

pub struct Ways<'c> {
    context: &'c Context<'c>,
    /// The test of each IF whose THEN part has no instruction. Both its ways lead to one point.
    tests: FxHashMap<Point, Code<View>>,
}

impl<'c> Ways<'c> {
    pub fn new(context: &'c Context<'c>) -> Ways<'c> {
        let mut tests = FxHashMap::default();
        for (index, instruction) in context.program.instructions.iter().enumerate() {
            if let Instruction::If { condition, then, otherwise } = instruction
                && then == otherwise
            {
                let point = Point::new(index);
                let test = Formula::from_expression(condition, &|_| Version::Current);
                tests.insert(point, translate(context.compiled, context.frame_at(point), &test));
            }
        }
        Ways { context, tests }
    }

    /// Whether the next point is enough to tell the way.
    pub fn is_told_by_trace(&self, point: Point) -> bool {
        !self.tests.contains_key(&point)
    }

    /// The index of `to` among the successors of the point, where the shadow stands.
    pub fn way(
        &self,
        point: Point,
        to: Option<Point>,
        executor: &mut Executor,
        shadow: &mut Shadow<'_>,
    ) -> u32 {
        match self.context.program.instruction(point) {
            Instruction::If { then, otherwise, .. } if then == otherwise => {
                (executor.evaluate(&self.tests[&point], shadow) != Ok(Number::TRUE)).into()
            }
            Instruction::If { then, .. } => (to != Some(*then)).into(),
            // The alternatives lie in order, and the default comes after them.
            Instruction::Case(case) => {
                case.alternatives.partition_point(|each| Some(each.target) < to) as u32
            }
            _ => 0,
        }
    }
}
