//! How control passes from one instruction to the next, in two forms that share the handlers.
//!
//! The build script sets `tail_calls` only where a call in tail position is known to become a jump.

#[cfg(not(tail_calls))]
pub use looped::{Slot, run};
#[cfg(tail_calls)]
pub use threaded::{Slot, run};

/// Each handler ends by calling the next, and the CPU's registers are the arguments.
#[cfg(tail_calls)]
mod threaded {
    use std::marker::PhantomData;

    use crate::machine::cpu::{Address, Context, Cpu, Flow, Pause};
    use crate::machine::fusion::Fusion;
    use crate::machine::instructions::{Execute, Opcode, linked, with_linked_type};

    type Handler = unsafe fn(Address, i64, *mut Context, *mut Address, i64, i64) -> Pause;

    /// The first word of an instruction: the handler for the fusion that begins there.
    #[derive(Clone, Copy)]
    #[repr(transparent)]
    pub struct Slot(Handler);

    impl Slot {
        pub fn new<const NARROW: bool>(opcode: Opcode, fusion: Fusion) -> Slot {
            Slot(match fusion.node {
                Some(node) => include!(concat!(env!("OUT_DIR"), "/handlers.rs")),
                None => with_linked_type!(opcode, Only => Then::<Only, Dispatch>::run::<NARROW>),
            })
        }
    }

    /// Runs until a pause, and saves the registers in the context.
    ///
    /// # Safety
    /// The CPU is in linked code, under the contracts of [`crate::machine`].
    #[inline(always)]
    pub unsafe fn run<const NARROW: bool>(cpu: Cpu) -> Pause {
        // SAFETY: the caller's promise.
        unsafe { Dispatch::run::<NARROW>(cpu.ip, cpu.a, cpu.context, cpu.top, cpu.fuel, cpu.held) }
    }

    /// A run of instructions, as a type, so that each run compiles to a handler of its own.
    trait Run {
        const IS_EMPTY: bool = false;

        /// # Safety
        /// The instructions at `ip` are those of the run.
        unsafe fn run<const NARROW: bool>(
            ip: Address,
            a: i64,
            context: *mut Context,
            top: *mut Address,
            fuel: i64,
            held: i64,
        ) -> Pause;
    }

    /// Laid out as the instructions are.
    #[repr(C)]
    struct Then<First, Rest>(First, Rest);
    struct Dispatch;
    /// A run that is the whole of a loop.
    struct Repeat<Body>(PhantomData<Body>);

    impl<First: Execute, Rest: Execute> Execute for Then<First, Rest> {
        #[inline(always)]
        unsafe fn execute<const NARROW: bool>(&self, cpu: &mut Cpu) -> Flow {
            // SAFETY: the rest follows the first.
            unsafe {
                let flow = self.0.execute::<NARROW>(cpu);
                let Flow::Next = flow else { return flow };
                cpu.ip = cpu.ip.add(size_of::<First>());
                self.1.execute::<NARROW>(cpu)
            }
        }
    }

    impl Execute for Dispatch {
        #[inline(always)]
        unsafe fn execute<const NARROW: bool>(&self, _: &mut Cpu) -> Flow {
            Flow::Next
        }
    }

    impl<Body: Execute> Run for Repeat<Body> {
        unsafe fn run<const NARROW: bool>(
            start: Address,
            a: i64,
            context: *mut Context,
            top: *mut Address,
            fuel: i64,
            held: i64,
        ) -> Pause {
            let mut cpu = Cpu { ip: start, a, held, fuel, top, context };
            // SAFETY: a `Body` is at `start`, and linked code never changes.
            unsafe {
                // No store can reach a copy, so its operands can stay in the processor's registers.
                let body = start.cast::<Body>().read();
                let flow = loop {
                    cpu.ip = start;
                    match body.execute::<NARROW>(&mut cpu) {
                        Flow::Jump if cpu.ip == start => {}
                        flow => break flow,
                    }
                };
                let Cpu { ip, a, held, fuel, top, context } = cpu;
                match flow {
                    Flow::Pause(why) => pause(ip, a, context, top, fuel, why),
                    _ => Dispatch::run::<NARROW>(ip, a, context, top, fuel, held),
                }
            }
        }
    }

