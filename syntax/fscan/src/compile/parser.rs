//! Checks the syntax of a specification, and builds its tree (section 3.1).

use std::sync::LazyLock;

use cranelift_entity::EntityRef;
use nucleus_diagrams::{Event, Grammar, Lexeme};
use nucleus_text::{Diagnostic, Span};

use super::lexer::{self, Dialect, Word};
use super::tree::{
    Action, Definition, Exponent, Expression, Form, Marking, Program, Reference, ReferenceId, Role,
    Rule, RuleId,
};
use super::{Checked, MAX_ERRORS, conclude, too_many};
use crate::limits;

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
    Grammar::from_ebnf(include_str!("fscan.ebnf")).expect("the grammar of FSCAN is LL(1)")
});

pub(super) fn parse(text: &str) -> Checked<Program<'_>> {
    let (dialect, words) = lexer::read(text);
    check_nesting(&words)?;
    let lexeme = |word: &Word| Lexeme {
        terminal: word.kind.ok().and_then(|kind| GRAMMAR.terminal(kind)),
        span: word.span,
    };
    let parse = GRAMMAR.parse(text, &words.iter().map(lexeme).collect::<Vec<_>>());
    let flaws = words.iter().filter_map(|word| Some(word.kind.err()?.diagnostic(word.span)));
    let mut errors: Vec<_> = flaws.take(MAX_ERRORS + 1).collect();
    if errors.is_empty() {
        errors.extend(parse.errors.into_iter().map(|error| error.diagnostic));
    }
    if errors.is_empty() {
        errors.extend(check_dialect(dialect, &words));
    }
    if let Some(first) = errors.first_mut().filter(|_| dialect == Dialect::Of1978)
        && text.contains('#')
    {
        let note = "with no final period this is FSCAN of 1978, whose comments end at a second `#`";
        first.notes.push(note.to_owned());
    }
    conclude(errors)?;

    let program = Program { text, rules: Vec::new(), references: Vec::new() };
    let mut builder =
        Builder { events: &parse.events[1..], words: &words, program, errors: Vec::new() };
    builder.inside(|builder| builder.scanner(None));
    conclude(builder.errors)?;
    Ok(builder.program)
}

fn check_nesting(words: &[Word]) -> Checked<()> {
    for (opening, closing, what) in
        [("(", ")", "nested parentheses"), ("SCANNER", "END", "nested scanners")]
    {
        let mut depth = 0_usize;
        for word in words {
            depth += usize::from(word.kind == Ok(opening));
            depth = depth.saturating_sub(usize::from(word.kind == Ok(closing)));
            if depth > limits::NESTING {
                return Err(too_many(word.span, limits::NESTING, what));
            }
        }
    }
    Ok(())
}

/// What the grammar allows, but the dialect does not.
fn check_dialect(dialect: Dialect, words: &[Word]) -> Option<Diagnostic> {
    let action = |kind| {
        let pair =
            words.windows(2).find(|pair| [pair[0].kind, pair[1].kind] == [Ok("=>"), Ok(kind)]);
        pair.map(|pair| pair[1].span)
    };
    if dialect == Dialect::Of1979 {
        let error = Diagnostic::error(
            "syntax",
            action("integer")?,
            "an action is no integer in FSCAN of 1979",
        );
        return Some(
            error.with_help("put it in quotes, or drop the final period for FSCAN of 1978"),
        );
    }
    if let Some(period) = words.last().filter(|word| word.kind == Ok(".")) {
        let message = "FSCAN of 1979 would take this period as part of a comment";
        return Some(Diagnostic::error("syntax", period.span, message));
    }
    let message = "a program cannot have both integer and string actions";
    let error = Diagnostic::error("mixed-actions", action("integer")?, message)
        .with_related(action("string")?, "a string action");
    Some(error.with_note("see II.C.2.c of the 1978 report"))
}

/// Follows the events of a parse that had no error. Each method reads one rule of the grammar.
struct Builder<'p, 't> {
    events: &'p [Event],
    words: &'p [Word],
    program: Program<'t>,
    errors: Vec<Diagnostic>,
}

impl Builder<'_, '_> {
    fn scanner(&mut self, scope: Option<RuleId>) {
        self.take("SCANNER");
        let name = self.word();
        let id = RuleId::new(self.program.rules.len());
        let unfinished = Definition::Macro(Expression::empty(name));
        self.program.rules.push(Rule { name, scope, definition: unfinished });
        self.take(":");
        while self.take("END").is_none() {
            self.inside(|builder| builder.rule(id));
            self.take(";");
        }
        self.program.rules[id.index()].definition =
            Definition::Procedure { end_name: self.word(), goal: id };
    }

    fn rule(&mut self, scope: RuleId) {
        let Some(name) = self.take("name") else {
            return self.inside(|builder| builder.scanner(Some(scope)));
        };
        let definition = if self.take("=").is_some() {
            let operand = self.inside(Self::expression);
            let (span, action) = (operand.span, Action::Evaluate(self.current_rule()));
            Definition::Variable(Expression {
                form: Form::Acted(operand.into(), action, name),
                span,
            })
        } else {
            Definition::Macro(self.series(Self::alternative, Form::Alternation))
        };
        self.program.rules.push(Rule { name, scope: Some(scope), definition });
    }

    fn alternative(&mut self) -> Expression {
        self.take("->");
        let operand = self.inside(Self::expression);
        if self.take("=>").is_none() {
            return operand;
        }
        let (action, place) = if let Some(name) = self.take("name") {
            (Action::Screen(self.refer(name, Role::Screener)), name)
        } else if let Some(string) = self.take("string") {
            let (kind, marking) = self.string(string);
            (Action::Token(kind, marking), string)
        } else {
            let integer = self.word();
            let digits = self.program.spelling(integer).trim_start_matches('0');
            (Action::Token(format!("{digits:0>1}"), Marking::Kept), integer)
        };
        Expression {
            span: operand.span.to(place),
            form: Form::Acted(operand.into(), action, place),
        }
    }

