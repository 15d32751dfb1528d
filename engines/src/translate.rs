//! The translations between the calculi, and the list of them.
//!
//! Each maps a program to one with the same outcome. It keeps data as they are, except for the
//! functions in them, so that primitives mean the same on both sides and translations compose.

mod cps_by_value;
mod dollar_to_streams;
mod lower;
mod pairs_to_dollar;
mod prelude;
mod streams_to_dollar;
mod streams_to_pairs;

pub(crate) use lower::lower;

use crate::calculus::Calculus::{self, *};
use crate::outcome::Unsupported;
use crate::program::Program;
use crate::term::Level;

/// Every translation. Among routes of equal length, the one whose edges come first here is taken.
pub fn translations() -> &'static [Translation] {
    TRANSLATIONS
}

/// A term without control operators is in all of these.
const PURE_BY_VALUE: &[Calculus] = &[Dollar, Hierarchy, ShiftCbv, TpCbv];
const STREAMS: &[Calculus] = &[LambdaMu, Stream];

#[rustfmt::skip]
const TRANSLATIONS: &[Translation] = &[
    edge("dollar-in-mu", "λ$ inside Λμ: frames on the stream", &[Dollar], STREAMS, dollar_to_streams::translate),
    edge("mu-in-dollar", "Λμ inside λ$: thunks, S₀ for μ, $ for a stream", STREAMS, &[Dollar], streams_to_dollar::translate).up_to(Level::ONE),
    edge("s-def16", "S Def. 16: CPS from Λⁿ to λπ", STREAMS, &[Pairs], streams_to_pairs::translate).growing_with_level(2),
    edge("pairs-in-dollar", "λπ inside λ$: pairs as data, and thunks", &[Pairs], &[Dollar], pairs_to_dollar::translate),
    edge("mb-fig2", "MB Fig. 2: CPS for λ$", &[Dollar], PURE_BY_VALUE, cps_by_value::translate),
    edge("inclusion", "Λμ is level 1 of Λⁿ", STREAMS, STREAMS, relabel).up_to(Level::ONE),
];

/// The most nodes that a translation may be expected to make.
const MAX_IMAGE_SIZE: u64 = 50_000_000;

/// An edge of the route graph.
#[derive(Debug)]
pub struct Translation {
    name: &'static str,
    origin: &'static str,
    sources: &'static [Calculus],
    targets: &'static [Calculus],
    apply: fn(&Job<'_>) -> Program,
    /// The highest level that its source may have.
    pub(crate) max_level: Level,
    /// Whether the image has the level of the source. Otherwise its level is at most 1.
    pub(crate) keeps_level: bool,
    /// Whether a route takes it only when asked to.
    pub(crate) on_request: bool,
    /// The image of a program of level n is up to n to this power times as large.
    level_exponent: u32,
}

const fn edge(
    name: &'static str,
    origin: &'static str,
    sources: &'static [Calculus],
    targets: &'static [Calculus],
    apply: fn(&Job<'_>) -> Program,
) -> Translation {
    Translation {
        name,
        origin,
        sources,
        targets,
        apply,
        max_level: Level::MAX,
        keeps_level: false,
        on_request: false,
        level_exponent: 0,
    }
}

/// One use of a translation.
struct Job<'p> {
    source: &'p Program,
    target: Calculus,
    /// Whether the image is wanted as the paper prints it, with no initial continuation and no tests.
    /// That is only possible without data, and such an image does not have the source's outcome.
    as_printed: bool,
}

impl Translation {
    const fn up_to(self, max_level: Level) -> Self {
        Self { max_level, ..self }
    }

    const fn keeping_level(self) -> Self {
        Self { keeps_level: true, ..self }
    }

    const fn on_request(self) -> Self {
        Self { on_request: true, ..self }
    }

    const fn growing_with_level(self, level_exponent: u32) -> Self {
        Self { level_exponent, ..self }
    }

    /// The name after `--via`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where it is defined, and what it does.
    pub fn origin(&self) -> &'static str {
        self.origin
    }

    /// The calculi that it translates from.
    pub fn sources(&self) -> &'static [Calculus] {
        self.sources
    }

    /// The calculi that its image is in.
    pub fn targets(&self) -> &'static [Calculus] {
        self.targets
    }

    pub(crate) fn apply(
        &self,
        source: &Program,
        target: Calculus,
        as_printed: bool,
    ) -> Result<Program, Unsupported> {
        let (name, level) = (self.name, source.level());
        if !self.sources.contains(&source.calculus) || level > self.max_level {
            return Err(Unsupported::new(format!(
                "`{name}` does not take {} at level {level}",
                source.calculus
            )));
        }
        if level > Level::ONE
            && (source.size() as u64).saturating_mul(u64::from(level.0).pow(self.level_exponent))
                > MAX_IMAGE_SIZE
        {
            return Err(Unsupported::new(format!(
                "at level {level} the image under `{name}` would be too large"
            )));
        }
        Ok((self.apply)(&Job { source, target, as_printed: as_printed && !source.has_data() }))
    }
}

/// The same term, in another calculus that has it.
fn relabel(job: &Job<'_>) -> Program {
    Program { calculus: job.target, ..job.source.clone() }
}
