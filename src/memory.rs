//! Running out of memory, as an exit code.

use std::panic;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGABRT;
use signal_hook::flag;

use crate::failure::Exit;

/// Rust names an allocation that fails, and then aborts. This makes that an ordinary exit, with no
/// core dump. A panic is a fault of ours, so it still aborts.
pub fn exit_when_exhausted() {
    let is_sound = Arc::new(AtomicBool::new(true));
    // If this fails, the signal keeps its default effect.
    let _ = flag::register_conditional_shutdown(SIGABRT, Exit::Trouble as i32, is_sound.clone());
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        is_sound.store(false, Ordering::SeqCst);
        report(panic);
    }));
}
