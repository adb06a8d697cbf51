//! The commands of the debugger, and their help.

use nucleus_debug::Motion;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Go(Motion),
    Restart,
    Break,
    Watch,
    Ignore,
    Delete,
    Breakpoints,
    Print,
    Variables,
    Assertions,
    Stack,
    Heads,
    Cards,
    List,
    Where,
    Help,
    Quit,
}

/// A verb, its name and then its other names, what may follow it, and what it does.
type Entry = (Verb, &'static [&'static str], &'static str, &'static str);

#[rustfmt::skip]
const ENTRIES: &[Entry] = &[
    (Verb::Go(Motion::Step), &["step", "s"], "[N]", "carry out one instruction, or N"),
    (Verb::Go(Motion::Next), &["next", "n"], "[N]", "the same, taking an ENTER as one"),
    (Verb::Go(Motion::Finish), &["finish", "f"], "[N]", "run until this procedure exits"),
    (Verb::Go(Motion::Continue), &["continue", "c"], "[N]", "run to the next stop, or the Nth"),
    (Verb::Go(Motion::Back), &["back", "u"], "[N]", "undo one step, or N, READ and WRITE too"),
    (Verb::Go(Motion::Rewind), &["rewind", "r"], "[N]", "run backward to the last stop"),
    (Verb::Restart, &["restart"], "", "begin again, keeping the breakpoints"),
    (Verb::Break, &["break", "b"], "[PLACE] [if FORMULA]", "stop at a point, line, label or procedure"),
    (Verb::Watch, &["watch", "w"], "NAME | NAME[K]", "stop when a variable or a cell changes"),
    (Verb::Ignore, &["ignore"], "ASSERTION", "do not stop when this one, like MAIN:3.1, fails"),
    (Verb::Delete, &["delete", "d"], "[NUMBER...]", "remove these breaks, watches and ignores, or all"),
    (Verb::Breakpoints, &["breakpoints"], "", "list them"),
    (Verb::Print, &["print", "p"], "FORMULA | A | A[1..5]", "show a value, an array or a part of one"),
    (Verb::Variables, &["variables", "v"], "", "show every variable"),
    (Verb::Assertions, &["assertions", "a"], "", "judge the assertions at this point"),
    (Verb::Stack, &["stack", "bt", "backtrace"], "[N]", "show the top of the return-point stack"),
    (Verb::Heads, &["heads"], "", "show :RDHD, :WTHD, :STEP and :LVL"),
    (Verb::Cards, &["cards"], "[N]", "show the last cards read, the next, and the last written"),
    (Verb::List, &["list", "l"], "[PLACE]", "show the source around here, or there"),
    (Verb::Where, &["where"], "", "show the instruction that is due"),
    (Verb::Help, &["help", "h", "?"], "", "show this"),
    (Verb::Quit, &["quit", "q", "exit"], "", "end the session"),
];

impl Verb {
    fn only_shows(self) -> bool {
        use Verb::*;
        !matches!(self, Go(_) | Restart | Break | Watch | Ignore | Delete | Quit)
    }
}

/// The verb and what follows it; `None` for a blank line or a `#` comment.
pub fn parse(line: &str) -> Result<Option<(Verb, &str)>, String> {
    let ((word, operand), only_shows) = match first_word(line) {
        // Habits from other debuggers.
        ("info" | "show", rest) if !rest.is_empty() => (first_word(rest), true),
        split => (split, false),
    };
    if word.is_empty() || word.starts_with('#') {
        return Ok(None);
    }
    let word = word.to_ascii_lowercase();
    let entries = || ENTRIES.iter().filter(|(verb, ..)| !only_shows || verb.only_shows());
    let exact = entries().find(|(_, names, ..)| names.contains(&word.as_str()));
    let begun = || entries().filter(|(_, names, ..)| names[0].starts_with(&word)).collect();
    match exact.map_or_else(begun, |entry| vec![entry])[..] {
        [(verb, names, "", _)] if !operand.is_empty() && *verb != Verb::Help => {
            Err(format!("`{}` takes nothing after it", names[0]))
        }
        [(verb, ..)] => Ok(Some((*verb, operand))),
        [] if only_shows => Err(format!("there is no `{word}` to show; `help` lists the commands")),
        [] => Err(format!("there is no command `{word}`; `help` lists them")),
        ref several => {
            let names: Vec<_> = several.iter().map(|(_, names, ..)| names[0]).collect();
            Err(format!("`{word}` could be {}", names.join(" or ")))
        }
    }
}

/// Whether a line moves the run, so that it is worth repeating.
pub fn is_motion(line: &str) -> bool {
    matches!(parse(line), Ok(Some((Verb::Go(_), _))))
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

/// An operand that is a count.
pub fn count(operand: &str, default: u64) -> Result<u64, String> {
    if operand.is_empty() {
        return Ok(default);
    }
    operand.parse().map_err(|_| format!("expected a count, and found `{operand}`"))
}

pub fn names() -> impl Iterator<Item = &'static str> {
    ENTRIES.iter().map(|(_, names, ..)| names[0])
}

pub fn help() -> impl Iterator<Item = String> {
    ENTRIES.iter().map(|(_, names, operand, meaning)| {
        let short = names.get(1).unwrap_or(&"");
        format!("{short:>2}  {:<29}{meaning}", format!("{} {operand}", names[0]))
    })
}
