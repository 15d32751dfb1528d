//! What the line charts show: figures against size, costs per step, and figures from run to run.

use std::collections::HashMap;

use super::figure::Unit;
use super::figure::lines::{Chart, Curve, Dot};
use super::{Named, file_stem, label};
use crate::cli::units;
use crate::compare::{Aspect, Finding, History, Verdict};
use crate::stats::Interval;
use crate::store::{Cell, CellId, Clock, Metric, SavedRun, Series, Status};

/// What is drawn against the size.
#[derive(Clone, Copy, Debug)]
pub enum Quantity {
    Total(Metric),
    PerStep(Metric),
}

const QUANTITIES: [Quantity; 7] = [
    Quantity::Total(Metric::Time),
    Quantity::Total(Metric::Steps),
    Quantity::Total(Metric::Allocations),
    Quantity::PerStep(Metric::Time),
    Quantity::PerStep(Metric::AllocatedBytes),
    Quantity::Total(Metric::PeakBytes),
    Quantity::Total(Metric::Instructions),
];

/// The metrics that are followed from run to run.
const FOLLOWED: [Metric; 4] =
    [Metric::Time, Metric::Steps, Metric::Allocations, Metric::Instructions];

impl Quantity {
    fn metric(self) -> Metric {
        let (Self::Total(metric) | Self::PerStep(metric)) = self;
        metric
    }

    pub fn label(self) -> String {
        match self {
            Self::Total(metric) => label(metric).to_owned(),
            Self::PerStep(metric) => format!("{} per step", label(metric)),
        }
    }

    fn file_suffix(self) -> String {
        match self {
            Self::Total(metric) => metric.name().to_owned(),
            Self::PerStep(metric) => format!("{}_per_step", metric.name()),
        }
    }

    /// What the metric is divided by.
    fn divisor(self, cell: &Cell) -> Option<f64> {
        match self {
            Self::Total(_) => Some(1.0),
            Self::PerStep(_) => cell.value(Metric::Steps).filter(|&steps| steps > 0.0),
        }
    }

    pub fn value(self, cell: &Cell) -> Option<f64> {
        Some(cell.value(self.metric())? / self.divisor(cell)?)
    }

    pub fn format(self, value: f64) -> String {
        match self {
            Self::PerStep(metric) if metric.is_bytes() && value < 100.0 => format!("{value:.1} B"),
            _ => self.metric().format(value),
        }
    }

    fn dot(self, cell: &Cell) -> Option<Dot> {
        let value = self.value(cell).filter(|&value| value > 0.0)?;
        let shown = match self {
            Self::Total(metric) => describe(cell, metric, value),
            Self::PerStep(_) => self.format(value),
        };
        Some(Dot {
            position: cell.id.size as f64,
            value,
            interval: interval(cell, self.metric(), self.divisor(cell)?),
            flag: None,
            hint: format!("{}: {shown}", cell.id),
        })
    }

    /// The line of one engine. It has none if it answered but does not have this quantity.
    fn curve(self, series: &Series) -> Option<Curve> {
        let mut remarks = Vec::new();
        if let Self::Total(metric) = self {
            remarks.extend(series.growth(metric).map(|growth| growth.to_string()));
        }
        if self.metric().is_time()
            && series.cells.iter().any(|cell| cell.clock == Some(Clock::WholeProcess))
        {
            remarks.push("whole process".to_owned());
        }
        let zero = series.cells.iter().rfind(|cell| self.value(cell) == Some(0.0));
        remarks.extend(zero.map(|cell| format!("0 at {}", cell.id.size)));
        remarks.extend(stop(series));
        let dots: Vec<Dot> = series.cells.iter().filter_map(|cell| self.dot(cell)).collect();
        (!dots.is_empty() || !remarks.is_empty()).then(|| Curve {
            engine: series.id().variant(),
            remark: remarks.join(", "),
            dashed: series.cells[0].translated,
            dots,
        })
    }
}

/// Where a series first fails to give a checked answer: `timeout at 9`.
pub fn stop(series: &Series) -> Option<String> {
    let stopped = || series.cells.iter().filter(|cell| cell.status != Status::Ok);
    let cell = stopped().find(|cell| cell.status.is_fault()).or(stopped().next())?;
    Some(match cell.status {
        Status::Unsupported => "no route".to_owned(),
        status => format!("{status} at {}", cell.id.size),
    })
}

/// A cell's figure, with its interval if it has one.
pub fn describe(cell: &Cell, metric: Metric, value: f64) -> String {
    let ends = interval(cell, metric, 1.0)
        .map(|Interval { low, high }| format!(" ({} to {})", units::time(low), units::time(high)));
    metric.format(value) + &ends.unwrap_or_default()
}

fn interval(cell: &Cell, metric: Metric, divisor: f64) -> Option<Interval> {
    let Interval { low, high } =
        cell.time_interval.filter(|ends| metric == Metric::Time && ends.low > 0.0)?;
    Some(Interval { low: low / divisor, high: high / divisor })
}

/// The sentences that apply to some curves, after those of `opening`.
fn note(opening: &[&str], curves: &[Curve]) -> String {
    let mut sentences = opening.to_vec();
    if curves.iter().flat_map(|curve| &curve.dots).any(|dot| dot.interval.is_some()) {
        sentences.push("Medians, with 95% confidence intervals.");
    }
    if curves.iter().any(|curve| curve.dashed && !curve.dots.is_empty()) {
        sentences.push("Dashed: the engine ran a translation.");
    }
    sentences.join(" ")
}

