//! A DECREASES for each loop and each recursion that has none.

use itertools::Itertools;
use nucleus_compiler::Content;

use super::Search;
use super::obligations::Obligation;
use crate::expr::Expr;
use crate::sites::Role;

/// How many measures are tried for one loop or recursion.
const MOST_MEASURES: usize = 24;

impl Search<'_> {
    /// The obligations of the measures that it finds, all proved.
    pub(super) fn find_measures(&mut self) -> Vec<Obligation> {
        self.cycles().iter().filter_map(|sites| self.find_measure(sites)).flatten().collect()
    }

    /// The head of each loop alone, and the entries of each group of recursive procedures together.
    fn cycles(&self) -> Vec<Vec<usize>> {
        let (problem, sites) =
            (self.guessers.problem, self.guessers.at.iter().map(|each| each.site).collect_vec());
        let has_measure = |&site: &usize| {
            let assertions = problem.compiled.assertions.at(sites[site].point);
            assertions.iter().any(|each| matches!(each.content, Content::Decreases(_)))
        };
        let is_recursion = |site: usize| {
            sites[site].role == Role::Precondition
                && problem.calls.is_recursive(sites[site].procedure)
        };
        let loops = (0..sites.len())
            .filter(|&site| problem.loops.is_head(sites[site].point) && !is_recursion(site));
        let groups = problem.calls.groups().iter().map(|group| {
            (0..sites.len())
                .filter(|&site| is_recursion(site) && group.contains(&sites[site].procedure))
                .collect_vec()
        });
        let cycles = loops.map(|site| vec![site]).chain(groups);
        cycles.filter(|sites| !sites.is_empty() && !sites.iter().any(has_measure)).collect()
    }

    /// A failure may weaken the bounds that measures are made from, so each try looks at them anew.
    fn find_measure(&mut self, sites: &[usize]) -> Option<Vec<Obligation>> {
        let mut tried = Vec::<Expr>::new();
        while tried.len() < MOST_MEASURES && !self.is_out_of_time() {
            let standing = self
                .candidates
                .standing(sites[0])
                .sorted_by_key(|id| !self.established.contains(id));
            let bounds = standing.map(|id| self.candidates[id].claim.clone()).collect_vec();
            let measure =
                self.guessers.at[sites[0]].measures(&bounds).find(|each| !tried.contains(each))?;
            let ids: Option<Vec<_>> =
                sites.iter().map(|&site| self.candidates.add_measure(site, &measure)).collect();
            let obligations = ids?.into_iter().flat_map(|id| self.obligations_of(id)).collect_vec();
            if self.establish(&obligations) {
                return Some(obligations);
            }
            tried.push(measure);
        }
        None
    }
}
