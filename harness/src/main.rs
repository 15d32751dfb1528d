//! The `shiftbench` command: runs programs, and measures, stores and compares the engines' costs.
#![allow(dead_code, unused_imports)]

mod allocator;
mod cli;
mod commands;
mod stats;
mod store;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    commands::Cli::parse().run().unwrap_or_else(|failure| failure.report()).into()
}
