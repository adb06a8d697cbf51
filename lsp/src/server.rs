//! The loop that takes each event in turn, from `initialize` to `exit`.

use std::io::{self, BufReader, Read, Write};
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Request};
use lsp_types::InitializeParams;
use serde_json::{Value, json};

use crate::background::Background;
use crate::client::{Abilities, Client, Refusal};
use crate::diagnostics::Published;
use crate::jobs::News;
use crate::settings::{Disk, Settings};
use crate::text::Encoding;
use crate::transport::{self, Malformed};
use crate::workspace::Workspace;
use crate::{capabilities, notifications, requests};

/// A proof waits for a pause in the typing, which is longer than the time between two keys.
const PAUSE: Duration = Duration::from_millis(150);

/// How the editor ended the session.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It asked for `shutdown` first.
    Orderly,
    Abrupt,
}

/// Serves one editor, until it says `exit` or the input ends. No solver is left running.
pub fn serve(
    input: impl Read + Send + 'static,
    output: &mut dyn Write,
    disk: &dyn Disk,
    settings: Settings,
) -> io::Result<Ending> {
    let (sender, events) = mpsc::channel();
    let of_input = sender.clone();
    std::thread::Builder::new().spawn(move || read_all(input, &of_input))?;
    let mut server = Server {
        stage: Stage::Starting,
        client: Client::new(output),
        workspace: Workspace::new(disk, settings.options),
        background: Background::new(settings, move |news| drop(sender.send(Event::News(news)))),
        published: Published::default(),
        last_edit: Instant::now(),
    };
    while server.turn(&events)?.is_continue() {}
    Ok(if server.stage == Stage::ShutDown { Ending::Orderly } else { Ending::Abrupt })
}

enum Event {
    Message(Message),
    Malformed(Malformed),
    EndOfInput(io::Result<()>),
    News(News),
}

fn read_all(input: impl Read, events: &Sender<Event>) {
    let mut input = BufReader::new(input);
    loop {
        let event = match transport::read(&mut input) {
            Ok(Some(Ok(message))) => Event::Message(message),
            Ok(Some(Err(malformed))) => Event::Malformed(malformed),
            end => Event::EndOfInput(end.map(drop)),
        };
        let is_last = matches!(event, Event::EndOfInput(_));
        if events.send(event).is_err() || is_last {
            return;
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Server<'a> {
    stage: Stage,
    client: Client<'a>,
    workspace: Workspace<'a>,
    background: Background,
    published: Published,
    last_edit: Instant,
}

impl Server<'_> {
    /// Waits for an event, or for the time to start a job. Edits that have piled up are compiled
    /// only once, after the last of them.
    fn turn(&mut self, events: &Receiver<Event>) -> io::Result<ControlFlow<()>> {
        let is_ready = self.stage == Stage::Serving && self.background.is_ready(&self.workspace);
        let wait =
            if is_ready { PAUSE.saturating_sub(self.last_edit.elapsed()) } else { Duration::MAX };
        match events.recv_timeout(wait) {
            Ok(first) => {
                for event in [first].into_iter().chain(events.try_iter()) {
                    if self.handle(event)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                self.catch_up();
            }
            Err(RecvTimeoutError::Timeout) => {
                self.background.start(&mut self.workspace, &mut self.client)?;
            }
            Err(RecvTimeoutError::Disconnected) => return Ok(ControlFlow::Break(())),
        }
        self.client.check().map(ControlFlow::Continue)
    }

    fn handle(&mut self, event: Event) -> io::Result<ControlFlow<()>> {
        match event {
            Event::Message(Message::Notification(each)) if each.method == "exit" => {
                return Ok(ControlFlow::Break(()));
            }
            Event::EndOfInput(result) => return result.map(ControlFlow::Break),
            Event::Malformed(malformed) => self.client.reject(&malformed),
            Event::Message(Message::Request(request)) => {
                self.catch_up();
                let id = request.id.clone();
                let result = self.answer(request);
                self.client.respond(id, result);
            }
            _ if self.stage != Stage::Serving => {}
            Event::Message(Message::Notification(each)) => {
                notifications::take(each, &mut self.workspace, &self.background, &mut self.client);
            }
            Event::Message(Message::Response(_)) => {}
            Event::News(news) => {
                self.compile();
                self.background.receive(news, &mut self.workspace, &mut self.client);
                self.published.invalidate();
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn answer(&mut self, request: Request) -> Result<Value, Refusal> {
        let refuse = |code, reason: &str| Err(Refusal::new(code, reason));
        match (self.stage, request.method.as_str()) {
            (Stage::Starting, "initialize") => {
                Ok(self.initialize(requests::parse(request.params)?))
            }
            (Stage::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` must come first")
            }
            (Stage::ShutDown, _) => {
                refuse(ErrorCode::InvalidRequest, "only `exit` may follow `shutdown`")
            }
            (Stage::Serving, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "`initialize` may come only once")
            }
            (Stage::Serving, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.background.cancel();
                Ok(Value::Null)
            }
            (Stage::Serving, _) => {
                let abilities = self.client.abilities;
                requests::answer(request, &mut self.workspace, &mut self.background, abilities)
            }
        }
    }

    fn initialize(&mut self, InitializeParams { capabilities, .. }: InitializeParams) -> Value {
        self.stage = Stage::Serving;
        self.client.abilities = Abilities::new(&capabilities);
        let offered = capabilities.general.and_then(|general| general.position_encodings);
        self.workspace.encoding = Encoding::choose(&offered.unwrap_or_default());
        json!({
            "capabilities": capabilities::of_server(self.workspace.encoding),
            "serverInfo": { "name": "nucleus", "version": env!("CARGO_PKG_VERSION") },
        })
    }

    fn compile(&mut self) {
        let verdicts =
            |workspace: &Workspace| workspace.entries().flat_map(|it| &it.report).count();
        let former_verdicts = verdicts(&self.workspace);
        if self.workspace.refresh() {
            // An edit to a unit also ends the verdicts that are shown in other files.
            if verdicts(&self.workspace) < former_verdicts {
                self.client.refresh_hints();
            }
            self.last_edit = Instant::now();
            self.background.cancel_if_edited(&mut self.workspace);
            self.published.invalidate();
        }
    }

    fn catch_up(&mut self) {
        self.compile();
        self.published.update(&self.workspace, &mut self.client);
    }
}
