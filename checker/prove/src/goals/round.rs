//! What one round of a loop does to the arrays that it alters.

use nucleus_axioms::{Part, Type, VariableId};
use nucleus_smt::logic::{Kind, Sort, Term};

use super::facts::{Fact, FactId};
use super::path::Path;
use crate::report::Place;
use crate::translate::{Slot, State, Translator};

/// A round of a loop that is entered only at its head.
pub(crate) struct Round {
    /// The tests that lead to the loop.
    pub guard: Term,
    pub arrays: Vec<AlteredArray>,
    /// Integers that no round changes, and that may bound the subscripts at which it stores.
    pub limits: Vec<Term>,
    /// The guard and the last fact of each way back to the head.
    pub ways_back: Vec<(Term, Option<FactId>)>,
}

pub(crate) struct AlteredArray {
    pub variable: VariableId,
    pub before_the_loop: Term,
    /// The unknown that it is at the head, after any number of rounds.
    pub at_the_head: Term,
    /// For each way back to the head.
    pub after_the_round: Vec<Term>,
}

impl Round {
    /// `path` is the one at the head, where the slots have been havocked at `place`, and the facts
    /// of the `invariant` assumed.
    pub(super) fn begin(
        translator: &mut Translator<'_>,
        (before, path): (&State, &Path),
        (slots, place): (&[Slot], Place),
        invariant: &[Fact],
    ) -> Round {
        let program = &translator.compiled.program;
        let variables = slots.iter().filter_map(|&slot| match slot {
            Slot::Part(Part::Variable(id)) => Some((slot, id, program.variable(id))),
            _ => None,
        });
        let (arrays, simple): (Vec<_>, Vec<_>) = variables.partition(|it| it.2.bound.is_some());
        let mut round = Round {
            guard: path.guard,
            arrays: Vec::new(),
            limits: Vec::new(),
            ways_back: Vec::new(),
        };
        if arrays.is_empty() {
            return round;
        }
        for (slot, variable, _) in arrays {
            let [before_the_loop, at_the_head] =
                [before, &path.state].map(|it| translator.get(it, slot));
            let after_the_round = Vec::new();
            round.arrays.push(AlteredArray {
                variable,
                before_the_loop,
                at_the_head,
                after_the_round,
            });
        }
        round.arrays.sort_by_key(|each| each.at_the_head);
        let integers = simple.into_iter().filter(|it| it.2.ty == Type::Integer);
        round.limits = integers.map(|(slot, ..)| translator.get(before, slot)).collect();
        round.limits.sort();
        round.limits.extend(unchanging_integers(translator, invariant, place));
        round
    }

    pub(super) fn add_way_back(&mut self, translator: &mut Translator<'_>, path: &Path) {
        self.ways_back.push((path.guard, path.known));
        for array in &mut self.arrays {
            let slot = Slot::Part(Part::Variable(array.variable));
            array.after_the_round.push(translator.get(&path.state, slot));
        }
    }
}

/// The constants of the invariant, and the unknowns in it that the loop has not havocked.
fn unchanging_integers(translator: &Translator<'_>, invariant: &[Fact], place: Place) -> Vec<Term> {
    let (logic, roots) = (&translator.logic, Vec::from_iter(invariant.iter().map(|it| it.holds)));
    let is_havocked = |term| translator.origins.get(&term).is_some_and(|origin| origin.0 == place);
    let is_unchanging = |&term: &Term| match logic.kind(term) {
        Kind::Symbol(_) => logic.sort(term) == Sort::Integer && !is_havocked(term),
        kind => matches!(kind, Kind::Integer(_)),
    };
    let parts = logic.subterms(&roots, |term| !matches!(logic.kind(term), Kind::Forall(_)));
    parts.into_iter().filter(is_unchanging).collect()
}
