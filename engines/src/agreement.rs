//! Running one program on several engines, and judging whether they agree.

use crate::engine::Engine;
use crate::host::{Host, RunOptions};
use crate::outcome::{Limit, Outcome, Unsupported};
use crate::program::Program;
use crate::route::Route;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What several engines made of one program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Agreement {
    /// One for each engine, in the order given.
    pub observations: Vec<Observation>,
}

/// What one engine made of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Observation {
    /// The engine's name.
    pub engine: &'static str,
    /// How the program reached it, if it did.
    pub route: Option<Route>,
    /// What the program printed.
    pub output: String,
    /// How it ended.
    pub ending: Ending,
    /// The steps that it took.
    pub steps: u64,
}

/// How an attempt to run a program ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The engine ran it.
    Ran(Outcome),
    /// The engine or a translation declined it.
    Unsupported(Unsupported),
    /// The engine or a translation panicked.
    Crashed,
}

/// Whether engines agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// All printed the same and gave the same answer, or an error of the same kind.
    Agree,
    /// None contradicts another, but one met a limit or declined the program.
    Inconclusive,
    /// Two contradict each other, or one crashed.
    Disagree,
}

impl Agreement {
    /// Runs `program` on each engine. `limits` makes the host that watches time and memory in each
    /// run; the output is kept here.
    ///
    /// With a step limit, all engines first get a hundredth of it. Only if one then finishes do the others
    /// get the rest, so that a program that loops costs little.
    pub fn check<H: Host>(
        program: &Program,
        engines: &[&dyn Engine],
        max_steps: Option<u64>,
        limits: impl Fn() -> H,
    ) -> Self {
        let attempt = |engine: &dyn Engine, max_steps: Option<u64>| {
            Observation::make(program, engine, max_steps, &mut limits())
        };
        let trial = max_steps.map(|steps| (steps / 100).max(steps.min(10_000)));
        let mut observations: Vec<_> =
            engines.iter().map(|engine| attempt(*engine, trial)).collect();
        if trial != max_steps && observations.iter().any(Observation::is_finished) {
            for (observation, engine) in observations.iter_mut().zip(engines) {
                if observation.ending == Ending::Ran(Outcome::Limit(Limit::Steps)) {
                    *observation = attempt(*engine, max_steps);
                }
            }
        }
        Self { observations }
    }

    /// The judgement.
    pub fn verdict(&self) -> Verdict {
        let all = &self.observations;
        if all.iter().any(|a| a.ending == Ending::Crashed || all.iter().any(|b| a.contradicts(b))) {
            Verdict::Disagree
        } else if all.iter().all(Observation::is_finished) {
            Verdict::Agree
        } else {
            Verdict::Inconclusive
        }
    }
}

impl Observation {
    fn make(
        program: &Program,
        engine: &dyn Engine,
        max_steps: Option<u64>,
        limits: &mut dyn Host,
    ) -> Self {
        let mut host = Recorder { limits, output: String::new() };
        let route = Route::find(program, engine);
        let run = catch_unwind(AssertUnwindSafe(|| {
            let options = RunOptions::default().with_max_steps(max_steps);
            let prepared = engine.prepare_for(&route.clone()?.apply(program)?, &options)?;
            Ok(prepared.run(&mut host, &options))
        }));
        let (ending, steps) = match run {
            Ok(Ok(run)) => (Ending::Ran(run.outcome), run.steps),
            Ok(Err(unsupported)) => (Ending::Unsupported(unsupported), 0),
            Err(_) => (Ending::Crashed, 0),
        };
        Self { engine: engine.name(), route: route.ok(), output: host.output, ending, steps }
    }

    /// Whether the program ran to its answer or its error.
    pub fn is_finished(&self) -> bool {
        matches!(self.ending, Ending::Ran(Outcome::Answer(_) | Outcome::Error(_)))
    }

    /// Whether the two cannot both be right. A run that was cut short still has to print a part of what the other did.
    pub fn contradicts(&self, other: &Self) -> bool {
        let fits = |part: &Self, whole: &Self| {
            !part.is_finished() && whole.output.starts_with(&part.output)
        };
        let same_output = self.output == other.output || fits(self, other) || fits(other, self);
        let same_outcome = match (&self.ending, &other.ending) {
            (Ending::Ran(Outcome::Error(a)), Ending::Ran(Outcome::Error(b))) => a.kind == b.kind,
            (a, b) => a == b || !self.is_finished() || !other.is_finished(),
        };
        !(same_output && same_outcome)
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ran(outcome) => outcome.fmt(f),
            Self::Unsupported(reason) => write!(f, "unsupported: {reason}"),
            Self::Crashed => f.write_str("crashed"),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Agree => "agree",
            Self::Inconclusive => "inconclusive",
            Self::Disagree => "disagree",
        })
    }
}

struct Recorder<'h> {
    limits: &'h mut dyn Host,
    output: String,
}

impl Host for Recorder<'_> {
    fn write(&mut self, text: &str) {
        self.output.push_str(text);
    }

    fn poll(&mut self, about_to_allocate: usize) -> Result<(), Limit> {
        self.limits.poll(about_to_allocate)
    }
}
