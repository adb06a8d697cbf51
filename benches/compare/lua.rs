//! A workload as Lua, with a label at each point. Its division floors, and nothing is checked.

use nucleus_axioms::{Cell, Expression, ExpressionKind, Instruction, Operator, Point, Type};

use crate::workload::Workload;

/// LuaJIT has no `//`.
pub fn translate(workload: &Workload, has_integers: bool) -> String {
    let (program, lua) = (&workload.program, Lua { workload, has_integers });
    let mut text = "local floor, abs = math.floor, math.abs\n".to_owned();
    for variable in &program.variables {
        let (name, zero) = (&variable.name, constant(0, variable.ty));
        text += &match variable.bound {
            Some(bound) => {
                format!("local v_{name} = {{}} for i = 0, {bound} do v_{name}[i] = {zero} end\n")
            }
            None => format!("local v_{name} = {zero}\n"),
        };
    }
    text += "v_SIZE = tonumber(arg[1])\n";
    let main = program.procedure(program.start);
    let others = || workload.translated_procedures().filter(|&each| each != main);
    text.extend(others().map(|each| format!("local p_{}\n", each.name)));
    for procedure in others().chain([main]) {
        // As the main chunk, the start procedure has the variables in registers.
        text += &if procedure == main {
            "do\n".into()
        } else {
            format!("p_{} = function()\n", procedure.name)
        };
        text.extend(
            procedure
                .points()
                .map(|point| format!("::L{}:: {};\n", point.index(), lua.statement(point))),
        );
        text += "end\n";
    }
    text.replace(" ;\n", "\n") + "print(string.format('%d', v_ANSWER))\n"
}

struct Lua<'a> {
    workload: &'a Workload,
    has_integers: bool,
}

impl Lua<'_> {
    fn statement(&self, point: Point) -> String {
        let go_if =
            |test: String, point: Point| format!("if {test} then goto L{} end", point.index());
        match self.workload.program.instruction(point) {
            Instruction::If { condition, otherwise, .. } => {
                go_if(format!("not {}", self.value(condition)), *otherwise)
            }
            Instruction::JumpTo(target) => format!("goto L{}", target.index()),
            Instruction::Assign { cell, value } => [self.cell(cell), self.value(value)].join(" = "),
            Instruction::Case(case) => {
                let mut text = format!("do local k = {} ", self.value(&case.selector));
                for arm in &case.alternatives {
                    text.extend(
                        arm.labels
                            .iter()
                            .map(|label| go_if(format!("k == {label}"), arm.target) + " "),
                    );
                }
                text + &format!("goto L{} end", case.otherwise.index())
            }
            Instruction::Halt => "error('HALT')".to_owned(),
            other => {
                self.workload.callee(other).map_or(String::new(), |name| format!("p_{name}()"))
            }
        }
    }

    fn cell(&self, cell: &Cell) -> String {
        let name = &self.workload.program.variable(cell.variable).name;
        match &cell.subscript {
            Some(subscript) => format!("v_{name}[{}]", self.value(subscript)),
            None => format!("v_{name}"),
        }
    }

    fn value(&self, expression: &Expression) -> String {
        match &expression.kind {
            ExpressionKind::Cell(cell) => self.cell(cell),
            ExpressionKind::Constant(value) => constant(*value, expression.ty),
            ExpressionKind::Not(operand) => format!("(not {})", self.value(operand)),
            ExpressionKind::Negate(operand) => format!("(-{})", self.value(operand)),
            ExpressionKind::Transfer(operand) => {
                match (self.value(operand), operand.ty, expression.ty) {
                    (value, from, to) if from == to => value,
                    (value, Type::Boolean, _) => format!("({value} and 1 or 0)"),
                    (value, _, Type::Boolean) => format!("({value} % 2 == 1)"),
                    (value, _, Type::Character) => format!("(abs({value}) % 64)"),
                    (value, _, Type::Integer) => value,
                }
            }
            ExpressionKind::Chain(first, rest) => {
                rest.iter().fold(self.value(first), |left, (operator, right)| {
                    self.binary(&left, *operator, &self.value(right))
                })
            }
        }
    }

    fn binary(&self, left: &str, operator: Operator, right: &str) -> String {
        let sign = match operator {
            Operator::Divide if self.has_integers => "//",
            Operator::Divide => return format!("floor({left} / {right})"),
            Operator::Equal => "==",
            Operator::NotEqual => "~=",
            Operator::And => "and",
            Operator::Or => "or",
            other => other.keyboard(),
        };
        format!("({left} {sign} {right})")
    }
}

fn constant(value: i64, ty: Type) -> String {
    if ty == Type::Boolean { (value == 1).to_string() } else { value.to_string() }
}
