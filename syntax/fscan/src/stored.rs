//! Tables as text. `docs/fscan.md` describes the format, whose version 1 must always load.

use std::fmt::Write;
use std::str::{FromStr, SplitAsciiWhitespace};

use cranelift_entity::EntityRef;
use nucleus_text::{Diagnostic, Span};

use crate::tables::{
    Alphabet, Bookmarks, Choice, Class, Count, Kind, Operation, Procedure, State, Step, StepId,
    Tables, Variable,
};
use crate::validate::is_sound;

const HEADING: &str = "FSCAN TABLES";
const VERSION: u32 = 1;

pub(crate) fn is_stored(text: &str) -> bool {
    text.trim_start().starts_with(HEADING)
}

pub(crate) fn write(tables: &Tables) -> String {
    let mut lines = vec![
        format!("{HEADING} {VERSION}"),
        format!("classes {}", tables.alphabet.width),
        format!("variables {}", tables.variables),
    ];
    let character =
        |&(each, class): &(char, Class)| list("character", [each as usize, class.index()]);
    lines.extend(tables.alphabet.named.iter().map(character));
    lines.extend(
        tables.kinds.iter().map(|kind| list("kind", kind.chars().map(|each| each as usize))),
    );
    lines.extend(tables.entries.iter().map(|entry| list("procedure", [entry.index()])));
    lines.extend(
        tables.choices.iter().map(|each| list("else", each.iter().map(|each| each.index()))),
    );
    lines.extend(tables.steps.iter().map(write_step));
    let rows = tables.cells.chunks(tables.alphabet.width);
    lines.extend(rows.map(|row| list("row", row.iter().map(|step| step.index()))));
    let body = lines.join("\n");
    format!("{body}\nchecksum {}\n", checksum(&body))
}

fn list(word: &str, numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().fold(word.to_owned(), |mut line, number| {
        write!(line, " {number}").expect("a string takes any text");
        line
    })
}

fn write_step(step: &Step) -> String {
    let repetition = |word, base: Procedure, count| match count {
        Count::Fixed(count) => format!("{word} {} times {count}", base.index()),
        Count::Variable(name) => format!("{word} {} variable {}", base.index(), name.index()),
    };
    let operation = match step.operation {
        Operation::Fail => list("fail", []),
        Operation::Finish => list("finish", []),
        Operation::Keep => list("keep", []),
        Operation::Delete => list("delete", []),
        Operation::Call(callee) => list("call", [callee.index()]),
        Operation::Else(choice) => list("else", [choice.index()]),
        Operation::Exactly(base, count) => repetition("exactly", base, count),
        Operation::AtMost(base, count) => repetition("at-most", base, count),
        Operation::Emit { kind, has_text: true } => list("kept-token", [kind.index()]),
        Operation::Emit { kind, has_text: false } => list("deleted-token", [kind.index()]),
        Operation::Screen(screener) => list("screen", [screener.index()]),
        Operation::Evaluate(variable) => list("evaluate", [variable.index()]),
    };
    let Bookmarks { add, used, dropped } = step.bookmarks;
    format!("step {} {} {used} {dropped} {operation}", step.next.index(), u8::from(add))
}

/// Of the words alone, so that a change of line ends or spacing does no harm.
fn checksum(text: &str) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for word in text.split_ascii_whitespace() {
        hasher.update(word.as_bytes());
        hasher.update(b" ");
    }
    hasher.finalize()
}

