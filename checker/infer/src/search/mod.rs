//! The order of the work: the user's claims, then traps, then termination, and at last pruning.
//! Dearer kinds of guess are made only while something that they could help is still open.

mod candidates;
mod clauses;
mod houdini;
mod obligations;
mod query;
mod termination;

use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use nucleus_axioms::Trap;
use nucleus_prove::sketch::{Context, Position, Sketch};
use nucleus_prove::{Claim, Observer, Prover};
use nucleus_smt::Deadline;
use nucleus_smt::logic::Term;
use nucleus_smt::solver::{Connection, Solver};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Settings;
use crate::expr::Expr;
use crate::guess::{Guessers, Stage};
use crate::runs::Runs;
use crate::text::{Addition, Printer};
use candidates::{CandidateId, Candidates};
use obligations::Obligation;

const STAGES: [Stage; 4] = [Stage::Plain, Stage::Cases, Stage::Horn, Stage::Wide];

/// The most that each part of the work may take, of the time that is left when it begins.
const SHARE_OF_CLAIMS: f64 = 0.8;
const SHARE_OF_TRAPS: f64 = 0.4;
const SHARE_OF_MEASURES: f64 = 0.4;

pub struct Search<'a> {
    guessers: Guessers<'a>,
    printers: &'a [Printer<'a>],
    candidates: Candidates<'a>,
    /// How many of the stages have made their guesses.
    stages_done: usize,

    sketches: Vec<Sketch<'a>>,
    /// For each site, the sketch and the visit of each way to arrive there.
    arrivals: Vec<Vec<(usize, usize)>>,
    contexts: FxHashMap<(usize, Position), Rc<Context>>,
    /// The terms of candidates and of other expressions, at each visit of each sketch.
    terms: FxHashMap<(CandidateId, usize, usize), Term>,
    values: FxHashMap<(Expr, usize, usize), Option<Term>>,

    /// The candidates from which each obligation has been proved. All of them stand.
    supports: FxHashMap<Obligation, Vec<CandidateId>>,
    /// The candidates that are proved, with all that they rest on.
    established: FxHashSet<CandidateId>,

    solver: Arc<dyn Solver>,
    connection: Connection,
    /// That of the present part of the work.
    deadline: Deadline<'a>,
    pub has_proved_claims: bool,
    pub is_cut_short: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        prover: &Prover,
        sketches: Vec<Sketch<'a>>,
        guessers: Guessers<'a>,
        printers: &'a [Printer<'a>],
        deadline: Deadline<'a>,
    ) -> Search<'a> {
        let mut search = Search {
            guessers,
            printers,
            candidates: Candidates::new(printers),
            stages_done: 0,
            sketches,
            arrivals: vec![Vec::new(); printers.len()],
            contexts: FxHashMap::default(),
            terms: FxHashMap::default(),
            values: FxHashMap::default(),
            supports: FxHashMap::default(),
            established: FxHashSet::default(),
            solver: prover.solver(),
            connection: Connection::with_cores(prover.solver(), deadline.left()),
            deadline,
            has_proved_claims: false,
            is_cut_short: false,
        };
        for sketch in 0..search.sketches.len() {
            for visit in
                search.sketches[sketch].visits().iter().positions(|each| each.arrival.is_some())
            {
                let site = search.site_of(sketch, visit);
                search.arrivals[site].push((sketch, visit));
            }
        }
        search
    }

    /// What each site is to be given.
    pub fn run(
        &mut self,
        runs: &Runs,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Vec<Addition> {
        let whole = self.deadline;
        let part = |share| whole.within(whole.left().mul_f64(share));
        self.deadline = part(SHARE_OF_CLAIMS);
        let is_claim = |claim| !matches!(claim, Claim::NoTrap(_));
        let claims = self.goals(runs, is_claim);
        let mut proved = self.pursue(claims, Stage::Wide, ("proving the claims", observer));
        let all = self.sketches.iter().flat_map(Sketch::goals);
        self.has_proved_claims = all.filter(|each| is_claim(each.0)).count() == proved.len();
        if !settings.is_for_claims_only {
            self.deadline = part(SHARE_OF_TRAPS);
            let is_overflow = |claim| claim == Claim::NoTrap(Trap::Overflow);
            let traps =
                self.goals(runs, |claim| matches!(claim, Claim::NoTrap(_)) && !is_overflow(claim));
            proved.extend(self.pursue(traps, Stage::Horn, ("ruling out traps", observer)));
            // An overflow that these bounds do not rule out can mostly happen, in a very long run.
            proved.extend(self.pursue(
                self.goals(runs, is_overflow),
                Stage::Cases,
                ("ruling out overflow", observer),
            ));
            self.deadline = part(SHARE_OF_MEASURES);
            observer.progress("seeking measures", 0, 1);
            self.advance_to(Stage::Plain, &[]);
            proved.extend(self.find_measures());
        }
        self.deadline = whole;
        observer.progress("pruning", 0, 1);
        self.prune(&proved);
        self.additions(&proved)
    }

    /// The goals of this kind, but for those that a run has been seen to fail.
    fn goals(&self, runs: &Runs, is_wanted: impl Fn(Claim) -> bool) -> Vec<Obligation> {
        let mut goals = Vec::new();
        for (sketch, each) in self.sketches.iter().enumerate() {
            let wanted = each
                .goals()
                .positions(|(claim, point)| is_wanted(claim) && !runs.refutes(claim, point));
            goals.extend(wanted.map(|goal| Obligation {
                sketch,
                position: Position::Goal(goal),
                candidate: None,
            }));
        }
        goals
    }

    /// Tries the goals with the guesses so far, and then after each further stage as far as the
    /// last. Gives those that it proves.
    fn pursue(
        &mut self,
        mut open: Vec<Obligation>,
        last: Stage,
        (activity, observer): (&'static str, &dyn Observer),
    ) -> Vec<Obligation> {
        let (mut proved, total) = (Vec::new(), open.len());
        let first = STAGES[self.stages_done.saturating_sub(1)];
        let mut stage = first;
        observer.progress(activity, 0, total);
        while !open.is_empty() && !self.is_out_of_time() {
            self.advance_to(stage, &open);
            // With no more guesses to come, one open goal means that there will be no whole proof.
            let (is_last_chance, mut has_failed) = (stage == last && stage != first, false);
            open.retain(|&goal| {
                let is_proved = !(is_last_chance && has_failed) && self.establish(&[goal]);
                has_failed |= !is_proved;
                proved.extend(is_proved.then_some(goal));
                observer.progress(activity, proved.len(), total);
                !is_proved
            });
            let Some(&next) = STAGES.get(self.stages_done).filter(|&&next| next <= last) else {
                break;
            };
            stage = next;
        }
        proved
    }

    /// Makes the guesses of the next stage, unless this one has been made.
    fn advance_to(&mut self, stage: Stage, open: &[Obligation]) {
        if STAGES[..self.stages_done].contains(&stage) {
            return;
        }
        let guesses = if stage == Stage::Horn {
            self.solve_clauses(open)
        } else {
            self.guessers.guesses(stage)
        };
        if guesses.iter().any(|each| !each.is_empty()) {
            self.candidates.revive();
        }
        for (site, guesses) in guesses.into_iter().enumerate() {
            guesses.into_iter().for_each(|guess| self.candidates.add(site, guess));
        }
        self.stages_done += 1;
    }

    fn is_out_of_time(&mut self) -> bool {
        let has_passed = self.deadline.has_passed();
        self.is_cut_short |= has_passed;
        has_passed
    }

    fn additions(&self, proved: &[Obligation]) -> Vec<Addition> {
        let mut additions = self.printers.iter().map(|_| Addition::default()).collect_vec();
        let measures = proved.iter().filter_map(|each| each.candidate);
        let needed = self.closure(proved).candidates.into_iter().chain(measures);
        for id in needed.sorted_by_key(|&id| (self.candidates[id].cost, id)) {
            let candidate = &self.candidates[id];
            if candidate.is_measure {
                additions[candidate.site].measure = Some(candidate.claim.clone());
            } else {
                additions[candidate.site].conjuncts.push(candidate.claim.clone());
            }
        }
        additions
    }
}
