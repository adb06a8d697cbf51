//! Calls of definitions. A small one that is not recursive is written out where it is used. Any
//! other becomes a function of the logic, which lemmas unfold once it is known to terminate.
//!
//! The solver sees no arrays, so there is one function for each choice of the arrays that a
//! definition reads or is given. Its parameters are the simple variables that it reads, and then
//! an integer for each parameter of the definition.

use std::collections::BTreeSet;

use nucleus_axioms::{Part, Type};
use nucleus_compiler::{DefinitionId, Formula, ParameterType, Version};
use nucleus_smt::logic::{Body, Function, FunctionId, Interval, Sort, Symbol, Term};

use super::Translator;
use super::definitions::Traits;
use super::scope::{Argument, Meaning, Scope};
use super::slots::Slot;
use super::state::sort_of;

/// A recursion that shuffles its array parameters makes a function for each order of them. Past
/// this many functions at once, the rest get no body, and so are never unfolded.
const MOST_BODIES: usize = 50_000;

/// The state that a definition reads.
struct Reads {
    simple: Vec<(Version, Slot)>,
    /// The write file is among these.
    arrays: Vec<(Version, Slot)>,
}

impl Translator<'_> {
    pub(super) fn call(
        &mut self,
        id: DefinitionId,
        arguments: Vec<Argument>,
        scope: &Scope<'_>,
    ) -> Meaning {
        if self.definitions.is_inlined(id) {
            let body = &self.compiled.assertions.definition(id).body;
            return self.meaning(body, &scope.calling(arguments));
        }
        let Reads { simple, arrays } = self.reads(id);
        let [mut operands, mut arrays] = [simple, arrays].map(|slots| -> Vec<Term> {
            slots.iter().map(|&(version, slot)| self.get(scope.state(version), slot)).collect()
        });
        arrays.extend(arguments.iter().filter(|each| each.bound.is_some()).map(|each| each.value));
        operands.extend(arguments.into_iter().map(|each| self.as_integer(each)));
        let function = self.function(id, arrays);
        let defined = match self.definitions.traits[id.index()].is_total {
            true => Term::TRUE,
            false => self.logic.apply(Function::Defined(function), &operands),
        };
        Meaning { value: self.logic.apply(Function::Value(function), &operands), defined }
    }

    /// Changes what is known of some definitions, for the calls that are made from now on.
    pub fn revise(&mut self, group: &[DefinitionId], change: impl Fn(&mut Traits)) {
        self.finish();
        self.functions.clear();
        group.iter().for_each(|id| change(&mut self.definitions.traits[id.index()]));
    }

    /// Makes the bodies of the functions that have been called, so that lemmas can unfold them.
    pub fn finish(&mut self) {
        for _ in 0..MOST_BODIES {
            let Some((function, arrays)) = self.unfinished.pop() else { break };
            let id = DefinitionId::new(self.logic.function(function).definition);
            let parameters =
                self.parameters(id, |this, index, sort| this.logic.parameter(index, sort));
            let Meaning { value, defined } =
                self.inside(id, &parameters, &arrays, |this, body, scope| {
                    this.meaning(body, scope)
                });
            let Traits { drift, is_total, is_recursive, .. } =
                self.definitions.traits[id.index()].clone();
            let body = Body { value, defined, is_total, is_recursive, drift };
            self.logic.define_function(function, body);
        }
    }

    /// New unknowns for the parameters of a definition or a lemma. An array may have any bound.
    pub fn any_arguments(&mut self, id: DefinitionId) -> Vec<Argument> {
        let definition = self.compiled.assertions.definition(id);
        let any = |(parameter, &ty): (&nucleus_compiler::Local, &ParameterType)| {
            let value = self.any_value(&parameter.name, ty);
            let name = format!("BOUND({})", parameter.name);
            let bound =
                ty.is_array.then(|| self.logic.fresh(&name, Sort::Integer, Interval::at_least(0)));
            Argument { value, bound }
        };
        definition.parameters.iter().zip(&definition.parameter_types).map(any).collect()
    }

    /// New unknowns for the arrays of the state that a definition reads. Even the range of an
    /// integer is not assumed, since a lemma also speaks of states that lie past an overflow.
    pub fn any_tables(&mut self, id: DefinitionId) -> Vec<Term> {
        let arrays = self.reads(id).arrays;
        let any = |(_, slot): (Version, Slot)| {
            let symbol = self.symbol(slot);
            let is_characters = symbol.range == Interval::CHARACTERS;
            let range = if is_characters { symbol.range } else { Interval::ALL };
            self.logic.declare(Symbol { range, ..symbol })
        };
        arrays.into_iter().map(any).collect()
    }

    /// The unknowns that [`inside`](Self::inside) has made for array parameters.
    pub fn array_parameters(&self) -> Vec<Term> {
        self.array_parameters.values().copied().collect()
    }

    /// A term for each parameter of the definition's function, from its index and sort.
    pub fn parameters(
        &mut self,
        id: DefinitionId,
        mut make: impl FnMut(&mut Self, usize, Sort) -> Term,
    ) -> Vec<Term> {
        let simple = self.reads(id).simple.into_iter().map(|(_, slot)| self.symbol(slot).sort);
        let own = self.compiled.assertions.definition(id).parameters.iter().map(|_| Sort::Integer);
        let sorts: Vec<_> = simple.chain(own).collect();
        sorts.into_iter().enumerate().map(|(index, sort)| make(self, index, sort)).collect()
    }

    /// Does something with the body of a definition, given the parameters and the arrays of its
    /// function. An array parameter that is given no array is an unknown one.
    pub fn inside<T>(
        &mut self,
        id: DefinitionId,
        parameters: &[Term],
        arrays: &[Term],
        work: impl FnOnce(&mut Self, &Formula, &Scope<'_>) -> T,
    ) -> T {
        let (reads, definition) = (self.reads(id), self.compiled.assertions.definition(id));
        let [mut current, mut entry] = [self.state(None), self.state(None)];
        let values = reads.simple.iter().zip(parameters).chain(reads.arrays.iter().zip(arrays));
        for (&(version, slot), &value) in values {
            if version == Version::Entry { &mut entry } else { &mut current }.set(slot, value);
        }
        let (mut given, mut arguments) = (arrays[reads.arrays.len()..].iter().copied(), Vec::new());
        for (&ty, &integer) in
            definition.parameter_types.iter().zip(&parameters[reads.simple.len()..])
        {
            arguments.push(if ty.is_array {
                let value =
                    given.next().unwrap_or_else(|| self.array_parameter(id, arguments.len()));
                Argument { value, bound: Some(integer) }
            } else if ty.ty == Type::Boolean {
                Argument::simple(self.logic.differ(integer, Term::ZERO))
            } else {
                Argument::simple(integer)
            });
        }
        work(self, &definition.body, &Scope::new(&current, &entry).calling(arguments))
    }

    /// What a function takes for an argument: an array's bound, or a truth value as 0 or 1.
    pub(super) fn as_integer(&mut self, argument: Argument) -> Term {
        argument.bound.unwrap_or_else(|| self.logic.number(argument.value))
    }

    fn function(&mut self, id: DefinitionId, arrays: Vec<Term>) -> FunctionId {
        let Traits { terminates, range, .. } = self.definitions.traits[id.index()];
        let is_truth =
            self.compiled.assertions.definition(id).body.sort == nucleus_compiler::Sort::Boolean;
        let sort = if is_truth { Sort::Boolean } else { Sort::Integer };
        *self.functions.entry((id, arrays.clone())).or_insert_with(|| {
            let function = self.logic.declare_function(id.index(), sort, range);
            self.unfinished.extend(terminates.then_some((function, arrays)));
            function
        })
    }

    fn array_parameter(&mut self, id: DefinitionId, position: usize) -> Term {
        if let Some(&known) = self.array_parameters.get(&(id, position)) {
            return known;
        }
        let definition = self.compiled.assertions.definition(id);
        let array = self
            .any_value(&definition.parameters[position].name, definition.parameter_types[position]);
        self.array_parameters.insert((id, position), array);
        array
    }

    fn any_value(&mut self, name: &str, ParameterType { ty, is_array, .. }: ParameterType) -> Term {
        let range = if ty == Type::Character { Interval::CHARACTERS } else { Interval::ALL };
        self.logic.fresh(name, sort_of(ty, is_array), range)
    }

    fn reads(&self, id: DefinitionId) -> Reads {
        let mentions = &self.compiled.assertions.definition(id).mentions;
        let read = |version, parts: &BTreeSet<Part>| {
            let slots = self.in_order(parts.iter().copied().map(Slot::Part));
            slots.into_iter().map(move |slot| (version, slot))
        };
        let file = mentions.write_file.then_some((Version::Current, Slot::WriteFile));
        let all =
            read(Version::Current, &mentions.current).chain(read(Version::Entry, &mentions.entry));
        let is_simple = |&(_, slot): &(Version, Slot)| {
            matches!(self.symbol(slot).sort, Sort::Integer | Sort::Boolean)
        };
        let (simple, arrays) = all.chain(file).partition(is_simple);
        Reads { simple, arrays }
    }
}
