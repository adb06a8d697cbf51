//! A query as SMT-LIB text.
//!
//! Names are numbered in the order in which they appear. So a query does not depend on what a
//! program calls its variables, and no name of a program can be taken for a keyword.

use std::fmt::Write;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use crate::logic::{Function, Interval, Kind, Logic, Sort, Term};

pub(super) const PRELUDE: &str =
    "(set-option :print-success false)\n(set-option :produce-models true)\n(set-logic ALL)\n";

/// A longer term gets a name, so that the text is linear in the terms and never deep.
const LONGEST_UNNAMED: usize = 400;

/// Likewise, for a term that is used more than once.
const LONGEST_REPEATED: usize = 40;

/// How much of the meaning is left to the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Theory {
    /// Linear arithmetic and uninterpreted functions, which every solver decides.
    Linear,
    /// Products too.
    Nonlinear,
    /// And quantifiers.
    Quantified,
}

pub struct Script {
    pub theory: Theory,
    /// Declarations and assertions.
    pub(super) text: String,
    /// How much of the text the solver has.
    pub(super) sent: usize,
    pub(super) assertions: Vec<Term>,
    /// Truth values that are taken to hold, but only until they are changed.
    pub(super) assumptions: Vec<Term>,
    /// The terms whose values a model chooses.
    pub(super) atoms: Vec<Term>,
    texts: FxHashMap<Term, String>,
    /// The name of each function, for the sorts of its arguments.
    functions: FxHashMap<(Function, Vec<Sort>), String>,
    /// How many names have been made.
    names: usize,
    /// Comments that say which variable each name stands for.
    legend: String,
}

impl Script {
    pub fn new(logic: &Logic, assertions: &[Term], theory: Theory) -> Script {
        let (text, atoms, texts, functions, legend) = Default::default();
        let mut script = Script {
            theory,
            text,
            sent: 0,
            assertions: Vec::new(),
            assumptions: Vec::new(),
            atoms,
            texts,
            functions,
            names: 0,
            legend,
        };
        script.extend(logic, assertions);
        script
    }

    pub fn extend(&mut self, logic: &Logic, assertions: &[Term]) {
        let is_open = |term| {
            let is_opaque =
                self.theory != Theory::Quantified && matches!(logic.kind(term), Kind::Forall(_));
            !is_opaque && !self.texts.contains_key(&term)
        };
        let mut terms = logic.subterms(assertions, is_open);
        let mut uses = FxHashMap::<Term, u32>::default();
        let operands =
            terms.iter().filter(|&&each| is_open(each)).flat_map(|&each| logic.operands(each));
        operands.chain(assertions).for_each(|&each| *uses.entry(each).or_default() += 1);
        terms.retain(|each| !self.texts.contains_key(each));
        for term in terms {
            self.add(logic, term, uses[&term] > 1);
        }
        for assertion in assertions {
            let _ = writeln!(self.text, "(assert {})", self.texts[assertion]);
        }
        self.assertions.extend(assertions);
    }

    /// The next checks take these symbols to be true, in place of any earlier ones.
    pub fn assume(&mut self, logic: &Logic, symbols: &[Term]) {
        for &symbol in symbols {
            if !self.texts.contains_key(&symbol) {
                self.add(logic, symbol, false);
            }
        }
        self.assumptions = symbols.to_vec();
    }

    /// The command that asks for an answer.
    pub(super) fn check_sat(&self) -> String {
        let names: Vec<&str> = self.assumptions.iter().map(|each| &*self.texts[each]).collect();
        match names.is_empty() {
            true => "(check-sat)".to_owned(),
            false => format!("(check-sat-assuming ({}))", names.join(" ")),
        }
    }

    /// The assumptions that a reply names.
    pub(super) fn assumptions_in(&self, reply: &str) -> Vec<Term> {
        let names: Vec<&str> = reply.split(['(', ')', ' ', '\n', '\r']).collect();
        self.assumptions
            .iter()
            .copied()
            .filter(|each| names.contains(&&*self.texts[each]))
            .collect()
    }

    /// A file that any solver takes alone.
    pub fn stand_alone(&self, comment: &str) -> String {
        format!("; {comment}\n{}{PRELUDE}{}(check-sat)\n", self.legend, self.text)
    }

    pub(super) fn request_for_values(&self) -> Option<String> {
        let atoms: Vec<&str> = self.atoms.iter().map(|atom| self.texts[atom].as_str()).collect();
        (!atoms.is_empty()).then(|| format!("(get-value ({}))\n", atoms.join(" ")))
    }

    fn add(&mut self, logic: &Logic, term: Term, is_repeated: bool) {
        let mut text = self.spell(logic, term);
        let sort = sort_name(logic.sort(term));
        let is_opaque =
            matches!(logic.kind(term), Kind::Forall(_)) && self.theory != Theory::Quantified;
        let is_leaf = is_opaque || matches!(logic.kind(term), Kind::Symbol(_));
        if is_leaf {
            let _ = writeln!(self.text, "(declare-const {text} {sort})");
        } else if text.len() > if is_repeated { LONGEST_REPEATED } else { LONGEST_UNNAMED } {
            let name = self.name("t");
            let indices: Vec<_> = logic.levels(term).map(|level| format!("k.{level}")).collect();
            if self.theory == Theory::Quantified {
                let parameters: String =
                    indices.iter().map(|each| format!("({each} Int)")).collect();
                let _ = writeln!(self.text, "(define-fun {name} ({parameters}) {sort} {text})");
            } else {
                let _ = writeln!(
                    self.text,
                    "(declare-const {name} {sort})\n(assert (= {name} {text}))"
                );
            }
            text = call(&name, &indices);
        }
        if logic.is_ground(term) && (is_leaf || matches!(logic.kind(term), Kind::Apply(_))) {
            if let Some(bounds) = bounds(&text, logic.range(term)).filter(|_| sort == "Int") {
                let _ = writeln!(self.text, "(assert {bounds})");
            }
            self.atoms.push(term);
        }
        self.texts.insert(term, text);
    }

