//! Tests of the `shiftbench` binary, as its users meet it.

mod support;

mod bench;
mod browser;
mod calculi;
mod compare;
mod docs;
mod equality;
mod export;
mod external;
mod peers;
mod profile;
mod report;
mod resume;
mod run;
mod shards;
mod spreadsheet;
mod types;
