//! Checks that kept characters, tokens and variables stand where they have a meaning (section 3.3).

use cranelift_entity::EntityRef;
use fixedbitset::FixedBitSet;
use nucleus_text::{Diagnostic, Span};

use super::tree::{
    Action, Definition, Exponent, Expression, Form, Marking, Program, ReferenceId, Role, RuleId,
};
use super::worklist::{Update, settle};
use super::{Checked, conclude, error};
use crate::tables::Alphabet;

pub(super) fn check(program: &Program, alphabet: &Alphabet) -> Checked<()> {
    let digits = ('0'..='9').filter(|&digit| alphabet.names(digit));
    let mut checker = Checker {
        program,
        digits: digits.map(|digit| alphabet.class(digit).index()).collect(),
        variables: program.variables().collect(),
        facts: vec![Facts::IMPASSABLE; program.rules.len()],
        errors: Vec::new(),
        visits: 0,
    };
    checker.settle_facts()?;
    for id in program.rule_ids() {
        checker.rule(id);
    }
    checker.check_kept_characters(RuleId::OUTERMOST);
    checker.check_references();
    conclude(checker.errors)
}

/// What holds of an expression, with all that it expands and calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Facts {
    /// A kept terminal that is in no token or variable of the expression.
    loose: Option<Span>,
    /// A kept terminal that is in no token, and need not be a digit.
    non_digit: Option<Span>,
    /// An action that makes a token.
    token: Option<Span>,
    /// A bit for each variable that every way through uses as an exponent.
    always_uses: u128,
    /// A bit for each variable that some way through sets before any use.
    sets_first: u128,
}

impl Facts {
    /// Those of an alternation with no alternatives.
    const IMPASSABLE: Facts =
        Facts { loose: None, non_digit: None, token: None, always_uses: !0, sets_first: 0 };

    fn or(self, other: Facts) -> Facts {
        Facts {
            loose: self.loose.or(other.loose),
            non_digit: self.non_digit.or(other.non_digit),
            token: self.token.or(other.token),
            always_uses: self.always_uses & other.always_uses,
            sets_first: self.sets_first | other.sets_first,
        }
    }

    fn then(self, other: Facts) -> Facts {
        Facts {
            always_uses: self.always_uses | other.always_uses,
            sets_first: self.sets_first | other.sets_first & !self.always_uses,
            ..self.or(other)
        }
    }

    fn optional(self) -> Facts {
        Facts { always_uses: 0, ..self }
    }
}

struct Checker<'c> {
    program: &'c Program<'c>,
    digits: FixedBitSet,
    variables: Vec<RuleId>,
    facts: Vec<Facts>,
    errors: Vec<Diagnostic>,
    /// How many expressions have been looked at.
    visits: usize,
}

