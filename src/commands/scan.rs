//! `nucleus scan`

use crate::failure::{Failure, Status};

#[derive(clap::Args)]
#[command(hide = true)]
pub struct Arguments {}

pub fn execute(_: Arguments) -> Result<Status, Failure> {
    Err(Failure::trouble("`scan` is not built yet"))
}
