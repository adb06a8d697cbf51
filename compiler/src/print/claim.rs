//! The terms of conditions as text, in the form of Appendix D.

use nucleus_axioms::{Operator, Part, Point};

use super::formula::Printer;
use super::notation::{Notation, part_name};
use crate::assertions::{AssertionId, Content, Formula, FormulaKind, Piece, Version};
use crate::compiled::Compiled;
use crate::conditions::{Claim, Name, Reference, Renaming};

const SHOWN_AT_EACH_END: usize = 20;

impl Compiled {
    /// The points of a path, or of its beginning, as `MAIN (3 4 5 9)`. A very long one loses its middle.
    pub fn spell_path(&self, points: &[Point]) -> String {
        let program = &self.program;
        let name = points
            .first()
            .map_or("", |&first| &program.procedure(program.procedure_of(first)).name);
        let mut numbers: Vec<_> =
            points.iter().map(|&point| program.point_number(point).to_string()).collect();
        if numbers.len() > 3 * SHOWN_AT_EACH_END {
            numbers.splice(SHOWN_AT_EACH_END..points.len() - SHOWN_AT_EACH_END, ["...".to_owned()]);
        }
        format!("{name} ({})", numbers.join(" "))
    }

    pub fn spell_claim(&self, claim: &Claim, notation: Notation) -> String {
        let mut printer = Printer::new(self, notation);
        printer.claim(claim);
        printer.text
    }

    /// Like [`spell_claim`](Self::spell_claim), with every operand in parentheses, so that the
    /// text needs no rule of precedence.
    pub fn spell_claim_parenthesised(&self, claim: &Claim, notation: Notation) -> String {
        let mut printer = Printer { is_parenthesised: true, ..Printer::new(self, notation) };
        printer.claim(claim);
        printer.text
    }

    /// A formula of an assertion, as a copy with this renaming shows it.
    pub fn spell_renamed(
        &self,
        formula: &Formula,
        renaming: &Renaming,
        notation: Notation,
    ) -> String {
        Printer::new(self, notation).renamed(renaming, |printer| printer.formula(formula))
    }

    /// As in 1973, what was renamed is put in parentheses, which keeps prose readable.
    fn spell_name(&self, part: Part, name: Name) -> String {
        let plain = part_name(&self.program, part);
        match (name.version, name.plus) {
            (Version::Entry, _) => format!("{plain}.0"),
            (Version::Current | Version::Altered(0), 0) => plain.to_owned(),
            (Version::Current | Version::Altered(0), steps) => format!("({plain}+{steps})"),
            (Version::Altered(count), 0) => format!("({plain}.{count})"),
            (Version::Altered(count), steps) => format!("({plain}.{count}+{steps})"),
        }
    }
}

impl Printer<'_> {
    /// What a printer like this one prints under a renaming.
    fn renamed(&self, renaming: &Renaming, print: impl FnOnce(&mut Printer<'_>)) -> String {
        let rename = |part, version| self.compiled.spell_name(part, renaming.name(part, version));
        let mut printer = Printer { text: String::new(), rename: Some(&rename), ..*self };
        print(&mut printer);
        printer.text
    }

    fn claim(&mut self, claim: &Claim) {
        let notation = self.notation;
        let (at_most, implies) =
            (notation.operator(Operator::LessOrEqual), notation.pick(" → ", " -> "));
        match claim {
            Claim::Holds(formula) => self.formula(formula),
            Claim::Copy { assertion, renaming } => {
                self.push(&self.renamed(renaming, |printer| printer.assertion(*assertion)));
            }
            Claim::InRange { formula, operations, least, most } => {
                self.push(&format!("{least}{at_most}"));
                self.side(&prefix(formula, *operations));
                self.push(&format!("{at_most}{most}"));
            }
            Claim::Among { value, labels, is_negated } => {
                let labels: Vec<_> = labels.iter().map(i64::to_string).collect();
                let relation = notation.operator(if *is_negated {
                    Operator::NotEqual
                } else {
                    Operator::Equal
                });
                self.side(value);
                self.push(&format!("{relation}({})", labels.join(notation.operator(Operator::Or))));
            }
            Claim::Update { new, subscript, value, old } => {
                self.element(*new, "=IF $=");
                self.side(subscript);
                self.push(" THEN ");
                self.formula(value);
                self.push(" ELSE ");
                self.element(*old, "");
            }
            Claim::Unchanged { low, high, new, old } => {
                self.push(&format!("[{low}{at_most}${at_most}{high}{implies}"));
                self.element(*new, "=");
                self.element(*old, "]");
            }
            Claim::Columns { low, high, body } => {
                self.push(&format!("[{low}{at_most}${at_most}"));
                self.side(high);
                self.push(implies);
                self.formula(body);
                self.push("]");
            }
            Claim::Filled { array, value } => {
                self.element(*array, "=");
                self.side(value);
            }
            Claim::When { test, then } => {
                self.formula(test);
                self.push(implies);
                self.claims(then, notation.pick(" ∧ ", " & "));
            }
            Claim::Each(claims) => self.claims(claims, ", "),
        }
    }

    fn claims(&mut self, claims: &[Claim], between: &str) {
        for (index, claim) in claims.iter().enumerate() {
            self.push(if index == 0 { "" } else { between });
            self.claim(claim);
        }
    }

    fn element(&mut self, array: Reference, then: &str) {
        self.state(array.part, array.version);
        self.text.extend(["[$]", then]);
    }

    fn assertion(&mut self, id: AssertionId) {
        match &self.compiled.assertions.get(id).content {
            Content::Formula(formula) => self.formula(formula),
            Content::Decreases(measure) => {
                self.push("DECREASES ");
                self.formula(measure);
            }
            Content::Prose(pieces) => pieces.iter().for_each(|piece| match piece {
                Piece::State(part, version) => self.state(*part, *version),
                Piece::Text(text) if self.notation == Notation::Glyphs => self.push(text),
                Piece::Text(text) => text.chars().for_each(|each| self.keyboard_spelling(each)),
            }),
        }
    }

    fn keyboard_spelling(&mut self, glyph: char) {
        const SPELLINGS: [(char, &str); 10] = [
            ('↑', "'"),
            ('↓', "%"),
            ('≤', "<="),
            ('≥', ">="),
            ('≠', "<>"),
            ('¬', "~"),
            ('∧', "&"),
            ('∨', "|"),
            ('→', "->"),
            ('≡', "<->"),
        ];
        match SPELLINGS.iter().find(|(each, _)| *each == glyph) {
            Some((_, spelling)) => self.push(spelling),
            None => self.text.push(glyph),
        }
    }
}

fn prefix(formula: &Formula, operations: usize) -> Formula {
    match &formula.kind {
        FormulaKind::Chain(first, rest) => {
            let rest = rest.iter().take(operations).cloned().collect();
            Formula { kind: FormulaKind::Chain(first.clone(), rest), ..*formula }
        }
        _ => formula.clone(),
    }
}
