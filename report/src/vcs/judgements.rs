//! The results of `vcs --prove` and `vcs --validate`, in words and as JSON.

use nucleus_compiler::conditions::Line;
use nucleus_compiler::{Compiled, Notation, part_name};
use nucleus_prove::{Finding, Flaw, Judgement, Place, Question, Verdict};
use serde_json::{Value, json};

use crate::prove::advice::reason;
use crate::words::counted;

/// Each list is in the order of the conditions, and is there only if it was asked for.
#[derive(Default)]
#[non_exhaustive]
pub struct Judgements {
    pub proofs: Option<Vec<Judgement>>,
    pub validations: Option<Vec<Judgement>>,
}

impl Judgements {
    pub fn are_all_good(&self) -> bool {
        self.proofs
            .iter()
            .chain(&self.validations)
            .flatten()
            .all(|each| each.verdict() == Verdict::Proved)
    }

    /// What stands under the condition with this index.
    pub(super) fn lines(&self, index: usize, words: &Words<'_>) -> Vec<String> {
        let mut lines = Vec::new();
        for (all, name) in self.lists() {
            let judgement = &all[index];
            let mut details = judgement.flaw.iter().flat_map(|flaw| words.flaw(flaw));
            let first = details.next().map(|why| format!(": {why}")).unwrap_or_default();
            lines.push(format!("===== {}{first}", name(judgement.verdict())));
            lines.extend(details.map(|detail| format!("      {detail}")));
        }
        lines
    }

    /// A line of totals for each list.
    pub(super) fn totals(&self) -> Vec<String> {
        let total = |(all, name): (&[Judgement], Naming)| {
            let counts = [Verdict::Unproved, Verdict::Unknown, Verdict::Prose, Verdict::Proved]
                .map(|verdict| {
                    (verdict, all.iter().filter(|each| each.verdict() == verdict).count())
                });
            let present = counts.iter().filter(|(_, count)| *count > 0);
            let parts: String =
                present.map(|&(verdict, count)| format!(", {count} {}", name(verdict))).collect();
            format!("of {}{parts}", counted(all.len() as u64, "condition", "conditions"))
        };
        self.lists().map(total).collect()
    }

    pub(super) fn add_to(&self, condition: &mut Value, index: usize, words: &Words<'_>) {
        if let Some(proof) = self.proofs.as_ref().map(|all| &all[index]) {
            condition["verdict"] = proof_name(proof.verdict()).into();
            proof.flaw.iter().for_each(|flaw| condition["open"] = words.json(flaw));
        }
        if let Some(validation) = self.validations.as_ref().map(|all| &all[index]) {
            let verdict = validation.verdict();
            condition["valid"] =
                (verdict != Verdict::Unknown).then_some(verdict == Verdict::Proved).into();
            validation.flaw.iter().for_each(|flaw| condition["fault"] = words.json(flaw));
        }
    }

    fn lists(&self) -> impl Iterator<Item = (&[Judgement], Naming)> {
        let lists = [(&self.proofs, proof_name as Naming), (&self.validations, validation_name)];
        lists.into_iter().filter_map(|(all, name)| Some((all.as_deref()?, name)))
    }
}

type Naming = fn(Verdict) -> &'static str;

fn proof_name(verdict: Verdict) -> &'static str {
    verdict.name()
}

fn validation_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "valid",
        Verdict::Unproved => "invalid",
        _ => "undecided",
    }
}

/// Puts flaws into words.
pub(super) struct Words<'c> {
    pub compiled: &'c Compiled,
    pub notation: Notation,
}

impl Words<'_> {
    /// What is wrong, and then the details.
    fn flaw(&self, flaw: &Flaw) -> Vec<String> {
        let mut lines = vec![self.headline(flaw)];
        for (place, values) in self.states(flaw) {
            let values: Vec<_> =
                values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            lines.push(format!("{place}: {}", values.join(", ")));
        }
        if !flaw.lacking.is_empty() {
            lines.push(format!(
                "it would follow if the A part also said {}",
                flaw.lacking.join(", ")
            ));
        } else if let (Question::Follows(_), Finding::Unproved(_)) = (&flaw.question, &flaw.finding)
        {
            lines.push(
                "the lines above allow this state, and nothing else is known at a cut point"
                    .to_owned(),
            );
        }
        lines
    }

    fn json(&self, flaw: &Flaw) -> Value {
        let state = |(place, values): (String, &[(String, String)])| json!({ "place": place, "values": Value::from_iter(values.iter().cloned()) });
        json!({
            "point": self.compiled.program.point_name(flaw.point),
            "message": self.headline(flaw),
            "state": Value::from_iter(self.states(flaw).into_iter().map(state)),
            "lacking": flaw.lacking,
        })
    }

    fn headline(&self, flaw: &Flaw) -> String {
        let at = self.compiled.program.point_name(flaw.point);
        let text = |line: &Line| self.compiled.spell_claim(&line.claim, self.notation);
        let claim = match &flaw.question {
            Question::Follows(line) => format!("{} follows at {at}", text(line)),
            Question::IsTrue(line) => format!("{} is always true at {at}", text(line)),
            Question::IsFaithful(line) => {
                format!("{} means what its assertion does at {at}", text(line))
            }
            Question::RulesOutTraps => format!("the (PRV) lines of {at} rule out its traps"),
            Question::Raises(part) => format!(
                "the ENTER at {at} leaves {} alone",
                part_name(&self.compiled.program, *part)
            ),
            _ => format!("the lines of {at} say all that it does"),
        };
        match &flaw.finding {
            Finding::Unknown(why) => {
                format!("it is not shown that {claim}, since {}", reason(why))
            }
            _ => format!("it is false that {claim}"),
        }
    }

    fn states<'f>(&self, flaw: &'f Flaw) -> Vec<(String, &'f [(String, String)])> {
        let Finding::Unproved(model) = &flaw.finding else { return Vec::new() };
        let name = |point| self.compiled.program.point_name(point);
        let place = |place| match place {
            Place::Entry(point) => format!("on entry to {}", name(point)),
            Place::Loop(point) => format!("at {}", name(point)),
            Place::Return(point) => format!("after {}", name(point)),
            Place::Deck => "in the deck".to_owned(),
        };
        model.snapshots.iter().map(|each| (place(each.place), &each.values[..])).collect()
    }
}
