//! The integration tests, in one binary so that they link once.

mod cases;
mod racket;
mod scheme;
mod scheme_files;
