//! Hands each request to the feature that answers it.

use lsp_server::{ErrorCode, Request};
use lsp_types::{
    CodeActionParams, ExecuteCommandParams, InlayHintParams, ReferenceParams, RenameParams,
    TextDocumentPositionParams, Uri, WorkspaceSymbolParams,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::address::Address;
use crate::background::Background;
use crate::client::{Abilities, Refusal};
use crate::features::{
    actions, completion, hints, hover, navigation, rename, semantic_tokens, symbols,
};
use crate::workspace::{View, Workspace};

/// A question about a file that is not part of any open program has the answer null.
pub fn answer(
    Request { method, params, .. }: Request,
    workspace: &mut Workspace,
    background: &mut Background,
    abilities: Abilities,
) -> Result<Value, Refusal> {
    let view = || Ok(workspace.view(&Address::new(parse(params["textDocument"]["uri"].clone())?)));
    let cursor = || {
        let TextDocumentPositionParams { position, .. } = parse(params.clone())?;
        Ok(view()?.map(|view: View| (view, view.file.offset(position))))
    };
    Ok(match method.as_str() {
        "textDocument/hover" => {
            json!(cursor()?.and_then(|(view, at)| hover::hover(view, at, abilities)))
        }
        "textDocument/definition" => {
            json!(cursor()?.and_then(|(view, at)| navigation::definition(view, at)))
        }
        "textDocument/documentHighlight" => {
            json!(cursor()?.and_then(|(view, at)| navigation::highlights(view, at)))
        }
        "textDocument/references" => {
            let ReferenceParams { context, .. } = parse(params.clone())?;
            json!(
                cursor()?
                    .and_then(|(view, at)| navigation::references(workspace, view, at, context))
            )
        }
        "textDocument/prepareRename" => {
            json!(cursor()?.map(|(view, at)| rename::prepare(view, at)).transpose()?)
        }
        "textDocument/rename" => {
            let RenameParams { new_name, .. } = parse(params.clone())?;
            let rename = |(view, at)| rename::rename(workspace, view, at, &new_name, abilities);
            json!(cursor()?.map(rename).transpose()?)
        }
        "textDocument/completion" => {
            json!(cursor()?.map(|(view, at)| completion::complete(workspace, view, at)))
        }
        "textDocument/documentSymbol" => {
            json!(view()?.map(|view| symbols::of_file(view, abilities)))
        }
        "textDocument/semanticTokens/full" => json!(view()?.map(semantic_tokens::of_file)),
        "textDocument/inlayHint" => {
            let InlayHintParams { range, .. } = parse(params.clone())?;
            json!(view()?.map(|view| hints::within(view, range)))
        }
        "textDocument/codeAction" => {
            let CodeActionParams { context, .. } = parse(params.clone())?;
            json!(view()?.map(|view| actions::offer(view, context)))
        }
        "workspace/symbol" => {
            let WorkspaceSymbolParams { query, .. } = parse(params)?;
            json!(symbols::search(workspace, &query))
        }
        "workspace/executeCommand" => execute(parse(params)?, workspace, background)?,
        _ => return Err(Refusal::new(ErrorCode::MethodNotFound, format!("there is no {method}"))),
    })
}

pub fn parse<T: DeserializeOwned>(parameters: Value) -> Result<T, Refusal> {
    serde_json::from_value(parameters)
        .map_err(|error| Refusal::new(ErrorCode::InvalidParams, error.to_string()))
}

/// Answers at once, since some editors would not wait. The edit follows when the search ends.
fn execute(
    ExecuteCommandParams { command, arguments, .. }: ExecuteCommandParams,
    workspace: &mut Workspace,
    background: &mut Background,
) -> Result<Value, Refusal> {
    if command != actions::INFER {
        let reason = format!("there is no command {command}");
        return Err(Refusal::new(ErrorCode::InvalidParams, reason));
    }
    let (uri,): (Uri,) = parse(arguments.into())?;
    let program = workspace.entry_at(&Address::new(uri)).map(|entry| entry.program.clone());
    let program = program.filter(|program| program.errors.is_empty());
    let program =
        program.ok_or_else(|| Refusal::failed("inference needs an open program without errors"))?;
    background.infer(program, workspace);
    Ok(Value::Null)
}
