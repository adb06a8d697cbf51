//! The values of the terms of the unfinished paths, which a report may show beside them.

use nucleus_axioms::Program;
use nucleus_formula::Number;

use crate::coverage::TermValues;
use crate::edges::{ShownLine, Stage};
use crate::trie::{EdgeId, Trie};

/// For each term in turn, its truth and then the value of each of its probes.
pub type Notes = Vec<Option<Number>>;

/// Reads the notes of the path that ends with this edge.
pub fn read_notes(
    program: &Program,
    trie: &Trie<'_>,
    last: EdgeId,
    mut notes: &[Option<Number>],
) -> Vec<TermValues> {
    const STAGES: [Stage; 4] = [Stage::Main, Stage::AtExit, Stage::After, Stage::Conclusion];
    let phases = |id| STAGES.into_iter().filter_map(move |stage| trie.edge(id).phase(stage));
    let read = |line: &ShownLine| {
        let (holds, values) = notes.split_off(..=line.probes.len())?.split_first()?;
        let holds = holds.as_ref().map(|holds| *holds == Number::TRUE);
        Some(TermValues { holds, values: label(program, line, values) })
    };
    let lines = trie.lineage(last).into_iter().flat_map(phases).flat_map(|phase| &phase.lines);
    lines.filter_map(read).collect()
}

/// Spells each probe of a line that has a value.
pub fn label(
    program: &Program,
    line: &ShownLine,
    values: &[Option<Number>],
) -> Vec<(String, String)> {
    let known =
        line.probes.iter().zip(values).filter_map(|(probe, value)| Some((probe, value.as_ref()?)));
    known.map(|(probe, value)| (probe.label.clone(), value.spell(probe.sort, program))).collect()
}
