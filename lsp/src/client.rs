//! The editor at the other end: what it can do, and the messages that go to it.

use std::io::{self, Write};

use lsp_server::{ErrorCode, Message, RequestId, Response};
use lsp_types::notification::{self, DidChangeWatchedFiles, Notification};
use lsp_types::request::{self, Request};
use lsp_types::{
    ClientCapabilities, LogMessageParams, MessageType, ProgressParams, ProgressParamsValue,
    ProgressToken, Registration, RegistrationParams, ShowMessageParams, WorkDoneProgress,
    WorkDoneProgressBegin, WorkDoneProgressCreateParams, WorkDoneProgressEnd,
};
use serde_json::{Value, json};

use crate::transport::Malformed;

pub struct Client<'a> {
    output: &'a mut dyn Write,
    /// The first write that failed. It ends the server.
    failure: Option<io::Error>,
    pub abilities: Abilities,
    last_id: i32,
}

/// The parts of the protocol that an editor may lack.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub nests_symbols: bool,
    pub shows_markdown: bool,
    pub takes_versioned_edits: bool,
    shows_progress: bool,
    pub refreshes_hints: bool,
    watches_files: bool,
}

/// Why a request was not carried out.
pub struct Refusal {
    pub code: ErrorCode,
    pub reason: String,
}

impl Refusal {
    pub fn new(code: ErrorCode, reason: impl Into<String>) -> Refusal {
        Refusal { code, reason: reason.into() }
    }

    /// The request made sense, and the user should be told why it failed.
    pub fn failed(reason: impl Into<String>) -> Refusal {
        Refusal::new(ErrorCode::RequestFailed, reason)
    }
}

impl Abilities {
    pub fn new(capabilities: &ClientCapabilities) -> Abilities {
        let capabilities = json!(capabilities);
        let has = |path| capabilities.pointer(path) == Some(&Value::Bool(true));
        let formats = capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        Abilities {
            shows_markdown: formats.is_some_and(|all| all.contains(&"markdown".into())),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            shows_progress: has("/window/workDoneProgress"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }
}

impl<'a> Client<'a> {
    pub fn new(output: &'a mut dyn Write) -> Client<'a> {
        Client { output, failure: None, abilities: Abilities::default(), last_id: 0 }
    }

    /// Fails if anything could not be written since the last call.
    pub fn check(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn respond(&mut self, id: RequestId, result: Result<Value, Refusal>) {
        self.send(match result {
            Ok(value) => Response::new_ok(id, value),
            Err(Refusal { code, reason }) => Response::new_err(id, code as i32, reason),
        });
    }

    pub fn reject(&mut self, malformed: &Malformed) {
        let result = malformed.answer(self.output);
        self.note(result);
    }

    pub fn notify<N: Notification>(&mut self, parameters: N::Params) {
        self.send(lsp_server::Notification::new(N::METHOD.to_owned(), parameters));
    }

    /// The server needs no answer to any of its requests, so it waits for none.
    pub fn request<R: Request>(&mut self, parameters: R::Params) {
        let id = self.new_id().into();
        self.send(lsp_server::Request::new(id, R::METHOD.to_owned(), parameters));
    }

    /// A message that the user cannot miss.
    pub fn show(&mut self, typ: MessageType, message: String) {
        self.notify::<notification::ShowMessage>(ShowMessageParams { typ, message });
    }

    pub fn log(&mut self, typ: MessageType, message: String) {
        self.notify::<notification::LogMessage>(LogMessageParams { typ, message });
    }

    pub fn refresh_hints(&mut self) {
        if self.abilities.refreshes_hints {
            self.request::<request::InlayHintRefreshRequest>(());
        }
    }

    /// Asks to be told when a unit changes on the disk.
    pub fn watch_files(&mut self) {
        if self.abilities.watches_files {
            let registrations = vec![Registration {
                id: "units".to_owned(),
                method: DidChangeWatchedFiles::METHOD.to_owned(),
                register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.nuc" }] })),
            }];
            self.request::<request::RegisterCapability>(RegistrationParams { registrations });
        }
    }

    /// Shows that work is going on, until `end_progress` is given the token.
    pub fn begin_progress(&mut self, title: String) -> ProgressToken {
        let token = ProgressToken::Number(self.new_id());
        if self.abilities.shows_progress {
            let parameters = WorkDoneProgressCreateParams { token: token.clone() };
            self.request::<request::WorkDoneProgressCreate>(parameters);
        }
        let begin = WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
        self.progress(token.clone(), WorkDoneProgress::Begin(begin));
        token
    }

    pub fn end_progress(&mut self, token: ProgressToken, message: Option<String>) {
        self.progress(token, WorkDoneProgress::End(WorkDoneProgressEnd { message }));
    }

    fn progress(&mut self, token: ProgressToken, progress: WorkDoneProgress) {
        if self.abilities.shows_progress {
            let value = ProgressParamsValue::WorkDone(progress);
            self.notify::<notification::Progress>(ProgressParams { token, value });
        }
    }

    fn new_id(&mut self) -> i32 {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }

    fn send(&mut self, message: impl Into<Message>) {
        let result = message.into().write(&mut self.output);
        self.note(result);
    }

    fn note(&mut self, result: io::Result<()>) {
        self.failure = self.failure.take().or(result.err());
    }
}
