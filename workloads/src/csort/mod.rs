//! Contexts as data: quadratic where `$` splices a captured context back, cubic where it wraps it.

use crate::{Sizes, Workload, lists};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "csort",
    summary: "Sorts n numbers by insertion into the stack of contexts",
    origin: "Materzok and Biernacki, A Dynamic Interpretation of the CPS Hierarchy, Fig. 11",
    file_name: "csort.rkt",
    source: include_str!("csort.rkt"),
    generate: None,
    quick: Sizes { all: &[10, 20, 40], largest: &[] },
    full: Sizes {
        all: &[25, 50, 100, 200],
        largest: &[("subst", 100), ("cps", 100), ("model", 100), ("scl", 100)],
    },
    expected,
};

fn expected(n: u64) -> String {
    let mut items: Vec<u64> = lists::input(n).collect();
    items.sort_unstable();
    lists::checksum(items)
}
