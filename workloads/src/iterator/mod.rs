//! A handler with state that resumes in tail position.

use crate::{Sizes, Workload, handlers};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "iterator",
    summary: "Emits 0 to n to a handler that sums them",
    origin: handlers::ORIGIN,
    file_name: "iterator.rkt",
    source: include_str!("iterator.rkt"),
    generate: None,
    quick: Sizes { all: &[80, 250, 800], largest: &handlers::largest_quick(250) },
    full: Sizes {
        all: &[1_000, 10_000, 100_000, 3_000_000],
        largest: &handlers::largest_full(10_000, 100_000),
    },
    expected: |n| handlers::sum_to(n).to_string(),
};

#[test]
fn gives_the_published_answers() {
    assert_eq!(WORKLOAD.expected(5), "15");
    assert_eq!(WORKLOAD.expected(40_000_000), "800000020000000");
}
