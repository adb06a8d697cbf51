//! What a lemma claims, and what its proof may assume.

use nucleus_axioms::Type;
use nucleus_compiler::{Definition, DefinitionId};
use nucleus_smt::logic::{Sort, Term};

use crate::measures;
use crate::report::Place;
use crate::translate::{Argument, Conjunct, Scope, State, Translator};

/// A lemma, with an unknown for each parameter and for each part of the state.
pub(super) struct Statement<'a> {
    pub translator: Translator<'a>,
    pub id: DefinitionId,
    pub arguments: Vec<Argument>,
    current: State,
    entry: State,
}

impl<'a> Statement<'a> {
    /// The values that break a lemma are shown at the place `Entry` if they are read with `.0`, and
    /// otherwise at the place `Return`.
    pub fn new(mut translator: Translator<'a>, id: DefinitionId) -> Statement<'a> {
        let Definition { point, parameter_types, .. } =
            translator.compiled.assertions.definition(id);
        let (now, before) = (Place::Return(*point), Place::Entry(*point));
        let arguments = translator.any_arguments(id);
        for (argument, ty) in arguments.iter().zip(parameter_types) {
            translator.origins.insert(argument.value, (now, ty.ty.into()));
            translator.origins.extend(argument.bound.map(|it| (it, (now, Type::Integer.into()))));
        }
        let [current, entry] = [now, before].map(|place| translator.state(Some(place)));
        Statement { translator, id, arguments, current, entry }
    }

    pub fn definition(&self, id: DefinitionId) -> &'a Definition {
        self.translator.compiled.assertions.definition(id)
    }

    /// The lemma is true if all of these are.
    pub fn conjuncts(&mut self) -> Vec<Conjunct> {
        let scope = Scope::new(&self.current, &self.entry).calling(self.arguments.clone());
        self.translator.conjuncts(&self.definition(self.id).body, &scope)
    }

    /// What a lemma says of these arguments, in this state. It says nothing of an integer that is
    /// given for a character and is not the code of one.
    pub fn instance(&mut self, lemma: DefinitionId, arguments: &[Argument]) -> Term {
        let definition = self.definition(lemma);
        let scope = Scope::new(&self.current, &self.entry).calling(arguments.to_vec());
        let mut holds = self.translator.holds(&definition.body, &scope);
        let logic = &mut self.translator.logic;
        for (argument, ty) in arguments.iter().zip(&definition.parameter_types) {
            if ty.ty == Type::Character && !ty.is_array {
                let is_character = logic.within(argument.value, 0, 63);
                holds = logic.implies(is_character, holds);
            }
        }
        holds
    }

    /// The induction hypothesis: the lemma holds of these arguments, if the measure is lower there.
    /// They have the same arrays as its own, so the measure may read those, and the state.
    pub fn hypothesis(&mut self, measure: Term, arguments: &[Argument]) -> Term {
        let mut pairs = self.arguments.iter().zip(arguments);
        let keeps_arrays = pairs.all(|(own, other)| own.bound.is_none() || own == other);
        let lower = self.measure_at(measure, arguments);
        let falls = measures::falls(&mut self.translator.logic, measure, lower);
        if falls == Term::FALSE || !keeps_arrays {
            return Term::TRUE;
        }
        let holds = self.instance(self.id, arguments);
        self.translator.logic.implies(falls, holds)
    }

    /// That the measure is lower at these arguments than at its own.
    pub fn is_lower(&mut self, measure: Term, arguments: &[Argument]) -> Term {
        let lower = self.measure_at(measure, arguments);
        self.translator.logic.less(lower, measure)
    }

    fn measure_at(&mut self, measure: Term, arguments: &[Argument]) -> Term {
        let values = |all: &[Argument]| all.iter().map(|each| each.value).collect::<Vec<_>>();
        let logic = &mut self.translator.logic;
        measures::at(logic, measure, &values(&self.arguments), &values(arguments))
    }

    /// The unknowns of the parameters that are numbers or characters.
    pub fn numbers(&self) -> Vec<Term> {
        let values = self.arguments.iter().map(|each| each.value);
        values.filter(|&each| self.translator.logic.sort(each) == Sort::Integer).collect()
    }
}
