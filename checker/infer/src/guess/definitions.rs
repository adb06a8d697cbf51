//! Guesses from the user's definitions, and from what READ and WRITE do.

use itertools::{Itertools, iproduct};
use nucleus_axioms::{Instruction, Part, Type};
use nucleus_compiler::{DefinitionId, Fold, Function, Sort};

use super::Guesser;
use super::goals::character;
use crate::expr::{Expr, GUESSED_INDEX, Kind};

/// The most ways in which one definition is given arguments.
const MOST_CALLS: usize = 400;

impl Guesser<'_> {
    /// That a definition holds of the variables, or that a variable has the value of a call or a fold.
    pub(super) fn applications(&self) -> Vec<Expr> {
        let is_rich = |each: &&Expr| {
            matches!(each.kind(), Kind::Call(_) | Kind::Fold(..)) && each.is_closed()
        };
        let named = self.goals.iter().flat_map(Expr::descendants).filter(is_rich).unique();
        let varied = named.flat_map(|each| [vec![each.clone()], self.with_counters(each)].concat());
        let calls = self.calls(&self.arguments());
        let terms = varied
            .chain(calls.iter().cloned())
            .unique()
            .filter(|each| self.may_read(each))
            .collect_vec();
        let variables =
            self.parts(false).into_iter().filter(|each| self.is_affected(each)).collect_vec();
        let mut formulas =
            calls.into_iter().filter(|each| self.problem.sort(each) == Sort::Boolean).collect_vec();
        for (term, variable) in
            iproduct!(&terms, &variables).filter(|(term, it)| !term.contains(it))
        {
            match (self.problem.sort(variable), self.problem.sort(term)) {
                (Sort::Boolean, Sort::Boolean) => {
                    formulas
                        .extend([variable.equivalent(term), variable.negation().equivalent(term)]);
                }
                (Sort::Integer, Sort::Integer) => {
                    formulas.push(variable.equals(term));
                    // Such a bound is what rules out overflow in a number that is built up.
                    formulas.extend(self.is_growth(term).then(|| variable.less(term)));
                }
                (Sort::Character, Sort::Character) => formulas.push(variable.equals(term)),
                _ => {}
            }
        }
        formulas
    }

    /// Whether it is a function of a counter alone, like a power of ten.
    fn is_growth(&self, term: &Expr) -> bool {
        let (&Kind::Call(id), [argument]) = (term.kind(), term.operands()) else { return false };
        let mentions = &self.problem.compiled.assertions.definition(id).mentions;
        let is_counter =
            self.counters.iter().any(|each| each.variable == argument.without_offset());
        is_counter
            && mentions.current.is_empty()
            && mentions.entry.is_empty()
            && !mentions.read_file
    }

    /// That a cell has the value of a definition at its subscript.
    pub(super) fn defined_cells(&self) -> Vec<Expr> {
        let index = Expr::index(GUESSED_INDEX);
        let arguments = [vec![index.clone()], self.arguments()].concat();
        let calls =
            self.calls(&arguments).into_iter().filter(|each| !each.is_closed()).collect_vec();
        let arrays = self.parts(true).into_iter().filter(|each| self.is_affected(each));
        let cells = arrays.map(|array| Expr::new(array.kind().clone(), vec![index.clone()]));
        let pairs =
            iproduct!(cells, &calls).filter(|(a, b)| self.problem.sort(a) == self.problem.sort(b));
        let equation = |(cell, call): (Expr, &Expr)| match self.problem.sort(call) {
            Sort::Boolean => cell.equivalent(call),
            _ => cell.equals(call),
        };
        pairs.map(equation).collect()
    }

    fn arguments(&self) -> Vec<Expr> {
        let simple =
            self.parts(false).into_iter().filter(|each| self.problem.sort(each) != Sort::Boolean);
        simple.chain(self.positions()).unique().collect()
    }

    /// Each definition, with these values and the site's arrays for its parameters in each way.
    fn calls(&self, values: &[Expr]) -> Vec<Expr> {
        let (definitions, mut calls) = (self.problem.compiled.assertions.definitions(), Vec::new());
        for (index, definition) in definitions.iter().enumerate().filter(|(_, each)| !each.is_lemma)
        {
            let call = |arguments| Expr::new(Kind::Call(DefinitionId::new(index)), arguments);
            let choices = definition.parameter_types.iter().map(|parameter| {
                let all = if parameter.is_array { self.parts(true) } else { values.to_vec() };
                let takes_any = parameter.ty == Type::Integer && !parameter.is_array;
                all.into_iter()
                    .filter(move |each| takes_any || self.problem.sort(each) == parameter.ty.into())
            });
            if self.may_read(&call(Vec::new())) {
                calls.extend(choices.multi_cartesian_product().take(MOST_CALLS).map(call));
            }
        }
        calls
    }

    /// That no record so far was the end, that an array holds the last record that was read, and
    /// that one which is written will not make an end of file.
    pub(super) fn records(&self) -> Vec<Expr> {
        let (head, index) = (Expr::part(Part::ReadHead), Expr::index(GUESSED_INDEX));
        let is_end = |record: &Expr| Expr::apply(Function::ReadEnd, std::slice::from_ref(record));
        let earlier = (Expr::number(1), head.plus(-1));
        let mut formulas = vec![Expr::fold(Fold::All, &earlier, &is_end(&index).negation())];
        for instruction in &self.problem.program.instructions {
            let (Instruction::Read(array) | Instruction::Write(array)) = *instruction else {
                continue;
            };
            let array = Part::Variable(array);
            let last = self.problem.bound(array).unwrap_or(0).min(self.problem.options.read_size);
            let column = Expr::apply(Function::ReadColumn, &[head.clone(), index.clone()]);
            let columns = (Expr::number(1), Expr::number(last.into()));
            let is_copy =
                Expr::fold(Fold::All, &columns, &Expr::cell(array, index.clone()).equals(&column));
            let flag = |spelling| Expr::cell(array, Expr::number(0)).equals(&character(spelling));
            formulas.extend(match instruction {
                Instruction::Write(_) => vec![flag('T').negation()],
                _ => vec![
                    flag('T').equivalent(&is_end(&head)),
                    flag('F').equivalent(&is_end(&head).negation()),
                    is_end(&head).negation().implies(&is_copy),
                ],
            });
        }
        formulas
    }
}
