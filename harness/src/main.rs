//! The `shiftbench` command: runs programs, and measures, stores and compares the engines' costs.

mod allocator;
mod cli;
mod commands;
mod compare;
mod export;
mod measure;
mod papers;
mod report;
mod stats;
mod store;
mod system;
mod tables;
mod trace;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    commands::Cli::parse().run().unwrap_or_else(|failure| failure.report()).into()
}
