//! How deep the return-point stack can be in each procedure.

use nucleus_analysis::Calls;
use nucleus_axioms::{Options, Program};

/// The values that `:LVL` can have within a procedure.
#[derive(Clone, Copy, Hash)]
pub(crate) struct Levels {
    pub least: i64,
    pub greatest: i64,
}

impl Levels {
    fn only(level: i64) -> Levels {
        Levels { least: level, greatest: level }
    }

    fn hull(self, other: Levels) -> Levels {
        Levels { least: self.least.min(other.least), greatest: self.greatest.max(other.greatest) }
    }
}

/// The levels of each procedure, from callers to callees. One that no run enters is taken as if the
/// START procedure entered it, in a second pass that never deepens those that do run.
pub(crate) fn levels(program: &Program, calls: &Calls, options: &Options) -> Vec<Levels> {
    let most = i64::from(options.max_level);
    let mut levels: Vec<Option<Levels>> = vec![None; program.procedures.len()];
    levels[program.start.index()] = Some(Levels::only(-1));
    for if_unreached in [None, Some(Levels::only(0))] {
        let is_settled: Vec<bool> =
            levels.iter().map(|each| each.is_some() && if_unreached.is_some()).collect();
        for group in calls.groups().iter().rev().filter(|group| !is_settled[group[0].index()]) {
            let known = group.iter().filter_map(|each| levels[each.index()]).reduce(Levels::hull);
            let Some(mut own) = known.or(if_unreached) else { continue };
            if calls.is_recursive(group[0]) {
                own.greatest = most;
            }
            let deeper =
                Levels { least: (own.least + 1).min(most), greatest: (own.greatest + 1).min(most) };
            let callees = group.iter().flat_map(|&member| calls.callees(member));
            for callee in callees.filter(|each| !is_settled[each.index()]) {
                let theirs = &mut levels[callee.index()];
                *theirs = Some(theirs.map_or(deeper, |theirs| theirs.hull(deeper)));
            }
            group.iter().for_each(|member| levels[member.index()] = Some(own));
        }
    }
    levels.into_iter().map(|each| each.unwrap_or(Levels { least: -1, greatest: most })).collect()
}
