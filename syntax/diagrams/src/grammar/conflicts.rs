//! Finds what keeps a grammar from being LL(1), and explains it.

use nucleus_text::Diagnostic;

use super::examples::{Example, example};
use super::{Arc, Grammar, Length, State, Symbol, Terminal, analysis};
use crate::bits::Bits;

/// Each explanation searches the whole grammar.
const MAX_CONFLICTS: usize = 20;
/// Recovery may have to suppose the shortest text of any rule.
const MAX_SHORTEST: u32 = 1000;

pub(super) fn check(grammar: &Grammar) -> Result<(), Vec<Diagnostic>> {
    // Each kind of fault would cause spurious ones of the later kinds.
    for find in [circles, endless_rules, conflicts] {
        let errors = find(grammar);
        if !errors.is_empty() {
            return Err(errors);
        }
    }
    Ok(())
}

fn states(grammar: &Grammar) -> impl Iterator<Item = State> {
    (0..grammar.states.len() as u16).map(State)
}

/// Finds the ways back to a state that read no lexeme.
fn circles(grammar: &Grammar) -> Vec<Diagnostic> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        OnPath,
        Done,
    }
    let mut marks = vec![Mark::New; grammar.states.len()];
    let mut errors = Vec::new();
    // Each arc offers two moves: the even one enters its rule, and the odd one passes it by.
    let mut path: Vec<(State, usize)> = Vec::new();
    for root in states(grammar) {
        path.extend((marks[root.index()] == Mark::New).then_some((root, 0)));
        while let Some((state, moves)) = path.last_mut() {
            marks[state.index()] = Mark::OnPath;
            let Some(arc) = grammar.arcs_from(*state).get(*moves / 2) else {
                marks[state.index()] = Mark::Done;
                path.pop();
                continue;
            };
            *moves += 1;
            let next = match arc.symbol {
                Symbol::Rule(rule) if *moves % 2 == 1 => grammar.entry(rule),
                symbol if *moves % 2 == 0 && grammar.may_be_empty(symbol) => arc.target,
                _ => continue,
            };
            match marks[next.index()] {
                Mark::New => path.push((next, 0)),
                Mark::OnPath if errors.len() < MAX_CONFLICTS => {
                    let circle = path.iter().skip_while(|(state, _)| *state != next);
                    let arc = |state, moves: usize| &grammar.arcs_from(state)[(moves - 1) / 2];
                    let calls = circle.filter(|(_, moves)| moves % 2 == 1);
                    let calls: Vec<_> = calls.map(|&(state, moves)| arc(state, moves)).collect();
                    let &(state, moves) = path.last().unwrap_or(&(root, 1));
                    errors.push(match calls[..] {
                        [] => empty_repetition(grammar, arc(state, moves)),
                        _ => left_recursion(grammar, &calls),
                    });
                }
                _ => {}
            }
        }
    }
    errors
}

fn name(grammar: &Grammar, symbol: Symbol) -> &str {
    match symbol {
        Symbol::Terminal(terminal) => grammar.terminal_name(terminal),
        Symbol::Rule(rule) => grammar.rule_name(rule),
    }
}

fn owner<'g>(grammar: &'g Grammar, arc: &Arc) -> &'g str {
    grammar.rule_name(grammar.state(arc.target).rule)
}

fn left_recursion(grammar: &Grammar, calls: &[&Arc]) -> Diagnostic {
    let rule = owner(grammar, calls[0]);
    let begins = |arc: &Arc| {
        format!("`{}` can begin with `{}`", owner(grammar, arc), name(grammar, arc.symbol))
    };
    let chain: Vec<_> = calls.iter().map(|arc| name(grammar, arc.symbol)).collect();
    let error =
        Diagnostic::error("left-recursion", calls[0].span, format!("`{rule}` is left-recursive"))
            .with_label(begins(calls[0]))
            .with_note(format!(
                "the parser would go {rule} → {} → … for ever, and read no lexeme",
                chain.join(" → ")
            ))
            .with_help(format!(
                "repeat instead: for `{rule} = {rule} x | y`, write `{rule} = y {{x}}`"
            ));
    calls[1..].iter().take(8).fold(error, |error, arc| error.with_related(arc.span, begins(arc)))
}

fn empty_repetition(grammar: &Grammar, arc: &Arc) -> Diagnostic {
    let empty = name(grammar, arc.symbol);
    let message = format!("`{}` can repeat `{empty}` for ever", owner(grammar, arc));
    Diagnostic::error("conflict", arc.span, message)
        .with_label(format!("`{empty}` can be empty"))
        .with_help("let each round of a repetition read at least one lexeme")
}

