//! The list traversal by name, where μ captures the pending case analysis.

use crate::{Workload, lists};

pub(crate) const WORKLOAD: Workload = Workload {
    generate: None,
    name: "traverse-cbn",
    summary: "Copies a lazy list of n numbers with μ, by name",
    origin: "Herbelin and Ghilezan, An Approach to Call-by-Name Delimited Continuations, §4.7",
    file_name: "traverse-cbn.term",
    source: include_str!("traverse-cbn.term"),
    quick: &[10, 30, 100],
    full: &[1_000, 10_000, 100_000],
    largest: &[("scl", 10_000)],
    expected: |n| lists::checksum(lists::input(n)),
};
