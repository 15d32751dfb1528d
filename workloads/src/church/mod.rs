//! Pure β-reduction by name, with no control: Church numerals and trees.

use crate::{Sizes, Workload};

pub(crate) const WORKLOAD: Workload = Workload {
    name: "church",
    summary: "Normalises the Church numeral 2ⁿ and a full Church tree of height n, by folding them",
    origin: "Church's encodings of numerals and trees",
    file_name: "church.term",
    source: include_str!("church.term"),
    generate: None,
    quick: Sizes { all: &[3, 5, 7], largest: &[] },
    full: Sizes { all: &[8, 11, 14, 17], largest: &[("scl", 14)] },
    expected: |n| {
        let power = (0..n).fold(1_u64, |power, _| power.saturating_mul(2));
        let tree = (0..n).fold(1_u64, |child, _| (child * 31 + child + 1) % 1_000_000_007);
        format!("{power}::{tree}::[]")
    },
};

#[test]
fn a_tree_of_height_two() {
    // A leaf is 1, a node over two leaves 33, and a node over two of those 1057.
    assert_eq!((WORKLOAD.expected)(2), "4::1057::[]");
}
