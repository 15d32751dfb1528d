//! The loop around a machine's transition function.

use crate::data::{Callable, Datum, Notation, World, render};
use crate::engine::Prepared;
use crate::host::{Host, RunOptions};
use crate::outcome::{Detail, Limit, Outcome, Run, Stop};
use crate::program::Program;

/// Transitions between two polls of the host.
const POLL_INTERVAL: u64 = 4096;

/// A rule of an engine.
pub(crate) struct RuleInfo {
    pub(crate) name: &'static str,
    pub(crate) roles: &'static [Role],
}

/// What a rule does to the continuation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Capture,
    Resume,
}

/// Where a machine starts.
#[derive(Clone, Copy)]
pub(crate) enum Entry {
    Main,
    Observer,
}

/// The result of a transition: nothing if there is a next state, or else the final value.
pub(crate) type Step<F> = Result<Option<Datum<F>>, Stop>;

/// The state of a machine.
pub(crate) trait Machine<F: Callable> {
    /// Takes one transition and counts it, or finds that the state is final, which is no step.
    fn step(&mut self, world: &mut World<'_, F>) -> Step<F>;

    /// The number of frames in the continuation, if the machine has one that it can see.
    fn depth(&self) -> Option<u64>;
}

/// A program in the form that a machine runs.
pub(crate) trait Load: 'static {
    type Function: Callable;
    const RULES: &'static [RuleInfo];

    /// The initial state.
    fn start(&self, entry: Entry) -> impl Machine<Self::Function>;
}

/// Wraps `loaded`, which was made from `program`, in the loop.
pub(crate) fn prepared(program: &Program, loaded: impl Load) -> Box<dyn Prepared> {
    Box::new(Driven {
        loaded,
        notation: program.notation,
        has_observer: program.observer.is_some(),
    })
}

struct Driven<L> {
    loaded: L,
    notation: Notation,
    has_observer: bool,
}

/// The limits and measurements of one run.
struct Watch {
    max_steps: u64,
    detailed: bool,
    peak_depth: Option<u64>,
}

impl<L: Load> Prepared for Driven<L> {
    fn run(&self, host: &mut dyn Host, options: &RunOptions) -> Run {
        let mut world = World::new(host);
        let max_steps = options.max_steps.unwrap_or(u64::MAX);
        let mut watch = Watch { max_steps, detailed: options.detailed, peak_depth: None };
        let answer = self.evaluate(Entry::Main, &mut world, &mut watch).and_then(|value| {
            render(value, self.notation, &mut world, &mut |field, world| {
                world.pending = field;
                self.has_observer
                    .then(|| self.evaluate(Entry::Observer, world, &mut watch))
                    .transpose()
            })
        });
        Run {
            outcome: answer.map_or_else(Stop::into_outcome, Outcome::Answer),
            steps: world.steps(),
            detail: options.detailed.then(|| detail(L::RULES, &world.counts, watch.peak_depth)),
        }
    }
}

impl<L: Load> Driven<L> {
    fn evaluate(
        &self,
        entry: Entry,
        world: &mut World<'_, L::Function>,
        watch: &mut Watch,
    ) -> Result<Datum<L::Function>, Stop> {
        let mut machine = self.loaded.start(entry);
        loop {
            world.host.poll(0)?;
            let counts = world.counts;
            let allowed = watch.max_steps.saturating_sub(world.steps());
            // At the limit the state may be final, so it is tried once more, unheard and uncounted.
            world.muted = allowed == 0;
            let mut value = Ok(None);
            for _ in 0..allowed.clamp(1, POLL_INTERVAL) {
                if watch.detailed {
                    watch.peak_depth = watch.peak_depth.max(machine.depth());
                }
                value = machine.step(world);
                if !matches!(value, Ok(None)) {
                    break;
                }
            }
            if world.steps() > watch.max_steps {
                if allowed == 0 {
                    world.counts = counts;
                }
                return Err(Limit::Steps.into());
            }
            if let Some(value) = value? {
                return Ok(value);
            }
        }
    }
}

fn detail(rules: &[RuleInfo], counts: &[u64], peak_depth: Option<u64>) -> Detail {
    let counted = || rules.iter().zip(counts.iter().copied());
    let total = |role: Role| {
        counted()
            .filter(|(rule, _)| rule.roles.contains(&role))
            .map(|(_, count)| count)
            .reduce(|a, b| a + b)
    };
    Detail {
        rules: counted()
            .filter(|(_, count)| *count > 0)
            .map(|(rule, count)| (rule.name, count))
            .collect(),
        captures: total(Role::Capture),
        resumes: total(Role::Resume),
        peak_depth,
        own_heap: None,
    }
}