pub fn of_workload(name: &str, series: &[Series]) -> Vec<Named> {
    let chart = |quantity: Quantity| {
        let curves: Vec<Curve> =
            series.iter().filter_map(|series| quantity.curve(series)).collect();
        let mut opening = Vec::new();
        if matches!(quantity, Quantity::PerStep(_) | Quantity::Total(Metric::Steps)) {
            opening.push("A step is one rule of an engine's own system.");
        }
        if matches!(quantity, Quantity::Total(metric) if series.iter().any(|series| series.growth(metric).is_some()))
        {
            opening.push("The legend gives the fitted growth.");
        }
        let chart = Chart {
            title: format!("{name}: {}", quantity.label()),
            note: note(&opening, &curves),
            across: "size n",
            upwards: quantity.label(),
            unit: Unit::of(quantity.metric()),
            curves,
        };
        Some((format!("{}-{}", file_stem(name), quantity.file_suffix()), chart.unless_empty()?))
    };
    QUANTITIES.into_iter().filter_map(chart).collect()
}

/// For each metric that was measured, a chart of each workload.
pub fn histories(history: &History) -> Vec<(Metric, Vec<Named>)> {
    let mut timelines: HashMap<&CellId, Timeline> = HashMap::new();
    let mut order = Vec::new();
    for (index, run) in history.runs.iter().enumerate().rev() {
        for cell in &run.cells {
            let timeline = timelines.entry(&cell.id).or_insert_with(|| {
                order.push(&cell.id);
                Vec::new()
            });
            timeline.push((index, cell));
        }
    }
    let mut workloads: Vec<(&str, Vec<Vec<&Timeline>>)> = Vec::new();
    for id in order {
        let place =
            workloads.iter().position(|(name, _)| *name == id.workload).unwrap_or_else(|| {
                workloads.push((&id.workload, Vec::new()));
                workloads.len() - 1
            });
        let engines = &mut workloads[place].1;
        match engines.iter_mut().find(|sizes| sizes[0][0].1.id.same_series(id)) {
            Some(sizes) => sizes.push(&timelines[id]),
            None => engines.push(vec![&timelines[id]]),
        }
    }
    let charts = |metric| {
        let charts = workloads
            .iter()
            .filter_map(|(name, engines)| over_runs(history, name, engines, metric));
        Some((metric, charts.collect::<Vec<_>>())).filter(|(_, charts)| !charts.is_empty())
    };
    FOLLOWED.into_iter().filter_map(charts).collect()
}

/// One cell in each run that has it, with the index of the run. The latest comes first.
type Timeline<'a> = Vec<(usize, &'a Cell)>;

/// One workload's chart, given the timelines of each engine's sizes.
fn over_runs(
    history: &History,
    name: &str,
    engines: &[Vec<&Timeline>],
    metric: Metric,
) -> Option<Named> {
    let curves: Vec<Curve> =
        engines.iter().filter_map(|sizes| follow(history, sizes, metric)).collect();
    let opening =
        ["Each engine against its own first run. ↑ marks a regression, ↓ an improvement."];
    let chart = Chart {
        title: format!("{name}: {} from run to run", label(metric)),
        note: note(&opening, &curves),
        across: "run",
        upwards: format!("relative {}", label(metric)),
        unit: Unit::Ratio,
        curves,
    };
    Some((format!("history/{}-{}", file_stem(name), metric.name()), chart.unless_empty()?))
}

/// One engine's line: at the largest size that changed, or else the largest measured most often.
fn follow(history: &History, sizes: &[&Timeline], metric: Metric) -> Option<Curve> {
    let source = |run: &'_ SavedRun, cell: &Cell| {
        run.manifest.workload(&cell.id.workload).map(|workload| workload.hash.clone())
    };
    let (latest, cell) = sizes[0][0];
    let current = source(&history.runs[latest], cell);
    // Runs of an earlier source measured another program.
    let measured = |timeline: &Timeline<'_>| -> Vec<(usize, f64)> {
        let same = timeline
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, (run, cell))| source(&history.runs[*run], cell) == current);
        let values = same.filter_map(|(place, (_, cell))| Some((place, cell.value(metric)?)));
        values.filter(|&(_, value)| value > 0.0).collect()
    };
    let change = |&(run, cell): &(usize, &Cell)| {
        let is_it =
            |finding: &&Finding| finding.aspect == Aspect::Figure(metric) && finding.id == cell.id;
        history.changes[run].iter().find(is_it).map(|finding| finding.verdict)
    };
    let timeline = sizes.iter().max_by_key(|timeline| {
        let changed = timeline.iter().any(|entry| change(entry).is_some());
        (changed, measured(timeline).len(), timeline[0].1.id.size)
    })?;
    let values = measured(timeline);
    let first = values.first()?.1;
    let dot = |&(place, value): &(usize, f64)| {
        let (run, cell) = timeline[place];
        Dot {
            position: (run + 1) as f64,
            value: value / first,
            // Every line lies near 1, where their intervals would hide one another.
            interval: None,
            flag: change(&timeline[place])
                .map(|verdict| if verdict == Verdict::Regression { "↑" } else { "↓" }),
            hint: format!(
                "{} in {}: {}",
                cell.id,
                history.runs[run].name(),
                describe(cell, metric, value)
            ),
        }
    };
    let cell = timeline[0].1;
    let stopped = timeline.iter().find(|(_, cell)| cell.status != Status::Ok);
    let stopped = stopped.map(|(run, cell)| format!(", {} in run {}", cell.status, run + 1));
    Some(Curve {
        engine: cell.id.variant(),
        remark: format!(
            "n = {}, from {}{}",
            cell.id.size,
            metric.format(first),
            stopped.unwrap_or_default()
        ),
        dashed: cell.translated,
        dots: values.iter().map(dot).collect(),
    })
}
