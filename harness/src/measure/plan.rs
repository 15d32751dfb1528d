//! From what the user asks for to the list of cells.

use std::path::Path;

use shiftbench_engines::{Language, Program, engines};
use shiftbench_workloads::{Suite, Workload};

use super::protocol::{Routing, Target};
use super::{Subject, answers, environment};
use crate::cli::input::Input;
use crate::cli::{Failure, Result, lookup};
use crate::store::{
    CellId, EngineInfo, FORMAT, Manifest, PlannedCell, Settings, Shard, WorkloadInfo, hash,
};

/// The value of `--via` that forces nothing.
pub const SHORTEST: &str = "shortest";

/// The sizes of a user's workload that declares none.
const DEFAULT_SIZES: [u64; 3] = [4, 6, 8];

/// The route of a program that an external engine is given as it is.
const AS_WRITTEN: &str = "scheme";

/// What to measure. An empty list stands for the default.
#[derive(Debug)]
pub struct Selection<'a> {
    /// Names of built-in workloads, or paths.
    pub workloads: &'a [String],
    pub engines: &'a [String],
    pub via: &'a [String],
    pub sizes: &'a [u64],
    pub suite: Suite,
    /// The index, from 1, and the count.
    pub shard: Option<(usize, usize)>,
}

/// A workload that has been read.
pub struct Loaded {
    pub info: WorkloadInfo,
    /// In ascending order.
    pub sizes: Vec<u64>,
    /// The built-in workload and the suite whose sizes these are.
    sized_by: Option<(&'static Workload, Suite)>,
    program: Program,
}

/// Reads a built-in workload or a user's file.
pub fn load(name: &str, sizes: &[u64], suite: Suite) -> Result<Loaded> {
    let built_in = shiftbench_workloads::find(name);
    let input = match built_in {
        Some(workload) => Input::new(workload.file_name(), workload.source(), None),
        None if name == "-" || name.contains(['.', '/']) || Path::new(name).exists() => {
            Input::open(Path::new(name), None)?
        }
        None => {
            let known = shiftbench_workloads::workloads().iter().map(Workload::name);
            return Err(lookup::unknown("workload", name, known));
        }
    };
    let source = input.source.text();
    let declared: Vec<u64> = answers::declared(source).into_keys().collect();
    let choices = [sizes, built_in.map_or(&[], |workload| workload.sizes(suite)), &declared];
    let mut chosen =
        choices.into_iter().find(|sizes| !sizes.is_empty()).unwrap_or(&DEFAULT_SIZES).to_vec();
    chosen.sort_unstable();
    chosen.dedup();
    let program = input.workload(chosen[chosen.len() - 1])?;

    let path = Path::new(if name == "-" { "stdin" } else { input.source.name() });
    let tidy = |part: Option<&std::ffi::OsStr>| {
        part.unwrap_or_default().to_string_lossy().replace(char::is_control, " ").trim().to_owned()
    };
    let stem = Some(tidy(path.file_stem())).filter(|stem| !stem.is_empty());
    let info = WorkloadInfo {
        name: built_in.map(|_| name.to_owned()).or(stem).unwrap_or_else(|| "unnamed".to_owned()),
        summary: built_in.map_or("", Workload::summary).to_owned(),
        origin: built_in.map_or("", Workload::origin).to_owned(),
        file_name: tidy(path.file_name()),
        calculus: program.calculus().name().to_owned(),
        hash: hash(source),
        source: source.to_owned(),
    };
    let sized_by = built_in.filter(|_| sizes.is_empty()).map(|workload| (workload, suite));
    Ok(Loaded { info, sizes: chosen, sized_by, program })
}

pub fn is_scheme(workload: &WorkloadInfo) -> bool {
    Input::new(&workload.file_name, &workload.source, None).language == Language::Scheme
}

/// The plan for measuring this build.
pub fn manifest(selection: &Selection, settings: Settings, subject: &Subject) -> Result<Manifest> {
    let engines = choose_engines(selection.engines, subject)?;
    let routes = choose_routes(selection.via)?;
    let mut workloads: Vec<WorkloadInfo> = Vec::new();
    let mut cells = Vec::new();
    let built_in = shiftbench_workloads::workloads().iter().map(Workload::name);
    for name in given_or(selection.workloads, built_in) {
        let loaded = load(name, selection.sizes, selection.suite)?;
        if workloads.iter().any(|other| other.name == loaded.info.name) {
            return Err(Failure::new(format!("two workloads are called `{}`", loaded.info.name))
                .help("a file's workload is called after the file, so rename one"));
        }
        cells.extend(loaded.cells(&engines, &routes));
        workloads.push(loaded.info);
    }
    if cells.is_empty() {
        return Err(Failure::new("there is nothing to measure")
            .help("external engines take no --via but `shortest`"));
    }
    let shard = selection.shard.map(|(index, count)| {
        let plan = fingerprint(&cells, &workloads);
        cells = share(&cells, index, count);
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

impl Loaded {
    fn cells(&self, engines: &[EngineInfo], routes: &[Option<String>]) -> Vec<PlannedCell> {
        let mut variants = Vec::new();
        for engine in engines {
            for via in routes {
                variants.extend(
                    self.routing(engine, via.as_deref()).map(|routing| (engine, via, routing)),
                );
            }
        }
        let mut cells = Vec::new();
        for &size in &self.sizes {
            for (engine, via, Routing { route, translated }) in variants.iter().cloned() {
                let affordable =
                    self.sized_by.map(|(workload, suite)| workload.sizes_for(suite, &engine.name));
                if affordable.is_none_or(|sizes| sizes.contains(&size)) {
                    let (workload, engine) = (self.info.name.clone(), engine.name.clone());
                    let id = CellId { workload, size, engine, via: via.clone() };
                    cells.push(PlannedCell { id, route, translated, machine: 0 });
                }
            }
        }
        cells
    }

    /// `None` for an external engine with a forced route, which means nothing.
    fn routing(&self, engine: &EngineInfo, via: Option<&str>) -> Option<Routing> {
        if let Ok(engine) = lookup::engine(&engine.name) {
            let route = lookup::route(&self.program, engine, via);
            return Some(route.map(|route| Routing::of(&route)).unwrap_or_default());
        }
        let route = if is_scheme(&self.info) { AS_WRITTEN } else { "" }.to_owned();
        via.is_none().then_some(Routing { route, translated: false })
    }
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
        return Ok(EngineInfo { name, summary, command: None, version: None });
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
        name => lookup::via(name).map(|()| Some(name.to_owned())),
    };
    given_or(names, [SHORTEST].into_iter()).into_iter().map(route).collect()
}

/// Identifies a list of cells with their sources, in any order.
pub fn fingerprint(cells: &[PlannedCell], workloads: &[WorkloadInfo]) -> String {
    let cells = cells.iter().map(|cell| cell.id.to_string());
    let sources = workloads.iter().map(|workload| format!("{} {}", workload.name, workload.hash));
    let mut lines: Vec<String> = cells.chain(sources).collect();
    lines.sort();
    hash(lines.join("\n"))
}

/// One shard's cells. All the engines of one workload and size stay together, and those groups are
/// dealt round with every workload's largest size first, to even out the load.
fn share(cells: &[PlannedCell], index: usize, count: usize) -> Vec<PlannedCell> {
    let mut groups = Vec::new();
    for workload in cells.chunk_by(|a, b| a.id.workload == b.id.workload) {
        let sizes = workload.chunk_by(|a, b| a.id.size == b.id.size);
        groups.extend(sizes.rev().enumerate().map(|(rank, group)| (rank, &group[0].id)));
    }
    groups.sort_by_key(|&(rank, _)| rank);
    let mine: Vec<&CellId> =
        groups.iter().skip(index - 1).step_by(count).map(|&(_, id)| id).collect();
    let is_mine = |cell: &&PlannedCell| mine.iter().any(|id| id.same_group(&cell.id));
    cells.iter().filter(is_mine).cloned().collect()
}
