//! Shows that the tables halt on finite input (section 3.6).

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;

use crate::interner::Interner;
use crate::tables::{Class, Count, Operation, Procedure, State, Step, Tables};

const LONGEST_SCREENING_CYCLE: usize = 16;

/// Steps that can repeat for ever, all before one character.
pub(crate) struct Endless {
    pub states: Vec<State>,
    pub class: Class,
}

/// Finds a cycle of steps none of which need consume the next character.
pub(crate) fn find_endless_steps(tables: &Tables) -> Option<Endless> {
    let risky = risky_states(tables);
    tables.classes().find_map(|class| {
        let mut search = Search { tables, risky: &risky, class, idles: vec![None; risky.len()] };
        let states = search.find_cycle()?;
        Some(Endless { states, class })
    })
}

struct Search<'t> {
    tables: &'t Tables,
    risky: &'t [bool],
    class: Class,
    /// Whether the procedure can finish from each state with the character still unconsumed.
    idles: Vec<Option<bool>>,
}

impl Search<'_> {
    fn find_cycle(&mut self) -> Option<Vec<State>> {
        let mut path = Vec::new();
        let mut visited = vec![false; self.idles.len()];
        for root in self.tables.states() {
            path.push(root);
            while let Some(&state) = path.last() {
                visited[state.index()] = true;
                match self.decide(state) {
                    Ok(idles) => {
                        self.idles[state.index()] = Some(idles);
                        path.pop();
                    }
                    // Visited but undecided, so it is on the path.
                    Err(needed) if visited[needed.index()] => {
                        return Some(path.into_iter().skip_while(|&each| each != needed).collect());
                    }
                    Err(needed) => path.push(needed),
                }
            }
        }
        None
    }

    /// Whether `state` idles, or else the undecided state on which that depends.
    fn decide(&self, state: State) -> Result<bool, State> {
        let idles = |state: State| self.idles[state.index()].ok_or(state);
        let call_idles = |procedure| idles(self.tables.entry(procedure));
        let step = self.tables.step(state, self.class);
        let passes = match step.operation {
            Operation::Finish => return Ok(true),
            Operation::Fail | Operation::Keep | Operation::Delete => false,
            Operation::Emit { .. } | Operation::Screen(_) | Operation::Evaluate(_) => true,
            Operation::Exactly(_, Count::Fixed(0)) | Operation::AtMost(_, Count::Fixed(0)) => true,
            Operation::Call(callee) | Operation::Exactly(callee, Count::Fixed(_)) => {
                call_idles(callee)?
            }
            Operation::AtMost(callee, Count::Fixed(_)) => {
                call_idles(callee)? || self.may_fail(callee)
            }
            // The variable may be zero.
            Operation::Exactly(callee, _) | Operation::AtMost(callee, _) => {
                call_idles(callee).map(|_| true)?
            }
            Operation::Else(choice) => {
                let mut passes = false;
                for &operand in &self.tables.choices[choice.index()] {
                    passes |= call_idles(operand)?;
                    if !self.may_fail(operand) {
                        break;
                    }
                }
                passes
            }
        };
        Ok(passes && idles(step.next)?)
    }

    fn may_fail(&self, procedure: Procedure) -> bool {
        let step = self.tables.step(self.tables.entry(procedure), self.class);
        is_risky(step) || step.operation.goes_on() && self.risky[step.next.index()]
    }
}

/// The states from which some input may make their procedure fail.
fn risky_states(tables: &Tables) -> Vec<bool> {
    let mut risky = vec![false; tables.states().len()];
    let mut sources = vec![Vec::new(); risky.len()];
    let mut pending = Vec::new();
    for state in tables.states() {
        for step in tables.row(state).filter(|step| step.operation.goes_on()) {
            if sources[step.next.index()].last() != Some(&state) {
                sources[step.next.index()].push(state);
            }
        }
        pending.extend(tables.row(state).any(is_risky).then_some(state));
    }
    while let Some(state) = pending.pop() {
        risky[state.index()] = true;
        pending.append(&mut sources[state.index()]);
    }
    risky
}

fn is_risky(step: &Step) -> bool {
    use Operation::{Call, Else, Exactly, Fail};
    matches!(step.operation, Fail | Call(_) | Else(_) | Exactly(..))
}

/// Finds a text that is screened whole, again and again, and a state that screens it.
///
/// A long cycle, or one that passes through calls, is left to the limit on the depth of calls.
pub(crate) fn find_endless_screening(tables: &Tables) -> Option<(State, Vec<Class>)> {
    let screeners = tables.steps.iter().filter_map(|step| screener(tables, step));
    screeners.collect::<Interner<_>>().into_iter().find_map(|entry| {
        let text = shortest_screened_whole(tables, entry)?;
        let mut seen = FxHashSet::default();
        let mut state = entry;
        for _ in 0..LONGEST_SCREENING_CYCLE {
            for &class in &text {
                state = after_keeping(tables, state, class)?;
            }
            if !seen.insert(state) {
                return Some((state, text));
            }
            state = screener(tables, tables.step(state, Class::END))?;
        }
        None
    })
}

fn shortest_screened_whole(tables: &Tables, entry: State) -> Option<Vec<Class>> {
    let mut reached = Interner::from_iter([entry]);
    let mut sources = vec![(0, Class::END)];
    let mut at = 0;
    while screener(tables, tables.step(*reached.get_index(at)?, Class::END)).is_none() {
        for class in tables.classes() {
            if after_keeping(tables, reached[at], class).is_some_and(|next| reached.insert(next)) {
                sources.push((at, class));
            }
        }
        at += 1;
    }
    Some(path_to(at, &sources))
}

/// The classes on the way to entry `at` of a search, given the entry and class that led to each.
pub(crate) fn path_to(mut at: usize, sources: &[(usize, Class)]) -> Vec<Class> {
    let mut text = Vec::new();
    while at > 0 {
        text.push(sources[at].1);
        at = sources[at].0;
    }
    text.reverse();
    text
}

fn after_keeping(tables: &Tables, state: State, class: Class) -> Option<State> {
    let step = tables.step(state, class);
    (step.operation == Operation::Keep).then_some(step.next)
}

fn screener(tables: &Tables, step: &Step) -> Option<State> {
    let Operation::Screen(procedure) = step.operation else { return None };
    Some(tables.entry(procedure))
}
