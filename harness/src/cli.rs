//! What the commands share: input, limits, names, output and exit statuses.

mod failure;
pub mod input;
pub mod limits;
pub mod lookup;
pub mod output;
pub mod table;
pub mod terms;
pub mod units;
pub mod watchdog;

pub use failure::{Exit, Failure, Result};
