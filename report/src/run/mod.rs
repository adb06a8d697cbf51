//! What `run` and `bench` tell of a run: its final state, its steps and its speed.

mod profile;
mod speed;
mod state;
mod trace;

pub use profile::Profile;
pub use speed::{Benchmark, benchmarks_json, benchmarks_table, statistics};
pub use state::FinalState;
pub use trace::trace;
