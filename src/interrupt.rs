//! Ctrl-C, a request to terminate or a hang-up, as a flag that long work looks at.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::{Exit, Failure};

static HAS_COME: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// While this is set, a signal ends the process at once.
static IS_WAITING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on the signals set the flag. A Ctrl-C that finds it still set ends the process.
pub fn watch() -> &'static AtomicBool {
    static START: Once = Once::new();
    // If this fails, the signals keep their default effect, which is safe.
    START.call_once(|| drop(register()));
    &HAS_COME
}

pub fn has_come() -> bool {
    HAS_COME.load(Ordering::Relaxed)
}

/// Does work that may wait for ever without looking at the flag, such as writing to a pipe that
/// nobody reads. The work must leave nothing to clean up, since a signal ends the process.
pub fn unless_interrupted<T>(work: impl FnOnce() -> T) -> Result<T, Failure> {
    IS_WAITING.store(true, Ordering::SeqCst);
    let result = (!HAS_COME.load(Ordering::SeqCst)).then(work);
    IS_WAITING.store(false, Ordering::SeqCst);
    result.ok_or(Failure::Reported(Exit::Interrupted))
}

fn register() -> io::Result<()> {
    let code = Exit::Interrupted as i32;
    let mut terminations = vec![SIGTERM];
    terminations.extend(hang_up());
    flag::register_conditional_shutdown(SIGINT, code, HAS_COME.clone())?;
    for &signal in terminations.iter().chain(&[SIGINT]) {
        flag::register_conditional_shutdown(signal, code, IS_WAITING.clone())?;
        flag::register(signal, HAS_COME.clone())?;
    }
    #[cfg(unix)]
    enforce(&terminations)?;
    Ok(())
}

/// SIGHUP, unless the process was started to outlive its terminal, as by `nohup`.
#[cfg(target_os = "linux")]
fn hang_up() -> Option<i32> {
    use signal_hook::consts::SIGHUP;
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    let ignored = u128::from_str_radix(mask.trim(), 16).ok()?;
    (ignored & (1 << (SIGHUP - 1)) == 0).then_some(SIGHUP)
}

/// Other systems do not tell safe code whether `nohup` is in force, so SIGHUP is left as it is.
#[cfg(not(target_os = "linux"))]
fn hang_up() -> Option<i32> {
    None
}

/// Nobody is there to send these signals twice, so a process that is stuck is ended all the same.
#[cfg(unix)]
fn enforce(signals: &[i32]) -> io::Result<()> {
    /// Ample time to stop the solvers and flush the output, even on a busy machine.
    const GRACE: std::time::Duration = std::time::Duration::from_secs(3);
    /// The thread only waits.
    const STACK_BYTES: usize = 64 << 10;

    let (mut reader, writer) = io::pipe()?;
    for &signal in signals {
        signal_hook::low_level::pipe::register(signal, writer.try_clone()?)?;
    }
    let end_after_grace = move || {
        if reader.read_exact(&mut [0]).is_ok() {
            std::thread::sleep(GRACE);
            signal_hook::low_level::exit(Exit::Interrupted as i32);
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(end_after_grace).map(drop)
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
