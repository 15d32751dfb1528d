//! `samples.csv`: one row for each measurement, from which everything else is derived.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};
use shiftbench_engines::{Limit, Outcome};

use super::sheet::{self, Record, Sheet};
use super::{Figures, Manifest, Metric, read_text};
use crate::cli::{Failure, Result};

/// What identifies a cell, within a run and from one run to the next.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CellId {
    pub workload: String,
    pub size: u64,
    pub engine: String,
    /// The route that `--via` forced. Without one, the program takes the shortest.
    pub via: Option<String>,
}

impl CellId {
    /// The engine with its forced route, as a legend shows it: `kam`, or `kam via pairs`.
    pub fn variant(&self) -> String {
        match &self.via {
            Some(via) => format!("{} via {via}", self.engine),
            None => self.engine.clone(),
        }
    }

    /// Whether the two run the same program, so that their figures can be set side by side.
    pub fn same_group(&self, other: &Self) -> bool {
        (&self.workload, self.size) == (&other.workload, other.size)
    }

    /// Whether the two differ at most in size.
    pub fn same_series(&self, other: &Self) -> bool {
        (&self.workload, &self.engine, &self.via) == (&other.workload, &other.engine, &other.via)
    }
}

/// `queens/8/kam`.
impl fmt::Display for CellId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}", self.workload, self.size, self.variant())
    }
}

/// Defines an enum whose variants are stored as words.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum $name {
            $($(#[$about])* #[serde(rename = $word)] $variant,)*
        }

        impl $name {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant)),*];
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $word,)* })
            }
        }
    };
}

words! {
    /// How a measurement ended. Only `ok` comes with figures.
    Status {
        /// The answer was checked, and is right.
        Ok = "ok",
        Wrong = "wrong",
        /// There was an answer, but nothing to check it against.
        Unchecked = "unchecked",
        /// The program stopped with an error of its own, such as a division by zero.
        Error = "error",
        /// The engine died.
        Crashed = "crashed",
        StepLimit = "step-limit",
        Timeout = "timeout",
        MemoryLimit = "memory-limit",
        /// The engine cannot run this program.
        Unsupported = "unsupported",
        /// Not tried: a smaller size hit a limit, or the engine is not installed.
        Skipped = "skipped",
        /// Not measured yet: the run was interrupted.
        Pending = "pending",
    }
}

impl Status {
    /// The status of an outcome, taking any answer to be right.
    pub fn of(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Answer(_) => Self::Ok,
            Outcome::Limit(Limit::Steps) => Self::StepLimit,
            Outcome::Limit(Limit::Memory) => Self::MemoryLimit,
            Outcome::Limit(_) => Self::Timeout,
            _ => Self::Error,
        }
    }

    /// Whether it shows a fault in the engine or the program.
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Wrong | Self::Error | Self::Crashed)
    }

    pub fn is_limit(self) -> bool {
        matches!(self, Self::StepLimit | Self::Timeout | Self::MemoryLimit)
    }
}

words! {
    /// What a sample measures. Each kind has a process of its own, so that none disturbs another.
    Kind {
        /// The answer, the steps and the memory. Every cell begins with one.
        Counts = "counts",
        Instructions = "instructions",
        Time = "time",
    }
}

words! {
    /// What a time covers.
    Clock {
        /// The run of the program alone.
        InProcess = "in-process",
        /// An external program from its start to its exit.
        WholeProcess = "whole-process",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    pub id: CellId,
    pub route: String,
    pub kind: Kind,
    /// Which of the cell's timed samples this is, from 1. Other kinds have 0.
    pub round: u32,
    pub status: Status,
    pub answer: Option<String>,
    pub figures: Figures,
    /// The number of runs of which the time is the mean.
    pub iterations: Option<u64>,
    pub clock: Option<Clock>,
    /// The steps, by the name of the rule.
    pub rules: Vec<(String, u64)>,
    /// What went wrong.
    pub message: Option<String>,
}

const LEADING: [&str; 8] =
    ["workload", "size", "engine", "via", "route", "round", "status", "answer"];
/// `kind` comes last and is never empty, so that a row which was cut short cannot pass as whole.
const TRAILING: [&str; 5] = ["iterations", "clock", "rules", "message", "kind"];

fn columns() -> impl Iterator<Item = &'static str> {
    LEADING.into_iter().chain(Metric::ALL.map(Metric::column)).chain(TRAILING)
}

/// The whole of `samples.csv`.
pub(super) fn to_csv(samples: &[Sample]) -> String {
    sheet::row(columns()) + &samples.iter().map(Sample::to_csv).collect::<String>()
}

