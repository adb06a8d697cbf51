//! The language server, through the binary.

mod diagnostics;
#[path = "../support/editor.rs"]
mod editor;
#[allow(dead_code, reason = "other tests use the rest")]
#[path = "../support/folder.rs"]
mod folder;
mod names;
mod proofs;
mod robustness;
mod units;

use serde_json::{Value, json};

use editor::{Editor, find};
use folder::Folder;

/// One file that is open in an editor.
struct Session {
    editor: Editor,
    folder: Folder,
    uri: String,
    text: String,
}

impl Session {
    /// With no proofs, and an editor that can do nothing special.
    fn new(text: &str) -> Session {
        Session::with(Folder::empty(), "--no-prove", json!({}), text)
    }

    fn with(folder: Folder, options: &str, capabilities: Value, text: &str) -> Session {
        let mut editor = Editor::start(&mut folder.command(&format!("lsp {options}")));
        editor.initialize(capabilities);
        let uri = folder.uri("p.nuc");
        editor.open(&uri, text);
        Session { editor, folder, uri, text: text.to_owned() }
    }

    /// The parameters for a question about the start of `part`, within `context`.
    #[track_caller]
    fn at(&self, context: &str, part: &str) -> Value {
        let position = &find(&self.text, context, part)["start"];
        json!({ "textDocument": { "uri": self.uri }, "position": position })
    }

    #[track_caller]
    fn ask_at(&mut self, method: &str, context: &str, part: &str) -> Value {
        let mut params = self.at(context, part);
        params["context"] = json!({ "includeDeclaration": true });
        self.editor.ask(&format!("textDocument/{method}"), params)
    }

    /// Asks about the whole file.
    #[track_caller]
    fn ask(&mut self, method: &str) -> Value {
        let params = json!({
            "textDocument": { "uri": self.uri },
            "range": find(&self.text, &self.text, &self.text),
            "context": { "diagnostics": [] },
        });
        self.editor.ask(&format!("textDocument/{method}"), params)
    }

    /// The whole response.
    fn rename(&mut self, context: &str, part: &str, name: &str) -> Value {
        let mut params = self.at(context, part);
        params["newName"] = name.into();
        self.editor.request("textDocument/rename", params)
    }

    #[track_caller]
    fn replace(&mut self, old: &str, new: &str) {
        self.editor.change(&self.uri, find(&self.text, old, old), new);
        self.text = self.text.replacen(old, new, 1);
    }

    fn diagnostics(&mut self) -> Vec<Value> {
        self.editor.diagnostics(&self.uri)
    }

    /// Waits for a diagnostic with this code.
    fn sees(&mut self, code: &str) -> Value {
        loop {
            if let Some(found) = self.diagnostics().into_iter().find(|it| it["code"] == code) {
                return found;
            }
        }
    }
}

impl Folder {
    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.path(name).display())
    }
}

/// One text field of each element of a list.
fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap()).collect()
}

/// The text after a list of edits.
fn apply(text: &str, edits: &Value) -> String {
    let offset = |wanted: &Value| {
        let mut offsets = (0..=text.len()).filter(|&each| text.is_char_boundary(each));
        offsets.find(|&each| editor::position(text, each) == *wanted).unwrap()
    };
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}
