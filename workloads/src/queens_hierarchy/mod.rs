//! Backtracking with two layers of the CPS hierarchy.

use crate::{Sizes, Workload, queens};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "queens-hierarchy",
    summary: "Counts the solutions of the n-queens problem with shift₁ and shift₂",
    origin: "Materzok and Biernacki, A Dynamic Interpretation of the CPS Hierarchy, Figs. 9 and 10",
    file_name: "queens-hierarchy.term",
    source: include_str!("queens-hierarchy.term"),
    generate: None,
    quick: Sizes { all: &[3, 4, 5], largest: &[] },
    full: Sizes { all: &[5, 6, 7, 8], largest: &[("scl", 6)] },
    expected: |n| queens::solutions(n, &mut Vec::new()).to_string(),
};
