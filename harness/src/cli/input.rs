//! Where a command's program comes from: a file, standard input or the command line.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use shiftbench_engines::{Calculus, Language, MAX_SOURCE_BYTES, Program, Source};

use super::{Failure, Result};

/// The arguments that name one program.
#[derive(Debug, clap::Args)]
pub struct ProgramArgs {
    /// A Scheme file (.rkt, .scm) or a term file (.term), or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "expression")]
    file: Option<PathBuf>,

    /// The program itself, in place of a file: a term if --calculus is given, otherwise Scheme
    #[arg(short, long, value_name = "TERM", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Option<String>,

    /// The calculus of a term that has no #calculus line
    #[arg(long, value_name = "NAME")]
    calculus: Option<Calculus>,

    /// Treat the program as a workload: apply its `main` to this size
    #[arg(long, value_name = "N")]
    pub size: Option<u64>,
}

impl ProgramArgs {
    /// Reads the program. The source is for pointing at errors that arise later.
    pub fn read(&self) -> Result<(Source, Program)> {
        let input = self.input()?;
        let program = self.closed(&input)?;
        Ok((input.source, program))
    }

    /// The same, but a term may have free variables.
    pub fn read_maybe_open(&self) -> Result<(Source, Program)> {
        let input = self.input()?;
        let program = match (self.closed(&input), input.language, self.size) {
            (Err(_), Language::Term(calculus), None) => {
                Program::read_open(&input.source, calculus)?
            }
            (program, ..) => program?,
        };
        Ok((input.source, program))
    }

    /// The text of the program.
    pub fn input(&self) -> Result<Input> {
        match &self.file {
            Some(path) => Input::open(path, self.calculus),
            None => Ok(Input::new("-e", self.expression.as_deref().unwrap_or(""), self.calculus)),
        }
    }

    fn closed(&self, input: &Input) -> Result<Program> {
        self.size.map_or_else(|| input.program(), |size| input.workload(size))
    }
}

/// A source text and the language that it is in.
#[derive(Clone, Debug)]
pub struct Input {
    pub source: Source,
    pub language: Language,
}

impl Input {
    /// Takes a text. If `name` is a file's, its extension tells the language.
    pub fn new(name: &str, text: &str, calculus: Option<Calculus>) -> Self {
        Self::detect(Source::new(name, text), calculus)
    }

    /// Reads a file, or standard input for `-`.
    pub fn open(path: &Path, calculus: Option<Calculus>) -> Result<Self> {
        let (name, reader): (_, Box<dyn Read>) = if path == Path::new("-") {
            ("<stdin>".into(), Box::new(io::stdin()))
        } else {
            (
                path.to_string_lossy(),
                Box::new(File::open(path).map_err(Failure::file("read", path))?),
            )
        };
        // One byte more than the limit is enough to refuse an endless stream.
        let mut bytes = Vec::new();
        let mut bounded = reader.take(MAX_SOURCE_BYTES as u64 + 1);
        bounded.read_to_end(&mut bytes).map_err(Failure::file("read", path))?;
        Ok(Self::detect(Source::decode(&name, &bytes)?, calculus))
    }

    fn detect(source: Source, calculus: Option<Calculus>) -> Self {
        let extension = Path::new(source.name()).extension().map(|end| end.to_ascii_lowercase());
        let mut lines = source.text().lines().map(str::trim_start);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with("--"));
        let is_term = calculus.is_some()
            || extension.is_some_and(|extension| extension == "term")
            || first.is_some_and(|line| line.starts_with("#calculus"));
        Self { source, language: if is_term { Language::Term(calculus) } else { Language::Scheme } }
    }

    pub fn program(&self) -> Result<Program> {
        Ok(Program::read(&self.source, self.language)?)
    }

    /// The program that applies this source's `main` to `size`.
    pub fn workload(&self, size: u64) -> Result<Program> {
        Ok(Program::read_workload(&self.source, self.language, size)?)
    }
}
