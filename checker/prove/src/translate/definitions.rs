//! Calls of definitions. A small one that is not recursive is written out where it is used. Any
//! other becomes a function, which lemmas unfold once it is known to terminate.

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{Compiled, DefinitionId, Formula, FormulaKind, Version};
use nucleus_smt::logic::{Body, Function, FunctionId, Instance, Interval, Sort, Symbol, Term};
use petgraph::graph::{DiGraph, NodeIndex};

use super::formula::Meaning;
use super::{Scope, Slot, State, Translator};

/// How deep folds may nest in one formula.
pub(crate) const MAX_FOLD_DEPTH: usize = 60;

/// The most operations in a definition that is written out, with those that it uses.
const LARGEST_INLINED: usize = 5000;

/// What is known of the definitions of a program.
#[derive(Clone)]
pub(crate) struct Definitions {
    /// Those that call each other, callees first. Only the recursive groups are here.
    pub groups: Vec<Vec<DefinitionId>>,
    pub traits: Vec<Traits>,
}

#[derive(Clone)]
pub(crate) struct Traits {
    is_inlined: bool,
    is_recursive: bool,
    pub terminates: bool,
    /// It has a value for all arguments, in every state.
    pub is_total: bool,
    pub range: Interval,
    /// See [`Body::drift`].
    pub drift: Option<Vec<Interval>>,
}

/// A call within a definition, and when it is made.
pub(crate) struct RecursiveCall {
    pub condition: Term,
    pub callee: DefinitionId,
    pub arguments: Vec<Term>,
}

impl Definitions {
    pub fn new(compiled: &Compiled) -> Definitions {
        let all = compiled.assertions.definitions();
        let mut graph = DiGraph::<(), ()>::default();
        all.iter().for_each(|_| _ = graph.add_node(()));
        for (caller, definition) in all.iter().enumerate() {
            for callee in callees(&definition.body) {
                graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee.index()), ());
            }
        }
        let (range, drift) = (Interval::ALL, None);
        let unknown = Traits {
            is_inlined: false,
            is_recursive: true,
            terminates: false,
            is_total: false,
            range,
            drift,
        };
        let mut definitions = Definitions { groups: Vec::new(), traits: vec![unknown; all.len()] };
        // The size and the depth of folds that a call of each adds.
        let mut costs = vec![(0, 0); all.len()];
        for group in petgraph::algo::kosaraju_scc(&graph) {
            let first = group[0];
            if group.len() > 1 || graph.contains_edge(first, first) {
                let mut ids: Vec<_> =
                    group.iter().map(|each| DefinitionId::new(each.index())).collect();
                ids.sort();
                definitions.groups.push(ids);
                continue;
            }
            let body = &all[first.index()].body;
            let (size, depth) = callees(body)
                .map(|callee| costs[callee.index()])
                .fold((body.descendants().count(), 0), |(size, depth): (usize, usize), cost| {
                    (size + cost.0, depth.max(cost.1))
                });
            let depth = depth + fold_depth(body);
            let traits = &mut definitions.traits[first.index()];
            (traits.is_recursive, traits.terminates) = (false, true);
            traits.is_inlined = size <= LARGEST_INLINED && depth <= MAX_FOLD_DEPTH;
            if traits.is_inlined {
                costs[first.index()] = (size, depth);
            }
        }
        definitions
    }

    pub(super) fn is_inlined(&self, id: DefinitionId) -> bool {
        self.traits[id.index()].is_inlined
    }
}

pub(crate) fn fold_depth(formula: &Formula) -> usize {
    let below = formula.operands().into_iter().map(fold_depth).max().unwrap_or(0);
    below + usize::from(matches!(formula.kind, FormulaKind::Fold { .. }))
}

fn callees(formula: &Formula) -> impl Iterator<Item = DefinitionId> {
    formula.descendants().filter_map(|each| match each.kind {
        FormulaKind::Call(id, _) => Some(id),
        _ => None,
    })
}

/// The state that a definition reads: simple values, and tables.
type Reads = (Vec<(Version, Slot)>, Vec<(Version, Slot)>);

