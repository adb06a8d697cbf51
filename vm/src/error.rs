//! The one error of this crate.

/// Why a program cannot be made ready to run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VmError {
    /// The program or the options are not what the compiler and the command line would give.
    #[error("the reduced program is malformed: {0}")]
    Malformed(String),
    #[error("cannot reserve {bytes} bytes of memory for {purpose}")]
    OutOfMemory { bytes: usize, purpose: &'static str },
}
