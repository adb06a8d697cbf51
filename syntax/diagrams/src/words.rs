//! How messages speak of symbols, and which words look alike.

use crate::grammar::{Grammar, Symbol, Terminal};

impl Grammar {
    /// "`;`", "name" or "if statement".
    pub(crate) fn noun(&self, symbol: Symbol) -> String {
        let (name, title) = match symbol {
            Symbol::Rule(rule) => (self.rule_name(rule), &self.rules[rule.index()].title),
            Symbol::Terminal(terminal) => match self.terminals.get(terminal.index()) {
                None => return "the end of the text".to_owned(),
                Some(data) if data.is_class => (&*data.name, &data.title),
                Some(data) => return format!("`{}`", data.name),
            },
        };
        title.as_deref().map_or_else(|| name.replace(['_', '-'], " "), str::to_owned)
    }

    /// "`;`", "a name" or "an if statement".
    pub(crate) fn one(&self, symbol: impl Into<Symbol>) -> String {
        let noun = self.noun(symbol.into());
        let lower = noun.to_lowercase();
        let begins = |prefixes: &[&str]| prefixes.iter().any(|prefix| lower.starts_with(prefix));
        if begins(&["`", "the "]) {
            noun
        } else if begins(&["a", "e", "i", "o", "u"]) && !begins(&["uni", "una", "us", "one"]) {
            format!("an {noun}")
        } else {
            format!("a {noun}")
        }
    }

    /// Terminals as a text would have them, a class by its name.
    pub(crate) fn phrase(&self, terminals: &[Terminal]) -> String {
        let mut phrase = String::new();
        for &terminal in terminals {
            let name = self.terminal_name(terminal);
            if !phrase.is_empty() && !matches!(name, ";" | "," | "." | ")" | "]") {
                phrase.push(' ');
            }
            phrase.push_str(name);
        }
        phrase
    }
}

impl From<Terminal> for Symbol {
    fn from(terminal: Terminal) -> Symbol {
        Symbol::Terminal(terminal)
    }
}

/// "a", "a or b", "a, b or c".
pub(crate) fn either(choices: &[String]) -> String {
    match choices {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}

/// Whether `written` is a slip of the fingers for `meant`, or its abbreviation.
pub(crate) fn is_misspelling(written: &str, meant: &str) -> bool {
    if written.len() < 2 || written.len() > meant.len() + 2 || !is_word(written) || !is_word(meant)
    {
        return false;
    }
    let (written, meant) = (written.to_lowercase(), meant.to_lowercase());
    let slips = if written.len().min(meant.len()) > 4 { 2 } else { 1 };
    (written.len() >= 4 && meant.starts_with(&written))
        || strsim::osa_distance(&written, &meant) <= slips
}
