//! `nucleus syntax`

use crate::failure::{Failure, Status};

#[derive(clap::Args)]
#[command(hide = true)]
pub struct Arguments {}

pub fn execute(_: Arguments) -> Result<Status, Failure> {
    Err(Failure::trouble("`syntax` is not built yet"))
}