pub(crate) fn read(text: &str) -> Result<Tables, Box<Diagnostic>> {
    let text = text.trim_end();
    let start = text.len() - text.trim_start().len();
    let heading = text[start..].lines().next().unwrap_or_default();
    let refusal = |message: String| {
        let error =
            Diagnostic::error("bad-tables", Span::new(start, start + heading.len()), message);
        Box::new(error.with_help("make the tables again from their specification"))
    };
    let damage = |cause| refusal(format!("these tables are damaged: {cause}"));
    match heading.strip_prefix(HEADING).and_then(|version| version.trim().parse().ok()) {
        Some(VERSION) => {}
        Some(other) => {
            let message =
                format!("these tables have version {other}; this release reads {VERSION}");
            return Err(refusal(message));
        }
        None => return Err(damage("the heading is wrong")),
    }
    let (body, sum) = text.rsplit_once("checksum").ok_or_else(|| damage("their end is missing"))?;
    if sum.trim().parse() != Ok(checksum(body)) {
        return Err(damage("the checksum does not match"));
    }
    let tables = read_body(&body[start..]).ok_or_else(|| damage("a line is malformed"))?;
    if is_sound(&tables) { Ok(tables) } else { Err(damage("they describe no scanner that halts")) }
}

fn read_body(body: &str) -> Option<Tables> {
    let mut tables = Tables {
        alphabet: Alphabet::new(Vec::new(), 0),
        kinds: Vec::new(),
        variables: 0,
        entries: Vec::new(),
        choices: Vec::new(),
        steps: Vec::new(),
        cells: Vec::new(),
    };
    let (mut named, mut width) = (Vec::new(), 0);
    for line in body.lines().skip(1).filter(|line| !line.trim().is_empty()) {
        let mut words = Words(line.split_ascii_whitespace());
        match words.0.next()? {
            "classes" => width = words.index()?,
            "variables" => tables.variables = words.index()?,
            "character" => {
                named.push((char::from_u32(words.number()?)?, Class::new(words.index()?)))
            }
            "kind" => tables.kinds.push(words.rest(|code| char::from_u32(code as u32))?),
            "procedure" => tables.entries.push(State::new(words.index()?)),
            "else" => tables.choices.push(words.rest(|index| Some(Procedure::new(index)))?),
            "step" => tables.steps.push(words.step()?),
            "row" => {
                let row: Vec<_> = words.rest(|index| Some(StepId::new(index)))?;
                tables.cells.extend((row.len() == width).then_some(row)?);
            }
            _ => return None,
        }
        if words.0.next().is_some() {
            return None;
        }
    }
    Some(Tables { alphabet: Alphabet::new(named, width), ..tables })
}

struct Words<'t>(SplitAsciiWhitespace<'t>);

impl Words<'_> {
    fn step(&mut self) -> Option<Step> {
        let next = State::new(self.index()?);
        let add = self.index()? != 0;
        let bookmarks = Bookmarks { add, used: self.number()?, dropped: self.number()? };
        let operation = match self.0.next()? {
            "fail" => Operation::Fail,
            "finish" => Operation::Finish,
            "keep" => Operation::Keep,
            "delete" => Operation::Delete,
            "call" => Operation::Call(Procedure::new(self.index()?)),
            "else" => Operation::Else(Choice::new(self.index()?)),
            "exactly" => Operation::Exactly(Procedure::new(self.index()?), self.count()?),
            "at-most" => Operation::AtMost(Procedure::new(self.index()?), self.count()?),
            "kept-token" => Operation::Emit { kind: Kind::new(self.index()?), has_text: true },
            "deleted-token" => Operation::Emit { kind: Kind::new(self.index()?), has_text: false },
            "screen" => Operation::Screen(Procedure::new(self.index()?)),
            "evaluate" => Operation::Evaluate(Variable::new(self.index()?)),
            _ => return None,
        };
        Some(Step { operation, bookmarks, next })
    }

    fn count(&mut self) -> Option<Count> {
        match self.0.next()? {
            "times" => self.number().map(Count::Fixed),
            "variable" => self.index().map(Variable::new).map(Count::Variable),
            _ => None,
        }
    }

    fn rest<T, All: FromIterator<T>>(&mut self, item: fn(usize) -> Option<T>) -> Option<All> {
        self.0.by_ref().map(|word| item(word.parse::<u32>().ok()? as usize)).collect()
    }

    fn index(&mut self) -> Option<usize> {
        self.number::<u32>().map(|number| number as usize)
    }

    fn number<T: FromStr>(&mut self) -> Option<T> {
        self.0.next()?.parse().ok()
    }
}
