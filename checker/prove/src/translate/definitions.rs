//! What is known of a program's definitions: which are written out where they are used, which are
//! recursive, and what has been proved of those.

use nucleus_compiler::{Compiled, DefinitionId, Formula, FormulaKind};
use nucleus_smt::logic::Interval;
use petgraph::graph::{DiGraph, NodeIndex};

/// How deep folds may nest in one formula.
pub(crate) const MAX_FOLD_DEPTH: usize = 60;

/// The most operations in a definition that is written out, with those that it uses.
const LARGEST_INLINED: usize = 5000;

/// How deep such a definition may nest, with those that it uses. Writing one out is recursive, and
/// must fit the stack of a small thread.
const DEEPEST_INLINED: usize = 128;

/// What is known of the definitions of a program.
#[derive(Clone)]
pub(crate) struct Definitions {
    /// Those that call each other, callees first. Only the recursive groups are here.
    pub groups: Vec<Vec<DefinitionId>>,
    pub traits: Vec<Traits>,
    /// In order. No other lemma is ever assumed.
    pub proved_lemmas: Vec<DefinitionId>,
}

#[derive(Clone)]
pub(crate) struct Traits {
    is_inlined: bool,
    pub(super) is_recursive: bool,
    pub terminates: bool,
    /// It has a value for all arguments, in every state.
    pub is_total: bool,
    pub range: Interval,
    /// See [`Body::drift`](nucleus_smt::logic::Body::drift).
    pub drift: Option<Vec<Interval>>,
}

impl Definitions {
    pub fn new(compiled: &Compiled) -> Definitions {
        let all = compiled.assertions.definitions();
        let mut graph = DiGraph::<(), ()>::default();
        all.iter().for_each(|_| _ = graph.add_node(()));
        for (caller, definition) in all.iter().enumerate() {
            for callee in definition.body.callees() {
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
        let mut definitions = Definitions {
            groups: Vec::new(),
            traits: vec![unknown; all.len()],
            proved_lemmas: Vec::new(),
        };
        let mut costs = vec![Cost::default(); all.len()];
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
            let cost = Cost::of(body, &costs);
            let traits = &mut definitions.traits[first.index()];
            (traits.is_recursive, traits.terminates) = (false, true);
            traits.is_inlined = cost.size <= LARGEST_INLINED
                && cost.nesting <= DEEPEST_INLINED
                && cost.fold_depth <= MAX_FOLD_DEPTH;
            if traits.is_inlined {
                costs[first.index()] = cost;
            }
        }
        definitions
    }

    pub(super) fn is_inlined(&self, id: DefinitionId) -> bool {
        !id.is_built_in() && self.traits[id.index()].is_inlined
    }
}

/// What writing out a definition adds to a formula.
#[derive(Clone, Copy, Default)]
struct Cost {
    size: usize,
    nesting: usize,
    fold_depth: usize,
}

impl Cost {
    /// `costs` has that of each definition that the body may call.
    fn of(body: &Formula, costs: &[Cost]) -> Cost {
        let callees = || body.callees().map(|callee| costs[callee.index()]);
        Cost {
            size: body.descendants().count() + callees().map(|each| each.size).sum::<usize>(),
            nesting: nesting(body) + callees().map(|each| each.nesting).max().unwrap_or(0),
            fold_depth: fold_depth(body) + callees().map(|each| each.fold_depth).max().unwrap_or(0),
        }
    }
}

fn nesting(formula: &Formula) -> usize {
    1 + formula.operands().into_iter().map(nesting).max().unwrap_or(0)
}

pub(crate) fn fold_depth(formula: &Formula) -> usize {
    let below = formula.operands().into_iter().map(fold_depth).max().unwrap_or(0);
    below + usize::from(matches!(formula.kind, FormulaKind::Fold { .. }))
}