    fn spell(&mut self, logic: &Logic, term: Term) -> String {
        if matches!(logic.kind(term), Kind::Forall(_)) && self.theory != Theory::Quantified {
            return self.name("all");
        }
        let operands: Vec<String> =
            logic.operands(term).iter().map(|each| self.texts[each].clone()).collect();
        match logic.kind(term) {
            Kind::Integer(value) => number(value),
            Kind::Boolean(value) => value.to_string(),
            Kind::Index(level) => format!("k.{level}"),
            Kind::Linear(factors, constant) => {
                let scale = |(factor, text): (&BigInt, String)| match factor.is_one() {
                    true => text,
                    false => format!("(* {} {text})", number(factor)),
                };
                let mut summands: Vec<String> = factors.iter().zip(operands).map(scale).collect();
                summands.extend((!constant.is_zero()).then(|| number(constant)));
                if summands.len() == 1 { summands.remove(0) } else { call("+", &summands) }
            }
            Kind::Floor(divisor) => format!("(div {} {divisor})", operands[0]),
            // Z3 is slower with `mod`.
            Kind::Modulo(divisor) => {
                format!("(- {0} (* {divisor} (div {0} {divisor})))", operands[0])
            }
            Kind::AtMost => call("<=", &operands),
            Kind::Equal => call("=", &operands),
            Kind::Not => call("not", &operands),
            Kind::And => call("and", &operands),
            Kind::Ite => call("ite", &operands),
            Kind::Apply(Function::Multiply) if self.theory > Theory::Linear => call("*", &operands),
            Kind::Apply(function) => call(&self.declare(logic, term, *function), &operands),
            // The ends are bound first, since they may read an outer index of the same level.
            Kind::Forall(level) => format!(
                "(let ((low.0 {}) (high.0 {})) (forall ((k.{level} Int)) \
                 (=> (and (<= low.0 k.{level}) (<= k.{level} high.0)) {})))",
                operands[0], operands[1], operands[2]
            ),
            // Tables and parameters are never operands in a query.
            _ => self.name_of_symbol("x", logic, term),
        }
    }

    fn declare(&mut self, logic: &Logic, application: Term, function: Function) -> String {
        let sorts: Vec<Sort> =
            logic.operands(application).iter().map(|&each| logic.sort(each)).collect();
        let key = (function, sorts);
        if let Some(name) = self.functions.get(&key) {
            return name.clone();
        }
        let name = match function.array() {
            Some(array) => self.name_of_symbol(stem(function), logic, array),
            None => self.name(stem(function)),
        };
        let sorts: Vec<_> = key.1.iter().map(|&each| sort_name(each)).collect();
        let sort = sort_name(logic.sort(application));
        let _ = writeln!(self.text, "(declare-fun {name} ({}) {sort})", sorts.join(" "));
        let is_cell = function.array().is_some() || function == Function::ReadColumn;
        if is_cell && sort == "Int" && self.theory == Theory::Quantified {
            self.bound_every_cell(&name, sorts.len(), logic.range(application));
        }
        self.functions.insert(key, name.clone());
        name
    }

    /// Under a quantifier there is no ground cell whose range could be asserted.
    fn bound_every_cell(&mut self, function: &str, arity: usize, range: Interval) {
        let indices: Vec<_> = (0..arity).map(|index| format!("k.{index}")).collect();
        let cell = call(function, &indices);
        if let Some(bounds) = bounds(&cell, range) {
            let indices: String = indices.iter().map(|each| format!("({each} Int)")).collect();
            let _ =
                writeln!(self.text, "(assert (forall ({indices}) (! {bounds} :pattern ({cell}))))");
        }
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}.{}", self.names)
    }

    fn name_of_symbol(&mut self, stem: &str, logic: &Logic, term: Term) -> String {
        let name = self.name(stem);
        if let Some(symbol) = logic.symbol(term) {
            let spelling = symbol.name.replace(char::is_control, " ");
            let _ = writeln!(self.legend, "; {name} is {spelling}");
        }
        name
    }
}

/// The first part of a function's name, for those who read a query.
fn stem(function: Function) -> &'static str {
    match function {
        Function::Multiply => "product",
        Function::Quotient => "quotient",
        Function::Remainder => "remainder",
        Function::ReadEnd => "read.end",
        Function::ReadColumn => "read.column",
        Function::Select(_) => "cell",
        Function::WrittenEnd(_) => "written.end",
        Function::WrittenColumn(_) => "written.column",
        Function::Sum(_) => "sum",
        Function::Prefix(_) => "prefix",
        Function::Value(_) => "value",
        Function::Defined(_) => "defined",
    }
}

fn bounds(text: &str, Interval { low, high }: Interval) -> Option<String> {
    let low = low.map(|low| format!("(<= {} {text})", number(&low.into())));
    let high = high.map(|high| format!("(<= {text} {})", number(&high.into())));
    match (low, high) {
        (Some(low), Some(high)) => Some(call("and", &[low, high])),
        (low, high) => low.or(high),
    }
}

fn call(function: &str, arguments: &[String]) -> String {
    if arguments.is_empty() {
        function.to_owned()
    } else {
        format!("({function} {})", arguments.join(" "))
    }
}

fn number(value: &BigInt) -> String {
    if value.is_negative() { format!("(- {})", value.magnitude()) } else { value.to_string() }
}

fn sort_name(sort: Sort) -> &'static str {
    if sort == Sort::Boolean { "Bool" } else { "Int" }
}
