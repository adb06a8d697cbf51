//! `--report`: the final state as JSON, streamed so that large arrays take no memory.

use nucleus_axioms::{Character, Outcome, Program, State, Trap, Type, VariableId};
use serde::ser::{Serialize, SerializeMap, Serializer};

/// Serializes as the JSON of `run --report`.
pub struct FinalState<'a> {
    pub program: &'a Program,
    pub outcome: Outcome,
    pub state: &'a dyn State,
}

struct Variables<'a>(&'a FinalState<'a>);
struct Contents<'a>(&'a FinalState<'a>, VariableId);
struct Value(Type, i64);

impl Serialize for FinalState<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("outcome", self.outcome.name())?;
        map.serialize_entry("trap", &self.outcome.trap().map(Trap::name))?;
        map.serialize_entry("point", &self.program.point_name(self.state.point()))?;
        map.serialize_entry("steps", &self.state.steps())?;
        map.serialize_entry("rdhd", &self.state.read_head())?;
        map.serialize_entry("wthd", &self.state.write_head())?;
        map.serialize_entry("variables", &Variables(self))?;
        map.end()
    }
}

impl Serialize for Variables<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let program = self.0.program;
        serializer.collect_map(
            program.variable_ids().map(|id| (&program.variable(id).name, Contents(self.0, id))),
        )
    }
}

impl Serialize for Contents<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Contents(report, id) = *self;
        let variable = report.program.variable(id);
        let value = |subscript| Value(variable.ty, report.state.cell(id, subscript));
        match variable.bound {
            None => value(0).serialize(serializer),
            Some(_) => serializer.collect_seq((0..variable.cells()).map(value)),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Value(Type::Integer, value) => serializer.serialize_i64(value),
            Value(Type::Boolean, value) => serializer.serialize_bool(value != 0),
            Value(Type::Character, code) => {
                serializer.serialize_char(Character::from_code(code as u8).ascii())
            }
        }
    }
}
