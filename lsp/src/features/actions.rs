//! The code action that inserts inferred assertions.

use lsp_types::{CodeActionContext, CodeActionKind, Command, TextEdit, WorkspaceEdit};
use nucleus_infer::{Inference, Insertion};
use nucleus_prove::Verdict;
use nucleus_text::Span;
use serde_json::json;

use super::edits::{self, Edits};
use crate::client::Abilities;
use crate::program::Program;
use crate::workspace::{View, Workspace};

/// The command, whose one argument is the URI of the program.
pub const INFER: &str = "nucleus.infer";
pub const TITLE: &str = "Infer invariants and contracts";

/// The search may take many seconds, so the action is a command that starts it. It is a bare
/// command, since some clients cannot read one within a `CodeAction`.
pub fn offer(View { program, file, report }: View, context: CodeActionContext) -> Vec<Command> {
    let is_wanted = context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
    let is_possible = program.errors.is_empty() && file.address == program.own_file().address;
    let is_done = report.is_some_and(|it| it.verdict() == Verdict::Proved && it.terminates());
    if !is_wanted || !is_possible || is_done {
        return Vec::new();
    }
    vec![Command::new(TITLE.into(), INFER.into(), Some(vec![json!(file.address.uri())]))]
}

pub fn edit(
    inference: &Inference,
    program: &Program,
    workspace: &Workspace,
    abilities: Abilities,
) -> WorkspaceEdit {
    let file = program.own_file();
    let insert = |each: &Insertion| {
        let range = file.range(Span::new(each.offset, each.offset));
        TextEdit::new(range, file.text.with_own_line_ends(&each.text))
    };
    let insertions = inference.insertions.iter().map(insert).collect();
    edits::for_editor(Edits::from([(file.address.clone(), insertions)]), workspace, abilities)
}
