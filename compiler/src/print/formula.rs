//! Formulas as text, with no more parentheses than a reader needs.

use nucleus_axioms::{Character, Operator, Part, Point};

use super::notation::{Notation, part_name};
use crate::assertions::{DefinitionId, Formula, FormulaKind, Sort, Version};
use crate::compiled::Compiled;

impl Compiled {
    /// A formula as text that reads back as the same formula.
    pub fn spell(&self, formula: &Formula, notation: Notation) -> String {
        let mut printer = Printer::new(self, notation);
        printer.formula(formula);
        printer.text
    }
}

pub(super) struct Printer<'a> {
    pub text: String,
    pub compiled: &'a Compiled,
    pub notation: Notation,
    /// Whether every operand is put in parentheses, as by the function `par` of 1973.
    pub is_parenthesised: bool,
    /// Spells a part in place of its plain name, where a condition renames it.
    pub rename: Option<&'a dyn Fn(Part, Version) -> String>,
}

/// How tightly a formula holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Both,
    If,
    Equivalent,
    Implies,
    Or,
    And,
    Not,
    Relation,
    Sum,
    Product,
    Sign,
    Operand,
}

impl<'a> Printer<'a> {
    pub fn new(compiled: &'a Compiled, notation: Notation) -> Printer<'a> {
        Printer { text: String::new(), compiled, notation, is_parenthesised: false, rename: None }
    }

    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Prints a part with its alteration counter: `X`, `X.0`, `X.2`.
    pub fn state(&mut self, part: Part, version: Version) {
        let name = part_name(&self.compiled.program, part);
        let text = match (self.rename, version) {
            (Some(rename), _) => rename(part, version),
            (None, Version::Current | Version::Altered(0)) => name.to_owned(),
            (None, Version::Entry) => format!("{name}.0"),
            (None, Version::Altered(count)) => format!("{name}.{count}"),
        };
        self.push(&text);
    }

    pub fn formula(&mut self, formula: &Formula) {
        let own = binding(formula);
        match &formula.kind {
            FormulaKind::Constant(value) => self.constant(*value, formula.sort),
            FormulaKind::Large(value) => self.push(&value.to_string()),
            FormulaKind::Local(local) => self.push(&local.name),
            FormulaKind::State { part, version, subscript } => {
                self.state(*part, *version);
                subscript.iter().for_each(|subscript| self.list("[", [&**subscript], "]"));
            }
            FormulaKind::Negate(operand) => self.prefix("-", operand),
            FormulaKind::Not(operand) => self.prefix(self.notation.pick("¬", "~"), operand),
            FormulaKind::Transfer(operand) => {
                self.list(&format!("{}(", formula.sort), [&**operand], ")")
            }
            FormulaKind::Chain(first, rest) | FormulaKind::Compare(first, rest) => {
                self.chain(own, first, rest)
            }
            FormulaKind::Both(parts) => self.list("", parts, ""),
            FormulaKind::Implies(left, right) => {
                self.connective(own, left, self.notation.pick(" → ", " -> "), right)
            }
            FormulaKind::Equivalent(left, right) => {
                self.connective(own, left, self.notation.pick(" ≡ ", " <-> "), right)
            }
            FormulaKind::If { test, then, otherwise } => {
                for (word, part) in [("IF ", test), (" THEN ", then)] {
                    self.push(word);
                    self.enclosed(part, binding(part) <= own);
                }
                otherwise.iter().for_each(|otherwise| self.list(" ELSE ", [&**otherwise], ""));
            }
            FormulaKind::Fold { fold, local, low, high, body } => {
                self.list(&format!("{}({} IN ", fold.name(), local.name), [&**low], "..");
                self.list("", [&**high, body], ")");
            }
            FormulaKind::Apply(function, arguments) => {
                self.list(&format!("{}(", function.name()), arguments, ")")
            }
            FormulaKind::Call(DefinitionId::ELEMENT, arguments) => {
                self.list("", &arguments[..1], "[");
                self.list("", &arguments[1..], "]");
            }
            FormulaKind::Call(DefinitionId::BOUND, array) => self.list("BOUND(", array, ")"),
            FormulaKind::Call(id, arguments) => {
                self.list(
                    &format!("{}(", self.compiled.assertions.definition(*id).name),
                    arguments,
                    ")",
                );
            }
        }
    }

    /// A formula that stands as one side of a relation.
    pub fn side(&mut self, formula: &Formula) {
        self.enclosed(formula, binding(formula) <= Binding::Relation);
    }

    fn constant(&mut self, value: i64, sort: Sort) {
        let text = match sort.ty() {
            None => self.compiled.program.point_name(Point::new(value as usize)),
            Some(_) if sort == Sort::Character && self.notation == Notation::Glyphs => {
                format!("↑{}", Character::from_code(value as u8).glyph())
            }
            Some(ty) => ty.spell(value),
        };
        self.push(&text);
    }

    fn prefix(&mut self, sign: &str, operand: &Formula) {
        self.push(sign);
        self.enclosed(operand, binding(operand) < Binding::Operand);
    }

    fn chain(&mut self, own: Binding, first: &Formula, rest: &[(Operator, Formula)]) {
        // `a-b-c` is `((a)-(b))-(c)`, but relations in a chain do not nest.
        let nests = self.is_parenthesised && own != Binding::Relation;
        if nests {
            self.push(&"(".repeat(rest.len().saturating_sub(1)));
        }
        self.enclosed(first, binding(first) <= own);
        for (index, (operator, operand)) in rest.iter().enumerate() {
            if nests && index > 0 {
                self.push(")");
            }
            let gap = if own < Binding::Relation { " " } else { "" };
            self.text.extend([gap, self.notation.operator(*operator), gap]);
            let doubles_signs = own >= Binding::Sum && binding(operand) == Binding::Sign;
            self.enclosed(operand, binding(operand) <= own || doubles_signs);
        }
    }

    fn connective(&mut self, own: Binding, left: &Formula, sign: &str, right: &Formula) {
        self.enclosed(left, binding(left) <= own);
        self.push(sign);
        self.enclosed(right, binding(right) < own);
    }

    fn enclosed(&mut self, formula: &Formula, needs_parentheses: bool) {
        if needs_parentheses || self.is_parenthesised {
            self.list("(", [formula], ")")
        } else {
            self.formula(formula)
        }
    }

    fn list<'f>(&mut self, open: &str, items: impl IntoIterator<Item = &'f Formula>, close: &str) {
        self.push(open);
        for (index, item) in items.into_iter().enumerate() {
            self.push(if index == 0 { "" } else { "," });
            self.formula(item);
        }
        self.push(close);
    }
}

fn binding(formula: &Formula) -> Binding {
    match &formula.kind {
        FormulaKind::Both(_) => Binding::Both,
        FormulaKind::If { .. } => Binding::If,
        FormulaKind::Equivalent(..) => Binding::Equivalent,
        FormulaKind::Implies(..) => Binding::Implies,
        FormulaKind::Not(_) => Binding::Not,
        FormulaKind::Compare(..) => Binding::Relation,
        FormulaKind::Chain(_, rest) => match rest.first().map(|(operator, _)| operator) {
            Some(Operator::Or) => Binding::Or,
            Some(Operator::And) => Binding::And,
            Some(Operator::Add | Operator::Subtract) => Binding::Sum,
            _ => Binding::Product,
        },
        FormulaKind::Negate(_) | FormulaKind::Constant(..0) => Binding::Sign,
        _ => Binding::Operand,
    }
}
