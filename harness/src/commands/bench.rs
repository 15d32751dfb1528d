//! `shiftbench bench`.

mod open;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use shiftbench_workloads::Suite;

use crate::cli::limits::{LimitArgs, Limits};
use crate::cli::output;
use crate::cli::{Exit, Result, units};
use crate::compare::{Comparison, Thresholds};
use crate::measure::{session, workload};
use crate::report::{self, Runs};
use crate::store::{SavedRun, Settings};
use crate::tables;

/// What the default run may spend on measuring, so that with its report it takes under a minute.
const QUICK_BUDGET: Duration = Duration::from_secs(45);

/// Measure workloads on engines, check every answer, and save the run with its report
///
/// Each sample is taken in a process of its own. A cell that passes a limit gets that as its
/// status, and its larger sizes are skipped. The limits are 2048 MiB and 10 seconds, or 120
/// seconds in the full suite.
///
/// Exits with 1 if an answer is wrong, a program fails or an engine crashes, or if --against
/// finds a regression.
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  shiftbench bench queens --engines dollar,kam --sizes 4,5,6

More examples:
  shiftbench bench
  shiftbench bench queens:8,9 csort:200 countdown --engines dollar,kam
  shiftbench bench my-workload.rkt --sizes 100,1000,10000 --out results/runs/mine
  shiftbench bench --against ../main/target/release/shiftbench")]
pub struct Args {
    /// Built-in workloads, or files that define `main` [default: all the built-in ones]
    ///
    /// Each can have sizes of its own, as in queens:8,9. They win over --sizes.
    #[arg(value_name = "WORKLOAD|FILE")]
    workloads: Vec<String>,

    /// The sizes and the limits to use [default: quick]
    #[arg(long)]
    suite: Option<SuiteName>,

    /// The engines, external ones too [default: all the built-in ones]
    #[arg(long, alias = "engine", value_name = "A,B", value_delimiter = ',')]
    engines: Vec<String>,

    /// The sizes, in place of each workload's own
    #[arg(long, alias = "size", value_name = "M,N", value_delimiter = ',')]
    sizes: Vec<u64>,

    /// Routes to measure side by side: each is `shortest`, or translations joined by +
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    via: Vec<String>,

    /// Timed samples for each cell; 0 only counts [default: 10, or 40 against another build]
    ///
    /// Unless this, engines or sizes are given, the quick suite takes fewer where that keeps it
    /// under a minute.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    samples: Option<u32>,

    /// Batch short runs until a sample lasts this long [default: 2, or 20 in the full suite]
    #[arg(long, value_name = "MS", value_parser = clap::value_parser!(u64).range(..=3_600_000))]
    sample_time: Option<u64>,

    /// Also count instructions, with valgrind
    #[arg(long)]
    instructions: bool,

    /// A TOML file that declares external engines
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// How many cells to count at once; times are always taken alone [default: one a core]
    #[arg(long, value_name = "N")]
    jobs: Option<std::num::NonZeroUsize>,

    /// Print the cells, and any comparison, as JSON
    #[arg(long)]
    json: bool,

    /// The folder for the run [default: a new one in results/runs]
    #[arg(long, value_name = "DIR", help_heading = "Saving")]
    out: Option<PathBuf>,

    /// A name for the run in comparisons and histories
    #[arg(long, value_name = "TEXT", help_heading = "Saving")]
    label: Option<String>,

    /// Complete the run in --out, or the last one in results/runs
    #[arg(long, help_heading = "Saving")]
    resume: bool,

    /// Measure only part K of N, for `merge` to join
    #[arg(long, value_name = "K/N", value_parser = shard, help_heading = "Saving")]
    shard: Option<(usize, usize)>,

    /// Take turns with this older shiftbench, and report regressions from it
    #[arg(long, value_name = "BINARY", help_heading = "Comparing")]
    against: Option<PathBuf>,

    /// Take turns with the older external engines that this file declares
    #[arg(long, value_name = "FILE", help_heading = "Comparing")]
    against_config: Option<PathBuf>,

