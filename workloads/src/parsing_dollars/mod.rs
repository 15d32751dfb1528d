//! Three nested handlers, with operations that pass through the inner ones.

use crate::{Sizes, Workload, handlers};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "parsing-dollars",
    summary: "Counts the dollar signs on the lines 0 to n of a simulated file, under three handlers",
    origin: handlers::ORIGIN,
    file_name: "parsing-dollars.rkt",
    source: include_str!("parsing-dollars.rkt"),
    generate: None,
    quick: Sizes { all: &[6, 12, 25], largest: &handlers::largest_quick(12) },
    full: Sizes { all: &[30, 100, 300, 2_500], largest: &handlers::largest_full(100, 300) },
    expected: |n| handlers::sum_to(n).to_string(),
};

#[test]
fn gives_the_published_answers() {
    assert_eq!(WORKLOAD.expected(10), "55");
    assert_eq!(WORKLOAD.expected(20_000), "200010000");
}
