//! λ$ compiled to native code.
//!
//! **State.** That of MB Fig. 1: the current context, a chain of immutable frames on the heap, is
//! an argument of every function, and the trail is a list of contexts in a register.
//!
//! **Cost.** Capture and resume each move one pointer. `K̂ $ e` splices (MB §4.3).
//!
//! **Passes.** [`mod@simplify`] uncurries and inlines, [`lift`] removes closures that are only called,
//! [`direct`] picks the functions that stay on the native stack, [`cps`] converts the others,
//! [`closures`] lays out their environments, and [`mod@emit`] hands them to Cranelift. At run time,
//! [`runtime`] enters the code through [`native`] and collects its [`heap`].
//!
//! **Steps.** The calls that remain after inlining, captures and resumes. Counting them takes
//! other code, which is compiled only for a run that has a step limit or asks for detail.

mod closures;
mod cps;
mod direct;
mod emit;
mod heap;
mod ir;
mod layout;
mod lift;
mod literals;
mod native;
mod runtime;
mod simplify;
#[cfg(test)]
mod tests;
mod word;

use crate::calculus::Calculus;
use crate::engine::{Engine, Prepared, accept};
use crate::host::{Host, RunOptions};
use crate::outcome::{Limit, Outcome, Run, Unsupported};
use crate::program::Program;
use crate::translate::lower;
use closures::Closures;
use emit::{Counting, Image, Lowered, emit};
use heap::{Nursery, Pace};
use simplify::{Simplified, simplify};
use std::cell::{Cell, OnceCell};

/// The engine.
pub(super) struct Jit(Pace);

impl Jit {
    pub(super) const NORMAL: Self = Self(Pace::Normal);
    pub(super) const STRESS: Self = Self(Pace::Stress);
}

impl Engine for Jit {
    fn name(&self) -> &'static str {
        match self.0 {
            Pace::Normal => "jit",
            Pace::Stress => "jit-stress",
        }
    }

    fn summary(&self) -> &'static str {
        match self.0 {
            Pace::Normal => "λ$ compiled to native code, in selective CPS (MB §6)",
            Pace::Stress => "`jit` with a collection after every allocation, to test its heap",
        }
    }

    fn calculi(&self) -> &'static [Calculus] {
        &[Calculus::Dollar]
    }

    fn prepare(&self, program: &Program) -> Result<Box<dyn Prepared>, Unsupported> {
        self.prepare_for(program, &RunOptions::default())
    }

    fn prepare_for(
        &self,
        program: &Program,
        options: &RunOptions,
    ) -> Result<Box<dyn Prepared>, Unsupported> {
        accept(self, program)?;
        let compiled = Compiled {
            images: Default::default(),
            nurseries: Default::default(),
            lowered: passes(program),
            pace: self.0,
        };
        compiled.image(Counting::for_run(options)).map_err(Clone::clone)?;
        Ok(Box::new(compiled))
    }
}

fn passes(program: &Program) -> Lowered {
    let Simplified { mut unit, mut literals, entries } = simplify(&lower(program));
    lift::lift(&mut unit);
    direct::select(&mut unit);
    cps::convert(&mut unit);
    let closures = Closures::of(&unit, &mut literals);
    Lowered { unit, closures, statics: literals.finish(), entries, notation: program.notation }
}

struct Compiled {
    lowered: Lowered,
    /// By [`Counting`].
    images: [OnceCell<Result<Image, Unsupported>>; 2],
    /// Likewise; absent while a run has it.
    nurseries: [Cell<Option<Nursery>>; 2],
    pace: Pace,
}

impl Compiled {
    fn image(&self, counting: Counting) -> Result<&Image, &Unsupported> {
        self.images[counting as usize].get_or_init(|| emit(&self.lowered, counting)).as_ref()
    }

    fn try_run(&self, host: &mut dyn Host, options: &RunOptions) -> Result<Run, Limit> {
        let counting = Counting::for_run(options);
        // The program has compiled once, so only memory for its code can be lacking.
        let image = self.image(counting).map_err(|_| Limit::Memory)?;
        let kept = &self.nurseries[counting as usize];
        let mut nursery = kept.take().map_or_else(|| Nursery::new(image, self.pace), Ok)?;
        let run = runtime::run(&self.lowered, image, self.pace, &mut nursery, host, options);
        kept.set(Some(nursery));
        Ok(run)
    }
}

impl Prepared for Compiled {
    fn run(&self, host: &mut dyn Host, options: &RunOptions) -> Run {
        self.try_run(host, options).unwrap_or_else(|limit| Run::new(Outcome::Limit(limit), 0))
    }
}
