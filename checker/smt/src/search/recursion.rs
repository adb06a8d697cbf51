//! Definitions that are known to terminate: unfolding, and two lemmas by induction on their calls.

use super::{Effort, Origin, Search};
use crate::logic::{Body, Function, FunctionId, Interval, Kind, Logic, Sort, Term};

impl Search<'_> {
    pub(super) fn describe_call(&mut self, call: Term, function: Function, origin: Origin) {
        self.found.is_incomplete = true;
        let (Function::Value(instance) | Function::Defined(instance)) = function else { return };
        let Some(body) = self.logic.instance(instance).body.clone() else { return };
        let arguments = self.logic.operands(call).to_vec();
        let is_value = matches!(function, Function::Value(_));
        if origin.depth <= 1 && is_value && !self.found.calls.iter().any(|(each, _)| *each == call)
        {
            self.found.calls.push((call, origin));
        }
        if origin.depth == 0 && !is_value && matches!(self.effort, Effort::Wide | Effort::Deep) {
            self.find_undefined(call, &body, origin.deeper());
        }
        let is_fixed =
            |index: usize| body.drift.as_ref().is_some_and(|all| all[index] == Interval::new(0, 0));
        let mut moving = arguments.iter().enumerate().filter(|&(index, _)| !is_fixed(index));
        // With constants the recursion often runs to its end, so it is followed much further.
        let is_constant = match body.drift {
            Some(_) => moving.all(|(_, &each)| self.logic.constant(each).is_some()),
            None => moving.any(|(_, &each)| self.logic.constant(each).is_some()),
        };
        let unfolded =
            self.logic.instantiate(if is_value { body.value } else { body.defined }, &arguments);
        let is_decided = *self.logic.kind(unfolded) != Kind::Ite
            && arguments.iter().any(|&each| self.logic.constant(each).is_some())
            && *self.logic.kind(body.value) == Kind::Ite;
        let (depth, most) = match () {
            () if is_decided || !body.is_recursive => {
                (usize::MAX, [300, 300, 2000, 20_000, 20_000])
            }
            () if is_constant => {
                (self.effort.pick([2, 8, 20, 130, 130]), [100, 200, 400, 1000, 5000])
            }
            () => (self.effort.pick([1, 1, 2, 9, 24]), [100, 200, 200, 300, 2000]),
        };
        if origin.depth < depth && self.found.unfoldings < self.effort.pick(most) {
            self.found.unfoldings += 1;
            self.add_equation(call, unfolded, origin.deeper());
        }
    }

    /// If a call is undefined, it leads to one whose body is undefined through no call of its own.
    fn find_undefined(&mut self, call: Term, body: &Body, origin: Origin) {
        let Some(drift) = &body.drift else { return };
        let (arguments, is_reached) = self.reached_from(call, drift);
        let own = self.logic.kind(call).clone();
        let enters = |logic: &Logic, term| !logic.is_ground(term);
        let change =
            |logic: &mut Logic, term, _: &[Term]| (*logic.kind(term) == own).then_some(Term::TRUE);
        let template = self.logic.rewrite(body.defined, enters, change);
        let logic = &mut *self.logic;
        let is_defined = logic.instantiate(template, &arguments);
        let is_undefined = logic.not(is_defined);
        let (fails, is_cause) = (logic.not(call), logic.and(is_reached, is_undefined));
        self.add_if(fails, is_cause, origin);
    }

    /// A call has the same value with other tables, unless it leads to one whose body differs
    /// though its own calls agree. So a change to a cell that it never reads changes nothing.
    pub(super) fn compare_calls(&mut self) {
        let most = self.effort.pick([0, 0, 12, 24, 0]);
        let calls: Vec<_> = self.found.calls.iter().take(most).copied().collect();
        let instance = |logic: &Logic, call| match *logic.kind(call) {
            Kind::Apply(Function::Value(instance)) => Some(instance),
            _ => None,
        };
        for (&(call, origin), &(other, _)) in
            calls.iter().flat_map(|a| calls.iter().map(move |b| (a, b)))
        {
            let Some((own, theirs)) = instance(self.logic, call).zip(instance(self.logic, other))
            else {
                continue;
            };
            let are_kin =
                self.logic.instance(own).definition == self.logic.instance(theirs).definition;
            // The later tables are traced to the earlier, and the other way only from the query itself.
            if own == theirs || !are_kin || (own < theirs && origin.depth > 0) {
                continue;
            }
            let arguments = self.logic.operands(call).to_vec();
            let twin = self.logic.apply(Function::Value(theirs), &arguments);
            if self.found.compared.insert((call.min(twin), call.max(twin))) {
                self.frame(call, [own, theirs], origin);
            }
        }
    }

    fn frame(&mut self, call: Term, instances: [FunctionId; 2], origin: Origin) {
        let [Some(own), Some(other)] = instances.map(|each| self.logic.instance(each).body.clone())
        else {
            return;
        };
        let Some(drift) = &own.drift else { return };
        let (arguments, is_reached) = self.reached_from(call, drift);
        let given = self.logic.operands(call).to_vec();
        let logic = &mut *self.logic;
        let (mut bodies_agree, mut calls_agree) = (Term::TRUE, Term::TRUE);
        let is_total = own.is_total;
        let functions: [fn(FunctionId) -> Function; 2] = [Function::Value, Function::Defined];
        let templates = [(own.value, other.value), (own.defined, other.defined)];
        for (function, (own, other)) in
            functions.into_iter().zip(templates).take(if is_total { 1 } else { 2 })
        {
            let other = logic.rewrite(
                other,
                |logic, term| !logic.is_ground(term),
                |logic, term, operands| {
                    let is_own_call = |function: &&fn(FunctionId) -> Function| {
                        *logic.kind(term) == Kind::Apply(function(instances[1]))
                    };
                    let function =
                        functions.iter().find(is_own_call).filter(|_| !operands.is_empty())?;
                    Some(logic.apply(function(instances[0]), operands))
                },
            );
            let [own, other] = [own, other].map(|each| logic.instantiate(each, &arguments));
            let agree = logic.equal(own, other);
            bodies_agree = logic.and(bodies_agree, agree);
            let [own, other] = instances.map(|each| logic.apply(function(each), &given));
            let agree = logic.equal(own, other);
            calls_agree = logic.and(calls_agree, agree);
        }
        let bodies_agree = logic.implies(is_reached, bodies_agree);
        let lemma = logic.implies(bodies_agree, calls_agree);
        self.add(lemma, Origin { depth: origin.depth + 2, is_focus: true, ..origin });
    }

    /// New symbols for the arguments of a call that this one leads to, and what is known of them.
    fn reached_from(&mut self, call: Term, drift: &[Interval]) -> (Vec<Term>, Term) {
        let (logic, mut arguments, mut known) = (&mut *self.logic, Vec::new(), Vec::new());
        for (argument, drift) in logic.operands(call).to_vec().into_iter().zip(drift) {
            if *drift == Interval::new(0, 0) {
                arguments.push(argument);
                continue;
            }
            let later = logic.fresh("reached", Sort::Integer, Interval::ALL);
            known.extend(drift.is_at_least(0).then(|| logic.at_most(argument, later)));
            known.extend(drift.is_at_most(0).then(|| logic.at_most(later, argument)));
            arguments.push(later);
        }
        (arguments, logic.conjunction(known))
    }
}
