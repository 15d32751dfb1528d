//! The translations between the calculi, and the list of them.

mod lower;

pub(crate) use lower::lower;

use crate::calculus::Calculus;
use crate::outcome::Unsupported;
use crate::program::Program;

/// Every translation. Among routes of equal cost, the one whose edges come first here is taken.
pub fn translations() -> &'static [Translation] {
    &[]
}

/// An edge of the route graph.
#[derive(Debug)]
pub struct Translation {
    name: &'static str,
    origin: &'static str,
    from: Calculus,
    to: Calculus,
    apply: fn(&Program) -> Program,
}

impl Translation {
    /// The name after `--via`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where it is defined, and what it does.
    pub fn origin(&self) -> &'static str {
        self.origin
    }

    /// The calculus of its source.
    pub fn from(&self) -> Calculus {
        self.from
    }

    /// The calculus of its image.
    pub fn to(&self) -> Calculus {
        self.to
    }

    pub(crate) fn apply(&self, program: &Program) -> Result<Program, Unsupported> {
        Ok((self.apply)(program))
    }
}
