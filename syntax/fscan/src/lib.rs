//! The FSCAN scanner generator and its interpreter.
