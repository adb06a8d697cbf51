//! The quantities whose intervals the analysis tracks.

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use nucleus_axioms::{Options, Program, VariableId};
use rustc_hash::FxHashMap;

use super::interval::Interval;

/// Each slot makes every state larger, so only this many single cells get one.
const MOST_TRACKED_CELLS: usize = 96;

/// One tracked quantity. There are three kinds, in this order:
///
/// - the value of each variable, where an array's slot covers all its cells;
/// - under `--trap-unset`, whether each variable is set, as a truth value;
/// - single cells of arrays, such as `A[I + 1]`. One that is out of bounds counts as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(u32);
entity_impl!(Slot);

impl Slot {
    pub fn of(variable: VariableId) -> Slot {
        Slot::new(variable.index())
    }
}

/// `array[index + constant]`, or `array[constant]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CellName {
    pub array: VariableId,
    pub index: Option<VariableId>,
    pub constant: i64,
}

#[derive(Debug)]
pub struct Slots {
    /// Every value that each slot can hold.
    pub types: PrimaryMap<Slot, Interval>,
    cells: FxHashMap<CellName, Slot>,
    /// For each variable, the single cells whose name mentions it.
    dependents: Vec<Vec<Slot>>,
    tracks_setting: bool,
}

impl Slots {
    pub fn new(program: &Program, options: &Options) -> Slots {
        let variables = &program.variables;
        let mut types: PrimaryMap<Slot, Interval> =
            variables.iter().map(|each| Interval::of_type(each.ty, options)).collect();
        if options.trap_unset {
            variables.iter().for_each(|_| _ = types.push(Interval::BOOLEANS));
        }
        let dependents = vec![Vec::new(); variables.len()];
        Slots { types, cells: FxHashMap::default(), dependents, tracks_setting: options.trap_unset }
    }

    /// Gives the cell a slot, if there is room.
    pub fn track(&mut self, name: CellName) {
        if self.cells.len() < MOST_TRACKED_CELLS && !self.cells.contains_key(&name) {
            let slot = self.types.push(self.types[Slot::of(name.array)]);
            self.cells.insert(name, slot);
            for variable in [Some(name.array), name.index].into_iter().flatten() {
                self.dependents[variable.index()].push(slot);
            }
        }
    }

    pub fn of_cell(&self, name: CellName) -> Option<Slot> {
        self.cells.get(&name).copied()
    }

    /// The slot that says whether the variable is set, under `--trap-unset`.
    pub fn is_set(&self, variable: VariableId) -> Option<Slot> {
        self.tracks_setting.then(|| Slot::new(self.dependents.len() + variable.index()))
    }

    /// The variable whose value is in the slot, if it is a slot of that kind.
    pub fn variable_in(&self, slot: Slot) -> Option<VariableId> {
        (slot.index() < self.dependents.len()).then(|| VariableId::new(slot.index()))
    }

    /// The single cells that may change when the variable does.
    pub fn dependents(&self, variable: VariableId) -> &[Slot] {
        &self.dependents[variable.index()]
    }
}
