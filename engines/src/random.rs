//! Random programs, and shrinking the ones that show a fault.

mod shrink;
mod terms;

pub use shrink::shrink;
pub use terms::random_term;
