//! Plots of steps, time and allocation against size, one of each for every workload.

use std::error::Error;
use std::fs;

use plotters::prelude::*;

use crate::cli::{Failure, Result};
use crate::store::{Metric, SavedRun, Series, hash, write_atomically};

const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// One line of a plot: a name, a colour and points of size and value.
type Curve = (String, RGBColor, Vec<(f64, f64)>);

/// Writes `plots/WORKLOAD-METRIC.svg` in the run's folder.
pub fn write_all(run: &SavedRun) -> Result<()> {
    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| Failure::new("the built-in font is damaged"))?;
    let dir = run.dir.join("plots");
    fs::create_dir_all(&dir).map_err(Failure::file("create", &dir))?;
    let all = run.series();
    let mut variants: Vec<String> = Vec::new();
    for variant in all.iter().map(|series| series.id().variant()) {
        if !variants.contains(&variant) {
            variants.push(variant);
        }
    }
    for workload in &run.manifest.workloads {
        for metric in Series::FITTED {
            let curve = |series: &Series| {
                let name = series.id().variant();
                let colour =
                    COLOURS[variants.iter().position(|other| *other == name)? % COLOURS.len()];
                let mut points = series.points(metric);
                points.retain(|&(size, value)| size > 0.0 && value > 0.0);
                (!points.is_empty()).then_some((name, colour, points))
            };
            let own = all.iter().filter(|series| series.id().workload == workload.name);
            let curves: Vec<Curve> = own.filter_map(curve).collect();
            if !curves.is_empty() {
                let path = dir.join(format!("{}-{}.svg", file_stem(&workload.name), metric.name()));
                let svg =
                    draw(&workload.name, metric, &curves).map_err(Failure::file("draw", &path))?;
                write_atomically(&path, svg)?;
            }
        }
    }
    Ok(())
}

/// A name that is safe in a path, and differs for different workloads.
fn file_stem(name: &str) -> String {
    let safe = name.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "_");
    if safe == name { safe } else { format!("{safe}-{}", &hash(name)[..6]) }
}

fn draw(workload: &str, metric: Metric, curves: &[Curve]) -> Result<String, Box<dyn Error>> {
    let points = || curves.iter().flat_map(|(_, _, points)| points);
    let range = |values: Vec<f64>, margin: f64| {
        let low = values.iter().copied().fold(f64::INFINITY, f64::min);
        low / margin..values.iter().copied().fold(0.0, f64::max) * margin
    };
    let mut sizes: Vec<f64> = points().map(|point| point.0).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    let across = range(sizes.clone(), 1.1).log_scale().with_key_points(sizes);
    let upwards = range(points().map(|point| point.1).collect(), 3.2).log_scale();

    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (860, 480)).into_drawing_area();
        root.fill(&WHITE)?;
        let (left, legend) = root.split_horizontally(660);
        let mut chart = ChartBuilder::on(&left)
            .caption(format!("{workload}: {}", metric.name()), (FONT, 22))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(110)
            .build_cartesian_2d(across, upwards)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .label_style((FONT, 14))
            .x_desc("size")
            .y_desc(metric.name())
            .x_label_formatter(&|&size| crate::cli::units::count(size))
            .y_label_formatter(&|&value| metric.format(value))
            .draw()?;
        for ((name, colour, points), y) in curves.iter().zip((60..).step_by(24)) {
            chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
            chart
                .draw_series(points.iter().map(|&point| Circle::new(point, 4, colour.filled())))?;
            legend.draw(&Circle::new((8, y + 6), 5, colour.filled()))?;
            legend.draw(&Text::new(name.as_str(), (20, y), (FONT, 15)))?;
        }
        root.present()?;
    }
    Ok(svg)
}
