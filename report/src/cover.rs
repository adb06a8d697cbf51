//! What `cover` found, as text and as JSON. Its HTML is that of `check`.

use nucleus_compiler::Compiled;
use nucleus_compiler::conditions::Path;
use nucleus_prove::{Cover, Reach};
use serde_json::{Value, json};

use crate::check::{self, Checked, End, Summary};
use crate::words::counted;

/// The other unknown conditions are only counted.
const MOST_NAMED: usize = 20;

/// The file name of the deck with this index, among so many.
pub fn deck_name(index: usize, decks: usize) -> String {
    format!("{:0width$}.deck", index + 1, width = decks.to_string().len())
}

pub fn paths(cover: &Cover, reach: Reach) -> impl Iterator<Item = &Path> {
    cover.conditions.iter().filter(move |(_, own)| *own == reach).map(|(path, _)| path)
}

/// A line for each deck and each unknown condition, and then the totals.
pub fn lines(compiled: &Compiled, cover: &Cover, checked: &[Checked]) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, (deck, checked)) in cover.decks.iter().zip(checked).enumerate() {
        let cards = counted(deck.lines().count() as u64, "card", "cards");
        let travelled = paths(cover, Reach::Travelled(index)).count() as u64;
        let more = if index == 0 {
            ["condition", "conditions"]
        } else {
            ["more condition", "more conditions"]
        };
        let failure = if fails(checked) { "; it makes the program fail" } else { "" };
        lines.push(format!(
            "{}: {cards}, {}{failure}",
            checked.name,
            counted(travelled, more[0], more[1])
        ));
    }
    let named = paths(cover, Reach::Unknown).take(MOST_NAMED);
    lines.extend(named.map(|path| format!("unknown: {}", compiled.spell_path(&path.points))));
    let [infeasible, unknown] =
        [Reach::Infeasible, Reach::Unknown].map(|reach| paths(cover, reach).count());
    let all = cover.conditions.len();
    let travelled = all - infeasible - unknown;
    lines.push(format!(
        "conditions: {travelled} of {all} travelled, {infeasible} infeasible, {unknown} unknown"
    ));
    lines
}

pub fn json(cover: &Cover, summary: &Summary<'_>) -> Value {
    let program = &summary.compiled.program;
    let condition = |(path, reach): &(Path, Reach)| {
        let mut value = json!({
            "procedure": program.procedure(program.procedure_of(path.points[0])).name,
            "path": Value::from_iter(path.points.iter().map(|&point| program.point_number(point))),
            "status": match reach {
                Reach::Travelled(_) => "travelled",
                Reach::Infeasible => "infeasible",
                _ => "unknown",
            },
        });
        if let Reach::Travelled(index) = *reach {
            value["deck"] = cover.decks[index].as_str().into();
        }
        value
    };
    let deck = |(deck, checked): (&String, &Checked)| json!({ "name": checked.name, "deck": deck, "fails": fails(checked) });
    json!({
        "conditions": Value::from_iter(cover.conditions.iter().map(condition)),
        "decks": Value::from_iter(cover.decks.iter().zip(summary.decks).map(deck)),
        "solver": cover.no_solver.is_none(),
        "check": check::json::report(summary),
    })
}

fn fails(checked: &Checked) -> bool {
    let has_trapped = matches!(checked.end, End::Whole { trap: Some(_), .. });
    has_trapped || !checked.failures.is_empty() || !checked.failed_uses.is_empty()
}
