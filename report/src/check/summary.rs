//! The verdicts over all decks, and their text.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::io::{self, Write};

use nucleus_axioms::{Instruction, Outcome, Point};
use nucleus_check::{Checker, Coverage, FailedUse, Failure, Mismatch};
use nucleus_compiler::conditions::{Conditions, Path};
use nucleus_compiler::{Assertion, AssertionId, Compiled};

use super::deck::{Checked, End};
use crate::source::Source;
use crate::status::Status;
use crate::words::counted;

const NAMED_ASSERTIONS: usize = 20;

/// What all the decks show together.
pub struct Summary<'a> {
    pub compiled: &'a Compiled,
    pub decks: &'a [Checked],
    /// Each failing assertion once, with the first deck that fails it, and its count over all.
    pub failures: Vec<(&'a Checked, Failure)>,
    /// Likewise each USE whose instance failed.
    pub failed_uses: Vec<(&'a Checked, FailedUse)>,
    /// Whether the conditions were left unchecked, on request.
    pub assertions_only: bool,
    pub coverage: Coverage,
    /// How many conditions there are; `u128::MAX` for that many or more.
    pub conditions: u128,
    /// The first few, unless too many paths were travelled to tell.
    pub untravelled: Vec<Path>,
    /// The conditions that are proved to be beyond every run, if `cover` chose the decks.
    pub infeasible: Option<HashSet<Path>>,
    failed: HashSet<AssertionId>,
    held_against: &'a Conditions<'a>,
}

impl<'a> Summary<'a> {
    /// Takes over the coverage of each deck, and finds at most `named` untravelled conditions.
    pub fn new(
        compiled: &'a Compiled,
        checker: &'a Checker<'a>,
        decks: &'a mut [Checked],
        named: usize,
    ) -> Summary<'a> {
        let mut coverage = Coverage::default();
        decks.iter_mut().for_each(|deck| coverage.absorb(std::mem::take(&mut deck.coverage)));
        let (conditions, assertions_only) =
            (checker.conditions(), checker.settings().assertions_only);
        let failures =
            merge(decks, |deck| &deck.failures, |each| (each.assertion, &mut each.count));
        let failed_uses =
            merge(decks, |deck| &deck.failed_uses, |each| (each.index, &mut each.count));
        let named = if coverage.has_more_paths || assertions_only { 0 } else { named };
        let untravelled = conditions
            .paths()
            .filter(|path| !coverage.paths.contains_key(path))
            .take(named)
            .collect();
        Summary {
            compiled,
            decks,
            failed: failures.iter().map(|(_, each)| each.assertion).collect(),
            failures,
            failed_uses,
            assertions_only,
            coverage,
            conditions: conditions.count(),
            untravelled,
            infeasible: None,
            held_against: conditions,
        }
    }

    /// Whether some run trapped, failed an assertion or disagreed with a condition.
    pub fn has_findings(&self) -> bool {
        self.decks.iter().any(|deck| matches!(deck.end, End::Whole { trap: Some(_), .. }))
            || !self.failures.is_empty()
            || !self.failed_uses.is_empty()
            || self.mismatches().next().is_some()
    }

    pub fn has_whole_run(&self) -> bool {
        self.outcome().is_some()
    }

    /// That of the first run that trapped, or else of the first that ended.
    pub fn outcome(&self) -> Option<Outcome> {
        let outcome = |deck: &Checked| {
            if let End::Whole { outcome, .. } = deck.end { Some(outcome) } else { None }
        };
        self.decks.iter().filter_map(outcome).min_by_key(|outcome| outcome.trap().is_none())
    }

    /// Nothing is claimed of an assertion in an unused procedure of a unit.
    pub fn status(&self, assertion: &Assertion) -> Status {
        if self.held_against.leaves_out(assertion.point) {
            Status::Plain
        } else if assertion.is_prose() {
            Status::Prose
        } else if self.failed.contains(&assertion.id) {
            Status::Failed
        } else if self.coverage.arrivals.get(assertion.id.index()).is_some_and(|&count| count > 0) {
            Status::Held
        } else {
            Status::NeverReached
        }
    }

    pub fn names(&self, status: Status) -> Vec<&'a str> {
        let all = self.compiled.assertions.all().iter();
        all.filter(|each| self.status(each) == status).map(|each| each.name.as_str()).collect()
    }

    /// How many uses of lemmas held, failed, and were never reached.
    pub fn use_counts(&self) -> [usize; 3] {
        let uses = self.compiled.assertions.uses().iter();
        let all = uses.filter(|each| !self.held_against.leaves_out(each.point)).count();
        let reached = self.coverage.use_arrivals.iter().filter(|&&count| count > 0).count();
        let is_counted =
            |index| self.coverage.use_arrivals.get(index).is_some_and(|&count| count > 0);
        let held =
            reached - self.failed_uses.iter().filter(|(_, each)| is_counted(each.index)).count();
        [held, self.failed_uses.len(), all - held - self.failed_uses.len()]
    }

    pub fn mismatches(&self) -> impl Iterator<Item = (&'a Checked, &'a Mismatch)> + use<'a> {
        self.decks.iter().flat_map(|deck| deck.mismatches.iter().map(move |each| (deck, each)))
    }

    /// Given the source, each untravelled condition has a line that says which branches it takes.
    pub fn write(&self, out: &mut dyn Write, source: Option<&Source>) -> io::Result<()> {
        for deck in self.decks {
            let name = if self.decks.len() == 1 { "run" } else { &deck.name };
            writeln!(out, "{name}: {}", self.ending(&deck.end))?;
        }
        self.write_assertions(out)?;
        if let [held, failed, unreached] = self.use_counts()
            && held + failed + unreached > 0
        {
            writeln!(
                out,
                "uses of lemmas: {held} held, {failed} failed, {unreached} never reached"
            )?;
        }
        if self.assertions_only {
            return writeln!(out, "conditions: not checked");
        }
        self.write_conditions(out, source)
    }

    fn ending(&self, end: &End) -> String {
        let End::Whole { outcome, point, steps, .. } = end else {
            return "not checked to its end".to_owned();
        };
        let how = outcome
            .trap()
            .map_or(outcome.name().to_owned(), |trap| format!("{} trap", trap.name()));
        format!(
            "{how} at {} after {}",
            self.compiled.program.point_name(*point),
            counted(*steps, "step", "steps")
        )
    }

    fn write_assertions(&self, out: &mut dyn Write) -> io::Result<()> {
        use Status::*;
        let [held, failed, unreached, prose] =
            [Held, Failed, NeverReached, Prose].map(|each| self.names(each));
        writeln!(
            out,
            "assertions: {} held, {} failed, {} never reached, {} prose",
            held.len(),
            failed.len(),
            unreached.len(),
            prose.len()
        )?;
        for (_, failure) in &self.failures {
            let name = &self.compiled.assertions.get(failure.assertion).name;
            writeln!(
                out,
                "  failed: {name}, {}, first at step {}",
                counted(failure.count, "time", "times"),
                failure.step
            )?;
        }
        for (title, names) in [("never reached", unreached), ("prose, so not checked", prose)] {
            let shown = &names[..names.len().min(NAMED_ASSERTIONS)];
            write_list(out, title, shown, (names.len() - shown.len()) as u128)?;
        }
        Ok(())
    }

    fn write_conditions(&self, out: &mut dyn Write, source: Option<&Source>) -> io::Result<()> {
        let (coverage, travelled) = (&self.coverage, self.coverage.paths.len());
        let more = if coverage.has_more_paths { "more than " } else { "" };
        let total = if self.conditions == u128::MAX {
            "over 10^38".to_owned()
        } else {
            self.conditions.to_string()
        };
        let passages = counted(coverage.passages, "passage", "passages");
        let mismatches = counted(self.mismatches().count() as u64, "mismatch", "mismatches");
        writeln!(
            out,
            "conditions: {more}{travelled} of {total} travelled, in {passages}, with {mismatches}"
        )?;
        let named: Vec<_> =
            self.untravelled.iter().map(|path| self.compiled.spell_path(&path.points)).collect();
        let others = if self.conditions == u128::MAX {
            0
        } else {
            self.conditions - (travelled + named.len()) as u128
        };
        let Some(source) = source else {
            return write_list(out, "not travelled, so not checked", &named, others);
        };
        for (name, path) in named.iter().zip(&self.untravelled) {
            writeln!(out, "  not travelled: {name}{}", self.branches(path, source))?;
        }
        if others > 0 && !named.is_empty() { writeln!(out, "  and {others} more") } else { Ok(()) }
    }

    /// ", line 7 true, line 9 case 4"
    fn branches(&self, path: &Path, source: &Source) -> String {
        let branch = |(&point, &way): (&Point, &u32)| {
            let choice = match self.compiled.program.instruction(point) {
                Instruction::If { .. } => (way == 0).to_string(),
                Instruction::Case(case) => {
                    let chosen = case.alternatives.get(way as usize);
                    chosen.map_or("default".to_owned(), |each| format!("case {}", each.labels[0]))
                }
                _ => return None,
            };
            let line = source.spell_line(self.compiled.source_map.span(point));
            Some(format!(", line {line} {choice}"))
        };
        path.points.iter().zip(&path.ways).filter_map(branch).collect()
    }
}

/// Each finding once, with the first deck that has it and its count over all decks.
fn merge<T: Clone, K: Eq + Hash>(
    decks: &[Checked],
    findings: fn(&Checked) -> &Vec<T>,
    key_and_count: fn(&mut T) -> (K, &mut u64),
) -> Vec<(&Checked, T)> {
    let (mut merged, mut indices) = (Vec::<(&Checked, T)>::new(), HashMap::new());
    for deck in decks {
        for mut finding in findings(deck).iter().cloned() {
            let (key, &mut count) = key_and_count(&mut finding);
            let index = *indices.entry(key).or_insert(merged.len());
            match merged.get_mut(index) {
                Some((_, first)) => *key_and_count(first).1 += count,
                None => merged.push((deck, finding)),
            }
        }
    }
    merged
}

fn write_list(
    out: &mut dyn Write,
    title: &str,
    names: &[impl std::borrow::Borrow<str>],
    others: u128,
) -> io::Result<()> {
    match (names.is_empty(), others) {
        (true, _) => Ok(()),
        (false, 0) => writeln!(out, "  {title}: {}", names.join(", ")),
        (false, _) => writeln!(out, "  {title}: {}, and {others} more", names.join(", ")),
    }
}
