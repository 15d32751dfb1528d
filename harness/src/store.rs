//! Runs on disk. docs/results.md describes the format, which every later release must open.
//!
//! A run is a folder. `run.json` is the plan ([`Manifest`]) and `samples.csv` is what was measured
//! ([`Sample`]). [`SavedRun::open`] reads those two and derives the rest: the [`Cell`]s and their
//! [`Series`]. `summary.csv` and `growth.csv` are written for other tools and never read.

mod cell;
mod files;
mod manifest;
mod metric;
mod sample;
mod series;
mod sheet;
mod words;
mod writer;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub use cell::{Cell, CellId};
pub use files::{read_text, write_atomically};
pub use manifest::{
    Build, EngineInfo, FORMAT, Machine, Manifest, PlannedCell, Settings, Shard, WorkloadInfo, hash,
};
pub use metric::{Figures, Metric};
pub use sample::Sample;
pub use series::Series;
pub use words::{Clock, Kind, Status};
pub use writer::Writer;

use crate::cli::{Failure, Result};

/// The folder, inside a run, for the run of the build that it took turns with.
pub const AGAINST: &str = "against";
const MANIFEST: &str = "run.json";
const SAMPLES: &str = "samples.csv";

/// A run as its folder holds it, finished or not.
#[derive(Debug)]
pub struct SavedRun {
    pub dir: PathBuf,
    pub manifest: Manifest,
    /// In the order in which they were measured.
    pub samples: Vec<Sample>,
    /// One for each of the manifest's cells, in its order.
    pub cells: Vec<Cell>,
}

impl SavedRun {
    /// Opens the run in a folder, given the folder or one of its files.
    pub fn open(path: &Path) -> Result<Self> {
        let dir = if path.is_file() { path.parent().unwrap_or(path) } else { path };
        let dir = if dir.as_os_str().is_empty() { Path::new(".") } else { dir };
        if !Self::exists(dir) {
            let cause = if path.exists() { "it has no run.json" } else { "it does not exist" };
            return Err(Failure::new(format!("{} is not a run: {cause}", path.display()))
                .help("give a folder that `shiftbench bench` wrote"));
        }
        let manifest = Manifest::read(&dir.join(MANIFEST))?;
        let samples = sample::read(&dir.join(SAMPLES), &manifest)?;
        Ok(Self::new(dir.to_owned(), manifest, samples))
    }

    /// The run of the older build that this one took turns with, if it did.
    pub fn against(&self) -> Result<Option<Self>> {
        let dir = self.dir.join(AGAINST);
        Self::exists(&dir).then(|| Self::open(&dir)).transpose()
    }

    /// Whether a folder holds a run.
    pub fn exists(dir: &Path) -> bool {
        dir.join(MANIFEST).is_file()
    }

    pub fn new(dir: PathBuf, manifest: Manifest, samples: Vec<Sample>) -> Self {
        let mut by_cell: HashMap<&CellId, Vec<&Sample>> = HashMap::new();
        for sample in &samples {
            by_cell.entry(&sample.id).or_default().push(sample);
        }
        let summarise = |planned: &PlannedCell| {
            Cell::summarise(planned, by_cell.get(&planned.id).map_or(&[], Vec::as_slice), &manifest)
        };
        let cells = manifest.cells.iter().map(summarise).collect();
        Self { dir, manifest, samples, cells }
    }

    pub fn cell(&self, id: &CellId) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.id == *id)
    }

    /// Whether everything that was planned has been measured.
    pub fn is_complete(&self) -> bool {
        self.cells.iter().all(|cell| cell.complete)
    }

    /// Those of some metrics that were measured.
    pub fn measured(&self, metrics: &[Metric]) -> Vec<Metric> {
        let has = |&metric: &Metric| self.cells.iter().any(|cell| cell.value(metric).is_some());
        metrics.iter().copied().filter(has).collect()
    }

    /// The number of cells that gave a checked answer.
    pub fn count_ok(&self) -> usize {
        self.cells.iter().filter(|cell| cell.status == Status::Ok).count()
    }

    /// The hash of the source that a cell ran.
    pub fn source_hash(&self, cell: &Cell) -> Option<&str> {
        self.manifest.workload(&cell.id.workload).map(|workload| workload.hash.as_str())
    }

    /// The cells of each workload on each engine, by size.
    pub fn series(&self) -> Vec<Series<'_>> {
        Series::group(&self.cells)
    }

    /// The cells of each workload at each size: those whose figures can be set side by side.
    pub fn groups(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|a, b| a.id.same_group(&b.id))
    }

    /// The machine that measured a cell.
    pub fn machine(&self, cell: &Cell) -> &Machine {
        &self.manifest.machines[cell.machine]
    }

    /// What to call the run: its label, or else its folder.
    pub fn name(&self) -> String {
        let label = self.manifest.label.clone().filter(|label| !label.trim().is_empty());
        label.unwrap_or_else(|| self.dir.display().to_string())
    }

    /// Writes `summary.csv` and `growth.csv`.
    pub fn write_summaries(&self) -> Result<()> {
        write_atomically(&self.dir.join("summary.csv"), cell::to_csv(&self.cells))?;
        write_atomically(&self.dir.join("growth.csv"), series::to_csv(&self.series()))
    }
}
