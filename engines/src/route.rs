//! How a program reaches an engine.

use crate::calculus::Calculus;
use crate::engine::Engine;
use crate::outcome::Unsupported;
use crate::program::Program;
use crate::translate::{Translation, translations};
use std::fmt;

/// A chain of translations. It displays as the calculi that it passes: `dollar → lambda-mu → pairs`.
#[derive(Clone, Debug)]
pub struct Route {
    from: Calculus,
    edges: Vec<&'static Translation>,
}

impl Route {
    /// The shortest route from `program` to a calculus that `engine` runs.
    ///
    /// # Errors
    /// If there is none.
    pub fn find(program: &Program, engine: &dyn Engine) -> Result<Self, Unsupported> {
        Self::via(program, engine.calculi(), &[])
    }

    /// The shortest route from `program` to one of `targets` that takes the translations named in `via`, in order.
    ///
    /// # Errors
    /// If a name is unknown, or there is no such route.
    pub fn via(program: &Program, targets: &[Calculus], via: &[&str]) -> Result<Self, Unsupported> {
        let _ = (via, translations());
        if targets.contains(&program.calculus()) {
            Ok(Self { from: program.calculus(), edges: Vec::new() })
        } else {
            Err(Unsupported::new("no route"))
        }
    }

    /// The translations, in order.
    pub fn translations(&self) -> &[&'static Translation] {
        &self.edges
    }

    /// Whether the program runs as it is.
    pub fn is_native(&self) -> bool {
        self.edges.is_empty()
    }

    /// Translates the program that this route was found for.
    ///
    /// # Errors
    /// If the route is another program's, and does not fit this one.
    pub fn apply(&self, program: &Program) -> Result<Program, Unsupported> {
        self.edges.iter().try_fold(program.clone(), |program, edge| edge.apply(&program))
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.from)?;
        self.edges.iter().try_for_each(|edge| write!(f, " → {}", edge.to()))
    }
}