    #[command(flatten)]
    thresholds: Thresholds,

    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum SuiteName {
    /// Small sizes, under a minute in all
    Quick,
    /// Larger sizes and longer samples, for figures to publish
    Full,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parse = || {
        let (index, count) = text.split_once('/')?;
        Some((index.parse().ok()?, count.parse().ok()?))
    };
    let shard = parse().filter(|(index, count)| (1..=*count).contains(index));
    shard.ok_or("expected K/N with K from 1 to N, such as 2/4")
}

impl Args {
    fn suite(&self) -> Suite {
        if self.suite == Some(SuiteName::Full) { Suite::Full } else { Suite::Quick }
    }

    fn compares(&self) -> bool {
        self.against.is_some() || self.against_config.is_some()
    }

    /// Only a first look is in a hurry. Any run that must match another takes all its samples.
    fn deadline(&self) -> Option<Instant> {
        let sized = !self.sizes.is_empty()
            || self.workloads.iter().any(|argument| workload::split_sizes(argument).is_some());
        let chosen = self.samples.is_some() || !self.engines.is_empty() || sized;
        let matched = self.compares() || self.resume || self.shard.is_some();
        (self.suite() == Suite::Quick && !chosen && !matched).then(|| Instant::now() + QUICK_BUDGET)
    }

    fn default_settings(&self) -> Settings {
        let (sample_ms, seconds) =
            if self.suite() == Suite::Full { (20, 120.0) } else { (2, 10.0) };
        let limits =
            Limits { max_steps: None, timeout_seconds: Some(seconds), max_memory_mib: 2048 };
        let samples = if self.compares() { 40 } else { 10 };
        Settings { samples, sample_ms, instructions: false, limits }
    }

    /// The settings that were given, and `defaults` for the rest.
    fn settings_or(&self, defaults: &Settings) -> Settings {
        Settings {
            samples: self.samples.unwrap_or(defaults.samples),
            sample_ms: self.sample_time.unwrap_or(defaults.sample_ms),
            instructions: self.instructions || defaults.instructions,
            limits: self.limits.or(defaults.limits),
        }
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    let deadline = args.deadline();
    let runs = open::runs(args)?;
    let (subject, writer) = &runs[0];
    let cells = units::plural(writer.manifest().cells.len(), "cell");
    output::note(format_args!("measuring {cells} into {}", writer.dir().display()));
    let planned = writer.manifest().settings.samples;
    if subject.build.profile != "release" && planned > 0 {
        output::warn("this is a debug build, whose times mislead; build with --release");
    }
    let runs = session::complete(runs, args.jobs.map(usize::from), deadline)?;
    let new = &runs[0];
    let taken = new.manifest.settings.samples;
    if taken < planned {
        output::note(format_args!(
            "took {taken} samples of each cell to stay under a minute; --samples {planned} takes them all"
        ));
    }
    let comparison = runs.get(1).map(|old| Comparison::new(old, new, &args.thresholds));

    if args.json {
        let (dir, cells) = (new.dir.to_string_lossy(), &new.cells);
        output::json(&serde_json::json!({ "dir": dir, "cells": cells, "comparison": comparison }))?;
    } else {
        print_run(new)?;
        comparison
            .iter()
            .try_for_each(|comparison| output::print(format_args!("\n{comparison}")))?;
    }
    let shown = match runs.get(1).zip(comparison.as_ref()) {
        Some((old, comparison)) => Runs::Two { old, new, comparison },
        None => Runs::One(new),
    };
    let page = report::write(&shown, &new.dir)?;
    output::note(format_args!("saved samples.csv, summary.csv and plots in {}", new.dir.display()));
    output::note(format_args!("the report is {}", page.display()));
    let faulty = new.cells.iter().any(|cell| cell.status.is_fault());
    match comparison {
        Some(comparison) if !faulty => comparison.exit(),
        _ => Ok(Exit::finding_if(faulty)),
    }
}

fn print_run(run: &SavedRun) -> Result<()> {
    let tables = [tables::cells(run, &tables::METRICS), tables::growth(run), tables::problems(run)];
    for table in tables.iter().filter(|table| !table.rows.is_empty()) {
        output::line(table)?;
    }
    tables::notes(run).iter().try_for_each(output::line)
}
