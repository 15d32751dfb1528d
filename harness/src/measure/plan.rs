//! From what the user asks for to the list of cells.

use shiftbench_engines::{Program, engines};
use shiftbench_workloads::{Suite, Workload};

use super::protocol::{Routing, Target};
use super::workload::{self, Loaded};
use super::{Subject, environment, shard};
use crate::cli::{Failure, Result, lookup};
use crate::store::{
    CellId, EngineInfo, FORMAT, Manifest, PlannedCell, Settings, Shard, WorkloadInfo,
};

/// The value of `--via` that forces nothing.
const SHORTEST: &str = "shortest";

/// The route of a program that an external engine is given as it is.
const AS_WRITTEN: &str = "scheme";

/// What to measure. An empty list stands for the default.
#[derive(Debug)]
pub struct Selection<'a> {
    /// Names of built-in workloads, or paths, each perhaps with sizes of its own.
    pub workloads: &'a [String],
    pub engines: &'a [String],
    pub via: &'a [String],
    pub sizes: &'a [u64],
    pub suite: Suite,
    /// The index, from 1, and the count.
    pub shard: Option<(usize, usize)>,
}

/// The plan for measuring this build.
pub fn manifest(selection: &Selection, settings: Settings, subject: &Subject) -> Result<Manifest> {
    let engines = choose_engines(selection.engines, subject)?;
    let routes = choose_routes(selection.via)?;
    let mut workloads: Vec<WorkloadInfo> = Vec::new();
    let mut cells = Vec::new();
    let built_in = shiftbench_workloads::workloads().iter().map(Workload::name);
    for name in given_or(selection.workloads, built_in) {
        let loaded = workload::load(name, selection.sizes, selection.suite)?;
        if workloads.iter().any(|other| other.name == loaded.info.name) {
            return Err(Failure::new(format!("two workloads are called `{}`", loaded.info.name))
                .help(
                    "give each once, as in queens:8,9; a file's workload is called after the file",
                ));
        }
        cells.extend(cells_of(&loaded, &engines, &routes));
        workloads.push(loaded.info);
    }
    if cells.is_empty() {
        return Err(Failure::new("there is nothing to measure")
            .help("external engines take no --via but `shortest`"));
    }
    let shard = selection.shard.map(|(index, count)| {
        let plan = shard::fingerprint(&cells, &workloads);
        cells = shard::share(&cells, index, count);
        Shard { index, count, plan }
    });
    Ok(Manifest {
        format: FORMAT,
        date: environment::now(),
        label: None,
        commit: environment::commit(),
        command: std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect(),
        build: subject.build.clone(),
        machines: vec![environment::machine()],
        settings,
        shard,
        pairing: None,
        engines,
        workloads,
        cells,
    })
}

/// The same plan for another build, whose routes and external engines may differ.
pub fn counterpart(manifest: &Manifest, subject: &Subject) -> Result<Manifest> {
    let mut other =
        Manifest { label: None, commit: None, build: subject.build.clone(), ..manifest.clone() };
    for engine in other.engines.iter_mut().filter(|engine| engine.command.is_some()) {
        *engine = describe(&engine.name, subject)?;
    }
    for cell in &mut other.cells {
        let workload = manifest.workload(&cell.id.workload);
        if let Some(workload) = workload.filter(|_| !manifest.is_external(&cell.id.engine)) {
            let routing = subject.routing(Target::new(workload, &cell.id));
            (cell.route, cell.translated) = (routing.route, routing.translated);
        }
    }
    Ok(other)
}

/// Refuses a subject that lacks one of a plan's external engines.
pub fn check_engines(manifest: &Manifest, subject: &Subject) -> Result<()> {
    manifest.engines.iter().try_for_each(|engine| describe(&engine.name, subject).map(drop))
}

fn cells_of(
    loaded: &Loaded,
    engines: &[EngineInfo],
    routes: &[Option<String>],
) -> Vec<PlannedCell> {
    let mut cells = Vec::new();
    for &size in &loaded.sizes {
        // A route depends on the levels that a program uses, and those can depend on the size.
        let program = loaded.program(size);
        for engine in engines.iter().filter(|engine| loaded.suits(&engine.name, size)) {
            for via in routes {
                let Routing { route, translated } = match (&engine.command, via) {
                    (None, _) => routing(program.as_deref(), &engine.name, via.as_deref()),
                    (Some(_), None) if workload::is_scheme(&loaded.info) => {
                        Routing { route: AS_WRITTEN.to_owned(), translated: false }
                    }
                    (Some(_), None) => Routing::default(),
                    // A forced route means nothing to an external engine.
                    (Some(_), Some(_)) => continue,
                };
                let (workload, engine) = (loaded.info.name.clone(), engine.name.clone());
                let id = CellId { workload, size, engine, via: via.clone() };
                cells.push(PlannedCell { id, route, translated, machine: 0 });
            }
        }
    }
    cells
}

fn routing(program: Option<&Program>, engine: &str, via: Option<&str>) -> Routing {
    let route = || lookup::route(program?, lookup::engine(engine).ok()?, via).ok();
    route().map(|route| Routing::of(&route)).unwrap_or_default()
}

/// The names given, each once, or the defaults if none is.
fn given_or(given: &[String], defaults: impl Iterator<Item = &'static str>) -> Vec<&str> {
    let mut names = Vec::new();
    for name in given {
        if !names.contains(&name.as_str()) {
            names.push(name.as_str());
        }
    }
    if names.is_empty() { defaults.map(|name| name as &str).collect() } else { names }
}

fn choose_engines(names: &[String], subject: &Subject) -> Result<Vec<EngineInfo>> {
    let names = given_or(names, engines().iter().map(|engine| engine.name()));
    names.into_iter().map(|name| describe(name, subject)).collect()
}

/// What a run records of a built-in or an external engine.
pub fn describe(name: &str, subject: &Subject) -> Result<EngineInfo> {
    if let Ok(engine) = lookup::engine(name) {
        let (name, summary) = (name.to_owned(), engine.summary().to_owned());
        return Ok(EngineInfo { name, summary, command: None, version: None, setup: None });
    }
    let Some(external) = subject.external(name) else {
        let externals = subject.externals.iter().map(|external| external.name.as_str());
        let built_in = engines().iter().map(|engine| engine.name() as &str);
        return Err(lookup::unknown("engine", name, built_in.chain(externals)));
    };
    match external.missing_program() {
        Some(program) if external.install.is_none() => Err(Failure::new(format!(
            "the engine `{name}` needs `{program}`, which is missing or not executable"
        ))
        .help(
            "a command is a list of arguments, and a path in it starts from the configuration file",
        )),
        _ => Ok(external.info(subject.version(external))),
    }
}

fn choose_routes(names: &[String]) -> Result<Vec<Option<String>>> {
    let route = |name: &str| match name {
        SHORTEST => Ok(None),
        name => lookup::via(Some(name)).map(|()| Some(name.to_owned())),
    };
    given_or(names, [SHORTEST].into_iter()).into_iter().map(route).collect()
}
