//! `shiftbench check`.

use std::io;
use std::path::PathBuf;

use indicatif::ProgressBar;
use rayon::prelude::*;
use serde_json::{Value, json};
use shiftbench_engines::{
    Agreement, Calculus, Ending, Engine, Language, Outcome, Program, Source, TYPED_CALCULI,
    Verdict, engines, random_scheme, random_term, random_typed, shrink,
};
use shiftbench_workloads::workloads;

use crate::cli::input::Input;
use crate::cli::limits::{LimitArgs, Limits};
use crate::cli::output::{self, Tone};
use crate::cli::table::Table;
use crate::cli::{Exit, Failure, Result, lookup, units};

/// Run programs on every engine, and say whether all agree
///
/// Engines agree if they print the same and end with the same answer, or with errors of the same
/// kind. A limit makes a program inconclusive, which is not agreement. With no program, the
/// built-in workloads are checked at a small size.
///
/// The exit status is 1 for a disagreement, and 3 if a given program or every random one was inconclusive.
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  shiftbench check program.rkt other.term
  shiftbench check --random 1000 --seed 7
  shiftbench check --random 1000 --typed
  shiftbench check --random 1000 --calculus stream --engines subst,kam")]
pub struct Args {
    /// Scheme files (.rkt, .scm) or term files (.term), or - for standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// A program itself: a term if --calculus is given, otherwise Scheme
    #[arg(short, long, value_name = "TERM", allow_hyphen_values = true)]
    expression: Option<String>,

    /// The calculus of a term without a #calculus line, and of the random programs, which may also
    /// be `scheme` [default for those: Scheme and all calculi in turn]
    #[arg(long, value_name = "NAME", value_parser = language)]
    calculus: Option<Language>,

    /// Treat the programs as workloads: apply their `main` to this size
    #[arg(long, value_name = "N")]
    size: Option<u64>,

    /// Check this many random programs, and shrink any that the engines disagree on
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    random: Option<u32>,

    /// The seed of the random programs
    #[arg(long, value_name = "S", default_value_t = 0, requires = "random")]
    seed: u64,

    /// Generate only well-typed programs. They cannot get stuck, so any error is a finding
    #[arg(long, requires = "random")]
    typed: bool,

    /// The engines, with commas between them [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    engines: Vec<String>,

    /// Print the results as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    limits: LimitArgs,
}

fn language(name: &str) -> Result<Language, shiftbench_engines::UnknownCalculus> {
    if name == "scheme" { Ok(Language::Scheme) } else { name.parse().map(Some).map(Language::Term) }
}

/// The limits for a given program, on each engine.
const GIVEN: Limits = Limits { max_steps: None, timeout_seconds: Some(60.0), max_memory_mib: 4096 };
/// It is steps that limit a random program, so that a seed gives one verdict. The time limit is for the
/// rare loop whose context grows, in which each step of `subst` takes longer than the last.
const RANDOM: Limits =
    Limits { max_steps: Some(20_000_000), timeout_seconds: Some(10.0), max_memory_mib: 1024 };
/// The most disagreements that are shrunk and shown.
const SHOWN: usize = 3;
/// The size at which the built-in workloads are checked.
const SMALL: u64 = 3;

struct Checker {
    engines: Vec<&'static dyn Engine>,
    limits: Limits,
}

