//! The input and the checksum of the list workloads, which their sources repeat.

/// The first `length` values after 1 of the generator x ↦ 75x mod 65537, whose period is 65536.
pub(crate) fn input(length: u64) -> impl Iterator<Item = u64> {
    (0..length).scan(1, |x, _| {
        *x = *x * 75 % 65_537;
        Some(*x)
    })
}

/// A polynomial hash, so that it depends on the order of the items.
pub(crate) fn checksum(items: impl IntoIterator<Item = u64>) -> String {
    items.into_iter().fold(0, |sum, item| (sum * 31 + item) % 1_000_000_007).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_input_is_the_generators_sequence() {
        // 75³ = 421875 = 6 × 65537 + 28653.
        assert_eq!(input(3).collect::<Vec<_>>(), [75, 5625, 28653]);
    }

    #[test]
    fn the_checksum_depends_on_order() {
        assert_eq!(checksum([1, 2, 3]), "1026");
        assert_eq!(checksum([3, 2, 1]), "2946");
    }
}
