//! Ties each use of a name to the rule that defines it (section 3.2).

use cranelift_entity::EntityRef;
use nucleus_text::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::tree::{Definition, Program, Reference, Role, RuleId};
use super::{Checked, MAX_ERRORS, conclude, error, too_many};
use crate::limits;

/// For each name, in upper case, the rule that defines it in each scanner.
type Definitions = FxHashMap<String, FxHashMap<RuleId, RuleId>>;

pub(super) fn identify(program: &mut Program) -> Checked<()> {
    let mut errors = Vec::new();
    let definitions = define(program, &mut errors);
    for scanner in program.rule_ids() {
        find_goal(program, &definitions, scanner, &mut errors);
    }
    let enough = errors.len() + MAX_ERRORS;
    for index in 0..program.references.len() {
        match resolve(program, &definitions, &program.references[index]) {
            Ok(target) => program.references[index].target = target,
            Err(_) if errors.len() > enough => break,
            Err(error) => errors.push(*error),
        }
    }
    if let Some(extra) = program.variables().nth(limits::VARIABLES) {
        errors.extend(too_many(program.rule(extra).name, limits::VARIABLES, "variables"));
    }
    conclude(errors)
}

fn key(program: &Program, name: Span) -> String {
    program.spelling(name).to_ascii_uppercase()
}

fn define(program: &Program, errors: &mut Vec<Diagnostic>) -> Definitions {
    let mut definitions = Definitions::default();
    for (id, rule) in program.rule_ids().zip(&program.rules) {
        let Some(scope) = rule.scope else { continue };
        let scopes = definitions.entry(key(program, rule.name)).or_default();
        let first = *scopes.entry(scope).or_insert(id);
        if first != id {
            let message = format!("`{}` is defined twice in one scanner", program.name(id));
            let error = error("duplicate-rule", "3.2.2", rule.name, message);
            errors.push(error.with_related(program.rule(first).name, "first defined here"));
        }
    }
    definitions
}

fn find_goal(
    program: &mut Program,
    definitions: &Definitions,
    scanner: RuleId,
    errors: &mut Vec<Diagnostic>,
) {
    let Definition::Procedure { end_name, .. } = program.rule(scanner).definition else { return };
    let (name, spelling) = (program.rule(scanner).name, program.name(scanner));
    if key(program, name) != key(program, end_name) {
        let message = format!("scanner `{spelling}` ends as `{}`", program.spelling(end_name));
        let error = error("end-name", "3.2.1", end_name, message);
        errors.push(error.with_related(name, "it begins here"));
    }
    match definitions.get(&key(program, name)).and_then(|scopes| scopes.get(&scanner)) {
        Some(&goal) => {
            program.rules[scanner.index()].definition = Definition::Procedure { end_name, goal };
        }
        None => {
            let message = format!("no rule of scanner `{spelling}` defines its goal symbol");
            let help = format!("add the rule `{spelling} -> ... ;`");
            errors.push(error("no-goal-rule", "3.2.3", name, message).with_help(help));
        }
    }
}

fn resolve(
    program: &Program,
    definitions: &Definitions,
    reference: &Reference,
) -> Result<RuleId, Box<Diagnostic>> {
    let name = program.spelling(reference.name);
    let scopes = definitions.get(&key(program, reference.name));
    let enclosing = |id: &RuleId| program.rule(*id).scope;
    let found = std::iter::successors(enclosing(&reference.owner), enclosing)
        .find_map(|scope| Some((scope, *scopes?.get(&scope)?)));
    let Some((scope, rule)) = found else {
        let message = format!("no rule in scope defines `{name}`");
        let mut error = error("undefined-symbol", "3.2.5", reference.name, message);
        if let Some(&hidden) = scopes.and_then(|scopes| scopes.values().next()) {
            error = error.with_related(program.rule(hidden).name, "this is local to its scanner");
        }
        return Err(error.into());
    };
    let misuse = |code, section, message: String| {
        let error = error(code, section, reference.name, message);
        Err(error.with_related(program.rule(rule).name, "defined here").into())
    };
    let place = match reference.role {
        Role::Exponent if matches!(program.rule(rule).definition, Definition::Variable(_)) => {
            return Ok(rule);
        }
        Role::Exponent => {
            let message = format!("the exponent `{name}` is not a variable, defined with `=`");
            return misuse("not-a-variable", "3.2.4", message);
        }
        _ if program.rule(rule).is_procedure() => return Ok(rule),
        // A goal symbol means its procedure.
        _ if program.name(scope).eq_ignore_ascii_case(name) => return Ok(scope),
        Role::Nonterminal => return Ok(rule),
        Role::ElseOperand => "an operand of `ELSE`",
        Role::Base => "the base of `**` or `?*`",
        Role::Screener => "a screening action",
    };
    let message = format!("`{name}` is {place}, so it must be defined as a `SCANNER`");
    misuse("not-a-procedure", "3.2.6", message)
}
