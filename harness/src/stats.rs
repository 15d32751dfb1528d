//! The statistics. Times are skewed and have outliers, so nothing here assumes a distribution.

mod growth;
mod median;
mod rank;

pub use growth::{Growth, Model};
pub use median::{Interval, median, median_interval};
pub use rank::{Test, holm, rank_sum, signed_rank};
