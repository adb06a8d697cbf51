//! `nucleus_compiler::conditions`, as it was released.

use nucleus_compiler::conditions::{
    Call, Claim, Condition, Conditions, Name, Path, Reference, Renaming, Stride, Style, Term, Walk,
};

use crate::is;

fn path_fields(this: Path) {
    let Path { points, ways } = this;
    is::<(Vec<nucleus_axioms::Point>, Vec<u32>)>((points, ways));
}
fn path_end(this: &Path) -> Option<nucleus_axioms::Point> {
    Path::end(this)
}
fn path_traits(
    this: Path,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + std::hash::Hash + Ord + PartialOrd
{
    this
}
fn call_fields(this: Call) {
    let Call { alters, at_exit, after, .. } = this;
    is::<(Vec<nucleus_axioms::Part>, Vec<Term>, Vec<Term>)>((alters, at_exit, after));
}
fn call_traits(this: Call) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn stride_fields(this: Stride) {
    let Stride { terms, call, .. } = this;
    is::<(Vec<Term>, Option<Call>)>((terms, call));
}
fn stride_traits(this: Stride) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn walk_assumes<'c>(this: &Walk<'c>) -> Vec<Term> {
    Walk::assumes(this)
}
fn walk_concludes<'c>(this: &Walk<'c>, end: nucleus_axioms::Point) -> Vec<Term> {
    Walk::concludes(this, end)
}
fn walk_advance<'c>(this: &mut Walk<'c>, point: nucleus_axioms::Point, way: usize) -> Stride {
    Walk::advance(this, point, way)
}
fn walk_traits<'c>(this: Walk<'c>) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn claim_variants(this: Claim) {
    match this {
        Claim::Holds(f0) => is::<nucleus_compiler::Formula>(f0),
        Claim::Copy { assertion, renaming } => {
            is::<(nucleus_compiler::AssertionId, Renaming)>((assertion, renaming))
        }
        Claim::InRange { formula, operations, least, most } => {
            is::<(std::sync::Arc<nucleus_compiler::Formula>, usize, i64, i64)>((
                formula, operations, least, most,
            ))
        }
        Claim::Among { value, labels, is_negated } => {
            is::<(nucleus_compiler::Formula, Vec<i64>, bool)>((value, labels, is_negated))
        }
        Claim::Update { new, subscript, value, old } => {
            is::<(Reference, nucleus_compiler::Formula, nucleus_compiler::Formula, Reference)>((
                new, subscript, value, old,
            ))
        }
        Claim::Unchanged { low, high, new, old } => {
            is::<(i64, i64, Reference, Reference)>((low, high, new, old))
        }
        Claim::Columns { low, high, body } => {
            is::<(i64, nucleus_compiler::Formula, nucleus_compiler::Formula)>((low, high, body))
        }
        Claim::Filled { array, value } => {
            is::<(Reference, nucleus_compiler::Formula)>((array, value))
        }
        Claim::When { test, then } => is::<(nucleus_compiler::Formula, Vec<Claim>)>((test, then)),
        Claim::Each(f0) => is::<Vec<Claim>>(f0),
    }
}
fn claim_traits(this: Claim) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn name_fields(this: Name) {
    let Name { version, plus } = this;
    is::<(nucleus_compiler::Version, u32)>((version, plus));
}
fn name_traits(this: Name) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn reference_fields(this: Reference) {
    let Reference { part, version } = this;
    is::<(nucleus_axioms::Part, nucleus_compiler::Version)>((part, version));
}
fn reference_traits(
    this: Reference,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn renaming_fields(this: Renaming) {
    let Renaming { names } = this;
    is::<Vec<(nucleus_axioms::Part, nucleus_compiler::Version, Name)>>(names);
}
fn renaming_name(
    this: &Renaming,
    part: nucleus_axioms::Part,
    version: nucleus_compiler::Version,
) -> Name {
    Renaming::name(this, part, version)
}
fn renaming_traits(
    this: Renaming,
) -> impl Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + Eq {
    this
}
fn term_fields(this: Term) {
    let Term { point, prove, claim } = this;
    is::<(nucleus_axioms::Point, bool, Claim)>((point, prove, claim));
}
fn term_traits(this: Term) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn conditions_paths<'this>(this: &'this Conditions<'_>) -> impl Iterator<Item = Path> {
    Conditions::paths(this)
}
fn conditions_count(this: &Conditions<'_>) -> u128 {
    Conditions::count(this)
}
fn conditions_require_at_most(
    this: &Conditions<'_>,
    limit: u64,
) -> Result<(), nucleus_compiler::Errors> {
    Conditions::require_at_most(this, limit)
}
fn conditions_new<'c>(
    compiled: &'c nucleus_compiler::Compiled,
    options: nucleus_axioms::Options,
    style: Style,
) -> Conditions<'c> {
    Conditions::new(compiled, options, style)
}
fn conditions_cut_points<'this, 'c>(
    this: &'this Conditions<'c>,
) -> &'this nucleus_compiler::CutPoints {
    Conditions::cut_points(this)
}
fn conditions_calls<'this, 'c>(this: &'this Conditions<'c>) -> &'this nucleus_compiler::Calls {
    Conditions::calls(this)
}
fn conditions_walk<'this, 'c>(
    this: &'this Conditions<'c>,
    start: nucleus_axioms::Point,
) -> Walk<'this> {
    Conditions::walk(this, start)
}
fn conditions_condition<'c>(this: &Conditions<'c>, path: &Path) -> Condition {
    Conditions::condition(this, path)
}
fn conditions_traits<'c>(this: Conditions<'c>) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn style_fields(this: Style) {
    let Style { as_1973, overflow, .. } = this;
    is::<(bool, bool)>((as_1973, overflow));
}
fn style_traits(
    this: Style,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq {
    this
}
fn condition_fields(this: Condition) {
    let Condition { assumes, terms, concludes, .. } = this;
    is::<(Vec<Term>, Vec<Term>, Vec<Term>)>((assumes, terms, concludes));
}
fn condition_traits(
    this: Condition,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
