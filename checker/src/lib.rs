//! Checks Nucleus programs against real runs, and proves them.

pub mod prove;
mod symbolic;
