//! A workload as C, with a label at each point.

use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Instruction, Operator, Point, Procedure, Type,
};

use crate::workload::Workload;

/// With `CHECKED`, subscripts and overflow trap, and there is a `main`.
const PRELUDE: &str = r#"typedef long long N;
#ifdef CHECKED
#define OP(name, sign, a, b) ({ N r; if (__builtin_##name##_overflow((N)(a), (N)(b), &r)) __builtin_trap(); r; })
#define AT(i, bound) ({ N k = (i); if ((unsigned long long)k > bound) __builtin_trap(); k; })
int printf(const char *, ...); N atoll(const char *); N run(N);
int main(int count, char **words) { printf("%lld\n", run(atoll(words[1]))); }
#else
#define OP(name, sign, a, b) ((N)(a) sign (b))
#define AT(i, bound) (i)
#endif
"#;

pub fn translate(workload: &Workload) -> String {
    let (program, c) = (&workload.program, C(workload));
    let main = &program.procedure(program.start).name;
    let bodies: Vec<(&String, String)> =
        workload.translated_procedures().map(|each| (&each.name, c.body(each))).collect();
    let (mut text, mut locals) = (PRELUDE.to_owned(), String::new());
    for variable in &program.variables {
        let (ty, name) = (if variable.ty == Type::Integer { "N" } else { "char" }, &variable.name);
        let is_shared = matches!(&**name, "SIZE" | "ANSWER")
            || bodies
                .iter()
                .any(|(user, body)| *user != main && body.contains(&format!("v_{name}_")));
        match variable.bound {
            Some(bound) => text += &format!("static {ty} v_{name}_[{bound} + 1];\n"),
            None if is_shared => text += &format!("static {ty} v_{name}_;\n"),
            None => locals += &format!("{ty} v_{name}_ = 0;\n"),
        }
    }
    text.extend(bodies.iter().map(|(name, _)| format!("static void p_{name}(void);\n")));
    for (name, body) in bodies {
        let locals = if name == main { &locals } else { "" };
        text += &format!("static void p_{name}(void) {{\n{locals}{body}}}\n");
    }
    let setup = if workload.size.is_some() { "v_SIZE_ = size;" } else { "" };
    text + &format!("N run(N size) {{ {setup} p_{main}(); return v_ANSWER_; }}\n")
}

struct C<'a>(&'a Workload);

impl C<'_> {
    fn body(&self, procedure: &Procedure) -> String {
        let line = |point: Point| {
            format!("L{}: {};\n", point.index(), self.statement(self.0.program.instruction(point)))
        };
        procedure.points().map(line).collect()
    }

    fn statement(&self, instruction: &Instruction) -> String {
        let go = |point: Point| format!("goto L{}", point.index());
        match instruction {
            Instruction::Assign { cell, value } => {
                format!("{} = {}", self.cell(cell), self.value(value))
            }
            Instruction::JumpTo(target) => go(*target),
            Instruction::If { condition, otherwise, .. } => {
                format!("if (!{}) {}", self.value(condition), go(*otherwise))
            }
            Instruction::Case(case) => {
                let arms = case.alternatives.iter().flat_map(|arm| {
                    arm.labels.iter().map(|label| format!("case {label}: {}; ", go(arm.target)))
                });
                let (selector, arms) = (self.value(&case.selector), String::from_iter(arms));
                format!("switch ({selector}) {{ {arms}default: {}; }}", go(case.otherwise))
            }
            Instruction::Halt => "__builtin_trap()".to_owned(),
            _ => self.0.callee(instruction).map_or(String::new(), |name| format!("p_{name}()")),
        }
    }

    fn cell(&self, cell: &Cell) -> String {
        let variable = self.0.program.variable(cell.variable);
        let subscript = cell.subscript.as_ref().zip(variable.bound);
        let subscript =
            subscript.map(|(each, bound)| format!("[AT({}, {bound})]", self.value(each)));
        format!("v_{}_{}", variable.name, subscript.unwrap_or_default())
    }

    fn value(&self, expression: &Expression) -> String {
        match &expression.kind {
            ExpressionKind::Constant(value) => value.to_string(),
            ExpressionKind::Cell(cell) => self.cell(cell),
            ExpressionKind::Negate(operand) => {
                binary("0", Operator::Subtract, &self.value(operand))
            }
            ExpressionKind::Not(operand) => format!("(!{})", self.value(operand)),
            ExpressionKind::Transfer(operand) => match (self.value(operand), expression.ty) {
                (value, Type::Integer) => format!("((N){value})"),
                (value, Type::Boolean) => format!("({value} & 1)"),
                (value, Type::Character) => format!("(__builtin_llabs({value}) & 63)"),
            },
            ExpressionKind::Chain(first, rest) => (rest.iter())
                .fold(self.value(first), |left, (sign, right)| {
                    binary(&left, *sign, &self.value(right))
                }),
        }
    }
}

fn binary(left: &str, operator: Operator, right: &str) -> String {
    let sign = match operator {
        Operator::Add => return format!("OP(add, +, {left}, {right})"),
        Operator::Subtract => return format!("OP(sub, -, {left}, {right})"),
        Operator::Multiply => return format!("OP(mul, *, {left}, {right})"),
        Operator::Equal => "==",
        Operator::NotEqual => "!=",
        other => other.keyboard(),
    };
    format!("({left} {sign} {right})")
}
