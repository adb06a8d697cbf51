//! A small editor that speaks to `nucleus lsp`.
#![allow(dead_code, reason = "the tests and the benchmark each use a part")]

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(600);

pub struct Editor {
    pub server: Child,
    incoming: Receiver<Value>,
    /// What came while something else was awaited.
    pub unread: Vec<Value>,
    /// Numbers both the requests and the versions of texts.
    count: i64,
}

impl Editor {
    /// Starts a server, which has not yet been told to initialize.
    pub fn start(command: &mut Command) -> Editor {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|each| sender.send(each).ok())
        });
        Editor { server, incoming, unread: Vec::new(), count: 0 }
    }

    pub fn initialize(&mut self, capabilities: Value) -> Value {
        let result = self.ask("initialize", json!({ "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        result["capabilities"].clone()
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        self.send_bytes(&[header.as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        let message = json!({ "jsonrpc": "2.0", "method": method, "params": params });
        self.send_body(message.to_string().as_bytes());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        let message = json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params });
        self.send_body(message.to_string().as_bytes());
        self.wait_for(|each| each["id"] == id && each["method"].is_null())
    }

    /// The result of a request that must succeed.
    #[track_caller]
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.request(method, params);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].clone()
    }

    /// The first unread message of a kind.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index);
            }
            self.unread.push(self.incoming.recv_timeout(PATIENCE).expect("the server answers"));
        }
    }

    /// The parameters of the first unread message with this method.
    pub fn hears(&mut self, method: &str) -> Value {
        self.wait_for(|each| each["method"] == method)["params"].clone()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.count += 1;
        let item =
            json!({ "uri": uri, "languageId": "nucleus", "version": self.count, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    /// Replaces a range, or with null the whole text. What was heard before is forgotten.
    pub fn change(&mut self, uri: &str, range: Value, text: &str) {
        self.count += 1;
        self.unread.clear();
        let params = json!({
            "textDocument": { "uri": uri, "version": self.count },
            "contentChanges": [{ "range": range, "text": text }],
        });
        self.notify("textDocument/didChange", params);
    }

    /// The next diagnostics that come for a file.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let method = "textDocument/publishDiagnostics";
        let message = self.wait_for(|it| it["method"] == method && it["params"]["uri"] == uri);
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The closing lines of the next proof that ends.
    pub fn verdict(&mut self) -> String {
        self.hears("window/logMessage")["message"].as_str().unwrap().to_owned()
    }

    /// Ends the session as the protocol asks, and gives the exit code.
    pub fn quit(&mut self) -> Option<i32> {
        self.ask("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    /// This closes the server's input, which ends it.
    fn drop(&mut self) {
        let _ = self.server.wait();
    }
}

fn read(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let header = output.lines().next()?.ok()?;
    let mut body =
        vec![0; "\r\n".len() + header.strip_prefix("Content-Length: ")?.parse::<usize>().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// The range, in UTF-16, of the first `part` within the first `context` of a text.
#[track_caller]
pub fn find(text: &str, context: &str, part: &str) -> Value {
    let start = text.find(context).expect(context) + context.find(part).expect(part);
    json!({ "start": position(text, start), "end": position(text, start + part.len()) })
}

pub fn position(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() })
}
