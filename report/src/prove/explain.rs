//! An obligation and its finding, in words.

use nucleus_axioms::{Instruction, Point, Trap};
use nucleus_compiler::{Compiled, Definition};
use nucleus_prove::{
    Arrival, Branch, Claim, Countermodel, Finding, Obligation, Place, Snapshot, Witness,
};
use nucleus_text::{Diagnostic, Span};

use super::advice::{self, is_lemma};

/// The most cards of a witness that a message shows.
const SHOWN_CARDS: usize = 12;

/// Why an obligation is not proved, under its source line.
pub fn diagnostic(compiled: &Compiled, obligation: &Obligation) -> Diagnostic {
    let mut message = Diagnostic::error(
        obligation.verdict().name(),
        obligation.span,
        title(compiled, obligation),
    );
    if let Some(span) = obligation.inner_span {
        message = message.with_related(span, "this part of the definition");
    }
    if let (Arrival::Call(point), Some(_)) = (obligation.arrival, obligation.claim.assertion()) {
        message = message.with_related(compiled.source_map.span(point), "entered here");
    }
    for &each in &obligation.branches {
        message = message.with_related(compiled.source_map.span(each.from), branch(compiled, each));
    }
    match &obligation.finding {
        Finding::Refuted(witness) => {
            message.notes.extend(deck(witness));
            message.notes.extend(unused_assumptions(compiled));
        }
        Finding::Unproved(model) if is_lemma(compiled, obligation) => {
            let all = model.snapshots.iter().filter(|each| !each.values.is_empty());
            message.notes.extend(all.map(|each| format!("it fails with {}", values(each))));
        }
        Finding::Unproved(model) => message = with_state(compiled, message, model),
        Finding::Unknown(why) => {
            message.notes.push(advice::reason(why));
            message.notes.extend(advice::difficulty(compiled, obligation));
            message.help = advice::help(compiled, obligation, why);
        }
        Finding::Vacuous => {
            message.notes.push("anything would follow from them, so nothing is proved".to_owned())
        }
        Finding::Proved { .. } | Finding::Prose => {}
    }
    message
}

/// What the obligation claims, as in "MAIN:3.1 holds round its loop".
pub fn claim(compiled: &Compiled, obligation: &Obligation) -> String {
    let point = compiled.program.point_name(obligation.point);
    match obligation.claim {
        Claim::NoTrap(trap) => format!("no {} trap at {point}", trap.name()),
        Claim::Definition(id) => match compiled.assertions.definition(id) {
            Definition { name, .. } if obligation.arrival != Arrival::Any => {
                format!("the arguments of {name} have values at {point}")
            }
            Definition { name, is_lemma: true, .. } => format!("the lemma {name} is true"),
            Definition { name, .. } => format!("{name} terminates"),
        },
        Claim::Assertion(id) | Claim::Decreases(id) => {
            let name = &compiled.assertions.get(id).name;
            match obligation.arrival {
                Arrival::Start => format!("some deck meets {name}"),
                _ => format!("{name} holds{}", arrival(compiled, obligation)),
            }
        }
    }
}

fn title(compiled: &Compiled, obligation: &Obligation) -> String {
    let (point, is_seen) =
        (compiled.program.point_name(obligation.point), obligation.witness().is_some());
    let pick = |seen, unseen| if is_seen { seen } else { unseen };
    match obligation.claim {
        _ if obligation.finding == Finding::Vacuous => {
            format!("no deck can meet the assumptions at {point}")
        }
        Claim::Assertion(id) | Claim::Decreases(id) if obligation.arrival == Arrival::Start => {
            let name = &compiled.assertions.get(id).name;
            format!("no deck is known that meets {name} and the other assumptions")
        }
        Claim::NoTrap(trap) => {
            let what = match trap {
                Trap::Bounds => {
                    pick("the subscript goes out of bounds", "the subscript may be out of bounds")
                }
                Trap::Division => pick("the divisor is zero", "the divisor may be zero"),
                Trap::Overflow => pick("the result overflows", "the result may overflow"),
                Trap::Stack => pick("the stack overflows", "the stack may overflow"),
                Trap::Unset | Trap::Steps => pick("the run traps", "the run may trap"),
            };
            format!("{what} at {point}")
        }
        Claim::Definition(id) => match compiled.assertions.definition(id) {
            Definition { name, .. } if obligation.arrival != Arrival::Any => {
                format!(
                    "an argument of {name} {} at {point}",
                    pick("has no value", "may have no value")
                )
            }
            Definition { name, is_lemma: true, .. } => match obligation.finding {
                Finding::Unproved(_) => format!("the lemma {name} is false, so it is not used"),
                _ => format!("the lemma {name} is not proved, so it is not used"),
            },
            Definition { name, .. } => {
                format!("{name} is not shown to terminate, so it is not used")
            }
        },
        Claim::Assertion(id) | Claim::Decreases(id) => {
            let noun = if let Claim::Decreases(_) = obligation.claim {
                "the measure"
            } else {
                "assertion"
            };
            let name = &compiled.assertions.get(id).name;
            format!("{noun} {name} {}{}", pick("fails", "may fail"), arrival(compiled, obligation))
        }
    }
}

