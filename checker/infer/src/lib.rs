//! Finds the invariants, contracts and measures that a proof needs.
//!
//! Nothing here is trusted. The result is text to insert in the program, and it is worth what
//! [`nucleus_prove`] then says of it.
//!
//! ```
//! use nucleus_infer::{Settings, infer};
//! use nucleus_prove::{Prover, Solver};
//!
//! let text = "INTEGER I, S; PROCEDURE MAIN; NOP;
//! WHILE I < 10 DO I := I + 1; S := S + 2; ELIHW;
//! ASSERT S = 20; EXIT; START MAIN";
//! let options = Default::default();
//! let compiled = nucleus_compiler::compile(text, &options).unwrap();
//! let prover = Prover::new(Solver::default());
//! let inference = infer(&prover, text, &compiled, &options, &Settings::default(), &())?;
//! assert!(inference.apply(text).contains("ASSERT DECREASES 10 - I;\nWHILE"));
//! # Ok::<(), nucleus_prove::ProveError>(())
//! ```
//!
//! To read the crate, begin with `search`, which asks for guesses in stages and keeps those that
//! the proof needs. `sites` says where assertions may go, `runs` samples the states there, `guess`
//! and `horn` make the guesses, and `text` writes them down. All of them work on an `expr::Expr`.

mod expr;
mod guess;
mod horn;
mod liveness;
mod problem;
mod runs;
mod search;
mod sites;
mod text;

use std::time::Duration;

use itertools::Itertools;
use nucleus_axioms::Options;
use nucleus_compiler::Compiled;
use nucleus_prove::{Observer, ProveError, Prover, Verdict};
use nucleus_smt::Deadline;

use guess::Guessers;
use problem::Problem;
use runs::{Evaluator, Runs};
use search::Search;
use sites::Role;
use text::{Printer, Spelling};

/// Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The most time for the search. One that ends sooner always gives the same result.
    pub budget: Duration,
    /// Whether to seek only what the user's assertions need, and nothing for traps or termination.
    pub is_for_claims_only: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { budget: Duration::from_secs(30), is_for_claims_only: false }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inference {
    /// In the order of their offsets. With them every loop has an invariant, if only TRUE.
    pub insertions: Vec<Insertion>,
    /// Decks on which a run was seen to trap, or to fail an assertion. `prove` can confirm them.
    pub decks: Vec<String>,
    /// Whether the search proved each of the user's assertions. If not, one may be false.
    pub has_proved_claims: bool,
    /// Whether the budget or an interrupt ended some part of the search.
    pub is_cut_short: bool,
}

/// Whole assertions, with the blanks or line ends that set them off.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Insertion {
    /// In bytes of the program's text.
    pub offset: usize,
    pub text: String,
}

impl Inference {
    /// The program's text with the assertions added.
    pub fn apply(&self, text: &str) -> String {
        let mut result = text.to_owned();
        for each in self.insertions.iter().rev() {
            result.insert_str(each.offset, &each.text);
        }
        result
    }
}

/// Seeks assertions with which the program can be proved. `text` is the program's own, without the
/// units that it includes, and `compiled` was made from it.
///
/// An interrupt is no error: the result then has what was found so far.
pub fn infer(
    prover: &Prover,
    text: &str,
    compiled: &Compiled,
    options: &Options,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Inference, ProveError> {
    let is_interrupted = || observer.is_interrupted();
    let deadline = Deadline::after(settings.budget, &is_interrupted);
    let problem = &Problem::new(compiled, options);
    let sites = &sites::sites(problem);
    let holes = sites.iter().map(|site| site.point).collect_vec();
    let sketches = prover.sketch(compiled, options, &holes, deadline)?;
    if is_proved_with_bare_heads(prover, problem, sites, deadline) {
        return Ok(Inference { has_proved_claims: true, ..Inference::default() });
    }

    observer.progress("running the program", 0, 1);
    let (evaluator, spelling) = (Evaluator::new(problem), Spelling::of(text));
    let runs = Runs::new(&evaluator, sites, deadline.within(settings.budget / 4));
    let guessers = Guessers::new(&evaluator, sites, &runs, deadline);
    let printers = sites.iter().map(|site| Printer::new(problem, &spelling, site)).collect_vec();
    let mut search = Search::new(prover, sketches, guessers, &printers, deadline);
    let mut additions = search.run(&runs, settings, observer);

    let mut insertions = Vec::new();
    for ((site, printer), addition) in sites.iter().zip(&printers).zip(&mut additions) {
        if addition.is_empty() && site.role == Role::Invariant && site.is_bare(problem) {
            addition.conjuncts.push(expr::Expr::truth(true));
        }
        insertions.extend((!addition.is_empty()).then(|| text::insertion(text, printer, addition)));
    }
    insertions.sort_by_key(|each| each.offset);
    let decks = runs.failures.iter().map(|(_, deck)| deck.clone()).collect();
    let Search { has_proved_claims, is_cut_short, .. } = search;
    Ok(Inference { insertions, decks, has_proved_claims, is_cut_short })
}

/// Whether the user has proved the program with an invariant inside a loop. An assertion at the
/// loop's head would take that one's place, and the search would have to find it again.
fn is_proved_with_bare_heads(
    prover: &Prover,
    problem: &Problem<'_>,
    sites: &[sites::Site],
    deadline: Deadline<'_>,
) -> bool {
    /// A proof that is complete takes little, and one that is not should not be waited for.
    const EFFORT: f64 = 0.2;
    struct Until<'a>(Deadline<'a>);
    impl Observer for Until<'_> {
        fn is_interrupted(&self) -> bool {
            self.0.has_passed()
        }
    }
    let mut settings = nucleus_prove::Settings::default();
    (settings.effort, settings.seeks_witnesses) = (Some(EFFORT), false);
    settings.jobs = std::num::NonZeroUsize::MIN;
    let observer = Until(deadline.within(deadline.left() / 10));
    let prove = || prover.prove(problem.compiled, problem.options, &settings, &observer);
    sites.iter().any(|site| site.role == Role::Invariant && site.is_bare(problem))
        && prove().is_ok_and(|report| report.verdict() == Verdict::Proved)
}
