//! What `prove` found.

use std::time::Duration;

use nucleus_axioms::{Point, ProcedureId, Trap};
use nucleus_compiler::{AssertionId, Compiled, DefinitionId};
use nucleus_smt::solver::{CrossCheck, Unknown};
use nucleus_text::{Diagnostic, Span};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// In source order.
    pub obligations: Vec<Obligation>,
    /// Why it was not shown that every run ends; `None` if it was.
    pub termination_gap: Option<TerminationGap>,
    /// Of assertions that nothing can meet, and of invariants that have become assumptions.
    pub warnings: Vec<Diagnostic>,
    /// The assertions that are taken as given about the deck: those at point 0 of the START
    /// procedure that the initial state does not imply.
    pub assumptions: Vec<AssertionId>,
    pub standard_units: Vec<StandardUnit>,
}

/// A standard unit that the program includes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StandardUnit {
    pub name: String,
    /// If not, its obligations were taken from its own proof, which is for the default machine.
    pub is_proved_again: bool,
}

/// One thing that must hold on every run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Obligation {
    /// The one whose proof it belongs to. For a precondition, that is the caller.
    pub procedure: ProcedureId,
    pub claim: Claim,
    /// That of the instruction, the assertion or the definition.
    pub point: Point,
    pub arrival: Arrival,
    /// The operation or the assertion; or the part of the assertion that was not proved.
    pub span: Span,
    /// If that part calls a definition, the part of the definition that was not proved.
    pub inner_span: Option<Span>,
    /// If it was split into cases, the branches that lead to the one that was not proved.
    pub branches: Vec<Branch>,
    /// If it is unknown, what in it the prover cannot always decide.
    pub difficulty: Option<Difficulty>,
    /// How long was spent on it.
    pub time: Duration,
    /// What the second solver said, if there was one and any query was unsatisfiable.
    pub cross_check: Option<CrossCheck>,
    pub finding: Finding,
    /// Whether it was given the frames of loops, which rest on the assertions within those.
    pub(crate) uses_frames: bool,
}

/// What makes an obligation hard, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Difficulty {
    /// It calls this recursive definition, so it may need induction.
    Recursion(DefinitionId),
    /// It has a SUM or a COUNT, so it may need induction.
    Sums,
    /// It multiplies or divides by something that is not constant.
    Products,
    Quantifiers,
}

/// One way out of an IF or a CASE.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Branch {
    pub from: Point,
    pub to: Point,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The operation does not trap.
    NoTrap(Trap),
    /// The formula is defined and true.
    Assertion(AssertionId),
    /// The measure is defined, is at least 0, and falls where it must.
    Decreases(AssertionId),
    /// The recursion of the definition ends. Of a lemma: it is true, or with [`Arrival::Call`],
    /// the arguments of the USE at that point have values.
    Definition(DefinitionId),
}

/// Which of the ways to its point an obligation is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arrival {
    /// Every way from within the procedure.
    Any,
    /// Into a loop, from outside it.
    First,
    /// Round a loop.
    Again,
    /// By the ENTER or the USE at this point.
    Call(Point),
    /// The start of the run, where assertions are assumptions: some deck must meet them.
    Start,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    Proved {
        /// An assertion that is not proved, and on which this proof may rest.
        assuming: Option<AssertionId>,
    },
    Refuted(Witness),
    /// No deck meets the assumptions at the start.
    Vacuous,
    /// The solver found a state, but no run is known to reach it.
    Unproved(Countermodel),
    Unknown(Reason),
    Prose,
}

/// A program's verdict is the least of its obligations'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Verdict {
    Refuted,
    Vacuous,
    Unproved,
    Unknown,
    Prose,
    Proved,
}

/// A deck that meets the assumptions, and on which `check` was seen to fail the obligation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    pub deck: String,
    /// `:STEP` at the failure.
    pub step: u64,
    /// Whether the run was seen to end. It goes on after an assertion fails.
    pub ends: bool,
}

/// Values that the assertions allow, and with which the obligation fails.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Countermodel {
    /// In the order in which control passes them.
    pub snapshots: Vec<Snapshot>,
    /// The last place where something that the obligation reads was given an unknown value.
    pub weak_place: Option<Place>,
    /// Whether evaluation has borne the values out. No others are reported.
    pub is_exact: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    pub place: Place,
    /// Like `("V[3]", "-1")`.
    pub values: Vec<(String, String)>,
}

