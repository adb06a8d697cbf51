//! The options of every command that uses a solver.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use nucleus_prove::solver::Dialect;
use nucleus_prove::{Settings, Solver};

/// The longest time-out: a week.
const MOST_SECONDS: f64 = 604_800.0;

/// The greatest effort, which would take about as long.
const MOST_EFFORT: f64 = 100_000.0;

#[derive(clap::Args)]
pub struct SolverOptions {
    /// z3, cvc5, or the path of either
    #[arg(long, value_name = "SOLVER", default_value = "z3")]
    solver: PathBuf,
    /// Have a second solver confirm each proof [default: the other of z3 and cvc5]
    #[arg(long, value_name = "SOLVER", require_equals = true)]
    cross_check: Option<Option<PathBuf>>,
    /// Multiply the budget of work [default: 1, or the minutes of --timeout]
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    effort: Option<f64>,
    /// The most time for each obligation, should its budget not stop it first
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// How many solvers run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl SolverOptions {
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.solver = Solver::new(&self.solver);
        settings.cross_check = self.cross_check.as_ref().map(|named| match named {
            Some(program) => Solver::new(program),
            None => other_solver(&settings.solver, self.timeout),
        });
        settings.effort = self.effort;
        settings.timeout = self.timeout;
        settings.jobs = self.jobs.unwrap_or(settings.jobs);
        settings
    }
}

fn other_solver(solver: &Solver, timeout: Duration) -> Solver {
    let is_cvc5 = solver.identify(timeout).is_ok_and(|dialect| dialect == Dialect::Cvc5);
    Solver::new(if is_cvc5 { "z3" } else { "cvc5" })
}

fn factor(text: &str) -> Result<f64, String> {
    match text.parse() {
        Ok(factor) if factor > 0.0 && factor <= MOST_EFFORT => Ok(factor),
        _ => Err(format!("expected a number above 0 and at most {MOST_EFFORT}")),
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse() {
        Ok(seconds) if seconds > 0.0 && seconds <= MOST_SECONDS => {
            Ok(Duration::from_secs_f64(seconds))
        }
        _ => Err(format!("expected a number of seconds, above 0 and at most {MOST_SECONDS}")),
    }
}
