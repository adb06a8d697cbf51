//! Running out of memory, or into a limit on the size of files, as an error and not a crash.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use signal_hook::consts::SIGABRT;
use signal_hook::flag;

use crate::failure::Exit;

static IS_OUT_OF_MEMORY: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// Rust names an allocation that fails, and then aborts. This makes that abort an ordinary exit,
/// with no core dump. Any other abort is a fault of ours or another's signal, and stays an abort.
pub fn make_an_error() {
    let is_out = IS_OUT_OF_MEMORY.get_or_init(Arc::default).clone();
    // If one of these fails, its signal keeps the default effect.
    let _ = flag::register_conditional_shutdown(SIGABRT, Exit::Trouble as i32, is_out);
    let _ = flag::register_conditional_default(SIGABRT, Arc::new(true.into()));
    // With a handler for this signal, a write past the limit fails as on a full disk.
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// The system's allocator, which also notes a refusal. Stable Rust has no other way to learn of one.
struct Noting;

#[global_allocator]
static ALLOCATOR: Noting = Noting;

// SAFETY: each method hands its arguments to `System`, and returns its answer unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Noting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        noted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        noted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        noted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

fn noted(block: *mut u8) -> *mut u8 {
    if block.is_null()
        && let Some(is_out) = IS_OUT_OF_MEMORY.get()
    {
        is_out.store(true, Ordering::SeqCst);
    }
    block
}
