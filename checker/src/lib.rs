//! Checks Nucleus programs against real runs, and proves them.
