//! Ctrl-C, as a flag that long work looks at.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Exit;

static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on Ctrl-C, or a request to terminate, sets the flag. If the flag is still set, it
/// ends the process.
pub fn watch() -> &'static AtomicBool {
    FLAG.get_or_init(|| {
        let is_set = Arc::new(AtomicBool::new(false));
        // If these fail, the signals keep their default effect, which is safe.
        let _ =
            flag::register_conditional_shutdown(SIGINT, Exit::Interrupted as i32, is_set.clone());
        let _ = [SIGINT, SIGTERM].map(|signal| flag::register(signal, is_set.clone()));
        is_set
    })
}

pub fn has_come() -> bool {
    FLAG.get().is_some_and(|is_set| is_set.load(Ordering::Relaxed))
}

/// A terminal or a pipe whose reads fail at Ctrl-C; the system would only begin them again.
pub struct Patient<R>(pub R);

#[cfg(unix)]
impl<R: Read + std::os::fd::AsFd> Read for Patient<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        // The signal may go to another thread, so the wait is cut into short ones.
        let wait = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
        while !has_come() {
            match poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&wait)) {
                Ok(0) | Err(rustix::io::Errno::INTR) => {}
                // Past the buffer of `Stdin`, which `poll` cannot see into.
                _ => return Ok(rustix::io::read(&self.0, buffer)?),
            }
        }
        Err(io::Error::other("interrupted"))
    }
}

#[cfg(not(unix))]
impl<R: Read> Read for Patient<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}
