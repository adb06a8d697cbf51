//! A recursive definition is used only once it is shown to terminate, for all arguments and in
//! every state. Then it is also asked whether it is always defined, and never negative.

use nucleus_compiler::{DefinitionId, Sort as Spelling};
use nucleus_smt::logic::{Interval, Logic, Sort, Term};
use nucleus_smt::solver::{Answer, Budget, Connection};

use crate::goals::Task;
use crate::job::Job;
use crate::measures;
use crate::query::ask_once;
use crate::report::{Arrival, Claim, Finding, Obligation, Reason};
use crate::translate::{Definitions, Translator};

/// The resources for each group of definitions that call each other.
const RESOURCES: u64 = 10_000_000;

/// What may be used of the definitions, and an obligation for each recursive one.
pub(crate) fn admit(job: &Job<'_>) -> (Definitions, Vec<Obligation>) {
    let mut translator = Translator::new(job.compiled, job.options, Definitions::new(job.compiled));
    let mut obligations = Vec::new();
    job.connect(|connection| {
        for members in &translator.definitions.groups.clone() {
            let mut group = Group::new(&mut translator, connection, job.budget(RESOURCES), members);
            let finding = match group.admit() {
                true => Finding::Proved { assuming: None },
                false => Finding::Unknown(group.trouble.unwrap_or(Reason::NoMeasure)),
            };
            let (time, cross_check) =
                (group.budget.deadline.spent(), connection.take_cross_check());
            obligations.extend(members.iter().map(|&id| {
                let obligation = task_of(job, id).obligation(finding.clone());
                Obligation { time, ..obligation.with_cross_check(cross_check) }
            }));
        }
    });
    (translator.definitions, obligations)
}

/// The task of a definition or a lemma as a whole.
pub(crate) fn task_of(job: &Job<'_>, id: DefinitionId) -> Task {
    let definition = job.compiled.assertions.definition(id);
    let procedure = job.compiled.program.procedure_of(definition.point);
    Task::new(procedure, Claim::Definition(id), definition.point, Arrival::Any, definition.span)
}

/// Definitions that call each other. They read the same state.
struct Group<'g, 'a> {
    translator: &'g mut Translator<'a>,
    connection: &'g mut Connection,
    budget: Budget<'g>,
    members: &'g [DefinitionId],
    /// Any values: of the simple variables that they read, and then of each position.
    parameters: Vec<Term>,
    /// How many of those are variables.
    shared: usize,
    tables: Vec<Term>,
    trouble: Option<Reason>,
}

/// A call within the group. Each side has its parameters, with 0 at the positions that it lacks.
struct Call {
    condition: Term,
    caller: (DefinitionId, Vec<Term>),
    callee: (DefinitionId, Vec<Term>),
}

impl<'g, 'a> Group<'g, 'a> {
    fn new(
        translator: &'g mut Translator<'a>,
        connection: &'g mut Connection,
        budget: Budget<'g>,
        members: &'g [DefinitionId],
    ) -> Group<'g, 'a> {
        let (assertions, tables) =
            (&translator.compiled.assertions, translator.any_tables(members[0]));
        let arity = |id: &&DefinitionId| assertions.definition(**id).parameters.len();
        let widest = *members.iter().max_by_key(arity).unwrap_or(&members[0]);
        let parameters = translator
            .parameters(widest, |this, _, sort| this.logic.fresh("parameter", sort, Interval::ALL));
        let shared = parameters.len() - arity(&&widest);
        Group { translator, connection, budget, members, parameters, shared, tables, trouble: None }
    }

    fn admit(&mut self) -> bool {
        let calls = self.calls();
        let drift = (self.members.len() == 1).then(|| self.drift(&calls));
        if !self.terminates(calls) {
            return false;
        }
        // These are inductions on the calls, so the definitions are not yet unfolded.
        self.translator.revise(self.members, |traits| traits.is_total = true);
        let is_total = self.always(|_, _, defined| defined);
        self.translator.revise(self.members, |traits| traits.is_total = is_total);
        let assertions = &self.translator.compiled.assertions;
        let are_numbers =
            self.members.iter().all(|&id| assertions.definition(id).body.sort != Spelling::Boolean);
        let ranges = [Interval::CHARACTERS, Interval::at_least(1), Interval::at_least(0)];
        let range = ranges.into_iter().find(|&range| are_numbers && self.stays_in(range));
        self.translator.revise(self.members, |traits| {
            (traits.terminates, traits.range, traits.drift) =
                (true, range.unwrap_or(Interval::ALL), drift.clone());
        });
        true
    }

    fn stays_in(&mut self, range: Interval) -> bool {
        self.translator.revise(self.members, |traits| traits.range = range);
        self.always(|logic, value, _| {
            let [low, high] = [range.low, range.high]
                .map(|each| each.map_or(value, |bound| logic.integer(bound)));
            logic.between(low, value, high)
        })
    }

