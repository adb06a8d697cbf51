//! `nucleus_vm`, as it was released.

use nucleus_vm::{TracingVm, Vm, VmError};

use crate::is;

fn tracing_vm_new<'p>(
    program: &'p nucleus_axioms::Program,
    options: nucleus_axioms::Options,
) -> Result<TracingVm<'p>, VmError> {
    TracingVm::new(program, options)
}
fn tracing_vm_traits<'p>(
    this: TracingVm<'p>,
) -> impl Send + nucleus_axioms::Stepper + nucleus_axioms::State {
    this
}
fn vm_new<'p>(
    program: &'p nucleus_axioms::Program,
    options: nucleus_axioms::Options,
) -> Result<Vm<'p>, VmError> {
    Vm::new(program, options)
}
fn vm_listing<'p>(this: &Vm<'p>) -> String {
    Vm::listing(this)
}
fn vm_traits<'p>(this: Vm<'p>) -> impl Send + nucleus_axioms::Engine + nucleus_axioms::State {
    this
}
fn vm_error_variants(this: VmError) {
    match this {
        VmError::Malformed(f0) => is::<String>(f0),
        VmError::OutOfMemory { bytes, purpose } => is::<(usize, &'static str)>((bytes, purpose)),
        _ => {}
    }
}
fn vm_error_traits(
    this: VmError,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display
{
    this
}
