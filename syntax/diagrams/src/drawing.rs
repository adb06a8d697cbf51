//! Draws the rules as syntax charts: rules in boxes, and terminals in ovals, classes in italics.

use railroad::{
    Choice, Comment, Diagram, Empty, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack, Terminal, VerticalGrid,
};

use crate::grammar::{Expression, Grammar, Symbol};

/// A rule wider than this many pixels goes on in another row.
const MAX_WIDTH: i64 = 900;
const STYLE: &str = "svg.railroad g[data-kind] text { font-style: italic; }
svg.railroad text.comment { font: bold 14px monospace; }";

type Part = Box<dyn Node>;

impl Grammar {
    /// All the diagrams, as one SVG document.
    pub fn to_svg(&self) -> String {
        let mut charts: Vec<Part> = Vec::new();
        for (rule, body) in self.rules.iter().zip(&self.bodies) {
            let title = Comment::new(format!("{} =", rule.name));
            let track: Vec<Part> =
                vec![Box::new(SimpleStart), self.rows(body), Box::new(SimpleEnd)];
            charts.extend([Box::new(title) as Part, Box::new(Sequence::new(track))]);
        }
        let mut diagram = Diagram::with_default_css(VerticalGrid::new(charts));
        diagram.add_css(STYLE);
        diagram.to_string()
    }

    fn rows(&self, body: &Expression) -> Part {
        let mut rows: Vec<Sequence<Part>> = Vec::new();
        let mut width = 0;
        for part in self.parts(members(body)) {
            width += part.width();
            match rows.last_mut() {
                Some(row) if width <= MAX_WIDTH => drop(row.push(part)),
                _ => {
                    width = part.width();
                    rows.push(Sequence::new(vec![part]));
                }
            }
        }
        if rows.len() > 1 { Box::new(Stack::new(rows)) } else { self.part(body) }
    }

    fn part(&self, expression: &Expression) -> Part {
        match expression {
            &Expression::Symbol(Symbol::Rule(rule), _) => {
                Box::new(NonTerminal::new(self.rule_name(rule).to_owned()))
            }
            &Expression::Symbol(Symbol::Terminal(terminal), _) => {
                // XML has no way to hold most control characters.
                let is_foreign = |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}');
                let mut oval =
                    Terminal::new(self.terminal_name(terminal).replace(is_foreign, "\u{FFFD}"));
                if self.spelling(terminal).is_none() {
                    oval.attr("data-kind".to_owned()).or_insert("class".to_owned());
                }
                Box::new(oval)
            }
            Expression::Sequence(members) if members.is_empty() => Box::new(Empty),
            Expression::Sequence(members) => Box::new(Sequence::new(self.parts(members))),
            Expression::Choice(alternatives) => {
                Box::new(Choice::new(alternatives.iter().map(|each| self.part(each)).collect()))
            }
            Expression::Optional(inside) => Box::new(Optional::new(self.part(inside))),
            Expression::Repeated(inside) => {
                Box::new(Optional::new(Repeat::new(self.part(inside), Empty)))
            }
        }
    }

    /// Draws `x {"," x}` as one loop, with the comma on the way back.
    fn parts(&self, sequence: &[Expression]) -> Vec<Part> {
        let mut parts = Vec::new();
        for (index, member) in sequence.iter().enumerate() {
            let Some((separator, item)) = list(&sequence[..index], member) else {
                parts.push(self.part(member));
                continue;
            };
            parts.truncate(parts.len() - item.len());
            let back = separator.map_or(Box::new(Empty) as Part, |each| self.part(each));
            parts.push(Box::new(Repeat::new(Sequence::new(self.parts(item)), back)));
        }
        parts
    }
}

fn members(expression: &Expression) -> &[Expression] {
    match expression {
        Expression::Sequence(members) => members,
        _ => std::slice::from_ref(expression),
    }
}

/// The separator and the item, if `repetition` repeats the symbols that end `before`.
fn list<'e>(
    before: &[Expression],
    repetition: &'e Expression,
) -> Option<(Option<&'e Expression>, &'e [Expression])> {
    let Expression::Repeated(inside) = repetition else { return None };
    let is_same = |pair: (&Expression, &Expression)| matches!(pair, (&Expression::Symbol(a, _), &Expression::Symbol(b, _)) if a == b);
    let repeats = |item: &[Expression]| {
        (1..=before.len()).contains(&item.len())
            && before.iter().rev().zip(item.iter().rev()).all(is_same)
    };
    match members(inside) {
        item if repeats(item) => Some((None, item)),
        [separator, item @ ..] if repeats(item) => Some((Some(separator), item)),
        _ => None,
    }
}
