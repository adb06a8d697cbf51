//! What the caller gives the server.

use std::io;
use std::path::{Path, PathBuf};

use nucleus_axioms::Options;

/// Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub options: Options,
    /// Whether each program is proved in the background.
    pub proves: bool,
    pub proof: nucleus_prove::Settings,
    pub inference: nucleus_infer::Settings,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            options: Options::default(),
            proves: true,
            proof: nucleus_prove::Settings::default(),
            inference: nucleus_infer::Settings::default(),
        }
    }
}

/// The files that the editor does not have open. `()` has none.
pub trait Disk {
    /// The decoded text of a file, or None if there is no such file.
    fn read(&self, _path: &Path) -> io::Result<Option<String>> {
        Ok(None)
    }

    /// The names of the files in a folder.
    fn list(&self, _folder: &Path) -> Vec<String> {
        Vec::new()
    }

    /// A file with the text of a standard unit, so that the editor can show it.
    fn standard_unit(&self, _file_name: &str, _text: &str) -> Option<PathBuf> {
        None
    }
}

impl Disk for () {}
