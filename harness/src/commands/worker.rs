//! `shiftbench worker`.

use crate::cli::{Exit, Result};

/// Take one sample for `bench`, which starts this and speaks to it in JSON
#[derive(Debug, clap::Args)]
#[command(hide = true)]
pub struct Args {}

pub fn run(_: &Args) -> Result<Exit> {
    crate::measure::worker::serve().map(|()| Exit::Fine)
}
