//! Completes the words of a command.

use nucleus_compiler::Compiled;

use super::verbs;

/// The names that may follow a command.
pub struct Names(Vec<String>);

impl Names {
    pub fn new(Compiled { program, source_map, .. }: &Compiled) -> Names {
        let variables = program.variables.iter().map(|each| &each.name);
        let procedures = program.procedures.iter().map(|each| &each.name);
        let labels = source_map.labels().iter().map(|each| &each.name);
        Names(variables.chain(procedures).chain(labels).cloned().collect())
    }

    /// Where the word before the cursor begins, and what it could become.
    pub fn complete(&self, line: &str, cursor: usize) -> (usize, Vec<String>) {
        let before = line[..cursor].trim_end_matches(|each: char| each.is_ascii_alphanumeric());
        let word = &line[before.len()..cursor];
        let fits =
            |name: &&str| name.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
        let candidates = if before.trim().is_empty() {
            verbs::names().filter(fits).map(str::to_owned).collect()
        } else {
            self.0.iter().map(String::as_str).filter(fits).map(str::to_owned).collect()
        };
        (before.len(), candidates)
    }
}
