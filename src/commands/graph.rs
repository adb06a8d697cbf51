//! `nucleus graph`

use crate::failure::{Failure, Status};

#[derive(clap::Args)]
#[command(hide = true)]
pub struct Arguments {}

pub fn execute(_: Arguments) -> Result<Status, Failure> {
    Err(Failure::trouble("`graph` is not built yet"))
}
