//! How deep the return-point stack can be in each procedure.

use nucleus_axioms::{Options, Program};
use nucleus_compiler::Calls;

/// The least and the greatest `:LVL` of each procedure. One that no run enters is taken as if the
/// START procedure entered it, which never deepens those that do run.
pub(super) fn levels(program: &Program, calls: &Calls, options: &Options) -> Vec<(i64, i64)> {
    let most = i64::from(options.max_level);
    let mut levels: Vec<Option<(i64, i64)>> = vec![None; program.procedures.len()];
    levels[program.start.index()] = Some((-1, -1));
    for is_reached in [true, false] {
        let settled: Vec<bool> = levels.iter().map(|each| each.is_some() && !is_reached).collect();
        for group in calls.groups().iter().rev().filter(|group| !settled[group[0].index()]) {
            let known = group.iter().filter_map(|each| levels[each.index()]).reduce(hull);
            let Some((low, high)) = known.or((!is_reached).then_some((0, 0))) else { continue };
            let high = if calls.is_recursive(group[0]) { most } else { high };
            let deeper = ((low + 1).min(most), (high + 1).min(most));
            for &member in group {
                for callee in calls.callees(member).iter().filter(|each| !settled[each.index()]) {
                    let theirs = &mut levels[callee.index()];
                    *theirs = Some(theirs.map_or(deeper, |theirs| hull(theirs, deeper)));
                }
            }
            group.iter().for_each(|member| levels[member.index()] = Some((low, high)));
        }
    }
    levels.into_iter().map(|each| each.unwrap_or((-1, most))).collect()
}

fn hull(first: (i64, i64), second: (i64, i64)) -> (i64, i64) {
    (first.0.min(second.0), first.1.max(second.1))
}
