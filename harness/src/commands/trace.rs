//! `shiftbench trace`.

use std::io::{self, BufWriter, Write};

use shiftbench_engines::{Alphabet, Outcome, Prepared};

use crate::cli::input::ProgramArgs;
use crate::cli::limits::{LimitArgs, Limits};
use crate::cli::{Exit, Failure, Result, lookup};
use crate::store::Status;
use crate::trace::{Ending, Json, Latex, Printed, Stream, Style, Text, Window};

/// Show a program step by step, with the rule that fires
///
/// On `subst` each state is a term with its redex marked, and the term may be open. On a machine it
/// is the term in hand and the machine's registers; a captured context is shown in braces. Unless
/// --to or --max-steps is given, the trace stops 10,000 steps after --from.
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  shiftbench trace -e 'reset0(1 + shift0 k. k (k 5))' --calculus dollar
  shiftbench trace program.rkt --engine kam --from 100 --to 120
  shiftbench trace term.term --format latex")]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// The engine
    #[arg(long, value_name = "NAME", default_value = "subst")]
    engine: String,

    /// Reach the engine by these translations, joined by +
    #[arg(long, value_name = "TRANSLATIONS")]
    via: Option<String>,

    /// Begin with the state after this many steps
    #[arg(long, value_name = "STEP", default_value_t = 0)]
    from: u64,

    /// End with the state after this many steps
    #[arg(long, value_name = "STEP")]
    to: Option<u64>,

    /// How to write the trace
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Write terms in ASCII, not the papers' symbols
    #[arg(long)]
    ascii: bool,

    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Latex,
}

/// How far a trace goes if nothing says where to stop.
const DEFAULT_LENGTH: u64 = 10_000;

pub fn run(args: &Args) -> Result<Exit> {
    if args.to.is_some_and(|to| to < args.from) {
        return Err(Failure::new("--to comes before --from"));
    }
    let engine = lookup::engine(&args.engine)?;
    args.via.as_deref().map(lookup::via).transpose()?;
    let (_, program) = if engine.name() == "subst" {
        args.program.read_maybe_open()?
    } else {
        args.program.read()?
    };
    let route = lookup::route(&program, engine, args.via.as_deref())?;
    let prepared = engine.prepare(&route.apply(&program)?)?;
    let style: &mut dyn Style = match if args.json { Format::Json } else { args.format } {
        Format::Text => &mut Text,
        Format::Json => &mut Json::default(),
        Format::Latex => &mut Latex::default(),
    };
    let mut output = BufWriter::new(io::stdout().lock());
    // An engine that cannot be traced says so before anything is written.
    prepared.trace(
        &mut String::new(),
        &Limits { max_steps: Some(0), ..Limits::default() }.options(),
        &mut Vec::new(),
    )?;
    output.write_all(style.begin(engine.name(), &route.to_string()).as_bytes())?;
    let (exit, ending) = follow(args, &*prepared, style, &mut output)?;
    output.write_all(style.end(&ending).as_bytes())?;
    output.flush()?;
    Ok(exit)
}

/// Runs the program, and writes its states.
fn follow(
    args: &Args,
    prepared: &dyn Prepared,
    style: &mut dyn Style,
    output: impl Write,
) -> Result<(Exit, Ending)> {
    let max_steps = args.to.is_none().then(|| args.from.saturating_add(DEFAULT_LENGTH));
    let limits = args.limits.or(Limits { max_steps, ..Limits::default() });
    let alphabet = if args.ascii && args.format != Format::Latex {
        Alphabet::Ascii
    } else {
        Alphabet::Unicode
    };
    let (window, printed) =
        (Window { first: args.from, last: args.to, alphabet }, Printed::default());
    let mut stream = Stream { style, window, printed: &printed, output, stopped: None };
    let run = prepared.trace(&mut limits.host(&printed), &limits.options(), &mut stream)?;
    let mut status = Status::of(&run.outcome).to_string();
    let (exit, text) = match (stream.stopped.transpose()?, run.outcome) {
        (Some(()), Outcome::Limit(_)) => {
            status = "window".to_owned();
            (Exit::Fine, "the run goes on".to_owned())
        }
        (_, Outcome::Answer(answer)) => (Exit::Fine, answer),
        (_, Outcome::Limit(limit)) => (Exit::Limit, limits.explain(limit)),
        (_, other) => (Exit::Finding, other.to_string()),
    };
    Ok((exit, Ending { status, text, steps: run.steps }))
}
