//! The states that real runs have at each site, on decks that are made for the purpose.

mod decks;
mod evaluate;
mod fuzz;
mod machine;

use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;
use nucleus_axioms::{Instruction, Point, State, Trap};
use nucleus_prove::Claim;
use nucleus_smt::Deadline;
use rustc_hash::FxHashMap;

pub use evaluate::Evaluator;

use crate::problem::Problem;
use crate::sites::Site;
use decks::Deck;
use machine::{Machine, Records, Snapshot};

/// More states than this at one site seldom refute another guess.
const MOST_SAMPLES: usize = 240;

/// Of one run's visits to a point, so many are taken from the start, and about as many from the rest.
const EARLY_VISITS: usize = 8;

/// Of a long run's visits to a point, the later ones are not even looked at.
const MOST_VISITS: usize = 1500;

/// The seed of every random choice, so that the same program always gets the same assertions.
const SEED: u64 = 1973;

/// A state in which a run reached a site.
#[derive(Clone)]
pub struct Sample {
    now: Rc<Snapshot>,
    entry: Rc<Snapshot>,
    /// The state with which a DECREASES here would be compared.
    before: Option<Rc<Snapshot>>,
    files: Rc<Records>,
    /// Which run it was.
    pub run: usize,
}

pub struct Runs {
    /// For each site, in no order, so that a false guess meets its counterexample early.
    pub samples: Vec<Vec<Sample>>,
    /// One deck for each way in which a run went wrong.
    pub failures: Vec<(Failure, String)>,
}

/// Where a run trapped; or with no trap, where a claim was false.
pub type Failure = (Point, Option<Trap>);

impl Sample {
    pub fn before(&self) -> Option<Sample> {
        Some(Sample { now: self.before.clone()?, before: None, ..self.clone() })
    }
}

impl Runs {
    pub fn new(evaluator: &Evaluator<'_>, sites: &[Site], deadline: Deadline<'_>) -> Runs {
        let mut random = Rng::with_seed(SEED);
        let mut runs = Runs { samples: vec![Vec::new(); sites.len()], failures: Vec::new() };
        let decks =
            fuzz::varied_decks(evaluator, sites, &mut random, deadline.within(deadline.left() / 2));
        for (run, deck) in decks.iter().enumerate().take_while(|_| !deadline.has_passed()) {
            let (visits, trap) = trace(evaluator.problem, sites, deck, run);
            let failure =
                runs.take(evaluator, sites, thin(visits, &mut random)).map(|point| (point, None));
            if let Some(failure) = failure.or(trap).filter(|&failure| !runs.has_seen(failure)) {
                runs.failures.push((failure, deck.text()));
            }
        }
        for (samples, site) in runs.samples.iter_mut().zip(sites) {
            random.shuffle(samples);
            // Each run gives a sample before any gives another, so that long runs do not crowd out short.
            let mut given = vec![0; decks.len()];
            samples.sort_by_cached_key(|each| {
                given[each.run] += 1;
                given[each.run]
            });
            let distinct = samples.drain(..).unique_by(|each| machine::fingerprint(site, each));
            *samples = distinct.take(MOST_SAMPLES).collect();
        }
        runs
    }

    /// Whether a run has failed this claim, or one of its kind at its point.
    pub fn refutes(&self, claim: Claim, point: Point) -> bool {
        self.has_seen((point, if let Claim::NoTrap(trap) = claim { Some(trap) } else { None }))
    }

    fn has_seen(&self, failure: Failure) -> bool {
        self.failures.iter().any(|each| each.0 == failure)
    }

    /// Takes the samples up to the first false claim, past which a proof need not look, and gives
    /// its point.
    fn take(&mut self, evaluator: &Evaluator<'_>, sites: &[Site], visits: Visits) -> Option<Point> {
        for (point, sample) in visits {
            let claims = evaluator.problem.claims_at(point);
            if claims.iter().any(|claim| evaluator.value(claim, &sample) == Some(0)) {
                return Some(point);
            }
            if let Ok(site) = sites.binary_search_by_key(&point, |site| site.point) {
                self.samples[site].push(sample);
            }
        }
        None
    }
}

type Visits = Vec<(Point, Sample)>;

/// A procedure that is being carried out.
struct Activation {
    entry: Rc<Snapshot>,
    /// The state at the last visit to each site.
    last_visits: FxHashMap<Point, Rc<Snapshot>>,
}

/// Every visit of a run to a site or a claim, and the point at which the run trapped.
fn trace(
    problem: &Problem<'_>,
    sites: &[Site],
    deck: &Deck,
    run: usize,
) -> (Visits, Option<Failure>) {
    let mut machine = Machine::new(problem, deck);
    let mut state = Snapshot::initial(problem.program);
    let activate =
        |state: &Snapshot| Activation { entry: state.clone().into(), last_visits: <_>::default() };
    let (mut stack, mut visits, mut from) = (vec![activate(&state)], Vec::new(), None);
    let mut counts = vec![0; problem.program.instructions.len()];
    loop {
        let point = machine.interpreter.point();
        counts[point.index()] += 1;
        let is_site = sites.binary_search_by_key(&point, |site| site.point).is_ok();
        if counts[point.index()] <= MOST_VISITS && (is_site || !problem.claims_at(point).is_empty())
        {
            let (now, before) =
                (Rc::new(state.clone()), state_before(problem, &stack, from, point));
            let Some(activation) = stack.last_mut() else { break };
            activation.last_visits.insert(point, now.clone());
            visits.push((point, now, activation.entry.clone(), before));
        }
        if !machine.step_with(&mut state) {
            break;
        }
        match problem.program.instruction(point) {
            Instruction::Enter(_) => stack.push(activate(&state)),
            Instruction::Exit => _ = stack.pop(),
            _ => {}
        }
        from = Some(point);
    }
    let (trap, files) = (machine.trap, Rc::new(machine.records));
    let sample = |(point, now, entry, before)| {
        (point, Sample { now, entry, before, files: files.clone(), run })
    };
    (visits.into_iter().map(sample).collect(), trap)
}

/// The state one round earlier in this loop, or on entry to a caller in the same recursion.
fn state_before(
    problem: &Problem<'_>,
    stack: &[Activation],
    from: Option<Point>,
    point: Point,
) -> Option<Rc<Snapshot>> {
    let (program, from) = (problem.program, from?);
    match *program.instruction(from) {
        Instruction::Enter(callee) => {
            let is_recursion = problem.calls.are_in_one_group(program.procedure_of(from), callee);
            stack.iter().nth_back(1).filter(|_| is_recursion).map(|caller| caller.entry.clone())
        }
        _ if problem.loops.contains(point, from) => stack.last()?.last_visits.get(&point).cloned(),
        _ => None,
    }
}

/// Keeps the first visits to each point, the last, and some between.
fn thin(visits: Visits, random: &mut Rng) -> Visits {
    let totals = visits.iter().map(|each| each.0).counts();
    let mut counts = FxHashMap::<Point, usize>::default();
    let is_kept = |(point, _): &(Point, Sample)| {
        let (count, total) = (counts.entry(*point).or_default(), totals[point]);
        *count += 1;
        *count <= EARLY_VISITS
            || *count == total
            || random.u32(..total as u32) < 3 * EARLY_VISITS as u32
    };
    visits.into_iter().filter(is_kept).collect()
}