impl Translator<'_> {
    pub(super) fn call(
        &mut self,
        id: DefinitionId,
        arguments: Vec<Term>,
        scope: &Scope<'_>,
    ) -> Meaning {
        let definition = self.compiled.assertions.definition(id);
        if self.definitions.is_inlined(id) {
            return self.meaning(&definition.body, &Scope { locals: arguments, ..*scope });
        }
        let (simple, tables) = self.reads(id);
        let [simple, tables] = [simple, tables].map(|slots| -> Vec<Term> {
            slots.iter().map(|&(version, slot)| self.get(scope.state(version), slot)).collect()
        });
        let Traits { is_total, terminates, range, .. } = self.definitions.traits[id.index()];
        let instance = *self.instances.entry((id, tables.clone())).or_insert_with(|| {
            let is_truth = definition.body.sort == nucleus_compiler::Sort::Boolean;
            let sort = if is_truth { Sort::Boolean } else { Sort::Integer };
            let instance = FunctionId(self.logic.instances.len() as u32);
            self.logic.instances.push(Instance { definition: id.index(), sort, range, body: None });
            self.unfinished.extend(terminates.then_some((instance, tables)));
            instance
        });
        let arguments = [simple, arguments].concat();
        let defined =
            (!is_total).then(|| self.logic.apply(Function::Defined(instance), &arguments));
        let value = self.logic.apply(Function::Value(instance), &arguments);
        Meaning { value, defined: defined.unwrap_or(Term::TRUE) }
    }

    /// Changes what is known of some definitions, for the calls that are made from now on.
    pub fn revise(&mut self, group: &[DefinitionId], change: impl Fn(&mut Traits)) {
        self.finish();
        self.instances.clear();
        group.iter().for_each(|id| change(&mut self.definitions.traits[id.index()]));
    }

    /// Makes the bodies of the functions that have been called, so that lemmas can unfold them.
    pub fn finish(&mut self) {
        while let Some((instance, tables)) = self.unfinished.pop() {
            let id = DefinitionId::new(self.logic.instance(instance).definition);
            let parameters =
                self.parameters(id, |this, index, sort| this.logic.parameter(index, sort));
            let Meaning { value, defined } =
                self.inside(id, &parameters, &tables, |this, body, scope| {
                    this.meaning(body, scope)
                });
            let Traits { drift, is_total, is_recursive, .. } =
                self.definitions.traits[id.index()].clone();
            self.logic.instances[instance.0 as usize].body =
                Some(Body { value, defined, is_total, is_recursive, drift });
        }
    }

    /// Any tables that the definition may be given. Even the range of an integer is not assumed,
    /// since a lemma also speaks of states that lie past an overflow.
    pub fn any_tables(&mut self, id: DefinitionId) -> Vec<Term> {
        let (_, tables) = self.reads(id);
        let any = |(_, slot): (Version, Slot)| {
            let symbol = self.symbol(slot);
            let is_characters = symbol.range == Interval::CHARACTERS;
            let range = if is_characters { symbol.range } else { Interval::ALL };
            self.logic.declare(Symbol { range, ..symbol })
        };
        tables.into_iter().map(any).collect()
    }

    /// A term for each parameter of the definition's function, from its index and sort.
    pub fn parameters(
        &mut self,
        id: DefinitionId,
        mut make: impl FnMut(&mut Self, usize, Sort) -> Term,
    ) -> Vec<Term> {
        let (simple, _) = self.reads(id);
        let own = self.compiled.assertions.definition(id).parameters.iter().map(|_| Sort::Integer);
        let sorts: Vec<_> =
            simple.iter().map(|&(_, slot)| self.symbol(slot).sort).chain(own).collect();
        sorts.into_iter().enumerate().map(|(index, sort)| make(self, index, sort)).collect()
    }

    /// Does something with the body of a definition, in the scope that these give it.
    pub fn inside<T>(
        &mut self,
        id: DefinitionId,
        parameters: &[Term],
        tables: &[Term],
        work: impl FnOnce(&mut Self, &Formula, &Scope<'_>) -> T,
    ) -> T {
        let (simple, table_slots) = self.reads(id);
        let [mut current, mut entry]: [State; 2] = [self.state(None), self.state(None)];
        for (&(version, slot), &value) in
            simple.iter().zip(parameters).chain(table_slots.iter().zip(tables))
        {
            if version == Version::Entry { &mut entry } else { &mut current }.set(slot, value);
        }
        let locals = parameters[simple.len()..].to_vec();
        let scope = Scope { current: &current, entry: &entry, locals, level: 0 };
        work(self, &self.compiled.assertions.definition(id).body, &scope)
    }

    fn reads(&self, id: DefinitionId) -> Reads {
        let mentions = &self.compiled.assertions.definition(id).mentions;
        let parts = |version, parts: &std::collections::BTreeSet<Part>| -> Vec<_> {
            parts.iter().map(|&part| (version, Slot::Part(part))).collect()
        };
        let file = mentions.write_file.then_some((Version::Current, Slot::WriteFile));
        let slots =
            [parts(Version::Current, &mentions.current), parts(Version::Entry, &mentions.entry)];
        let is_simple = |&(_, slot): &(Version, Slot)| {
            matches!(self.symbol(slot).sort, Sort::Integer | Sort::Boolean)
        };
        slots.concat().into_iter().chain(file).partition(is_simple)
    }

    /// Adds the calls that evaluating a formula may make, if it is evaluated on this condition.
    pub fn calls(
        &mut self,
        formula: &Formula,
        scope: &Scope<'_>,
        condition: Term,
        found: &mut Vec<RecursiveCall>,
    ) {
        if callees(formula).next().is_none() {
            return;
        }
        let operands = formula.operands();
        let mut conditions = vec![condition; operands.len()];
        let mut last_scope = scope.clone();
        match &formula.kind {
            FormulaKind::Chain(_, rest)
                if let [(operator @ (Operator::And | Operator::Or), _), ..] = rest[..] =>
            {
                for index in 1..operands.len() {
                    let before = self.meaning(operands[index - 1], scope).value;
                    let goes_on =
                        if operator == Operator::And { before } else { self.logic.not(before) };
                    conditions[index] = self.logic.and(conditions[index - 1], goes_on);
                }
            }
            FormulaKind::Implies(test, _) | FormulaKind::If { test, .. } => {
                let test = self.meaning(test, scope).value;
                for (each, test) in conditions[1..].iter_mut().zip([test, self.logic.not(test)]) {
                    *each = self.logic.and(condition, test);
                }
            }
            FormulaKind::Fold { low, high, .. } => {
                let (range, _) = self.values([&**low, high], scope);
                let index = self.logic.fresh("index", Sort::Integer, Interval::ALL);
                let is_in_range = self.logic.between(range[0], index, range[1]);
                conditions[2] = self.logic.and(condition, is_in_range);
                last_scope = scope.with(index);
            }
            FormulaKind::Call(callee, arguments) => {
                let (arguments, _) = self.values(arguments, scope);
                found.push(RecursiveCall { condition, callee: *callee, arguments });
            }
            _ => {}
        }
        for (index, operand) in operands.iter().enumerate() {
            let scope = if index + 1 == operands.len() { &last_scope } else { scope };
            self.calls(operand, scope, conditions[index], found);
        }
    }
}
