//! Warnings about assertions that do not claim what their author most likely meant.

use nucleus_analysis::{Calls, Loops};
use nucleus_axioms::Program;
use nucleus_text::{Diagnostic, Span};

use super::model::{Assertion, Assertions, Content};
use crate::syntax::TokenKind;

/// Warnings for each DECREASES that stands where control never comes back.
pub(crate) fn idle_measures(assertions: &Assertions, program: &Program) -> Vec<Diagnostic> {
    let mut measures = assertions
        .all()
        .iter()
        .filter(|each| matches!(each.content, Content::Decreases(_)))
        .peekable();
    if measures.peek().is_none() {
        return Vec::new();
    }
    let (loops, calls) = (Loops::new(program), Calls::new(program));
    let is_idle = |each: &&Assertion| {
        let procedure = program.procedure_of(each.point);
        let is_recursive_entry =
            program.procedure(procedure).entry == each.point && calls.is_recursive(procedure);
        !is_recursive_entry && !loops.is_head(each.point)
    };
    let warning = |each: &Assertion| {
        let message = "this DECREASES is at neither the one entry of a loop nor point 0 of a recursive procedure";
        Diagnostic::warning("idle-measure", each.span, message)
            .with_label("so it only claims to be at least 0")
    };
    measures.filter(is_idle).map(warning).collect()
}

/// The warning for an assertion that stands just before FI, or before the ESAC of an ELSE.
pub(super) fn at_join(assertion: Span, closing: TokenKind) -> Diagnostic {
    let word = closing.name();
    let message =
        format!("this assertion belongs to the point after {word}, where the branches join");
    Diagnostic::warning("assertion-at-join", assertion, message)
        .with_label("so it is claimed of every branch")
        .with_help(format!("to claim it of this branch alone, put `NOP;` between it and {word}"))
}

/// The warning for an assertion that stopped being a formula at this fault.
pub(super) fn prose(assertion: &str, fault: Diagnostic) -> Diagnostic {
    let message = format!("{assertion} is prose, so it is neither checked nor proved");
    let mut warning = Diagnostic::warning("prose", fault.span, message).with_label(fault.message);
    warning.help = fault.help;
    warning
}
