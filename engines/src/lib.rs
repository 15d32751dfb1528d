//! The calculi of delimited control, their translations and their evaluators.
#![allow(dead_code, unused_imports)]

mod agreement;
mod calculus;
mod data;
mod deep;
mod engine;
mod host;
mod list;
mod machine;
mod normalize;
mod notation;
mod outcome;
mod program;
mod random;
mod route;
mod scheme;
mod shared;
mod source;
mod term;
mod translate;

pub use agreement::{Agreement, Ending, Observation, Verdict};
pub use calculus::{Calculus, UnknownCalculus};
pub use engine::{Engine, Prepared, engines, stress_engines};
pub use host::{Host, RunOptions};
pub use normalize::{
    DEFAULT_MAX_STEPS, Form, NormalForm, NormalizeError, NormalizeOptions, Normalizer, normalize,
};
pub use notation::Alphabet;
pub use outcome::{Detail, ErrorKind, HeapUse, Limit, Outcome, ProgramError, Run, Unsupported};
pub use program::{Language, Program};
pub use random::{random_term, shrink};
pub use route::Route;
pub use scheme::random_scheme;
pub use source::{MAX_SOURCE_BYTES, Source, SourceError, Span};
pub use translate::{Translation, translations};
