//! The integration tests, in one binary so that they link once.

mod agreement;
mod architecture;
mod cases;
#[cfg(native_code)]
mod jit;
mod normal_forms;
#[allow(dead_code)]
mod open_terms;
mod racket;
mod scheme;
mod scheme_files;
mod support;
mod terms;
mod tracing;
mod translations;
