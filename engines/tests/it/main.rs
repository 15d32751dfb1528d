//! The integration tests, in one binary so that they link once.

mod cases;
#[cfg(native_code)]
mod jit;
mod normal_forms;
#[allow(dead_code)]
mod open_terms;
mod racket;
mod scheme;
mod scheme_files;
