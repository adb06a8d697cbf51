//! Proof of a program by an SMT solver.