fn arrival(compiled: &Compiled, obligation: &Obligation) -> String {
    match obligation.arrival {
        Arrival::First => " on the way into its loop".to_owned(),
        Arrival::Again => " after a round of its loop".to_owned(),
        Arrival::Call(point) => format!(" on entry from {}", compiled.program.point_name(point)),
        Arrival::Any | Arrival::Start => String::new(),
    }
}

/// Which way the case that is open leaves an IF or a CASE.
fn branch(compiled: &Compiled, Branch { from, to, .. }: Branch) -> String {
    match compiled.program.instruction(from) {
        Instruction::If { then, .. } => format!("on the path where this test is {}", *then == to),
        Instruction::Case(case) => match case.alternatives.iter().find(|it| it.target == to) {
            Some(alternative) => {
                let spell = |&label| case.selector.ty.spell(label);
                let labels: Vec<String> = alternative.labels.iter().map(spell).collect();
                format!("on the path where this selects {}", labels.join(", "))
            }
            None => "on the path where this selects no label".to_owned(),
        },
        _ => format!("on the path from here to {}", compiled.program.point_name(to)),
    }
}

/// The prose at the start, which would have been assumptions about the deck.
pub(super) fn prose_assumptions(compiled: &Compiled) -> Vec<&str> {
    let start = compiled.program.procedure(compiled.program.start).entry;
    prose_at(compiled, start)
}

fn prose_at(compiled: &Compiled, point: Point) -> Vec<&str> {
    let prose = compiled.assertions.at(point).iter().filter(|each| each.is_prose());
    prose.map(|each| each.name.as_str()).collect()
}

/// Warns that a witness may be a deck that the user meant to exclude.
pub(super) fn unused_assumptions(compiled: &Compiled) -> Option<String> {
    let what = match &prose_assumptions(compiled)[..] {
        [] => return None,
        [only] => format!("the assumption {only} is prose, and so was"),
        several => format!("the assumptions {} are prose, and so were", several.join(", ")),
    };
    Some(format!("{what} not used; this may be a deck that was meant to be excluded"))
}

fn deck(witness: &Witness) -> Vec<String> {
    let steps =
        if witness.step == 1 { "1 step".to_owned() } else { format!("{} steps", witness.step) };
    let count = witness.deck.lines().count();
    let mut note = match count {
        0 => format!("`check` sees this after {steps}, on the empty deck"),
        1 => format!("`check` sees this after {steps}, on this card:"),
        _ => format!("`check` sees this after {steps}, on these {count} cards:"),
    };
    note.extend(witness.deck.lines().take(SHOWN_CARDS).map(|card| format!("\n|{card}")));
    if count > SHOWN_CARDS {
        note += &format!("\n... and {} more", count - SHOWN_CARDS);
    }
    let endless = "that run was not seen to end; give `check` a --max-steps";
    [note].into_iter().chain((!witness.ends).then(|| endless.to_owned())).collect()
}

fn with_state(compiled: &Compiled, mut message: Diagnostic, model: &Countermodel) -> Diagnostic {
    let name = |point| compiled.program.point_name(point);
    for snapshot in &model.snapshots {
        let place = match snapshot.place {
            Place::Entry(point) => format!("on entry to {}", name(point)),
            Place::Loop(point) => format!("in the loop at {}", name(point)),
            Place::Return(point) => format!("after the ENTER at {}", name(point)),
            Place::Deck => "in the deck".to_owned(),
        };
        message.notes.push(format!("{place}: {}", values(snapshot)));
    }
    message
        .notes
        .push("the assertions allow this state, but no run is known to reach it".to_owned());
    let (point, what) = match model.weak_place {
        Some(Place::Entry(point)) => (point, "precondition"),
        Some(Place::Loop(point)) => (point, "invariant"),
        Some(Place::Return(point))
            if let Instruction::Enter(callee) = compiled.program.instruction(point) =>
        {
            (compiled.program.procedure(*callee).exit, "postcondition")
        }
        _ => return message,
    };
    for prose in prose_at(compiled, point) {
        message.notes.push(format!("{prose} in that {what} is prose, and so was not used"));
    }
    match asserted_at(compiled, point) {
        Some(span) if span.to(message.span) == span => {
            message.with_help(format!("strengthen the {what} at {}", name(point)))
        }
        Some(span) => message.with_related(span, format!("this {what} lets it through")),
        None => message.with_help(format!(
            "there is no {what} at {}; write one that rules this state out",
            name(point)
        )),
    }
}

fn values(snapshot: &Snapshot) -> String {
    let all = snapshot.values.iter().map(|(name, value)| format!("{name} = {value}"));
    all.collect::<Vec<_>>().join(", ")
}

fn asserted_at(compiled: &Compiled, point: Point) -> Option<Span> {
    compiled.assertions.at(point).iter().map(|each| each.span).reduce(Span::to)
}