fn endless_rules(grammar: &Grammar) -> Vec<Diagnostic> {
    let is_endless = |symbol| grammar.shortest(symbol) == Length::ENDLESS;
    let mut errors = Vec::new();
    for rule in grammar.rules().filter(|&rule| is_endless(Symbol::Rule(rule))).take(MAX_CONFLICTS) {
        let data = &grammar.rules[rule.index()];
        let error =
            Diagnostic::error("endless-rule", data.span, format!("`{}` never ends", data.name));
        let mut arcs = grammar.arcs.iter().filter(|arc| grammar.state(arc.target).rule == rule);
        let error = match arcs.find(|arc| is_endless(arc.symbol)) {
            Some(arc) => {
                error.with_related(arc.span, "every form needs an endless rule, like this")
            }
            None => error,
        };
        errors.push(error.with_help("give it, or a rule that it needs, a form without recursion"));
    }
    let too_long = |rest: Length| rest.lexemes.max(rest.rules) > MAX_SHORTEST;
    if errors.is_empty()
        && let Some(state) = grammar.states.iter().rev().find(|state| too_long(state.rest))
    {
        let data = &grammar.rules[state.rule.index()];
        let message =
            format!("the shortest `{}` takes more than {MAX_SHORTEST} lexemes or rules", data.name);
        errors.push(Diagnostic::error("out-of-range", data.span, message));
    }
    errors
}

fn conflicts(grammar: &Grammar) -> Vec<Diagnostic> {
    let followers = analysis::followers(grammar);
    let mut errors: Vec<Diagnostic> = Vec::new();
    for state in states(grammar) {
        if let Some(error) = conflict(grammar, state, &followers)
            && errors.iter().all(|earlier| earlier.span != error.span)
        {
            errors.push(error);
        }
        if errors.len() == MAX_CONFLICTS {
            break;
        }
    }
    errors
}

fn conflict(grammar: &Grammar, state: State, followers: &[Bits]) -> Option<Diagnostic> {
    let data = grammar.state(state);
    let arcs = grammar.arcs_from(state);
    let selecting = |terminal| arcs.iter().find(|arc| grammar.selection(arc).contains(terminal));
    let mut taken = Bits::default();
    for arc in arcs {
        let selection = grammar.selection(arc);
        if !(selection & taken).is_empty() {
            let terminal = (selection & taken).iter().next()?;
            return Some(two_arcs(
                grammar,
                state,
                Terminal(terminal as u16),
                selecting(terminal)?,
                arc,
            ));
        }
        taken |= selection;
    }
    if !grammar.may_leave(state) {
        return None;
    }
    let leaves = |arc: &&Arc| grammar.may_be_empty(arc.symbol) && grammar.may_leave(arc.target);
    if let Some(second) = arcs.iter().filter(leaves).nth(usize::from(!data.is_final)) {
        return Some(two_ways_out(grammar, state, second));
    }
    let mut dangling = (taken & followers[data.rule.index()]).iter();
    let terminal = dangling.find(|&terminal| !grammar.terminals[terminal].binds_nearest)?;
    Some(stay_or_leave(grammar, state, Terminal(terminal as u16), selecting(terminal)?))
}

fn undecided(grammar: &Grammar, arc: &Arc, terminal: Terminal, example: &Example) -> Diagnostic {
    let (rule, next) = (owner(grammar, arc), grammar.one(terminal));
    let message = format!("`{rule}` is not LL(1): {next} can be read in two ways");
    Diagnostic::error("conflict", arc.span, message)
        .with_label(format!("it can {}", reading(grammar, arc, terminal)))
        .with_note(format!("for example, {}, with {next} next", example.place(grammar)))
}

fn reading(grammar: &Grammar, arc: &Arc, terminal: Terminal) -> String {
    match arc.symbol {
        Symbol::Terminal(_) => "be read here".to_owned(),
        rule if grammar.first(rule).contains(terminal.index()) => {
            format!("begin this `{}`", name(grammar, rule))
        }
        rule => format!("follow this `{}`, left empty", name(grammar, rule)),
    }
}

fn two_arcs(grammar: &Grammar, state: State, next: Terminal, one: &Arc, other: &Arc) -> Diagnostic {
    undecided(grammar, one, next, &example(grammar, state, None))
        .with_related(other.span, format!("or it can {}", reading(grammar, other, next)))
        .with_help("write both forms out in one rule, whose alternatives may begin alike")
}

fn stay_or_leave(grammar: &Grammar, state: State, next: Terminal, arc: &Arc) -> Diagnostic {
    let example = example(grammar, state, Some(next));
    let mut error = undecided(grammar, arc, next, &example);
    if let Some(outer) = example.follower {
        let (inner, enclosing) = (owner(grammar, arc), owner(grammar, outer));
        let reading = reading(grammar, outer, next);
        let words =
            format!("or `{inner}` can end, and in an enclosing `{enclosing}` it can {reading}");
        error = error.with_related(outer.span, words);
    }
    let written = match grammar.spelling(next) {
        Some(spelling) => format!("\"{spelling}\""),
        None => grammar.terminal_name(next).to_owned(),
    };
    error.with_help(format!(
        "if the innermost rule should always take it, add `nearest {written} ;`"
    ))
}

fn two_ways_out(grammar: &Grammar, state: State, arc: &Arc) -> Diagnostic {
    let (rule, empty) = (owner(grammar, arc), name(grammar, arc.symbol));
    Diagnostic::error(
        "conflict",
        arc.span,
        format!("`{rule}` is not LL(1): it can end in two ways"),
    )
    .with_label(format!("with an empty `{empty}`, or without it"))
    .with_note(format!("for example, {}", example(grammar, state, None).place(grammar)))
    .with_help("let only one alternative be empty")
}
