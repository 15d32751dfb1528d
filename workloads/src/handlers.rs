//! What the workloads from effect-handlers-bench have in common.

/// The suite whose descriptions they are written from, and whose answers their tests quote.
pub(crate) const ORIGIN: &str = "effect-handlers-bench, the effect handlers benchmarks suite";

/// The quick suite's largest size for the three engines whose routes take the most steps.
pub(crate) const fn largest_quick(size: u64) -> [(&'static str, u64); 3] {
    [("scl", size), ("model", size), ("cps", size)]
}

/// The full suite's largest sizes for the interpreters. Beyond them only native code and the peers run.
pub(crate) const fn largest_full(rewriters: u64, machines: u64) -> [(&'static str, u64); 10] {
    [
        ("subst", rewriters),
        ("scl", rewriters),
        ("model", rewriters),
        ("kam", machines),
        ("cps", machines),
        ("dollar", machines),
        ("dollar-unspliced", machines),
        ("hierarchy", machines),
        ("tp-cbv", machines),
        ("tp-cbn", machines),
    ]
}

/// The suite's mixing function, |x − 503y + 37| mod 1009.
pub(crate) fn op(x: u64, y: u64) -> u64 {
    (x + 37).abs_diff(503 * y) % 1009
}

/// 0 + 1 + … + n.
pub(crate) fn sum_to(n: u64) -> u128 {
    u128::from(n) * (u128::from(n) + 1) / 2
}