    impl<First: Execute, Rest: Run> Run for Then<First, Rest> {
        #[inline(always)]
        unsafe fn run<const NARROW: bool>(
            ip: Address,
            a: i64,
            context: *mut Context,
            top: *mut Address,
            fuel: i64,
            held: i64,
        ) -> Pause {
            let mut cpu = Cpu { ip, a, held, fuel, top, context };
            // SAFETY: a `First` is at `ip`, and the rest of the run follows it.
            unsafe {
                let flow = (*ip.cast::<First>()).execute::<NARROW>(&mut cpu);
                let Cpu { ip, a, held, fuel, top, context } = cpu;
                match flow {
                    Flow::Next => {
                        // A jump that ends a fusion most often closes a loop.
                        if First::HAS_TARGET && Rest::IS_EMPTY {
                            std::hint::cold_path();
                        }
                        Rest::run::<NARROW>(ip.add(size_of::<First>()), a, context, top, fuel, held)
                    }
                    Flow::Jump => Dispatch::run::<NARROW>(ip, a, context, top, fuel, held),
                    Flow::Pause(Pause::Fault) => pause(ip, 0, context, top, fuel, Pause::Fault),
                    Flow::Pause(why) => pause(ip, a, context, top, fuel, why),
                }
            }
        }
    }

    impl Run for Dispatch {
        const IS_EMPTY: bool = true;

        #[inline(always)]
        unsafe fn run<const NARROW: bool>(
            ip: Address,
            a: i64,
            context: *mut Context,
            top: *mut Address,
            fuel: i64,
            held: i64,
        ) -> Pause {
            // SAFETY: an instruction is at `ip`, and its slot was chosen for what begins there.
            unsafe { ((*ip.cast::<Slot>()).0)(ip, a, context, top, fuel, held) }
        }
    }

    /// Out of line, so that each way out of a handler is only a jump.
    #[inline(never)]
    unsafe fn pause(
        ip: Address,
        a: i64,
        context: *mut Context,
        top: *mut Address,
        fuel: i64,
        why: Pause,
    ) -> Pause {
        // SAFETY: the context outlives the run.
        unsafe { (*context).saved = Cpu { ip, a, held: 0, fuel, top, context } };
        // If the result were known, callers would call and then return it, and need a stack frame.
        std::hint::black_box(why)
    }
}

/// One loop carries out the instructions one by one. It never grows the stack.
#[cfg(not(tail_calls))]
mod looped {
    use crate::machine::cpu::{Cpu, Flow, Pause};
    use crate::machine::fusion::Fusion;
    use crate::machine::instructions::{Execute, Opcode, with_linked_type};

    /// The first word of an instruction.
    #[derive(Clone, Copy)]
    #[repr(C)]
    pub struct Slot(Opcode, u32);

    /// Tells a slot from an operand, but for a small chance.
    const MARK: u32 = 0x4E55_434C;

    impl Slot {
        pub fn new<const NARROW: bool>(opcode: Opcode, _: Fusion) -> Slot {
            Slot(opcode, MARK)
        }
    }

    /// Runs until a pause, and saves the registers in the context.
    ///
    /// # Safety
    /// The CPU is in linked code, under the contracts of [`crate::machine`].
    pub unsafe fn run<const NARROW: bool>(mut cpu: Cpu) -> Pause {
        // SAFETY: an instruction is at `ip`, of the type that its slot names.
        unsafe {
            loop {
                debug_assert!((*cpu.context).regions.contain(&cpu), "the CPU has strayed");
                debug_assert!((*cpu.ip.cast::<Slot>()).1 == MARK, "no instruction starts here");
                let (flow, size) = with_linked_type!((*cpu.ip.cast::<Slot>()).0, This => {
                    ((*cpu.ip.cast::<This>()).execute::<NARROW>(&mut cpu), size_of::<This>())
                });
                match flow {
                    Flow::Next => cpu.ip = cpu.ip.add(size),
                    Flow::Jump => {}
                    Flow::Pause(why) => {
                        (*cpu.context).saved = cpu;
                        return why;
                    }
                }
            }
        }
    }
}
