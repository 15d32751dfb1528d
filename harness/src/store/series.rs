//! Series: the cells of one workload on one engine, by size, and how their figures grow.

use std::collections::HashMap;

use super::{Cell, CellId, Metric, sheet};
use crate::stats::{Growth, Model};

/// Cells that differ only in size. There is at least one, and they are in ascending order.
#[derive(Debug)]
pub struct Series<'a> {
    pub cells: Vec<&'a Cell>,
}

impl<'a> Series<'a> {
    /// The metrics whose growth is reported.
    pub const FITTED: [Metric; 3] = [Metric::Steps, Metric::Time, Metric::Allocations];

    /// Groups cells into series, in the order in which each first appears.
    pub fn group(cells: impl IntoIterator<Item = &'a Cell>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        let mut places = HashMap::new();
        for cell in cells {
            let CellId { workload, engine, via, .. } = &cell.id;
            let place = *places.entry((workload, engine, via)).or_insert(all.len());
            match all.get_mut(place) {
                Some(series) => series.cells.push(cell),
                None => all.push(Self { cells: vec![cell] }),
            }
        }
        for series in &mut all {
            series.cells.sort_by_key(|cell| cell.id.size);
        }
        all
    }

    /// The identity of its smallest cell, which gives the workload and the engine.
    pub fn id(&self) -> &'a CellId {
        &self.cells[0].id
    }

    /// Size and value, for the cells in which the metric was measured.
    pub fn points(&self, metric: Metric) -> Vec<(f64, f64)> {
        self.cells
            .iter()
            .filter_map(|cell| Some((cell.id.size as f64, cell.value(metric)?)))
            .collect()
    }

    /// The curve that fits a metric best. Times from several machines lie on no one curve.
    pub fn growth(&self, metric: Metric) -> Option<Growth> {
        let one_machine = self.cells.iter().all(|cell| cell.machine == self.cells[0].machine);
        Growth::fit(&self.points(metric)).filter(|_| one_machine || !metric.is_time())
    }
}

/// The whole of `growth.csv`.
pub(super) fn to_csv(all: &[Series]) -> String {
    let mut text =
        sheet::row("workload,engine,via,metric,model,exponent,base,r_squared,sizes".split(','));
    for series in all {
        let id = series.id();
        for metric in Series::FITTED {
            let Some(growth) = series.growth(metric) else { continue };
            let (model, base) = match growth.model {
                Model::Power => ("power", String::new()),
                Model::Exponential { base } => ("exponential", format!("{base:.4}")),
            };
            text += &sheet::row([
                id.workload.clone(),
                id.engine.clone(),
                sheet::optional(id.via.as_ref()),
                metric.name().to_owned(),
                model.to_owned(),
                format!("{:.4}", growth.exponent),
                base,
                sheet::optional(growth.r_squared.map(|fit| format!("{fit:.4}"))),
                growth.sizes.to_string(),
            ]);
        }
    }
    text
}
