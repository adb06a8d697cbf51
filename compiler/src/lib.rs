//! Nucleus source to reduced program, assertions and verification conditions.
