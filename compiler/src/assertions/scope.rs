//! The names that a formula may use.

use nucleus_axioms::{Part, ProcedureId, Program, VariableId};
use rustc_hash::FxHashMap;

use super::formula::{DefinitionId, Function, Local, Sort};
use super::model::{Definition, ParameterType};

pub(super) struct Scope<'p> {
    pub program: &'p Program,
    pub variables: FxHashMap<&'p str, VariableId>,
    pub procedures: FxHashMap<&'p str, ProcedureId>,
    /// `None` for a definition that turned out to be prose.
    pub functions: FxHashMap<String, Option<Signature>>,
    /// Lemmas have a name space of their own, since only a USE names one.
    pub lemmas: FxHashMap<String, Option<Signature>>,
}

#[derive(Clone)]
pub(super) struct Signature {
    pub id: DefinitionId,
    pub parameters: Vec<Binding>,
    pub sort: Sort,
}

/// A parameter or an index.
#[derive(Clone)]
pub(super) struct Binding {
    pub local: Local,
    pub ty: ParameterType,
    pub binder: Binder,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binder {
    Fold,
    TypedParameter,
    UntypedParameter,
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
            lemmas: FxHashMap::default(),
        }
    }

    /// Puts definitions in scope that were read earlier. Lemmas are left out.
    pub fn define_all(&mut self, definitions: &[Definition]) {
        for (index, each) in definitions.iter().enumerate().filter(|(_, each)| !each.is_lemma) {
            let bind = |(local, &ty): (&Local, _)| Binding {
                local: local.clone(),
                ty,
                binder: Binder::TypedParameter,
            };
            let parameters = each.parameters.iter().zip(&each.parameter_types).map(bind).collect();
            let signature =
                Signature { id: DefinitionId::new(index), parameters, sort: each.body.sort };
            self.functions.insert(each.name.clone(), Some(signature));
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

/// Whether this word, after a colon, is one of the machine's and so not a variable.
pub(crate) fn is_machine_word(word: &str) -> bool {
    word == "LOC" || machine_part(word).is_some() || Function::of_machine(word).is_some()
}