impl Sample {
    /// Its row, which is always one line.
    pub(super) fn to_csv(&self) -> String {
        let leading = [
            self.id.workload.clone(),
            self.id.size.to_string(),
            self.id.engine.clone(),
            sheet::optional(self.id.via.as_ref()),
            self.route.clone(),
            self.round.to_string(),
            self.status.to_string(),
            sheet::optional(self.answer.as_ref()),
        ];
        let figures = Metric::ALL.map(|metric| sheet::optional(self.figures.get(&metric)));
        let trailing = [
            sheet::optional(self.iterations),
            sheet::optional(self.clock),
            rules_to_text(&self.rules),
            sheet::optional(self.message.as_ref()),
            self.kind.to_string(),
        ];
        sheet::row(leading.into_iter().chain(figures).chain(trailing))
    }

    fn from_record(record: &Record) -> Result<Self, String> {
        let required = |column: &str| format!("`{column}` is empty");
        let mut figures = Figures::new();
        for metric in Metric::ALL {
            let value = if metric.is_time() {
                record.real(metric.column())?
            } else {
                record.whole(metric.column())?.map(|count| count as f64)
            };
            figures.extend(value.map(|value| (metric, value)));
        }
        let sample = Self {
            id: CellId {
                workload: record.text("workload").ok_or_else(|| required("workload"))?,
                size: record.whole("size")?.ok_or_else(|| required("size"))?,
                engine: record.text("engine").ok_or_else(|| required("engine"))?,
                via: record.text("via"),
            },
            route: record.text("route").unwrap_or_default(),
            kind: record.word("kind", Kind::WORDS)?.ok_or_else(|| required("kind"))?,
            round: (record.whole("round")?.ok_or_else(|| required("round"))?.try_into())
                .map_err(|_| "`round` is too large")?,
            status: record.word("status", Status::WORDS)?.ok_or_else(|| required("status"))?,
            answer: record.answer("answer")?,
            figures,
            iterations: record.whole("iterations")?,
            clock: record.word("clock", Clock::WORDS)?,
            rules: rules_from_text(&record.text("rules").unwrap_or_default())?,
            message: record.text("message"),
        };
        let timed = sample.kind == Kind::Time && sample.status == Status::Ok;
        if timed && !sample.figures.contains_key(&Metric::Time) {
            return Err(required("time_ns"));
        }
        Ok(sample)
    }
}

/// `beta=12|shift0=3`.
pub(super) fn rules_to_text(rules: &[(String, u64)]) -> String {
    let rule = |(name, steps): &(String, u64)| format!("{}={steps}", name.replace('|', "¦"));
    rules.iter().map(rule).collect::<Vec<_>>().join("|")
}

fn rules_from_text(text: &str) -> Result<Vec<(String, u64)>, String> {
    let rule = |entry: &str| {
        let (name, steps) = entry.rsplit_once('=')?;
        Some((name.replace('¦', "|"), steps.parse().ok()?))
    };
    let entries = text.split_terminator('|');
    entries
        .map(|entry| rule(entry).ok_or(format!("`rules` has `{entry}`, not NAME=STEPS")))
        .collect()
}

/// Reads the samples of a run, but for a last row that an interruption cut short.
pub(super) fn read(path: &Path, manifest: &Manifest) -> Result<Vec<Sample>> {
    let text = read_text(path)?;
    parse(&text, manifest).map_err(Failure::file("read", path))
}

fn parse(text: &str, manifest: &Manifest) -> Result<Vec<Sample>, String> {
    let planned: HashMap<&CellId, &str> =
        manifest.cells.iter().map(|cell| (&cell.id, cell.route.as_str())).collect();
    let sheet = Sheet::parse(text, &columns().collect::<Vec<_>>())?;
    let mut seen = HashSet::new();
    let mut samples = Vec::new();
    for record in sheet.records() {
        if record.is_cut_short("kind", Kind::WORDS) {
            break;
        }
        let place = |cause: String| format!("line {}: {cause}", record.line());
        record.check_width().map_err(place)?;
        let mut sample = Sample::from_record(&record).map_err(place)?;
        let Sample { id, kind, round, .. } = &sample;
        let Some(&route) = planned.get(id) else {
            return Err(place(format!("run.json plans no cell {id}")));
        };
        if !seen.insert((id.clone(), *kind, *round)) {
            return Err(place(format!("a second `{kind}` sample of {id} in round {round}")));
        }
        // The plan's spelling has not been through a spreadsheet's code page.
        route.clone_into(&mut sample.route);
        samples.push(sample);
    }
    Ok(samples)
}
