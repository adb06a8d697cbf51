//! A register bytecode machine for Nucleus.
