//! What a check is to do.

/// Start from the default, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// See [`Style::as_1973`](nucleus_compiler::conditions::Style::as_1973).
    pub as_1973: bool,
    /// Takes the trace of the reference interpreter, in place of the VM's.
    pub uses_axioms: bool,
    /// Keeps the values of each term for [`Travel::first`](crate::Travel::first) and
    /// [`Travel::first_failed`](crate::Travel::first_failed).
    pub keeps_values: bool,
    /// Evaluates the assertions, and compares no condition with the run. The coverage then says
    /// only how often each assertion was reached.
    pub assertions_only: bool,
    /// Stops the run, as if it were interrupted, soon after [`Ending::work`](crate::Ending::work)
    /// passes this. Where it stops does not depend on the clock.
    pub most_work: Option<u64>,
}
