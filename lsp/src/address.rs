//! The name that an editor has for a file.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// A URI. Editors differ in which characters they escape, so it is compared without its escapes.
#[derive(Clone, Debug)]
pub struct Address {
    escaped: String,
    unescaped: String,
}

impl Address {
    pub fn new(uri: Uri) -> Address {
        let unescaped = percent_decode_str(uri.as_str()).decode_utf8_lossy().into_owned();
        Address { escaped: uri.as_str().to_owned(), unescaped }
    }

    pub fn of_path(path: &Path) -> Option<Address> {
        let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
        let escaped = utf8_percent_encode(path.trim_start_matches('/'), ESCAPED);
        format!("file:///{escaped}").parse().ok().map(Address::new)
    }

    /// For a text that has a name but is in no file.
    pub fn of_no_file(name: &str) -> Address {
        let uri = format!("nucleus:/{}", utf8_percent_encode(name, ESCAPED));
        Address::new(uri.parse().expect("a scheme and an escaped path make a URI"))
    }

    pub fn uri(&self) -> Uri {
        self.escaped.parse().expect("it was made from a URI")
    }

    /// None if it is not a file of this machine, such as a text that was never saved.
    pub fn path(&self) -> Option<PathBuf> {
        let path = self.unescaped.strip_prefix("file:")?;
        let path = path.strip_prefix("//localhost").or(path.strip_prefix("//")).unwrap_or(path);
        let from_drive = path.strip_prefix('/')?;
        Some(if cfg!(windows) { from_drive } else { path }.into())
    }

    pub fn file_name(&self) -> &str {
        self.unescaped.rsplit('/').next().unwrap_or_default()
    }

    /// Another file of the same folder.
    pub fn beside(&self, file_name: &str) -> Option<Address> {
        let (folder, _) = self.escaped.rsplit_once('/')?;
        let escaped = utf8_percent_encode(file_name, ESCAPED);
        format!("{folder}/{escaped}").parse().ok().map(Address::new)
    }
}

impl Ord for Address {
    fn cmp(&self, other: &Address) -> Ordering {
        self.unescaped.cmp(&other.unescaped)
    }
}

impl PartialOrd for Address {
    fn partial_cmp(&self, other: &Address) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Address {
    fn eq(&self, other: &Address) -> bool {
        self.unescaped == other.unescaped
    }
}

impl Eq for Address {}
