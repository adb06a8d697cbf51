//! The goals of `vcs --prove`: each `(PRV)` line and each line of the C part, from the lines above it.

use nucleus_analysis::Calls;
use nucleus_axioms::{Instruction, Operator, Part, Point};
use nucleus_compiler::conditions::{Claim, Conditions, Line, Path, Renaming};
use nucleus_compiler::{AssertionId, FormulaKind, Version};
use nucleus_smt::logic::{Symbol, Term};

use super::draft::Draft;
use super::lines::{Reader, Versions};
use super::report::Question;
use crate::goals::demands;
use crate::job::Job;
use crate::report::Place;
use crate::translate::{Slot, State, Translator};

pub(super) fn draft<'a>(
    job: &Job<'_>,
    mut translator: Translator<'a>,
    conditions: &Conditions<'_>,
    path: &Path,
) -> Draft<'a> {
    let (program, start) = (&job.compiled.program, path.points[0]);
    let entry = Place::Entry(program.procedure(program.procedure_of(start)).entry);
    let place = if entry == Place::Entry(start) { entry } else { Place::Loop(start) };
    let (first, entry) = (translator.state(Some(place)), translator.state(Some(entry)));
    let versions = Versions::new(&mut translator, first.clone(), entry, path.ways.len(), place);
    let mut proof = Proof { draft: Draft::new(translator, versions, start), first };

    let mut walk = conditions.walk(start);
    walk.assumes().iter().for_each(|line| proof.take(line, false));
    for (&point, &way) in path.points.iter().zip(&path.ways) {
        let (instruction, stride) = (program.instruction(point), walk.advance(point, way as usize));
        let is_test = matches!(instruction, Instruction::If { .. } | Instruction::Case(_));
        proof.make_unknown(Calls::altered_by(instruction), point);
        stride.terms.iter().for_each(|line| proof.take(line, !is_test));
        if let Some(call) = stride.call {
            proof.make_unknown(call.alters.into_iter(), point);
            call.at_exit.iter().chain(&call.after).for_each(|line| proof.take(line, true));
        }
    }
    for line in path.end().map_or(Vec::new(), |end| walk.concludes(end)) {
        let goes_round = line.point == start && job.loops.is_head(start);
        proof.conclude(Line { prove: true, ..line }, goes_round);
    }
    proof.draft
}

struct Proof<'a> {
    draft: Draft<'a>,
    /// The state at the path's first point. It keeps the measures of the A part, and its write file
    /// serves the whole path, since a record never changes once it is written.
    first: State,
}

impl<'a> Proof<'a> {
    /// Makes a new version of each part, named as it is printed, and with no known value.
    fn make_unknown(&mut self, parts: impl Iterator<Item = Part>, point: Point) {
        let Draft { translator, versions, .. } = &mut self.draft;
        for part in parts {
            let (slot, symbol) = (Slot::Part(part), translator.symbol(Slot::Part(part)));
            let name = format!("{}.{}", symbol.name, versions.raise(part));
            let unknown =
                translator.declare(Symbol { name, ..symbol }, slot, Some(Place::Return(point)));
            versions.bind(part, unknown);
        }
    }

    /// Proves the line if it is marked, and assumes it. If it `may_define`, a line such as
    /// `X.1=X+1` is substituted, which gives the solver an easier query of the same meaning.
    fn take(&mut self, line: &Line, may_define: bool) {
        if let Claim::Copy { assertion, renaming } = &line.claim {
            return self.take_copy(line, *assertion, renaming, None);
        }
        if may_define && !line.prove && self.define(&line.claim) {
            return;
        }
        let holds = self.reader().truth(&line.claim);
        self.settle(line, holds);
    }

    /// A DECREASES must also have fallen, if the path `goes_round` from its own point.
    fn conclude(&mut self, line: Line, goes_round: bool) {
        let Claim::Copy { assertion, renaming } = &line.claim else { return };
        let ceiling =
            goes_round.then(|| self.draft.translator.get(&self.first, Slot::Measure(*assertion)));
        self.take_copy(&line, *assertion, renaming, ceiling);
    }

    fn take_copy(
        &mut self,
        line: &Line,
        id: AssertionId,
        renaming: &Renaming,
        ceiling: Option<Term>,
    ) {
        let assertion = self.draft.translator.compiled.assertions.get(id);
        let [mut current, entry] = self.reader().renamed(renaming);
        self.draft.has_prose |= line.prove && assertion.is_prose();
        for conjunct in
            demands(&mut self.draft.translator, assertion, &mut current, &entry, ceiling)
        {
            self.settle(line, conjunct.holds);
        }
        if !line.prove && line.point == assertion.point {
            self.first
                .set(Slot::Measure(id), self.draft.translator.get(&current, Slot::Measure(id)));
        }
    }

    fn settle(&mut self, line: &Line, holds: Term) {
        if line.prove {
            self.draft.ask(line.point, Question::Follows(line.clone()), Term::TRUE, holds);
        }
        self.draft.assume(holds);
    }

    /// Whether the line gives a version its value, which it then has.
    fn define(&mut self, claim: &Claim) -> bool {
        let (part, version, value) = match claim {
            Claim::Update { new, subscript, value, old } => {
                (new.part, new.version, self.reader().updated(*old, subscript, value))
            }
            Claim::Holds(formula)
                if let FormulaKind::Compare(left, rest) = &formula.kind
                    && let [(Operator::Equal, right)] = &rest[..]
                    && let FormulaKind::State { part, version, subscript: None } = left.kind =>
            {
                (part, version, self.reader().value(right))
            }
            _ => return false,
        };
        let Version::Altered(counter @ 1..) = version else { return false };
        self.draft.versions.define(part, counter as usize, value);
        true
    }

    fn reader(&mut self) -> Reader<'_, 'a> {
        let Draft { translator, versions, .. } = &mut self.draft;
        Reader { translator, versions, now: &self.first }
    }
}
