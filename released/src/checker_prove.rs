//! `nucleus_checker::prove`, as it was released.

use nucleus_checker::prove::{
    Arrival, Claim, Countermodel, Finding, Obligation, Observer, Place, ProveError, Reason, Report,
    Settings, Snapshot, Solver, TerminationGap, Verdict, Witness, prove,
};

use crate::is;

fn arrival_variants(this: Arrival) {
    match this {
        Arrival::Call(f0) => is::<nucleus_axioms::Point>(f0),
        Arrival::Any | Arrival::First | Arrival::Again | Arrival::Start => {}
    }
}
fn arrival_traits(
    this: Arrival,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::hash::Hash {
    this
}
fn claim_variants(this: Claim) {
    match this {
        Claim::NoTrap(f0) => is::<nucleus_axioms::Trap>(f0),
        Claim::Assertion(f0) => is::<nucleus_compiler::AssertionId>(f0),
        Claim::Decreases(f0) => is::<nucleus_compiler::AssertionId>(f0),
        Claim::Definition(f0) => is::<nucleus_compiler::DefinitionId>(f0),
    }
}
fn claim_kind(this: Claim) -> &'static str {
    Claim::kind(this)
}
fn claim_assertion(this: Claim) -> Option<nucleus_compiler::AssertionId> {
    Claim::assertion(this)
}
fn claim_traits(
    this: Claim,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::hash::Hash {
    this
}
fn countermodel_fields(this: Countermodel) {
    let Countermodel { snapshots, weak_place, is_exact, .. } = this;
    is::<(Vec<Snapshot>, Option<Place>, bool)>((snapshots, weak_place, is_exact));
}
fn countermodel_traits(
    this: Countermodel,
) -> impl Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + Eq {
    this
}
fn finding_variants(this: Finding) {
    match this {
        Finding::Proved { assuming } => is::<Option<nucleus_compiler::AssertionId>>(assuming),
        Finding::Refuted(f0) => is::<Witness>(f0),
        Finding::Unproved(f0) => is::<Countermodel>(f0),
        Finding::Unknown(f0) => is::<Reason>(f0),
        Finding::Vacuous | Finding::Prose => {}
    }
}
fn finding_traits(this: Finding) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn obligation_fields(this: Obligation) {
    let Obligation { claim, point, arrival, span, inner_span, time, finding, .. } = this;
    is::<(
        Claim,
        nucleus_axioms::Point,
        Arrival,
        nucleus_text::Span,
        Option<nucleus_text::Span>,
        std::time::Duration,
    )>((claim, point, arrival, span, inner_span, time));
    is::<Finding>(finding);
}
fn obligation_witness(this: &Obligation) -> Option<&Witness> {
    Obligation::witness(this)
}
fn obligation_verdict(this: &Obligation) -> Verdict {
    Obligation::verdict(this)
}
fn obligation_traits(this: Obligation) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn place_variants(this: Place) {
    match this {
        Place::Entry(f0) => is::<nucleus_axioms::Point>(f0),
        Place::Loop(f0) => is::<nucleus_axioms::Point>(f0),
        Place::Return(f0) => is::<nucleus_axioms::Point>(f0),
        Place::Deck => {}
    }
}
fn place_traits(
    this: Place,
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
fn reason_variants(this: Reason) {
    match this {
        Reason::Solver(f0) => is::<String>(f0),
        Reason::Bounded(f0) => is::<u32>(f0),
        Reason::TimeOut
        | Reason::GaveUp
        | Reason::NoMeasure
        | Reason::TooLarge
        | Reason::NotReplayed => {}
        _ => {}
    }
}
fn reason_traits(this: Reason) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn report_fields(this: Report) {
    let Report { obligations, termination_gap, warnings, .. } = this;
    is::<(Vec<Obligation>, Option<TerminationGap>, Vec<nucleus_text::Diagnostic>)>((
        obligations,
        termination_gap,
        warnings,
    ));
}
fn report_verdict(this: &Report) -> Verdict {
    Report::verdict(this)
}
fn report_terminates(this: &Report) -> bool {
    Report::terminates(this)
}
fn report_traits(this: Report) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn snapshot_fields(this: Snapshot) {
    let Snapshot { place, values, .. } = this;
    is::<(Place, Vec<(String, String)>)>((place, values));
}
fn snapshot_traits(this: Snapshot) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn termination_gap_variants(this: TerminationGap) {
    match this {
        TerminationGap::Loop(f0) => is::<nucleus_axioms::Point>(f0),
        TerminationGap::Recursion(f0) => is::<nucleus_axioms::Point>(f0),
        TerminationGap::SeveralEntries(f0) => is::<nucleus_axioms::Point>(f0),
        TerminationGap::Unrolled | TerminationGap::OpenObligations => {}
        _ => {}
    }
}
fn termination_gap_traits(
    this: TerminationGap,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn verdict_variants(this: Verdict) {
    match this {
        Verdict::Refuted
        | Verdict::Vacuous
        | Verdict::Unproved
        | Verdict::Unknown
        | Verdict::Prose
        | Verdict::Proved => {}
    }
}
fn verdict_name(this: Verdict) -> &'static str {
    Verdict::name(this)
}
fn verdict_traits(
    this: Verdict,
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
fn witness_fields(this: Witness) {
    let Witness { deck, step, ends, .. } = this;
    is::<(String, u64, bool)>((deck, step, ends));
}
fn witness_traits(this: Witness) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn solver_new(program: impl Into<std::path::PathBuf>) -> Solver {
    Solver::new(program)
}
fn solver_program(this: &Solver) -> &std::path::Path {
    Solver::program(this)
}
fn solver_is_cvc5(this: &Solver) -> bool {
    Solver::is_cvc5(this)
}
fn solver_traits(
    this: Solver,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + Default {
    this
}
fn call_prove(
    compiled: &nucleus_compiler::Compiled,
    options: &nucleus_axioms::Options,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Report, ProveError> {
    prove(compiled, options, settings, observer)
}
fn settings_fields(this: Settings) {
    let Settings { solver, timeout, jobs, unroll, decks, seeks_witnesses, .. } = this;
    is::<(Solver, std::time::Duration, std::num::NonZeroUsize, Option<u32>, Vec<String>, bool)>((
        solver,
        timeout,
        jobs,
        unroll,
        decks,
        seeks_witnesses,
    ));
}
fn settings_traits(this: Settings) -> impl Send + Sync + Clone + std::fmt::Debug + Default {
    this
}
impl Observer for crate::Implementor {
    fn is_interrupted(&self) -> bool {
        loop {}
    }
    fn progress(&self, _: &'static str, _: usize, _: usize) {
        loop {}
    }
    fn wants_queries(&self) -> bool {
        loop {}
    }
    fn query(&self, _: &str, _: &str) {
        loop {}
    }
}
fn prove_error_variants(this: ProveError) {
    match this {
        ProveError::Program(f0) => is::<nucleus_compiler::Errors>(f0),
        ProveError::NoSolver(f0) => is::<std::io::Error>(f0),
        ProveError::UnprovedTrap | ProveError::Interrupted => {}
        _ => {}
    }
}
fn prove_error_traits(
    this: ProveError,
) -> impl Send + Sync + std::fmt::Debug + std::error::Error + std::fmt::Display {
    this
}
