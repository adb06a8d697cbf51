//! The names that a formula may use.

use nucleus_axioms::{Part, ProcedureId, Program, VariableId};
use rustc_hash::FxHashMap;

use super::{Definition, DefinitionId, Sort};

pub(super) struct Scope<'p> {
    pub program: &'p Program,
    pub variables: FxHashMap<&'p str, VariableId>,
    pub procedures: FxHashMap<&'p str, ProcedureId>,
    /// `None` for a definition that turned out to be prose.
    pub functions: FxHashMap<String, Option<Signature>>,
}

#[derive(Clone, Copy)]
pub(super) struct Signature {
    pub id: DefinitionId,
    pub parameters: usize,
    pub sort: Sort,
}

impl<'p> Scope<'p> {
    pub fn new(program: &'p Program) -> Scope<'p> {
        Scope {
            program,
            variables: program.variable_ids().map(|id| (&*program.variable(id).name, id)).collect(),
            procedures: program
                .procedure_ids()
                .map(|id| (&*program.procedure(id).name, id))
                .collect(),
            functions: FxHashMap::default(),
        }
    }

    pub fn define_all(&mut self, definitions: &[Definition]) {
        for (index, each) in definitions.iter().enumerate() {
            let (id, parameters) = (DefinitionId::new(index), each.parameters.len());
            self.functions.insert(
                each.name.clone(),
                Some(Signature { id, parameters, sort: each.body.sort }),
            );
        }
    }
}

/// The part of the machine that this word names after a colon.
pub(super) fn machine_part(word: &str) -> Option<Part> {
    Some(match word {
        "STEP" => Part::Step,
        "RDHD" => Part::ReadHead,
        "WTHD" => Part::WriteHead,
        "LVL" => Part::Level,
        "RTNPT" => Part::ReturnPoints,
        _ => return None,
    })
}
