//! `shiftbench profile`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use shiftbench_workloads::Suite;

use crate::cli::limits::{LimitArgs, Limits};
use crate::cli::output::{self, Tone};
use crate::cli::table::Table;
use crate::cli::{Exit, Failure, Result, lookup, units};
use crate::measure::protocol::Target;
use crate::measure::{self, Subject, environment, plan};
use crate::store::{CellId, Metric, Status, read_text};

/// Write a dhat heap profile of one cell, and print where it allocates most
///
/// The file opens in dhat's viewer, dh_view.html, which comes with valgrind. A heap that an engine
/// manages itself shows only as the blocks that it is made of.
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  shiftbench profile queens --engine kam
  shiftbench profile my-workload.rkt --engine dollar --size 1000 --out heap.json")]
pub struct Args {
    /// A built-in workload, or a file that defines `main`
    #[arg(value_name = "WORKLOAD|FILE")]
    workload: String,

    /// The engine
    #[arg(long, value_name = "NAME", default_value = "dollar")]
    engine: String,

    /// The size; dhat is about a hundred times slower than a plain run [default: the smallest]
    #[arg(long, value_name = "N")]
    size: Option<u64>,

    /// Reach the engine by these translations, joined by +
    #[arg(long, value_name = "TRANSLATIONS")]
    via: Option<String>,

    /// The file to write
    #[arg(long, value_name = "FILE", default_value = "dhat-heap.json")]
    out: PathBuf,

    /// How many sites to print
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: &Args) -> Result<Exit> {
    let engine = lookup::engine(&args.engine)?.name().to_owned();
    args.via.as_deref().map(lookup::via).transpose()?;
    let plan::Loaded { info, sizes, .. } =
        plan::load(&args.workload, args.size.as_slice(), Suite::Quick)?;
    let id = CellId { workload: info.name.clone(), size: sizes[0], engine, via: args.via.clone() };
    let subject = Subject::new(&environment::executable()?, Vec::new())?;

    // dhat only remarks on a file that it cannot write, and a failed run must not replace a good one.
    let draft = args.out.with_added_extension("part");
    std::fs::write(&draft, "").map_err(Failure::file("write", &args.out))?;
    let mut reading =
        subject.profile(Target::new(&info, &id), args.limits.or(Limits::default()), draft.clone());
    if reading.status == Status::Ok
        && let Some(expected) = measure::expected(&info, id.size)
    {
        reading = measure::check(reading, &expected);
    }
    if let Some(message) = &reading.message {
        let _ = std::fs::remove_file(&draft);
        output::remark(Tone::Bad, "error", format_args!("{id}: {message}"));
        return Ok(match reading.status {
            Status::Unsupported => Exit::BadInput,
            status if status.is_limit() => Exit::Limit,
            _ => Exit::Finding,
        });
    }
    std::fs::rename(&draft, &args.out).map_err(Failure::file("write", &args.out))?;

    let mut sites = sites(&args.out)?;
    sites.truncate(args.top);
    let total = |metric| reading.figures.get(&metric).copied().unwrap_or_default();
    let (allocations, bytes) = (total(Metric::Allocations), total(Metric::AllocatedBytes));
    if args.json {
        output::json(&serde_json::json!({
            "cell": id,
            "file": args.out.to_string_lossy(),
            "allocations": allocations as u64,
            "allocated_bytes": bytes as u64,
            "peak_bytes": total(Metric::PeakBytes) as u64,
            "sites": sites,
        }))?;
        return Ok(Exit::Fine);
    }
    let mut table =
        Table::default().numbers(&["allocations", "bytes", "share"]).text(&["site", "called from"]);
    for site in sites {
        let share = format!("{:.1}%", 100.0 * site.bytes as f64 / bytes);
        let figures =
            [units::count(site.allocations as f64), units::bytes(site.bytes as f64), share];
        table.row(figures.into_iter().chain([site.function, site.caller]));
    }
    let (allocations, bytes, peak) =
        (units::count(allocations), units::bytes(bytes), units::bytes(total(Metric::PeakBytes)));
    output::line(format_args!(
        "{id}: {allocations} allocations, {bytes} in all, {peak} at the peak\n"
    ))?;
    output::print(table)?;
    output::note(format_args!("saved the profile as {}", args.out.display()));
    Ok(Exit::Fine)
}

/// What is needed of dhat's file.
#[derive(Deserialize)]
struct Profile {
    #[serde(rename = "pps")]
    points: Vec<Point>,
    #[serde(rename = "ftbl")]
    frames: Vec<String>,
}

/// The allocations with one backtrace.
#[derive(Deserialize)]
struct Point {
    #[serde(rename = "tb")]
    bytes: u64,
    #[serde(rename = "tbk")]
    blocks: u64,
    /// Indices of frames, innermost first.
    #[serde(rename = "fs")]
    stack: Vec<usize>,
}

#[derive(Serialize)]
struct Site {
    function: String,
    caller: String,
    allocations: u64,
    bytes: u64,
}

/// The innermost two of the engines' functions in each backtrace, by bytes in descending order.
fn sites(file: &Path) -> Result<Vec<Site>> {
    let profile: Profile =
        serde_json::from_str(&read_text(file)?).map_err(Failure::file("read", file))?;
    let mut totals: BTreeMap<[String; 2], (u64, u64)> = BTreeMap::new();
    for point in &profile.points {
        let mut ours = point.stack.iter().filter_map(|&index| function(profile.frames.get(index)?));
        let place = [
            ours.next().unwrap_or_else(|| "(elsewhere)".to_owned()),
            ours.next().unwrap_or_default(),
        ];
        let total = totals.entry(place).or_default();
        *total = (total.0 + point.blocks, total.1 + point.bytes);
    }
    let site = |([function, caller], (allocations, bytes)): ([String; 2], _)| Site {
        function,
        caller,
        allocations,
        bytes,
    };
    let mut sites: Vec<Site> = totals.into_iter().map(site).collect();
    sites.sort_by_key(|site| Reverse(site.bytes));
    Ok(sites)
}

/// The function of a frame such as `0x55d0: shiftbench_engines::f (file:1:2)`, if it is an engine's.
fn function(frame: &str) -> Option<String> {
    let name = frame.split_once(": ")?.1.trim_end_matches(" (???:0:0)");
    name.contains("shiftbench_engines::").then(|| name.replace("shiftbench_engines::", ""))
}