    /// Whether something holds of each body's value and definedness.
    fn always(&mut self, claim: impl Fn(&mut Logic, Term, Term) -> Term) -> bool {
        self.members.iter().all(|&id| {
            let meaning =
                self.translator.inside(id, &self.own(id), &self.tables, |this, body, scope| {
                    this.meaning(body, scope)
                });
            let claim = claim(&mut self.translator.logic, meaning.value, meaning.defined);
            self.proves(Term::TRUE, claim)
        })
    }

    fn own(&self, id: DefinitionId) -> Vec<Term> {
        let arity = self.translator.compiled.assertions.definition(id).parameters.len();
        self.parameters[..self.shared + arity].to_vec()
    }

    fn calls(&mut self) -> Vec<Call> {
        let mut calls = Vec::new();
        for &id in self.members {
            let (own, mut found) = (self.own(id), Vec::new());
            self.translator.inside(id, &own, &self.tables, |this, body, scope| {
                this.calls(body, scope, Term::TRUE, &mut found)
            });
            let padded = |mut all: Vec<Term>| {
                all.resize(self.parameters.len(), Term::ZERO);
                all
            };
            for call in
                found.into_iter().filter(|call| self.members.binary_search(&call.callee).is_ok())
            {
                let callee = (call.callee, padded([&own[..self.shared], &call.arguments].concat()));
                calls.push(Call {
                    condition: call.condition,
                    caller: (id, padded(own.clone())),
                    callee,
                });
            }
        }
        calls
    }

    fn drift(&self, calls: &[Call]) -> Vec<Interval> {
        let of = |index: usize| {
            let gaps = calls
                .iter()
                .map(|call| self.translator.logic.gap(call.caller.1[index], call.callee.1[index]));
            gaps.fold(Interval::new(0, 0), Interval::hull)
        };
        (0..self.parameters.len()).map(of).collect()
    }

    /// Finds a measure that no call raises and some lower, sets those aside, and goes on until
    /// the rest make no cycle. Together the measures are a lexicographic one.
    fn terminates(&mut self, mut calls: Vec<Call>) -> bool {
        let measures = self.measures(&calls);
        loop {
            let edges = calls
                .iter()
                .map(|call| (call.caller.0.index() as u32, call.callee.0.index() as u32));
            if petgraph::algo::toposort(
                &petgraph::graph::DiGraph::<(), ()>::from_edges(edges),
                None,
            )
            .is_ok()
            {
                return true;
            }
            let Some(falls) = measures.iter().find_map(|&measure| self.lowered_by(measure, &calls))
            else {
                return false;
            };
            let mut falls = falls.into_iter();
            calls.retain(|_| falls.next() != Some(true));
        }
    }

    /// Which calls lower the measure, if some do and none raises it.
    fn lowered_by(&mut self, measure: Term, calls: &[Call]) -> Option<Vec<bool>> {
        let mut falls = Vec::new();
        for call in calls {
            let logic = &mut self.translator.logic;
            let [before, after] = [&call.caller.1, &call.callee.1]
                .map(|values| measures::at(logic, measure, &self.parameters, values));
            let (is_lower, is_no_higher) =
                (measures::falls(logic, before, after), logic.at_most(after, before));
            let does_fall = self.proves(call.condition, is_lower);
            if !does_fall && !self.proves(call.condition, is_no_higher) {
                return None;
            }
            falls.push(does_fall);
        }
        falls.contains(&true).then_some(falls)
    }

    /// Each parameter, the two sides of each test, and the sums and differences of parameters.
    fn measures(&mut self, calls: &[Call]) -> Vec<Term> {
        // A call may pass other arrays, so no measure may read an array parameter.
        let arrays = self.translator.array_parameters();
        let (logic, own) = (&mut self.translator.logic, &self.parameters[self.shared..]);
        let conditions: Vec<Term> = calls.iter().map(|call| call.condition).collect();
        let may_read = |logic: &Logic, term| match logic.sort(term) {
            Sort::Integer | Sort::Boolean => self.parameters.contains(&term),
            _ => !arrays.contains(&term),
        };
        let tests = measures::from_comparisons(logic, &conditions, may_read);
        let all = [own, &tests, &measures::from_parameters(logic, own)].concat();
        measures::distinct(logic, all)
    }

    fn proves(&mut self, condition: Term, claim: Term) -> bool {
        self.translator.finish();
        let logic = &mut self.translator.logic;
        let mark = logic.mark();
        let negated = logic.not(claim);
        let answer = ask_once(logic, self.connection, &[negated, condition], &mut self.budget);
        logic.rewind(mark);
        if let Answer::Unknown(reason) = &answer {
            self.trouble.get_or_insert_with(|| reason.clone().into());
        }
        matches!(answer, Answer::Unsat)
    }
}
