//! Calls of defined functions: how far to unfold each, and which to compare.

use super::effort::{ByEffort, Effort};
use super::state::{Origin, Search};
use crate::lemmas::definitions;
use crate::logic::{Body, Function, FunctionId, Interval, Kind, Term};

/// How deep a recursion is unfolded, and how many calls a query may have unfolded by then.
struct Unfolding {
    depth: ByEffort,
    calls: ByEffort,
}

/// A call that is not recursive, or whose arguments pick its case, adds no choice for the solver.
const DECIDED: Unfolding = Unfolding {
    depth: ByEffort([usize::MAX; 5]),
    calls: ByEffort([300, 300, 2000, 20_000, 20_000]),
};

/// With constant arguments a recursion often runs to its end, as over the columns of a card.
const CONSTANT: Unfolding = Unfolding {
    depth: ByEffort([2, 8, 20, 130, 130]),
    calls: ByEffort([100, 200, 400, 1000, 5000]),
};

/// Any other could go on for ever, and the proof of a loop mostly needs one step.
const SYMBOLIC: Unfolding =
    Unfolding { depth: ByEffort([1, 1, 2, 9, 24]), calls: ByEffort([100, 200, 200, 300, 2000]) };

/// How many calls are compared in pairs. Each pair costs two bodies, so the focused effort has none.
const COMPARED_CALLS: ByEffort = ByEffort([0, 0, 12, 24, 0]);

impl Search<'_> {
    pub fn describe_call(&mut self, call: Term, id: FunctionId, origin: Origin) {
        self.is_incomplete = true;
        let Some(body) = self.logic.function(id).body.clone() else { return };
        let is_value = self.logic.applied(call) == Some(Function::Value(id));
        if is_value && origin.depth <= 1 && self.found.calls.iter().all(|(each, _)| *each != call) {
            self.found.calls.push((call, origin));
        }
        if !is_value && origin.depth == 0 && matches!(self.effort, Effort::Wide | Effort::Deep) {
            let lemma = definitions::cause_of_undefined(self.logic, call);
            self.add_conclusion(lemma, origin.deeper());
        }
        let Unfolding { depth, calls } = self.unfolding(call, &body, is_value);
        if origin.depth < depth.at(self.effort) && self.spent.unfoldings < calls.at(self.effort) {
            self.spent.unfoldings += 1;
            let lemma = definitions::unfold(self.logic, call);
            self.add(lemma, origin.deeper());
        }
    }

    /// Compares calls of one definition with different arrays.
    pub fn compare_calls(&mut self) {
        let calls = self.found.calls.iter().take(COMPARED_CALLS.at(self.effort));
        let with_id = |&(call, origin): &(Term, Origin)| match self.logic.applied(call)? {
            Function::Value(id) => Some((call, id, origin)),
            _ => None,
        };
        let calls: Vec<_> = calls.filter_map(with_id).collect();
        for &(call, own, origin) in &calls {
            for &(_, other, _) in &calls {
                let are_kin =
                    self.logic.function(own).definition == self.logic.function(other).definition;
                // Later arrays are traced to earlier ones, and the other way only from a hypothesis.
                if own == other || !are_kin || (own < other && origin.depth > 0) {
                    continue;
                }
                let arguments = self.logic.operands(call).to_vec();
                let twin = self.logic.apply(Function::Value(other), &arguments);
                if self.found.compared.insert((call.min(twin), call.max(twin))) {
                    let lemma = definitions::frame(self.logic, call, other);
                    self.add(lemma, Origin { is_focus: true, ..origin.deeper().deeper() });
                }
            }
        }
    }

    fn unfolding(&mut self, call: Term, body: &Body, is_value: bool) -> Unfolding {
        let arguments = self.logic.operands(call).to_vec();
        let unfolded =
            self.logic.instantiate(if is_value { body.value } else { body.defined }, &arguments);
        let is_constant = |&argument: &Term| self.logic.constant(argument).is_some();
        let has_constant = arguments.iter().any(is_constant);
        let has_cases = |term| *self.logic.kind(term) == Kind::Ite;
        let moves_only_constants = body.drift.as_ref().map(|drift| {
            arguments
                .iter()
                .zip(drift)
                .all(|(each, drift)| *drift == Interval::new(0, 0) || is_constant(each))
        });
        if !body.is_recursive || has_constant && has_cases(body.value) && !has_cases(unfolded) {
            DECIDED
        } else if moves_only_constants.unwrap_or(has_constant) {
            CONSTANT
        } else {
            SYMBOLIC
        }
    }
}
