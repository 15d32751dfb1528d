//! State: two captures and two resumptions in each round of a tail loop.

use crate::{Sizes, Workload, handlers};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "countdown",
    summary: "Counts a state down from n to 0",
    origin: handlers::ORIGIN,
    file_name: "countdown.rkt",
    source: include_str!("countdown.rkt"),
    generate: None,
    quick: Sizes { all: &[50, 150, 500], largest: &handlers::largest_quick(150) },
    full: Sizes {
        all: &[1_000, 10_000, 100_000, 3_000_000],
        largest: &handlers::largest_full(10_000, 100_000),
    },
    expected: |_| "0".to_owned(),
};

#[test]
fn gives_the_published_answers() {
    assert_eq!(WORKLOAD.expected(5), "0");
    assert_eq!(WORKLOAD.expected(200_000_000), "0");
}
