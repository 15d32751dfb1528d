//! One capture and one resumption for each element, on a trail as long as the list.

use crate::{Sizes, Workload, lists};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "traverse",
    summary: "Copies a list of n numbers with shift and reset",
    origin: "Biernacki and Danvy, as given by Herbelin and Ghilezan, An Approach to Call-by-Name \
             Delimited Continuations, §4.7",
    file_name: "traverse.rkt",
    source: include_str!("traverse.rkt"),
    generate: None,
    quick: Sizes { all: &[30, 100, 300], largest: &[] },
    full: Sizes {
        all: &[1_000, 10_000, 100_000, 300_000],
        largest: &[("subst", 100_000), ("cps", 100_000), ("model", 100_000), ("scl", 10_000)],
    },
    expected: |n| lists::checksum(lists::input(n)),
};
