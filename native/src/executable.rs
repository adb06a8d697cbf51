//! Machine code in memory, and the calls into it and back out. All the `unsafe` code is here.
//!
//! The code uses raw addresses without a check. That is sound because of three contracts:
//!
//! 1. **The program.** [`Executable::new`] is given only what this crate has translated from a
//!    program that the VM has validated, and that it borrows for as long as the code lives. Each
//!    subscript is checked, or the range analysis has shown it to be within its bounds.
//! 2. **The state.** The code is entered only in a state that its ranges allow: one that the run
//!    has reached, at the region's entry, and with the values that the region assumes.
//! 3. **The memory.** It is that of the VM which the code was made for, and is borrowed exclusively.
//!    [`Executable::run`] checks this, and that the stack has the room that the code is told of.

use std::any::Any;
use std::ffi::c_void;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use memmap2::{Mmap, MmapMut};
use nucleus_axioms::{Files, RunError, VariableId};
use nucleus_vm::internals::{MachineState, Request};
use wasmtime_internal_jit_icache_coherence::{clear_cache, pipeline_flush_mt};

/// The function of a region. It returns the index of the exit that it took.
pub type Entry = unsafe extern "C" fn(words: usize, bytes: usize, context: *mut Context) -> usize;

/// What the code reads at its entry and on cold paths, and writes when it leaves.
#[repr(C)]
pub struct Context {
    /// Together, these two are the steps that may still be counted.
    pub fuel: i64,
    pub reserve: i64,
    /// The first free entry of the stack, and the highest that it may become.
    pub top: *mut u32,
    pub stack_limit: *mut u32,
    pub interrupt: *const AtomicBool,
    host: *mut c_void,
}

/// What a run has besides its state.
pub struct Host<'a, 'p> {
    pub machine: &'a mut MachineState<'p>,
    pub files: &'a mut dyn Files,
    pub interrupt: &'a AtomicBool,
}

struct Call<'a, 'b, 'p> {
    host: &'a mut Host<'b, 'p>,
    /// Why a READ or a WRITE failed: an error, or a panic.
    failure: Option<Result<RunError, Box<dyn Any + Send>>>,
}

/// How the code returned.
pub struct Ending {
    pub exit: usize,
    /// The entries of the stack that are in use.
    pub height: usize,
    pub counted_steps: i64,
    pub error: Option<RunError>,
}

/// Pages that can be executed, and are no longer writable.
pub struct Executable {
    pages: Mmap,
    bases: [usize; 2],
}

/// The addresses of the words and of the bytes.
pub fn bases(machine: &mut MachineState) -> [usize; 2] {
    let memory = &mut machine.memory;
    [memory.words.as_mut_ptr().expose_provenance(), memory.bytes.as_mut_ptr().expose_provenance()]
}

impl Executable {
    pub fn new(code: &[u8], bases: [usize; 2]) -> io::Result<Executable> {
        let mut pages = MmapMut::map_anon(code.len())?;
        pages.copy_from_slice(code);
        // SAFETY: the range is that of the mapping.
        unsafe { clear_cache(pages.as_ptr().cast(), pages.len()) }.map_err(io::Error::other)?;
        let pages = pages.make_exec()?;
        pipeline_flush_mt().map_err(io::Error::other)?;
        Ok(Executable { pages, bases })
    }

    /// Runs the code, which may count so many steps. The stack has so many entries in use, and may
    /// grow to fill its slice.
    pub fn run(&self, host: &mut Host, steps: i64, stack: &mut [u32], height: usize) -> Ending {
        assert_eq!(bases(host.machine), self.bases, "the code was made for other memory");
        assert!((1..=stack.len()).contains(&height), "the stack has no bottom, or no room");
        let (interrupt, bottom) = (std::ptr::from_ref(host.interrupt), stack.as_mut_ptr());
        let mut call = Call { host, failure: None };
        let mut context = Context {
            fuel: 0,
            reserve: steps,
            top: bottom.wrapping_add(height),
            stack_limit: bottom.wrapping_add(stack.len()),
            interrupt,
            host: (&raw mut call).cast(),
        };
        // SAFETY: the pages hold a function of this type, and the contracts above hold.
        let exit = unsafe {
            let entry = std::mem::transmute::<*const u8, Entry>(self.pages.as_ptr());
            entry(self.bases[0], self.bases[1], &raw mut context)
        };
        let height = (context.top.addr() - bottom.addr()) / size_of::<u32>();
        let error =
            call.failure.map(|failure| failure.unwrap_or_else(|panic| resume_unwind(panic)));
        Ending { exit, height, counted_steps: steps - context.reserve - context.fuel, error }
    }
}

pub fn transfer_address() -> usize {
    (transfer as *const ()).expose_provenance()
}

/// Carries out a READ or a WRITE for the code. It returns 1 if that failed, and had no effect.
unsafe extern "C" fn transfer(context: *mut Context, array: usize, is_read: usize) -> usize {
    // SAFETY: the code passes the context that `run` gave it, whose call is in use nowhere else.
    let Call { host, failure } = unsafe { &mut *(*context).host.cast::<Call>() };
    let array = VariableId::new(array);
    let request = if is_read == 1 { Request::Read(array) } else { Request::Write(array) };
    // A panic must not unwind through machine code, so it is carried around it.
    let result = catch_unwind(AssertUnwindSafe(|| match host.interrupt.load(Ordering::Relaxed) {
        true => Err(RunError::Interrupted),
        false => host.machine.transfer(request, host.files),
    }));
    *failure = result.map(Result::err).transpose();
    failure.is_some().into()
}
