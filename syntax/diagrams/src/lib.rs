//! An LL(1) parser on transition diagrams, with automatic error recovery.
