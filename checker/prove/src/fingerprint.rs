//! Telling whether a procedure's proof still stands after the program has been edited.

use std::hash::{DefaultHasher, Hash, Hasher};

use nucleus_analysis::Calls;
use nucleus_axioms::{Instruction, Options, Part, Point, ProcedureId};
use nucleus_compiler::Compiled;
use nucleus_text::Span;

use crate::levels::levels;

/// For each procedure, a hash of all that the proofs of its obligations depend on: its own text,
/// the contracts of its callees and what they alter, the declarations, definitions and lemmas, and
/// the machine. `text` is what the program was compiled from.
///
/// If [`Report::proves`](crate::Report::proves) a procedure, then any procedure with the same
/// fingerprint may be given as [`already_proved`](crate::Settings::already_proved). A failure may
/// not be carried over, since a witness depends on the whole program. The hashes may differ from
/// one build to the next, so they are not for storing.
pub fn fingerprints(text: &str, compiled: &Compiled, options: &Options) -> Vec<u64> {
    let (program, calls) = (&compiled.program, &Calls::new(&compiled.program));
    let mut shared = Fingerprint { text, compiled, calls, hasher: DefaultHasher::new() };
    shared.add_what_all_procedures_share(options);
    let of = |(id, levels): (ProcedureId, _)| {
        let mut fingerprint = shared.clone();
        fingerprint.add((levels, id == program.start, calls.is_entered(id)));
        fingerprint.add_body(id);
        calls.callees(id).iter().for_each(|&callee| fingerprint.add_contract(id, callee));
        fingerprint.hasher.finish()
    };
    program.procedure_ids().zip(levels(program, calls, options)).map(of).collect()
}

#[derive(Clone)]
struct Fingerprint<'a> {
    text: &'a str,
    compiled: &'a Compiled,
    calls: &'a Calls,
    hasher: DefaultHasher,
}

impl<'a> Fingerprint<'a> {
    fn add(&mut self, value: impl Hash) {
        value.hash(&mut self.hasher);
    }

    fn source(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    fn add_what_all_procedures_share(&mut self, options: &Options) {
        let (program, assertions) = (&self.compiled.program, &self.compiled.assertions);
        self.add((options.int_bits, options.max_level, options.read_size, options.write_size));
        for variable in &program.variables {
            self.add((&variable.name, variable.ty, variable.bound));
        }
        for each in assertions.definitions() {
            self.add((&each.name, each.is_lemma, &each.parameter_types));
            self.add(each.parameters.iter().map(|it| &it.name).collect::<Vec<_>>());
            self.add(self.source(each.body.span));
        }
        self.add(assertions.all().iter().any(|each| each.mentions.has(Part::Step)));
        // A formula may compare return points, whose values depend on the length of every body.
        if assertions.all().iter().any(|each| each.mentions.has(Part::ReturnPoints)) {
            program.procedures.iter().for_each(|each| self.add((&each.name, each.entry)));
        }
    }

    fn add_body(&mut self, id: ProcedureId) {
        let (program, procedure) = (&self.compiled.program, self.compiled.program.procedure(id));
        self.add(&procedure.name);
        for point in procedure.points() {
            self.add(self.source(self.compiled.source_map.span(point)));
            let distance = |to: &Point| to.index().wrapping_sub(point.index());
            self.add(program.successors(point).iter().map(distance).collect::<Vec<_>>());
            if let Instruction::Case(case) = program.instruction(point) {
                case.alternatives.iter().for_each(|each| self.add(&each.labels));
            }
            self.add_assertions(point);
            let uses = self.compiled.assertions.uses_at(point).iter();
            self.add(uses.map(|each| self.source(each.span)).collect::<Vec<_>>());
        }
    }

    fn add_contract(&mut self, caller: ProcedureId, callee: ProcedureId) {
        let procedure = self.compiled.program.procedure(callee);
        self.add((&procedure.name, self.calls.are_in_one_group(caller, callee)));
        self.add(self.calls.alterable(callee).collect::<Vec<_>>());
        self.add_assertions(procedure.entry);
        self.add_assertions(procedure.exit);
    }

    fn add_assertions(&mut self, point: Point) {
        let all = self.compiled.assertions.at(point).iter();
        self.add(all.map(|each| (self.source(each.span), each.is_prose())).collect::<Vec<_>>());
    }
}
