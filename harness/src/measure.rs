//! Taking measurements.
//!
//! A [`plan`] lists the cells of each [`workload`], or of one [`shard`]. A [`session`] works through
//! what a run still lacks, asking a [`Subject`] for one sample at a time. Each sample comes from a
//! new [`process`], a [`worker`], which speaks the [`protocol`] and runs a built-in engine or an
//! [`external`] one.

mod answers;
mod callgrind;
pub mod environment;
pub mod external;
mod peers;
pub mod plan;
#[cfg(feature = "planted")]
mod planted;
mod process;
pub mod protocol;
pub mod session;
pub mod shard;
mod subject;
pub mod worker;
pub mod workload;

pub use answers::{check, expected};
pub use callgrind::require_valgrind;
pub use subject::Subject;