/// Where all that is known of a value is what assertions say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    /// Point 0 of a procedure, with its precondition.
    Entry(Point),
    /// The point of a loop's invariant.
    Loop(Point),
    /// After the ENTER at this point, with the callee's postcondition.
    Return(Point),
    /// The read file.
    Deck,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The clock stopped the work before its budget was spent.
    TimeOut,
    /// The solver answered `unknown`.
    GaveUp,
    /// The solver crashed, or said something that is not understood.
    Solver(String),
    /// No measure was found for a recursive definition.
    NoMeasure,
    /// No run within this bound on unrolling fails, but there are longer ones.
    Bounded(u32),
    /// The unrolled program passed the limit of size, or the time-out.
    TooLarge,
    /// The solver found a deck, but `check` did not confirm it.
    NotReplayed,
    /// The prover ran out of lemmas, yet found no state in which the obligation fails.
    Incomplete,
    /// The budget was spent.
    OutOfResources,
    /// One solver found a query unsatisfiable, and the other found it satisfiable.
    Disagreed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TerminationGap {
    /// The loop with this head has no DECREASES.
    Loop(Point),
    /// The recursive procedure with this entry has no DECREASES.
    Recursion(Point),
    /// The procedure with this entry has a cycle with several entries.
    SeveralEntries(Point),
    /// Some runs go past the bound on unrolling.
    Unrolled,
    /// Some obligation is not proved.
    OpenObligations,
}

impl Report {
    pub fn verdict(&self) -> Verdict {
        self.obligations.iter().map(Obligation::verdict).min().unwrap_or(Verdict::Proved)
    }

    pub fn terminates(&self) -> bool {
        self.termination_gap.is_none()
    }

    /// Whether the report has obligations of this procedure, and all of them are proved, if only
    /// from the contracts of others.
    pub fn proves(&self, procedure: ProcedureId) -> bool {
        let own = self.obligations.iter().filter(|each| each.procedure == procedure);
        own.map(Obligation::verdict).min() == Some(Verdict::Proved)
    }
}

impl Obligation {
    /// As [`Claim::kind`], but `lemma` for a lemma or a USE.
    pub fn kind(&self, compiled: &Compiled) -> &'static str {
        match self.claim {
            Claim::Definition(id) if compiled.assertions.definition(id).is_lemma => "lemma",
            claim => claim.kind(),
        }
    }

    /// A disagreement overrules any finding.
    pub(crate) fn with_cross_check(mut self, cross_check: Option<CrossCheck>) -> Obligation {
        self.cross_check = cross_check;
        if cross_check == Some(CrossCheck::Disagreed) {
            self.finding = Finding::Unknown(Reason::Disagreed);
        }
        self
    }

    pub fn witness(&self) -> Option<&Witness> {
        if let Finding::Refuted(witness) = &self.finding { Some(witness) } else { None }
    }

    pub fn verdict(&self) -> Verdict {
        match self.finding {
            Finding::Proved { .. } => Verdict::Proved,
            Finding::Refuted(_) => Verdict::Refuted,
            Finding::Vacuous => Verdict::Vacuous,
            Finding::Unproved(_) => Verdict::Unproved,
            Finding::Unknown(_) => Verdict::Unknown,
            Finding::Prose => Verdict::Prose,
        }
    }
}

impl Claim {
    /// `assertion`, `decreases`, `definition` or a trap's name.
    pub fn kind(self) -> &'static str {
        match self {
            Claim::NoTrap(trap) => trap.name(),
            Claim::Assertion(_) => "assertion",
            Claim::Decreases(_) => "decreases",
            Claim::Definition(_) => "definition",
        }
    }

    pub fn assertion(self) -> Option<AssertionId> {
        match self {
            Claim::Assertion(id) | Claim::Decreases(id) => Some(id),
            Claim::NoTrap(_) | Claim::Definition(_) => None,
        }
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Refuted => "refuted",
            Verdict::Vacuous => "vacuous",
            Verdict::Unproved => "unproved",
            Verdict::Unknown => "unknown",
            Verdict::Prose => "prose",
            Verdict::Proved => "proved",
        }
    }
}

impl From<Unknown> for Reason {
    fn from(reason: Unknown) -> Reason {
        match reason {
            Unknown::TimeOut => Reason::TimeOut,
            Unknown::OutOfResources => Reason::OutOfResources,
            Unknown::Disagreed => Reason::Disagreed,
            Unknown::Solver(message) => Reason::Solver(message),
            _ => Reason::GaveUp,
        }
    }
}
