//! Exceptions: a context of a thousand frames is built and dropped.

use crate::{Sizes, Workload, handlers};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "product-early",
    summary: "Abandons the product of 1000, 999, …, 0 at the zero, n times",
    origin: handlers::ORIGIN,
    file_name: "product-early.rkt",
    source: include_str!("product-early.rkt"),
    generate: None,
    quick: Sizes { all: &[1, 2, 3], largest: &handlers::largest_quick(1) },
    full: Sizes { all: &[10, 100, 1_000, 30_000], largest: &handlers::largest_full(100, 1_000) },
    expected: |_| "0".to_owned(),
};

#[test]
fn gives_the_published_answers() {
    assert_eq!(WORKLOAD.expected(5), "0");
    assert_eq!(WORKLOAD.expected(100_000), "0");
}
