//! Changes to files, in the form that the editor takes.

use std::collections::BTreeMap;

use lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit,
    WorkspaceEdit,
};

use crate::address::Address;
use crate::client::Abilities;
use crate::workspace::Workspace;

/// For each file, its edits in the order of their ranges.
pub type Edits = BTreeMap<Address, Vec<TextEdit>>;

/// With the version of each file, the editor can refuse an edit that typing has overtaken.
pub fn for_editor(edits: Edits, workspace: &Workspace, abilities: Abilities) -> WorkspaceEdit {
    let files = edits.into_iter().map(|(address, edits)| match workspace.open_document(&address) {
        Some((address, document)) => (address.uri(), Some(document.version), edits),
        None => (address.uri(), None, edits),
    });
    if !abilities.takes_versioned_edits {
        return WorkspaceEdit::new(files.map(|(uri, _, edits)| (uri, edits)).collect());
    }
    let changes = files.map(|(uri, version, edits)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    });
    let document_changes = Some(DocumentChanges::Edits(changes.collect()));
    WorkspaceEdit { document_changes, ..Default::default() }
}