impl Checker<'_> {
    /// Procedures recur, so the facts of a rule grow until those of no other do.
    fn settle_facts(&mut self) -> Checked<()> {
        let mut users = vec![Vec::new(); self.facts.len()];
        for reference in &self.program.references {
            users[reference.target.index()].push(reference.owner.index());
        }
        for id in self.program.rule_ids() {
            if let Definition::Procedure { goal, .. } = self.program.rule(id).definition {
                users[goal.index()].push(id.index());
            }
        }
        settle(&users, self.program.rule(RuleId::OUTERMOST).name, |index| {
            let (known, visits) = (self.facts[index], self.visits);
            self.facts[index] = known.or(self.rule(RuleId::new(index)));
            // They are premature: `check` asks again.
            self.errors.clear();
            Update { has_changed: self.facts[index] != known, work: self.visits - visits }
        })
    }

    fn rule(&mut self, id: RuleId) -> Facts {
        match &self.program.rule(id).definition {
            Definition::Macro(expression) | Definition::Variable(expression) => {
                self.expression(expression)
            }
            Definition::Procedure { goal, .. } => self.facts[goal.index()],
        }
    }

    fn expression(&mut self, expression: &Expression) -> Facts {
        self.visits += 1;
        match &expression.form {
            Form::Set(set, Marking::Kept) if !set.is_clear() => Facts {
                loose: Some(expression.span),
                non_digit: (!set.is_subset(&self.digits)).then_some(expression.span),
                ..Facts::default()
            },
            Form::Set(..) | Form::Terminal(..) | Form::Not(_) => Facts::default(),
            Form::Sequence(items) => {
                items.iter().map(|item| self.expression(item)).fold(Facts::default(), Facts::then)
            }
            Form::Alternation(items) => {
                items.iter().map(|item| self.expression(item)).fold(Facts::IMPASSABLE, Facts::or)
            }
            Form::Optional(operand) => self.expression(operand).optional(),
            Form::List(pair) => {
                self.expression(&pair[0]).then(self.expression(&pair[1]).optional())
            }
            Form::Nonterminal(name) => self.named(*name),
            Form::Else(names) => {
                names.iter().map(|&name| self.named(name)).fold(Facts::IMPASSABLE, Facts::or)
            }
            Form::Exactly(_, Exponent::Integer(0)) | Form::AtMost(_, Exponent::Integer(0)) => {
                Facts::default()
            }
            Form::Exactly(base, Exponent::Integer(_)) => self.named(*base),
            Form::AtMost(base, Exponent::Integer(_)) => self.named(*base).optional(),
            Form::Exactly(base, Exponent::Variable(name))
            | Form::AtMost(base, Exponent::Variable(name)) => {
                let always_uses = self.bit(self.program.target(*name));
                Facts { always_uses, ..Facts::default() }.then(self.named(*base).optional())
            }
            Form::Acted(operand, action, place) => {
                let inside = self.expression(operand);
                match action {
                    Action::Token(..) => self.token(inside, *place),
                    Action::Screen(name) => self.token(inside, *place).then(Facts {
                        loose: None,
                        non_digit: None,
                        ..self.named(*name)
                    }),
                    Action::Evaluate(variable) => self.variable(inside, *variable),
                }
            }
        }
    }

    fn token(&mut self, inside: Facts, action: Span) -> Facts {
        if let Some(inner) = inside.token {
            let message = "this action makes a token while another is being built";
            let error = error("nested-token", "3.3.6", inner, message);
            self.errors.push(error.with_related(action, "the other token"));
        }
        Facts { loose: None, non_digit: None, token: Some(action), ..inside }
    }

    fn variable(&mut self, inside: Facts, variable: RuleId) -> Facts {
        let (name, place) = (self.program.name(variable), self.program.rule(variable).name);
        if let Some(kept) = inside.non_digit {
            let message = format!("the variable `{name}` keeps a character that is not a digit");
            let error = error("not-a-digit", "3.3.8", kept, message);
            self.errors.push(error.with_related(place, "the variable"));
        }
        if let Some(inner) = inside.token {
            let message = format!("this action makes a token inside the variable `{name}`");
            let error = error("nested-token", "3.3.6", inner, message);
            self.errors.push(error.with_related(place, "the variable"));
        }
        let evaluation = Facts { sets_first: self.bit(variable), ..Facts::default() };
        Facts { loose: None, ..inside }.then(evaluation)
    }

    /// Checks a procedure that no token encloses.
    fn check_kept_characters(&mut self, procedure: RuleId) {
        let Facts { loose: Some(kept), token, .. } = self.facts[procedure.index()] else { return };
        let section = if token.is_some() { "3.3.5 and 3.3.7" } else { "3.3.5" };
        let mut error =
            error("kept-outside-token", section, kept, "this is kept, but for no token")
                .with_help("delete it, with single quotes, or give its alternative an action");
        error.related.extend(token.map(|token| (token, "a token in the same context".to_owned())));
        self.errors.push(error);
    }

    fn check_references(&mut self) {
        let is_reached = self.reached_rules();
        let set_in_time = self.facts[RuleId::OUTERMOST.index()].sets_first;
        for reference in &self.program.references {
            if reference.role == Role::Screener {
                self.check_kept_characters(reference.target);
            } else if reference.role == Role::Exponent
                && is_reached[reference.owner.index()]
                && self.bit(reference.target) & set_in_time == 0
            {
                let name = self.program.name(reference.target);
                let message = format!("the exponent `{name}` is used before it can have a value");
                let help = format!("a variable gets its value where it is matched: `{name}` alone");
                let error = error("unset-variable", "3.3.2", reference.name, message);
                self.errors.push(error.with_help(help));
            }
        }
    }

    /// Whether the outermost procedure uses each rule.
    fn reached_rules(&self) -> Vec<bool> {
        let mut is_reached = vec![false; self.facts.len()];
        let mut pending = vec![RuleId::OUTERMOST];
        let references = &self.program.references;
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut is_reached[id.index()], true) {
                continue;
            }
            if let Definition::Procedure { goal, .. } = self.program.rule(id).definition {
                pending.push(goal);
            }
            let from = &references[references.partition_point(|each| each.owner < id)..];
            pending.extend(from.iter().take_while(|each| each.owner == id).map(|each| each.target));
        }
        is_reached
    }

    fn named(&self, name: ReferenceId) -> Facts {
        self.facts[self.program.target(name).index()]
    }

    fn bit(&self, variable: RuleId) -> u128 {
        self.variables.binary_search(&variable).map_or(0, |index| 1 << index)
    }
}
