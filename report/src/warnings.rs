//! Folds a flood of like warnings, so that the others are still seen.

use nucleus_text::Diagnostic;

use crate::source::Source;

/// This many warnings of one code are shown in full. Past it, all but the first are folded.
const MOST_IN_FULL: usize = 3;

/// The most places of folded warnings that are named.
const MOST_PLACES: usize = 20;

/// The warnings to show. Where a code has too many, its first one names the lines of the rest.
pub fn fold(source: &Source, warnings: &[Diagnostic]) -> Vec<Diagnostic> {
    let mut groups = Vec::<Vec<(usize, &Diagnostic)>>::new();
    for (index, warning) in warnings.iter().enumerate() {
        match groups.iter_mut().find(|group| group[0].1.code == warning.code) {
            Some(group) => group.push((index, warning)),
            None => groups.push(vec![(index, warning)]),
        }
    }
    let mut shown = Vec::new();
    for group in groups {
        if group.len() <= MOST_IN_FULL {
            shown.extend(group.into_iter().map(|(index, warning)| (index, warning.clone())));
        } else {
            let rest: Vec<_> = group[1..].iter().map(|&(_, warning)| warning).collect();
            shown.push((group[0].0, with_others(source, group[0].1, &rest)));
        }
    }
    shown.sort_by_key(|&(index, _)| index);
    shown.into_iter().map(|(_, warning)| warning).collect()
}

fn with_others(source: &Source, first: &Diagnostic, others: &[&Diagnostic]) -> Diagnostic {
    let mut places: Vec<_> =
        others.iter().take(MOST_PLACES).map(|each| source.spell_line(each.span)).collect();
    places.dedup();
    if others.len() > MOST_PLACES {
        places.push("...".to_owned());
    }
    let note = format!("{} more like this, at lines {}", others.len(), places.join(", "));
    first.clone().with_note(note).with_note("`nucleus list --all-warnings` shows each in full")
}
