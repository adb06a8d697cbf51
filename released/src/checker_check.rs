//! `nucleus_checker::check`, as it was released.

use nucleus_checker::check::{
    CheckError, Checker, Coverage, Ending, Failure, Mismatch, Passage, Run, Settings, TermValues,
    Travel,
};

use crate::is;

fn coverage_fields(this: Coverage) {
    let Coverage { passages, arrivals, traversals, paths, has_more_paths, .. } = this;
    is::<(
        u64,
        Vec<u64>,
        std::collections::BTreeMap<(nucleus_axioms::Point, u32), u64>,
        std::collections::BTreeMap<nucleus_compiler::conditions::Path, Travel>,
        bool,
    )>((passages, arrivals, traversals, paths, has_more_paths));
}
fn coverage_absorb(this: &mut Coverage, other: Coverage) {
    Coverage::absorb(this, other)
}
fn coverage_traits(
    this: Coverage,
) -> impl Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + Eq {
    this
}
fn passage_fields(this: Passage) {
    let Passage { step, terms, .. } = this;
    is::<(u64, Vec<TermValues>)>((step, terms));
}
fn passage_traits(this: Passage) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn term_values_fields(this: TermValues) {
    let TermValues { holds, values, .. } = this;
    is::<(Option<bool>, Vec<(String, String)>)>((holds, values));
}
fn term_values_traits(
    this: TermValues,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn travel_fields(this: Travel) {
    let Travel { count, failed, first, first_failed, .. } = this;
    is::<(u64, u64, Option<Passage>, Option<Passage>)>((count, failed, first, first_failed));
}
fn travel_traits(
    this: Travel,
) -> impl Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + Eq {
    this
}
fn failure_fields(this: Failure) {
    let Failure { assertion, step, count, path, explanation, .. } = this;
    is::<(
        nucleus_compiler::AssertionId,
        u64,
        u64,
        Vec<nucleus_axioms::Point>,
        nucleus_checker::evaluate::Explanation,
    )>((assertion, step, count, path, explanation));
}
fn failure_traits(this: Failure) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn mismatch_fields(this: Mismatch) {
    let Mismatch { point, step, count, path, term, reason, values, .. } = this;
    is::<(nucleus_axioms::Point, u64, u64, Vec<nucleus_axioms::Point>, String, String)>((
        point, step, count, path, term, reason,
    ));
    is::<Vec<(String, String)>>(values);
}
fn mismatch_traits(this: Mismatch) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn run_fields(this: Run) {
    let Run { outcome, point, steps, failures, mismatches, coverage, unfinished, .. } = this;
    is::<(
        nucleus_axioms::Outcome,
        nucleus_axioms::Point,
        u64,
        Vec<Failure>,
        Vec<Mismatch>,
        Coverage,
    )>((outcome, point, steps, failures, mismatches, coverage));
    is::<Vec<nucleus_axioms::Point>>(unfinished);
}
const _: usize = Run::MAX_MISMATCHES;
fn run_traits(this: Run) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn checker_new<'c>(
    compiled: &'c nucleus_compiler::Compiled,
    options: nucleus_axioms::Options,
    settings: Settings,
) -> Checker<'c> {
    Checker::new(compiled, options, settings)
}
fn checker_conditions<'this, 'c>(
    this: &'this Checker<'c>,
) -> &'this nucleus_compiler::conditions::Conditions<'c> {
    Checker::conditions(this)
}
fn checker_run<'c>(
    this: &Checker<'c>,
    deck: impl std::io::Read,
    watch: &mut dyn FnMut(u64) -> bool,
) -> Result<Run, CheckError> {
    Checker::run(this, deck, watch)
}
fn checker_run_and_inspect<'c, T>(
    this: &Checker<'c>,
    deck: impl std::io::Read,
    watch: &mut dyn FnMut(u64) -> bool,
    inspect: impl FnOnce(Result<Run, CheckError>, Ending<'_>) -> T,
) -> Result<T, nucleus_vm::VmError> {
    Checker::run_and_inspect(this, deck, watch, inspect)
}
fn checker_traits<'c>(this: Checker<'c>) -> impl Send + Sync {
    this
}
fn settings_fields(this: Settings) {
    let Settings { as_1973, uses_axioms, keeps_values, .. } = this;
    is::<(bool, bool, bool)>((as_1973, uses_axioms, keeps_values));
}
fn settings_traits(
    this: Settings,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq {
    this
}
fn check_error_variants(this: CheckError) {
    match this {
        CheckError::Vm(f0) => is::<nucleus_vm::VmError>(f0),
        CheckError::Stopped { error, failures, mismatches } => {
            is::<(nucleus_axioms::RunError, Vec<Failure>, Vec<Mismatch>)>((
                error, failures, mismatches,
            ))
        }
        _ => {}
    }
}
fn check_error_traits(
    this: CheckError,
) -> impl Send + Sync + std::fmt::Debug + std::error::Error + std::fmt::Display + From<nucleus_vm::VmError>
{
    this
}
fn ending_fields<'a>(this: Ending<'a>) {
    let Ending { state, last_read, .. } = this;
    is::<(&'a dyn nucleus_axioms::State, Option<(u64, nucleus_axioms::Record<'a>)>)>((
        state, last_read,
    ));
}
