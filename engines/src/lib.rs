//! The calculi of delimited control, their translations and their evaluators.

pub mod source;
