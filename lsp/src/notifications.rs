//! What the editor tells the server, and wants no answer to.

use std::sync::Arc;

use lsp_server::Notification;
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    MessageType, WorkDoneProgressCancelParams,
};
use serde_json::from_value;

use crate::address::Address;
use crate::background::Background;
use crate::client::Client;
use crate::text::Text;
use crate::workspace::{Document, Workspace};

pub fn take(
    Notification { method, params }: Notification,
    workspace: &mut Workspace,
    background: &Background,
    client: &mut Client,
) {
    let mut result = Ok(());
    match method.as_str() {
        "initialized" => client.watch_files(),
        "textDocument/didOpen" => result = from_value(params).map(|it| open(it, workspace)),
        "textDocument/didChange" => result = from_value(params).map(|it| change(it, workspace)),
        "textDocument/didClose" => result = from_value(params).map(|it| close(it, workspace)),
        "textDocument/didSave" | "workspace/didChangeWatchedFiles" => workspace.disk_has_changed(),
        "window/workDoneProgress/cancel" => {
            let cancel = |it: WorkDoneProgressCancelParams| background.cancel_by_token(&it.token);
            result = from_value(params).map(cancel);
        }
        _ => {}
    }
    if let Err(error) = result {
        client.log(MessageType::ERROR, format!("{method} is ignored: {error}"));
    }
}

fn open(
    DidOpenTextDocumentParams { text_document }: DidOpenTextDocumentParams,
    workspace: &mut Workspace,
) {
    let text = Arc::new(Text::new(text_document.text, workspace.encoding));
    let document = Document { text, version: text_document.version };
    workspace.set_document(Address::new(text_document.uri), document);
}

fn change(parameters: DidChangeTextDocumentParams, workspace: &mut Workspace) {
    let address = Address::new(parameters.text_document.uri);
    let Some(mut text) = workspace.document(&address).map(|each| each.text.clone()) else { return };
    for change in parameters.content_changes {
        text = Arc::new(match change.range {
            Some(range) => text.replace(range, &change.text),
            None => Text::new(change.text, workspace.encoding),
        });
    }
    workspace.set_document(address, Document { text, version: parameters.text_document.version });
}

fn close(parameters: DidCloseTextDocumentParams, workspace: &mut Workspace) {
    workspace.close(&Address::new(parameters.text_document.uri));
}
