//! The benchmark programs of shiftbench.
