//! A specification, as a tree for each rule.

use cranelift_entity::{EntityRef, entity_impl};
use fixedbitset::FixedBitSet;
use nucleus_text::Span;

pub(super) struct Program<'t> {
    pub text: &'t str,
    /// Every rule, after the scanner that holds it. The first is the outermost scanner.
    pub rules: Vec<Rule>,
    /// Every use of a name, in the order of the text.
    pub references: Vec<Reference>,
}

pub(super) struct Rule {
    pub name: Span,
    /// The scanner that holds the rule.
    pub scope: Option<RuleId>,
    pub definition: Definition,
}

pub(super) enum Definition {
    Macro(Expression),
    /// Its expression bears the implicit action.
    Variable(Expression),
    /// `goal` is known once symbols are identified.
    Procedure {
        end_name: Span,
        goal: RuleId,
    },
}

pub(super) struct Reference {
    pub name: Span,
    /// The rule whose right side holds the name.
    pub owner: RuleId,
    pub role: Role,
    /// Known once symbols are identified.
    pub target: RuleId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Nonterminal,
    ElseOperand,
    Base,
    Exponent,
    Screener,
}

pub(super) struct Expression {
    pub form: Form,
    pub span: Span,
}

pub(super) enum Form {
    /// Becomes a `Set` when character sets are created.
    Terminal(String, Marking),
    /// Becomes a `Set` too.
    Not(Box<Expression>),
    /// One character from any of these classes.
    Set(FixedBitSet, Marking),
    Sequence(Vec<Expression>),
    Alternation(Vec<Expression>),
    /// `A?`
    Optional(Box<Expression>),
    /// `A LIST B`; `A+` is a list with an empty separator.
    List(Box<[Expression; 2]>),
    Nonterminal(ReferenceId),
    Else(Vec<ReferenceId>),
    /// `A**n`
    Exactly(ReferenceId, Exponent),
    /// `A?*n`
    AtMost(ReferenceId, Exponent),
    /// An alternative with its action, and where the action is written.
    Acted(Box<Expression>, Action, Span),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Marking {
    Kept,
    Deleted,
}

#[derive(Clone, Copy)]
pub(super) enum Exponent {
    Integer(u64),
    Variable(ReferenceId),
}

pub(super) enum Action {
    Token(String, Marking),
    Screen(ReferenceId),
    Evaluate(RuleId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleId(u32);
entity_impl!(RuleId);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ReferenceId(u32);
entity_impl!(ReferenceId);

impl RuleId {
    pub const OUTERMOST: RuleId = RuleId(0);
}

impl Program<'_> {
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    pub fn name(&self, id: RuleId) -> &str {
        self.spelling(self.rule(id).name)
    }

    pub fn spelling(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn target(&self, reference: ReferenceId) -> RuleId {
        self.references[reference.index()].target
    }

    pub fn procedures(&self) -> impl Iterator<Item = RuleId> {
        self.rule_ids().filter(|&id| self.rule(id).is_procedure())
    }

    pub fn variables(&self) -> impl Iterator<Item = RuleId> {
        self.rule_ids().filter(|&id| matches!(self.rule(id).definition, Definition::Variable(_)))
    }
}

impl Rule {
    pub fn is_procedure(&self) -> bool {
        matches!(self.definition, Definition::Procedure { .. })
    }
}

impl Expression {
    /// `()`
    pub fn empty(span: Span) -> Expression {
        Expression { form: Form::Sequence(Vec::new()), span }
    }
}
