//! The lemmas that are about one term alone.

use super::state::{Origin, Search};
use crate::lemmas::{arrays, quantifiers};
use crate::logic::{Function, Term};

impl Search<'_> {
    /// Describes each term on the agenda, and those that their lemmas bring in.
    pub fn describe_all(&mut self) {
        while let Some((term, origin)) = self.found.agenda.pop_front() {
            if self.deadline.has_passed() {
                self.is_incomplete = true;
                return;
            }
            self.describe(term, origin);
        }
    }

    /// Adds the lemmas of an application, or the witness of a quantifier that may be false.
    pub fn describe(&mut self, term: Term, origin: Origin) {
        let Some(function) = self.logic.applied(term) else {
            return self.add_witness(term, origin);
        };
        match function {
            Function::Multiply => self.describe_product(term, origin),
            Function::Quotient | Function::Remainder => self.describe_division(term),
            Function::Sum(_) => self.describe_sum(term, origin),
            Function::Value(id) | Function::Defined(id) => self.describe_call(term, id, origin),
            Function::Select(_) | Function::WrittenEnd(_) | Function::WrittenColumn(_) => {
                let lemma = arrays::read_over_write(self.logic, term);
                self.add(lemma, origin);
            }
            Function::ReadEnd if self.found.seen.contains_key(&Term::CARDS) => {
                let lemma = arrays::deck_ends(self.logic, self.logic.operands(term)[0]);
                self.add(lemma, origin);
            }
            Function::ReadEnd | Function::ReadColumn | Function::Prefix(_) => {}
        }
    }

    fn add_witness(&mut self, quantifier: Term, origin: Origin) {
        let (lemma, witness) = quantifiers::witness(self.logic, quantifier).unzip();
        self.found.witnesses.extend(witness);
        self.add_conclusion(lemma, Origin { is_focus: true, ..origin });
    }
}
