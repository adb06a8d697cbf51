//! Turns terminals, and what `|` and `NOT` make of them, into sets of characters (section 3.3).

use cranelift_entity::EntityRef;
use fixedbitset::FixedBitSet;
use nucleus_text::{Diagnostic, Span};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::tree::{Definition, Expression, Form, Marking, Program, Role, RuleId};
use super::{Checked, conclude, error, too_many};
use crate::interner::Interner;
use crate::limits;
use crate::tables::{Alphabet, Class};

/// Returns an alphabet in which each character that the program names is a class of its own.
pub(super) fn create(program: &mut Program) -> Checked<Alphabet> {
    let order = expansion_order(program)?;
    let mut characters = Interner::default();
    for rule in &mut program.rules {
        if let Some(expression) = right_side(&mut rule.definition) {
            collect(expression, &mut characters)?;
        }
    }
    let classes = (Class::FIRST_NAMED..).map(Class::new);
    let width = Class::FIRST_NAMED + characters.len();
    let alphabet = Alphabet::new(characters.into_iter().zip(classes).collect(), width);

    let mut errors = Vec::new();
    for id in order {
        let Some(slot) = right_side(&mut program.rules[id.index()].definition) else { continue };
        let mut expression = std::mem::replace(slot, Expression::empty(slot.span));
        Folder { program, alphabet: &alphabet, errors: &mut errors }.fold(&mut expression);
        if let Some(slot) = right_side(&mut program.rules[id.index()].definition) {
            *slot = expression;
        }
    }
    conclude(errors).map(|()| alphabet)
}

/// Every rule, after the macros and variables that it expands.
fn expansion_order(program: &Program) -> Checked<Vec<RuleId>> {
    let mut graph = DiGraph::<(), Span>::new();
    for _ in &program.rules {
        graph.add_node(());
    }
    let node = |id: RuleId| NodeIndex::new(id.index());
    let rule = |node: NodeIndex| RuleId::new(node.index());
    for reference in &program.references {
        if reference.role == Role::Nonterminal && !program.rule(reference.target).is_procedure() {
            graph.add_edge(node(reference.owner), node(reference.target), reference.name);
        }
    }
    let groups = kosaraju_scc(&graph);
    let recursions = groups.iter().filter_map(|group| {
        let first = *group.iter().min()?;
        let closing = group.iter().find_map(|&user| graph.find_edge(user, first))?;
        let message = format!("`{}` is part of its own expansion", program.name(rule(first)));
        let error = error("recursive-macro", "3.3.1", graph[closing], message)
            .with_related(program.rule(rule(first)).name, "defined here");
        Some(error.with_help("only a `SCANNER` can recur"))
    });
    conclude(recursions.collect())?;
    Ok(groups.into_iter().flatten().map(rule).collect())
}

fn right_side(definition: &mut Definition) -> Option<&mut Expression> {
    match definition {
        Definition::Macro(expression) | Definition::Variable(expression) => Some(expression),
        Definition::Procedure { .. } => None,
    }
}

fn operands(form: &mut Form) -> &mut [Expression] {
    match form {
        Form::Sequence(items) | Form::Alternation(items) => items,
        Form::List(pair) => &mut pair[..],
        Form::Not(operand) | Form::Optional(operand) | Form::Acted(operand, ..) => {
            std::slice::from_mut(operand)
        }
        _ => &mut [],
    }
}

fn collect(expression: &mut Expression, characters: &mut Interner<char>) -> Checked<()> {
    if let Form::Terminal(text, _) = &expression.form {
        characters.extend(character(text));
        if characters.len() > limits::CHARACTERS {
            return Err(too_many(expression.span, limits::CHARACTERS, "distinct characters"));
        }
    }
    operands(&mut expression.form).iter_mut().try_for_each(|each| collect(each, characters))
}

fn character(terminal: &str) -> Option<char> {
    if terminal.eq_ignore_ascii_case("EOL") { Some('\n') } else { terminal.parse().ok() }
}

struct Folder<'f> {
    program: &'f Program<'f>,
    alphabet: &'f Alphabet,
    errors: &'f mut Vec<Diagnostic>,
}

impl Folder<'_> {
    fn fold(&mut self, expression: &mut Expression) {
        for operand in operands(&mut expression.form) {
            self.fold(operand);
        }
        let folded = match &expression.form {
            Form::Terminal(text, marking) => Some((self.terminal(text, expression.span), *marking)),
            Form::Not(operand) => Some(self.complement(operand)),
            Form::Alternation(items) => union(items),
            Form::Nonterminal(name) => {
                match &self.program.rule(self.program.target(*name)).definition {
                    Definition::Macro(expansion) => union(std::slice::from_ref(expansion)),
                    _ => None,
                }
            }
            _ => None,
        };
        if let Some((set, marking)) = folded {
            expression.form = Form::Set(set, marking);
        }
    }

    fn terminal(&mut self, text: &str, span: Span) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.alphabet.width);
        set.extend(character(text).map(|each| self.alphabet.class(each).index()));
        if set.is_clear() && !text.is_empty() {
            let message = "a terminal other than `EOL` has at most one character";
            let error = error("long-terminal", "3.3.4", span, message);
            self.errors.push(error.with_help("put each character in quotes of its own"));
        }
        set
    }

    fn complement(&mut self, operand: &Expression) -> (FixedBitSet, Marking) {
        let Form::Set(set, marking) = &operand.form else {
            let message = "`NOT` needs a set of single characters, all kept or all deleted";
            self.errors.push(error("not-a-set", "3.3.3", operand.span, message));
            return (FixedBitSet::with_capacity(self.alphabet.width), Marking::Deleted);
        };
        let mut complement = set.clone();
        complement.toggle_range(Class::OTHER.index()..);
        (complement, *marking)
    }
}

/// The one set that the items make, if all are sets with the same marking.
fn union(items: &[Expression]) -> Option<(FixedBitSet, Marking)> {
    let Form::Set(first, marking) = &items.first()?.form else { return None };
    let mut union = first.clone();
    for item in &items[1..] {
        match &item.form {
            Form::Set(set, other) if other == marking => union.union_with(set),
            _ => return None,
        }
    }
    Some((union, *marking))
}
