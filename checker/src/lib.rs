//! Checks Nucleus programs against real runs, and proves them.

pub mod check;
pub mod debug;
pub mod evaluate;
pub mod prove;
mod symbolic;