impl Checker {
    fn check(&self, program: &Program) -> Agreement {
        Agreement::check(program, &self.engines, self.limits.max_steps, || {
            self.limits.host(io::sink())
        })
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    let named: Result<Vec<_>> = args.engines.iter().map(|name| lookup::engine(name)).collect();
    let engines = if args.engines.is_empty() { engines().to_vec() } else { named? };
    if engines.len() < 2 {
        return Err(Failure::new("agreement takes at least two engines")
            .help("to use one, see `shiftbench run`"));
    }
    let checker =
        |defaults: Limits| Checker { engines: engines.clone(), limits: args.limits.or(defaults) };
    let mut report =
        json!({ "engines": engines.iter().map(|engine| engine.name()).collect::<Vec<_>>() });
    let mut verdicts = check_given(args, &checker(GIVEN), &mut report)?;
    if let Some(count) = args.random {
        verdicts.push(check_random(args, count, &checker(RANDOM), &mut report)?);
    }
    if args.json {
        output::json(&report)?;
    }
    Ok(match (verdicts.contains(&Verdict::Disagree), verdicts.contains(&Verdict::Inconclusive)) {
        (true, _) => Exit::Finding,
        (false, true) => Exit::Limit,
        (false, false) => Exit::Fine,
    })
}

fn check_given(args: &Args, checker: &Checker, report: &mut Value) -> Result<Vec<Verdict>> {
    let calculus = if let Some(Language::Term(calculus)) = args.calculus { calculus } else { None };
    let mut inputs =
        args.files.iter().map(|path| Input::open(path, calculus)).collect::<Result<Vec<_>>>()?;
    inputs.extend(args.expression.iter().map(|text| Input::new("-e", text, calculus)));
    let mut size = args.size;
    if inputs.is_empty() && args.random.is_none() {
        inputs.extend(workloads().iter().map(|workload| {
            Input::new(workload.file_name(), &workload.source_at(size.unwrap_or(SMALL)), None)
        }));
        size = size.or(Some(SMALL));
    }
    // Every file is read before any is run, so that a fault in the last is reported at once.
    let programs = inputs
        .iter()
        .map(|input| size.map_or_else(|| input.program(), |size| input.workload(size)));
    let programs = programs.collect::<Result<Vec<_>>>()?;
    let mut verdicts = Vec::new();
    let mut entries = Vec::new();
    for (input, program) in inputs.iter().zip(&programs) {
        let agreement = checker.check(program);
        verdicts.push(agreement.verdict());
        entries.push(to_json(&input.source, &agreement, false));
        if !args.json {
            output::print(describe(input.source.name(), &agreement, inputs.len() == 1))?;
        }
    }
    report["programs"] = entries.into();
    Ok(verdicts)
}

/// The program with this number in a batch.
fn generate(args: &Args, number: u32) -> Result<(Source, Language)> {
    let in_turn = if args.typed {
        TYPED_CALCULI.get(number as usize % TYPED_CALCULI.len())
    } else {
        Calculus::ALL.get(number as usize % (Calculus::ALL.len() + 1))
    };
    let language = args
        .calculus
        .unwrap_or(in_turn.map_or(Language::Scheme, |calculus| Language::Term(Some(*calculus))));
    let seed = args.seed.rotate_left(32) ^ u64::from(number);
    let source = match (language, args.typed) {
        (Language::Term(Some(calculus)), true) => random_typed(calculus, seed),
        (Language::Term(Some(calculus)), false) => Some(random_term(calculus, seed)),
        (_, typed) => (!typed).then(|| random_scheme(seed)),
    };
    source.map(|source| (source, language)).ok_or_else(|| {
        let names: Vec<&str> = TYPED_CALCULI.iter().map(|calculus| calculus.name()).collect();
        Failure::new("--typed needs a calculus that has a type system")
            .help(format!("those are {}", names.join(", ")))
    })
}

/// The verdict on a random program. An error in a well-typed one disagrees with its type system.
fn judge(args: &Args, agreement: &Agreement) -> Verdict {
    let mut endings = agreement.observations.iter().map(|seen| &seen.ending);
    if args.typed && endings.any(|ending| matches!(ending, Ending::Ran(Outcome::Error(_)))) {
        Verdict::Disagree
    } else {
        agreement.verdict()
    }
}

fn check_random(args: &Args, count: u32, checker: &Checker, report: &mut Value) -> Result<Verdict> {
    let verdict = |number: u32| {
        let (source, language) = generate(args, number)?;
        Ok(judge(args, &checker.check(&Program::read(&source, language)?)))
    };
    let progress = ProgressBar::new(count.into());
    let verdicts: Vec<Verdict> = (0..count)
        .into_par_iter()
        .map(verdict)
        .inspect(|_| progress.inc(1))
        .collect::<Result<_>>()?;
    progress.finish_and_clear();

    let mut shrunk = Vec::new();
    for (number, _) in
        (0..).zip(&verdicts).filter(|(_, verdict)| **verdict == Verdict::Disagree).take(SHOWN)
    {
        let (source, language) = generate(args, number)?;
        let disagree = |program: &Program| checker.check(program).verdict() == Verdict::Disagree;
        // Shrinking keeps no types, so a typed program that is stuck on all engines is shown whole.
        let is_stuck = args.typed && !disagree(&Program::read(&source, language)?);
        let source = if is_stuck { source } else { shrink(&source, language, disagree) };
        let agreement = checker.check(&Program::read(&source, language)?);
        shrunk.push(to_json(&source, &agreement, true));
        if !args.json {
            let remark = if is_stuck { "well typed and yet stuck" } else { "shrunk" };
            let description = describe(&format!("program {number}, {remark}"), &agreement, true);
            output::line(format_args!("{}\n{description}", source.text()))?;
        }
    }
    let [agree, inconclusive, disagree] =
        [Verdict::Agree, Verdict::Inconclusive, Verdict::Disagree]
            .map(|wanted| verdicts.iter().filter(|verdict| **verdict == wanted).count());
    report["random"] = json!({
        "programs": count, "typed": args.typed, "seed": args.seed, "agree": agree, "inconclusive": inconclusive, "disagree": disagree, "shrunk": shrunk,
    });
    if !args.json {
        let typed = if args.typed { "well-typed " } else { "" };
        let share = 100.0 * inconclusive as f64 / f64::from(count);
        output::line(format_args!(
            "{count} {typed}programs on {} engines, seed {}: {agree} agree, {inconclusive} inconclusive ({share:.2}%), {disagree} disagree",
            checker.engines.len(),
            args.seed,
        ))?;
    }
    Ok(match (agree, disagree) {
        (_, 1..) => Verdict::Disagree,
        (0, _) => Verdict::Inconclusive,
        _ => Verdict::Agree,
    })
}

/// The verdict in a line, and a row for each engine if that is wanted or the engines do not agree.
fn describe(name: &str, agreement: &Agreement, in_full: bool) -> String {
    let (verdict, count) = (agreement.verdict(), agreement.observations.len());
    let summary = match verdict {
        Verdict::Agree => Tone::Good.paint(format_args!("all {count} engines agree")),
        Verdict::Disagree => Tone::Bad.paint("the engines disagree"),
        _ => Tone::Doubtful.paint("inconclusive: not every engine finished"),
    };
    if verdict == Verdict::Agree && !in_full {
        return format!("{name}: {summary}\n");
    }
    let mut table =
        Table::default().text(&["engine", "route"]).numbers(&["steps"]).text(&["outcome"]);
    for seen in &agreement.observations {
        let printed = if seen.output.is_empty() {
            String::new()
        } else {
            format!("prints {:?} ", excerpt(&seen.output, agreement))
        };
        let outcome: String = (printed + &seen.ending.to_string()).chars().take(160).collect();
        let route = seen.route.as_ref().map(ToString::to_string).unwrap_or_default();
        table.row([seen.engine.to_owned(), route, units::count(seen.steps as f64), outcome]);
    }
    format!("{}{name}: {summary}\n", table.plain())
}

/// A short part of `output`, from just before the engines' outputs part.
fn excerpt(output: &str, agreement: &Agreement) -> String {
    const LENGTH: usize = 40;
    let parting = |other: &str| output.chars().zip(other.chars()).position(|(a, b)| a != b);
    let start = agreement.observations.iter().filter_map(|seen| parting(&seen.output)).min();
    let start = start.unwrap_or(0).saturating_sub(LENGTH / 4);
    let shown: String = output.chars().skip(start).take(LENGTH).collect();
    let dots = |is_cut: bool| if is_cut { "…" } else { "" };
    format!("{}{shown}{}", dots(start > 0), dots(output.chars().count() > start + LENGTH))
}

fn to_json(source: &Source, agreement: &Agreement, with_text: bool) -> Value {
    let observations = agreement.observations.iter().map(|seen| {
        json!({
            "engine": seen.engine,
            "route": seen.route.as_ref().map(ToString::to_string),
            "finished": seen.is_finished(),
            "outcome": seen.ending.to_string(),
            "output": seen.output,
            "steps": seen.steps,
        })
    });
    json!({
        "name": source.name(),
        "source": with_text.then(|| source.text()),
        "verdict": agreement.verdict().to_string(),
        "engines": observations.collect::<Vec<_>>(),
    })
}
