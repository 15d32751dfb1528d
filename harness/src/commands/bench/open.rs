//! Creating the run that `bench` is to fill, or taking one up again.

use std::path::{Path, PathBuf};

use super::Args;
use crate::cli::{Failure, Result, output};
use crate::measure::plan::{self, Selection};
use crate::measure::{self, Subject, environment, external, shard};
use crate::store::{AGAINST, Manifest, SavedRun, Writer, hash};

const RUNS: &str = "results/runs";

/// This build's run, and after it that of the build to compare with, if there is one.
pub fn runs(args: &Args) -> Result<Vec<(Subject, Writer)>> {
    let this = environment::executable()?;
    let subject = Subject::new(&this, external::load(args.config.as_deref())?)?;
    let older = args.compares().then(|| {
        let config = args.against_config.as_deref().or(args.config.as_deref());
        Subject::new(args.against.as_deref().unwrap_or(&this), external::load(config)?)
    });
    let older = older.transpose()?;
    if args.config.is_some() && args.engines.is_empty() && !args.resume {
        output::note("an external engine runs only if --engines names it");
    }
    let dir = match &args.out {
        Some(dir) => dir.clone(),
        None if args.resume => last_dir()?,
        None => new_dir(),
    };

    // With nothing to resume it begins, so that a job which may be restarted needs one command.
    let writer = if args.resume && SavedRun::exists(&dir) {
        let writer = resume(&dir, &subject)?;
        check_same_request(args, writer.manifest(), &subject)?;
        writer
    } else {
        Writer::check_vacant(&dir)?;
        if args.resume {
            output::note(format_args!("{} holds no run yet, so one begins", dir.display()));
        }
        let settings = args.settings_or(&args.default_settings());
        settings.instructions.then(measure::require_valgrind).transpose()?;
        let mut manifest = plan::manifest(&selection(args), settings, &subject)?;
        manifest.label.clone_from(&args.label);
        let moment = format!("{} {}", manifest.date, std::process::id());
        manifest.pairing = args.compares().then(|| hash(moment));
        // Whatever can be refused is refused before anything is written.
        older.as_ref().map(|older| plan::check_engines(&manifest, older)).transpose()?;
        Writer::create(&dir, manifest, Vec::new())?
    };

    let Some(older) = older else { return Ok(vec![(subject, writer)]) };
    let dir = dir.join(AGAINST);
    let older_writer = if args.resume && SavedRun::exists(&dir) {
        resume(&dir, &older)?
    } else {
        Writer::create(&dir, plan::counterpart(writer.manifest(), &older)?, Vec::new())?
    };
    let ids = |writer: &Writer| {
        writer.manifest().cells.iter().map(|cell| cell.id.clone()).collect::<Vec<_>>()
    };
    if ids(&writer) != ids(&older_writer) {
        return Err(Failure::new(format!(
            "{} has other cells than the run around it",
            dir.display()
        )));
    }
    Ok(vec![(subject, writer), (older, older_writer)])
}

fn selection(args: &Args) -> Selection<'_> {
    let Args { workloads, engines, via, sizes, shard, .. } = args;
    Selection { workloads, engines, via, sizes, suite: args.suite(), shard: *shard }
}

/// Reopens a run, unless new samples would not be of a kind with those that it has.
fn resume(dir: &Path, subject: &Subject) -> Result<Writer> {
    let writer = Writer::resume(dir)?;
    if writer.snapshot().is_complete() {
        return Ok(writer);
    }
    let manifest = writer.manifest();
    let refuse = |cause: String| Failure::file("resume", dir)(cause);
    if !manifest.build.same_code(&subject.build) {
        let cause = format!("it was begun by another build: {}", manifest.build);
        return Err(refuse(cause).help("resume it with that build, or begin a new run"));
    }
    if manifest.machines != [environment::machine()] {
        let cause = "it was begun on another machine".to_owned();
        return Err(refuse(cause).help("resume it there, or begin a new run"));
    }
    for engine in manifest.engines.iter().filter(|engine| engine.command.is_some()) {
        if plan::describe(&engine.name, subject).ok().as_ref() != Some(engine) {
            let cause =
                format!("its external engine `{}` is undeclared or has changed", engine.name);
            return Err(refuse(cause).help("give the same --config as before"));
        }
    }
    manifest.settings.instructions.then(measure::require_valgrind).transpose()?;
    Ok(writer)
}

/// A resumed run keeps its plan. Flags may repeat that plan, but not contradict it.
fn check_same_request(args: &Args, begun: &Manifest, subject: &Subject) -> Result<()> {
    let refuse = |cause: &str| {
        let command = begun.command.join(" ");
        Err(Failure::new(format!("cannot resume: {cause}"))
            .help(format!("the run was begun with `shiftbench {command}`")))
    };
    if begun.pairing.is_some() != args.compares() {
        return refuse("--against must be given now if and only if it was given then");
    }
    if args.settings_or(&begun.settings) != begun.settings {
        return refuse("the samples, the limits or --instructions differ from the run's");
    }
    let Selection { workloads, engines, via, sizes, shard, .. } = selection(args);
    let lists = workloads.len() + engines.len() + via.len() + sizes.len();
    if lists > 0 || shard.is_some() || args.suite.is_some() {
        let asked = plan::manifest(&selection(args), begun.settings.clone(), subject)?;
        let fingerprint = |plan: &Manifest| shard::fingerprint(&plan.cells, &plan.workloads);
        if fingerprint(&asked) != fingerprint(begun) {
            return refuse("the workloads, sizes or engines differ from the run's");
        }
    }
    Ok(())
}

/// A folder called after the time, which is also its place in order.
fn new_dir() -> PathBuf {
    let stamp = environment::now().replace([':', '.'], "-");
    Path::new(RUNS).join(stamp)
}

fn last_dir() -> Result<PathBuf> {
    let entries = std::fs::read_dir(RUNS).into_iter().flatten().flatten();
    let runs = entries.filter_map(|entry| SavedRun::open(&entry.path()).ok());
    let last = runs.max_by(|a, b| a.manifest.date.cmp(&b.manifest.date));
    last.map(|run| run.dir).ok_or_else(|| {
        Failure::new(format!("there is no run in {RUNS} to resume"))
            .help("name its folder with --out")
    })
}
