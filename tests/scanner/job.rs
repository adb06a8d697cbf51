//! What `programs/scanner.nuc` should write for a deck: maps for its heap, and sums for its limits.

use std::collections::BTreeMap;

use crate::line::{self, Stop, Token};

const MOST_CARDS: usize = 1000;
const HIGHEST_NUMBER: usize = 9999;
const TEXT_WORDS: usize = 1980;
const TOKEN_WORDS: usize = 6000;
const HEADER_WORDS: usize = 7;
const STACKED_ERRORS: usize = 64;

const NO_ROOM: usize = 555;
const INTERRUPTED: usize = 900;

pub fn output(deck: &str) -> String {
    let mut job = Job::default();
    let mut records = deck.lines().chain(["~EOF"; 2]).peekable();
    let mut cards = 0;
    while let Some(card) = records.next_if(|record| *record != "~EOF") {
        if cards == MOST_CARDS {
            job.output += &report("TOO MANY", cards, "");
            break;
        }
        cards += 1;
        if let Err(message) = job.edit(&format!("{card:80}")) {
            job.output += &report(message, cards, "");
        }
        if records.next_if_eq(&"~EOF").is_some() {
            let code = job.scan().unwrap_or_else(|code| code);
            job.list();
            job.output += &report("SCAN", code, "");
        }
    }
    job.output
}

#[derive(Default)]
struct Job {
    text: BTreeMap<usize, TextLine>,
    text_words: usize,
    highest: usize,
    interrupt_at: Option<usize>,
    tokens: BTreeMap<usize, Vec<Token>>,
    token_block: Option<Block>,
    names: Vec<String>,
    output: String,
}

struct TextLine {
    text: String,
    is_scanned: bool,
}

struct Block {
    allocated: usize,
    used: usize,
}

impl Job {
    fn edit(&mut self, card: &str) -> Result<(), &'static str> {
        let (text, mark) = (card[..64].trim_end(), card[64..76].trim_start());
        let digits = card[76..].replace(' ', "");
        let is_marked = mark == "!";
        if !(mark.is_empty() || is_marked) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err("BAD CARD");
        }
        let number = match digits.parse().unwrap_or(0) {
            0 if self.highest + 10 > HIGHEST_NUMBER => return Err("BAD CARD"),
            0 => self.highest + 10,
            number if text.is_empty() => {
                self.text.remove(&number);
                return Ok(());
            }
            number => number,
        };
        let words = self.text_words + HEADER_WORDS + text.len().div_ceil(4);
        if HEADER_WORDS + words > TEXT_WORDS {
            return Err("NO ROOM");
        }
        self.text_words = words;
        self.highest = self.highest.max(number);
        self.interrupt_at = is_marked.then_some(number).or(self.interrupt_at);
        self.text.insert(number, TextLine { text: text.to_owned(), is_scanned: false });
        Ok(())
    }

    /// The code that SCAN returns, as an error if the scan is left unfinished.
    fn scan(&mut self) -> Result<usize, usize> {
        let interrupt_at = self.interrupt_at.take();
        let numbers: Vec<usize> = self.text.keys().copied().collect();
        if self.token_block.is_none() {
            let allocated = grown(HEADER_WORDS, 45 * numbers.len())?;
            self.token_block = Some(Block { allocated, used: HEADER_WORDS });
        }
        let mut errors = Vec::new();
        let mut code = 0;
        for (done, &number) in numbers.iter().enumerate() {
            self.tokens.retain(|old, _| *old > number || self.text.contains_key(old));
            let line = self.text.get_mut(&number).unwrap();
            if line.is_scanned {
                continue;
            }
            let scanned = line::scan(&line.text, &mut self.names);
            if scanned == Err(Stop::NamesFull) {
                return Err(NO_ROOM);
            }
            let tokens = scanned.clone().unwrap_or_default();
            let block = self.token_block.as_mut().unwrap();
            let used = block.used + 3 + 3 * tokens.len();
            if used > block.allocated {
                block.allocated = grown(block.allocated, 48 * (numbers.len() - done))?;
            }
            block.used = used;
            self.tokens.insert(number, tokens);
            line.is_scanned = scanned.is_ok();
            if let Err(Stop::Error { message, column }) = scanned {
                let rest = format!("{column:6}  {}", &line.text[column - 1..]);
                errors.push(report(message, number, &rest));
                code = 1;
            }
            if errors.len() == STACKED_ERRORS {
                self.output.extend(errors.drain(..));
            }
            if interrupt_at == Some(number) {
                return Err(INTERRUPTED);
            }
        }
        self.tokens.retain(|old, _| self.text.contains_key(old));
        self.output.extend(errors);
        Ok(code)
    }

    fn list(&mut self) {
        for (&number, tokens) in &self.tokens {
            self.output += &report("LINE", number, &format!("{:6}", tokens.len()));
            for &Token { class, index, column } in tokens {
                self.output += &format!("{:26}{index:14}{column:6}\n", class as u8);
            }
        }
    }
}

fn grown(allocated: usize, more: usize) -> Result<usize, usize> {
    Some(allocated + more).filter(|&words| words <= TOKEN_WORDS).ok_or(NO_ROOM)
}

fn report(message: &str, number: usize, rest: &str) -> String {
    format!("{message:8}{number:6}{rest}\n")
}
