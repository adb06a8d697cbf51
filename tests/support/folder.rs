//! A scratch folder in which `nucleus` runs.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn empty() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    /// It holds the program as `p.nuc`.
    pub fn new(program: impl AsRef<[u8]>) -> Folder {
        Folder::empty().with("p.nuc", program)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Folder {
        self.write(name, content);
        self
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `NUCLEUS` may name another binary, as the slow tests need one that is optimised.
    pub fn command(&self, words: &str) -> Command {
        let binary = std::env::var_os("NUCLEUS").unwrap_or(env!("CARGO_BIN_EXE_nucleus").into());
        let mut command = Command::new(binary);
        command.args(words.split_whitespace()).current_dir(self.0.path());
        command
    }
}
