//! The list traversal by name, where μ captures the pending case analysis.

use crate::{Sizes, Workload, lists};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "traverse-cbn",
    summary: "Copies a lazy list of n numbers with μ, by name",
    origin: "Herbelin and Ghilezan, An Approach to Call-by-Name Delimited Continuations, §4.7",
    file_name: "traverse-cbn.term",
    source: include_str!("traverse-cbn.term"),
    generate: None,
    quick: Sizes { all: &[10, 30, 100], largest: &[] },
    full: Sizes { all: &[1_000, 10_000, 100_000], largest: &[("scl", 10_000)] },
    expected: |n| lists::checksum(lists::input(n)),
};
