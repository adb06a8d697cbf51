//! The guesses that have been put forward, and which of them still stand.

use nucleus_compiler::Formula;
use rustc_hash::FxHashSet;

use crate::expr::Expr;
use crate::guess::Guess;
use crate::text::Printer;

/// Puts `I ≤ 80` after `I ≤ N`, which is less likely to be an accident of the samples.
const COST_OF_DOUBT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CandidateId(usize);

pub struct Candidate {
    pub site: usize,
    pub guess: Guess,
    /// The formula, or the measure of a DECREASES.
    pub claim: Expr,
    /// What the compiler makes of its text, so that the solver judges just what will be printed.
    pub formula: Formula,
    /// Of two that would serve, the one that costs less is the easier to read.
    pub cost: usize,
    pub is_measure: bool,
    pub is_dropped: bool,
}

pub struct Candidates<'a> {
    printers: &'a [Printer<'a>],
    all: Vec<Candidate>,
    /// The site, the guard and the body of each guess that has been added.
    known: FxHashSet<(usize, Expr, Expr)>,
    by_site: Vec<Vec<CandidateId>>,
}

impl<'a> Candidates<'a> {
    pub fn new(printers: &'a [Printer<'a>]) -> Candidates<'a> {
        let by_site = vec![Vec::new(); printers.len()];
        Candidates { printers, all: Vec::new(), known: FxHashSet::default(), by_site }
    }

    /// Adds an assertion, unless the site has had it already.
    pub fn add(&mut self, site: usize, guess: Guess) {
        if guess.claim().constant() != Some(1)
            && self.known.insert((site, guess.guard.clone(), guess.body.clone()))
        {
            let id = self.push(site, guess, false);
            self.by_site[site].extend(id);
        }
    }

    pub fn add_measure(&mut self, site: usize, measure: &Expr) -> Option<CandidateId> {
        self.push(site, Guess::fixed(measure.clone()), true)
    }

    fn push(&mut self, site: usize, guess: Guess, is_measure: bool) -> Option<CandidateId> {
        let claim = if is_measure { guess.body.clone() } else { guess.claim() };
        let (formula, cost) = (self.printers[site].formula(&claim)?, cost(&claim));
        let cost = cost + if guess.is_bound_by_number() { COST_OF_DOUBT } else { 0 };
        self.all.push(Candidate {
            site,
            guess,
            claim,
            formula,
            cost,
            is_measure,
            is_dropped: false,
        });
        Some(CandidateId(self.all.len() - 1))
    }

    /// The assertions of a site that have not been dropped.
    pub fn standing(&self, site: usize) -> impl Iterator<Item = CandidateId> {
        self.by_site[site].iter().copied().filter(|&id| !self[id].is_dropped)
    }

    pub fn drop(&mut self, id: CandidateId) {
        self.all[id.0].is_dropped = true;
    }

    /// Gives every assertion another chance, since new ones may support it.
    pub fn revive(&mut self) {
        self.all.iter_mut().for_each(|each| each.is_dropped = false);
    }
}

impl std::ops::Index<CandidateId> for Candidates<'_> {
    type Output = Candidate;

    fn index(&self, id: CandidateId) -> &Candidate {
        &self.all[id.0]
    }
}

/// Its size, and more for each number that is not 0 and each term that is subtracted from another
/// of its sign. So `0 ≤ I` comes before `I ≤ N`, and that before `0 ≤ I + N`.
fn cost(claim: &Expr) -> usize {
    let oddities = claim.descendants().filter_map(Expr::difference).map(|difference| {
        let is_sum = matches!(difference.terms()[..], [(_, a), (_, b)] if a.signum() == b.signum());
        usize::from(is_sum) + usize::from(difference.offset() != 0)
    });
    2 * claim.size() + oddities.sum::<usize>()
}
