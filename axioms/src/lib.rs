//! The meaning of Nucleus: the reduced program and its step function.
