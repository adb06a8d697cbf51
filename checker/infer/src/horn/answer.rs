//! Spacer's model, turned back into formulas.

use nucleus_compiler::Sort;

use super::Relation;
use crate::expr::{Expr, Kind};
use crate::problem::Problem;

/// A deeper answer would be of no use to a reader.
const MOST_DEPTH: usize = 200;

/// Nor would a larger conjunct. `let` can make one exponentially larger than its text.
const LARGEST_CONJUNCT: usize = 2000;

/// An s-expression.
enum Tree<'t> {
    Word(&'t str),
    List(Vec<Tree<'t>>),
}

struct Reader<'r> {
    problem: &'r Problem<'r>,
    /// What each parameter and `let` in scope stands for, the innermost last.
    names: Vec<(&'r str, Expr)>,
}

/// The formula of each relation. It is TRUE where the model has none that is understood.
pub fn formulas(model: &str, relations: &[Relation], problem: &Problem<'_>) -> Vec<Expr> {
    let mut formulas = vec![Expr::truth(true); relations.len()];
    let spaced = model.replace('(', " ( ").replace(')', " ) ");
    let Some(Tree::List(definitions)) = parse(&spaced) else { return formulas };
    for (site, formula) in
        definitions.iter().filter_map(|each| definition(each, relations, problem))
    {
        formulas[site] = formula;
    }
    formulas
}

fn parse(spaced: &str) -> Option<Tree<'_>> {
    let mut open = vec![Vec::new()];
    for word in spaced.split_ascii_whitespace() {
        match word {
            "(" if open.len() > MOST_DEPTH => return None,
            "(" => open.push(Vec::new()),
            ")" => {
                let list = Tree::List(open.pop()?);
                open.last_mut()?.push(list);
            }
            _ => open.last_mut()?.push(Tree::Word(word)),
        }
    }
    open.pop()?.pop()
}

/// `(define-fun r3 ((x!0 Int) …) Bool body)`
fn definition(
    tree: &Tree<'_>,
    relations: &[Relation],
    problem: &Problem<'_>,
) -> Option<(usize, Expr)> {
    let [Tree::Word("define-fun"), Tree::Word(name), parameters, _, body] = tree.items() else {
        return None;
    };
    let site: usize = name.strip_prefix('r')?.parse().ok()?;
    let names = parameters.items().iter().filter_map(|each| Some(each.binding()?.0));
    let names = names.zip(relations.get(site)?.clone()?).collect();
    Some((site, Reader { problem, names }.read(body)?))
}

impl<'t> Tree<'t> {
    fn items(&self) -> &[Tree<'t>] {
        if let Tree::List(items) = self { items } else { &[] }
    }

    /// `(name meaning)`
    fn binding(&self) -> Option<(&'t str, &Tree<'t>)> {
        if let [Tree::Word(name), meaning] = self.items() { Some((name, meaning)) } else { None }
    }
}

impl<'r> Reader<'r> {
    fn read(&mut self, tree: &Tree<'r>) -> Option<Expr> {
        match (tree, tree.items()) {
            (Tree::Word(word), _) => self.word(word),
            (_, [Tree::Word("let"), bindings, body]) => {
                let read = |each: &Tree<'r>| {
                    let (name, meaning) = each.binding()?;
                    Some((name, self.read(meaning).filter(|it| it.size() <= LARGEST_CONJUNCT)?))
                };
                let (bound, outer): (Vec<_>, _) =
                    (bindings.items().iter().map(read).collect::<Option<_>>()?, self.names.len());
                self.names.extend(bound);
                let value = self.read(body);
                self.names.truncate(outer);
                value
            }
            (_, [Tree::Word(function), operands @ ..]) => {
                let operands =
                    operands.iter().map(|each| self.read(each)).collect::<Option<_>>()?;
                self.apply(function, operands)
            }
            _ => None,
        }
    }

    fn word(&self, word: &str) -> Option<Expr> {
        let named = self.names.iter().rfind(|each| each.0 == word).map(|each| each.1.clone());
        named
            .or_else(|| word.parse().ok().map(Expr::truth))
            .or_else(|| word.parse().ok().map(Expr::number))
    }

    fn apply(&self, function: &str, operands: Vec<Expr>) -> Option<Expr> {
        Some(match (function, &operands[..]) {
            ("and", _) => Expr::conjunction(operands),
            ("or", [rest @ .., last]) => Expr::disjunction(rest.to_vec()).negation().implies(last),
            ("not", [operand]) => operand.negation(),
            ("=>", [premise, conclusion]) => premise.implies(conclusion),
            ("ite", [_, _, _]) => Expr::new(Kind::If, operands),
            ("=", [left, right]) if self.problem.sort(left) == Sort::Boolean => {
                left.equivalent(right)
            }
            ("=", [left, right]) => left.equals(right),
            ("<=", [left, right]) | (">=", [right, left]) => left.at_most(right),
            ("<", [left, right]) | (">", [right, left]) => left.less(right),
            ("+", _) => Expr::linear(operands.into_iter().map(|each| (each, 1)), 0),
            ("-", [operand]) => operand.scaled(-1),
            ("-", [left, right]) => left.minus(right),
            ("*", _) => Expr::new(Kind::Product, operands),
            ("mod", [left, right]) => modulo(left, right),
            ("div", [left, right]) => left.minus(&modulo(left, right)).quotient(right),
            _ => return None,
        })
    }
}

/// The solver's remainder is never negative, and that of Nucleus takes the sign of the dividend.
fn modulo(dividend: &Expr, divisor: &Expr) -> Expr {
    dividend.remainder(divisor).add(divisor).remainder(divisor)
}