    fn expression(&mut self) -> Expression {
        self.series(|builder| builder.series(Self::phrase, Form::Sequence), Form::Alternation)
    }

    fn phrase(&mut self) -> Expression {
        let item = self.inside(Self::factor);
        if self.take("LIST").is_none() {
            return item;
        }
        let separator = self.inside(Self::factor);
        Expression {
            span: item.span.to(separator.span),
            form: Form::List([item, separator].into()),
        }
    }

    fn factor(&mut self) -> Expression {
        let not = self.take("NOT");
        let operand = self.inside(Self::primary);
        let span = operand.span;
        let some = |operand| Form::List([operand, Expression::empty(span)].into());
        let (form, sign) = if let Some(sign) = not {
            self.refuse_repetition(sign.to(span));
            (Form::Not(operand.into()), sign)
        } else if let Some(sign) = self.take("?") {
            (Form::Optional(operand.into()), sign)
        } else if let Some(sign) = self.take("+") {
            (some(operand), sign)
        } else if let Some(sign) = self.take("*") {
            (Form::Optional(Expression { form: some(operand), span }.into()), sign)
        } else {
            return operand;
        };
        Expression { form, span: span.to(sign) }
    }

    /// The grammar lets a repetition follow `NOT` and its operand only so that it gets this advice.
    fn refuse_repetition(&mut self, negation: Span) {
        let Some(sign) = ["*", "+", "?"].into_iter().find_map(|sign| self.take(sign)) else {
            return;
        };
        let [negation, written] = [negation, sign].map(|span| self.program.spelling(span));
        let message = format!("`{written}` cannot follow `NOT` and its operand");
        let help = format!("to repeat it, put it in parentheses: `({negation}){written}`");
        self.errors.push(Diagnostic::error("syntax", sign, message).with_help(help));
    }

    fn primary(&mut self) -> Expression {
        if let Some(span) = self.take("string") {
            let (text, marking) = self.string(span);
            Expression { form: Form::Terminal(text, marking), span }
        } else if let Some(opening) = self.take("(") {
            let form = match self.events[0] {
                Event::Open(_) => self.inside(Self::expression).form,
                _ => Form::Sequence(Vec::new()),
            };
            Expression { form, span: opening.to(self.word()) }
        } else {
            self.named()
        }
    }

    /// A primary that begins with a name.
    fn named(&mut self) -> Expression {
        let name = self.word();
        for (sign, power) in [("**", Form::Exactly as fn(_, _) -> _), ("?*", Form::AtMost)] {
            if self.take(sign).is_some() {
                let base = self.refer(name, Role::Base);
                let (exponent, last) = self.exponent();
                return Expression { form: power(base, exponent), span: name.to(last) };
            }
        }
        let mut names = vec![name];
        while self.take("ELSE").is_some() {
            names.push(self.word());
        }
        let form = match names.len() {
            1 => Form::Nonterminal(self.refer(name, Role::Nonterminal)),
            _ => {
                Form::Else(names.iter().map(|&each| self.refer(each, Role::ElseOperand)).collect())
            }
        };
        Expression { form, span: name.to(names[names.len() - 1]) }
    }

    fn exponent(&mut self) -> (Exponent, Span) {
        if let Some(name) = self.take("name") {
            return (Exponent::Variable(self.refer(name, Role::Exponent)), name);
        }
        let digits = self.word();
        // No input is long enough to tell a greater number from the greatest.
        (Exponent::Integer(self.program.spelling(digits).parse().unwrap_or(u64::MAX)), digits)
    }

    /// The rest of a rule, which is items, perhaps with bars between. One item stands for itself.
    fn series(
        &mut self,
        item: fn(&mut Self) -> Expression,
        join: fn(Vec<Expression>) -> Form,
    ) -> Expression {
        let first = self.inside(item);
        if self.events[0] == Event::Close {
            return first;
        }
        let mut items = vec![first];
        while self.events[0] != Event::Close {
            self.take("|");
            items.push(self.inside(item));
        }
        Expression { span: items[0].span.to(items[items.len() - 1].span), form: join(items) }
    }

    fn string(&self, span: Span) -> (String, Marking) {
        let string = self.program.spelling(span);
        let marking = if string.starts_with('"') { Marking::Kept } else { Marking::Deleted };
        (lexer::unquote(string), marking)
    }

    fn refer(&mut self, name: Span, role: Role) -> ReferenceId {
        let owner = self.current_rule();
        self.program.references.push(Reference { name, owner, role, target: owner });
        ReferenceId::new(self.program.references.len() - 1)
    }

    fn current_rule(&self) -> RuleId {
        RuleId::new(self.program.rules.len())
    }

    /// Reads what lies between the events that open and close a rule.
    fn inside<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.skip();
        let result = read(self);
        self.skip();
        result
    }

    fn take(&mut self, kind: &'static str) -> Option<Span> {
        let is_next = self.next_word()?.kind == Ok(kind);
        is_next.then(|| self.word())
    }

    fn word(&mut self) -> Span {
        let word = self.next_word().expect("the grammar has a word here");
        self.skip();
        word.span
    }

    fn next_word(&self) -> Option<Word> {
        let Event::Lexeme(index) = self.events[0] else { return None };
        Some(self.words[index as usize])
    }

    fn skip(&mut self) {
        self.events = &self.events[1..];
    }
}
