//! Gives a plain file a new text, and leaves the old one if that fails.
//!
//! The file is written in place, as the shell's `>` writes it. Renaming a new file over it would
//! break its links, change its owner, ignore its permissions and need a writable folder.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::SpooledTempFile;

use super::standard::buffered;
use crate::interrupt;

/// A longer text waits in a temporary file until it is complete.
const MOST_BYTES_IN_MEMORY: usize = 16 << 20;
/// Linux follows no longer chain of symbolic links.
const MOST_LINKS: usize = 40;

/// Fails as `save` would on opening the file, but leaves everything as it is.
pub fn require_writable(path: &Path) -> io::Result<()> {
    let Opened { file, created } = open(path)?;
    drop(file);
    created.map_or(Ok(()), fs::remove_file)
}

pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut text = SpooledTempFile::new(MOST_BYTES_IN_MEMORY);
    buffered(&mut text, write)?;
    // From here on a signal must not end the process with the file half written.
    interrupt::watch();
    let Opened { file, created } = open(path)?;
    let result = overwrite(file, text);
    if let (Err(_), Some(created)) = (&result, created) {
        // If it cannot be removed, the first error is still the one to tell.
        let _ = fs::remove_file(created);
    }
    result
}

/// The path, and then each path that a symbolic link leads on to.
pub fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS + 1)
}

struct Opened {
    file: File,
    /// Where the file was made, if there was none.
    created: Option<PathBuf>,
}

fn open(path: &Path) -> io::Result<Opened> {
    match File::options().write(true).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let target = links(path).last().ok_or(error)?;
            Ok(Opened { file: File::create_new(&target)?, created: Some(target) })
        }
        existing => Ok(Opened { file: existing?, created: None }),
    }
}

/// The end of the new text goes first. That is the part that needs more room, so a full disk or a
/// limit on size is met while the old text is still whole.
fn overwrite(mut file: File, mut text: SpooledTempFile) -> io::Result<()> {
    let (old_length, new_length) = (file.metadata()?.len(), text.stream_position()?);
    let middle = old_length.min(new_length.saturating_sub(1));
    if let Err(error) = copy_part(&mut text, &mut file, middle..new_length) {
        file.set_len(old_length)?;
        return Err(error);
    }
    copy_part(&mut text, &mut file, 0..middle)?;
    file.set_len(new_length)?;
    file.sync_all()
}

fn copy_part(
    text: &mut SpooledTempFile,
    file: &mut File,
    part: std::ops::Range<u64>,
) -> io::Result<()> {
    text.seek(SeekFrom::Start(part.start))?;
    file.seek(SeekFrom::Start(part.start))?;
    io::copy(&mut text.take(part.end - part.start), file).map(drop)
}
