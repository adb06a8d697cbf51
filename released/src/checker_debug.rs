//! `nucleus_checker::debug`, as it was released.

use nucleus_checker::debug::{
    Change, Debugger, MAX_ENTRY_CELLS, MAX_HISTORY_CELLS, Motion, Observer, Reason, Settings,
    Trigger, TriggerId,
};

use crate::is;

fn change_fields(this: Change) {
    let Change { variable, subscript, old, new, others, .. } = this;
    is::<(nucleus_axioms::VariableId, u32, i64, i64, usize)>((
        variable, subscript, old, new, others,
    ));
}
fn change_traits(
    this: Change,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn trigger_variants(this: Trigger) {
    match this {
        Trigger::Break { point, only_on_entry, condition } => {
            is::<(nucleus_axioms::Point, bool, Option<nucleus_compiler::Formula>)>((
                point,
                only_on_entry,
                condition,
            ))
        }
        Trigger::Watch { variable, subscript } => {
            is::<(nucleus_axioms::VariableId, Option<u32>)>((variable, subscript))
        }
        Trigger::Ignore(f0) => is::<nucleus_compiler::AssertionId>(f0),
        _ => {}
    }
}
fn trigger_traits(this: Trigger) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn trigger_id_fields(this: TriggerId) {
    let TriggerId(f0) = this;
    is::<u32>(f0);
}
fn trigger_id_traits(
    this: TriggerId,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
const _: usize = MAX_HISTORY_CELLS;
const _: usize = MAX_ENTRY_CELLS;
fn settings_fields(this: Settings) {
    let Settings { options, history, .. } = this;
    is::<(nucleus_axioms::Options, usize)>((options, history));
}
fn settings_traits(this: Settings) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + Default {
    this
}
fn debugger_new<'c>(
    compiled: &'c nucleus_compiler::Compiled,
    settings: Settings,
    deck: Box<dyn std::io::Read + 'c>,
) -> Debugger<'c> {
    Debugger::new(compiled, settings, deck)
}
fn debugger_restart<'c>(this: &mut Debugger<'c>, deck: Box<dyn std::io::Read + 'c>) {
    Debugger::restart(this, deck)
}
fn debugger_go<'c>(
    this: &mut Debugger<'c>,
    motion: Motion,
    observer: &mut Observer<'_>,
) -> Vec<Reason> {
    Debugger::go(this, motion, observer)
}
fn debugger_state<'this, 'c>(this: &'this Debugger<'c>) -> &'this dyn nucleus_axioms::State {
    Debugger::state(this)
}
fn debugger_outcome<'c>(this: &Debugger<'c>) -> Option<nucleus_axioms::Outcome> {
    Debugger::outcome(this)
}
fn debugger_history<'c>(this: &Debugger<'c>) -> usize {
    Debugger::history(this)
}
fn debugger_last_step<'this, 'c>(
    this: &'this Debugger<'c>,
) -> Option<(nucleus_axioms::Point, &'this [nucleus_axioms::Overwritten])> {
    Debugger::last_step(this)
}
fn debugger_value<'c>(
    this: &mut Debugger<'c>,
    formula: &nucleus_compiler::Formula,
) -> Result<nucleus_checker::evaluate::Value, nucleus_checker::evaluate::Explanation> {
    Debugger::value(this, formula)
}
fn debugger_knows_entry_value<'c>(this: &Debugger<'c>, part: nucleus_axioms::Part) -> bool {
    Debugger::knows_entry_value(this, part)
}
fn debugger_verdicts<'c>(
    this: &mut Debugger<'c>,
) -> Vec<(nucleus_compiler::AssertionId, Option<Result<(), nucleus_checker::evaluate::Explanation>>)>
{
    Debugger::verdicts(this)
}
fn debugger_read_record<'this, 'c>(
    this: &'this mut Debugger<'c>,
    number: u64,
) -> Option<nucleus_axioms::Record<'this>> {
    Debugger::read_record(this, number)
}
fn debugger_written_record<'this, 'c>(
    this: &'this Debugger<'c>,
    number: u64,
) -> Option<nucleus_axioms::Record<'this>> {
    Debugger::written_record(this, number)
}
fn debugger_add<'c>(this: &mut Debugger<'c>, trigger: Trigger) -> TriggerId {
    Debugger::add(this, trigger)
}
fn debugger_remove<'c>(this: &mut Debugger<'c>, id: TriggerId) -> bool {
    Debugger::remove(this, id)
}
fn motion_variants(this: Motion) {
    match this {
        Motion::Step
        | Motion::Next
        | Motion::Finish
        | Motion::Continue
        | Motion::Back
        | Motion::Rewind => {}
        _ => {}
    }
}
fn motion_traits(
    this: Motion,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn reason_variants(this: Reason) {
    match this {
        Reason::Breakpoint(f0) => is::<TriggerId>(f0),
        Reason::Undecided(f0, f1) => {
            is::<(TriggerId, nucleus_checker::evaluate::Explanation)>((f0, f1))
        }
        Reason::Changed(f0, f1) => is::<(TriggerId, Change)>((f0, f1)),
        Reason::Failed(f0, f1) => {
            is::<(nucleus_compiler::AssertionId, nucleus_checker::evaluate::Explanation)>((f0, f1))
        }
        Reason::Ended(f0) => is::<nucleus_axioms::Outcome>(f0),
        Reason::Deck(f0) => is::<nucleus_axioms::RunError>(f0),
        Reason::Oldest | Reason::Halted => {}
        _ => {}
    }
}
fn reason_traits(this: Reason) -> impl Send + Sync + std::fmt::Debug {
    this
}
fn observer_alias<'a>(
    this: Box<Observer<'a>>,
) -> Box<dyn FnMut(Option<(u64, nucleus_axioms::Record<'_>)>) -> bool + 'a> {
    this
}
