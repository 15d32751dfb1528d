//! The `shiftbench` command.

fn main() {}
