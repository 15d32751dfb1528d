//! A whole program: a closed term of one calculus, with its definitions.

use crate::calculus::Calculus;
use crate::data::{Datum, Notation, Prim, Tag};
use crate::source::{Source, SourceError};
use crate::term::{GlobalId, Kind, Level, Term};

/// The language of a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The subset of Racket with `racket/control`.
    Scheme,
    /// The papers' notation. The calculus serves if the source has no `#calculus` line.
    Term(Option<Calculus>),
}

/// A program that can be translated and run.
#[derive(Clone)]
pub struct Program {
    pub(crate) calculus: Calculus,
    /// Closed terms that may mention each other. By value, nothing evaluates one but its use.
    pub(crate) definitions: Vec<Definition>,
    pub(crate) main: Term,
    /// A second entry point, in a program whose answer can have lazy fields: it evaluates the field
    /// `@pending()`. Being part of the program, it follows the calling convention of each translation.
    pub(crate) observer: Option<Term>,
    pub(crate) notation: Notation,
}

/// A name for a closed term.
#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) body: Term,
}

impl Program {
    /// Reads a program.
    ///
    /// # Errors
    /// The first fault in the source, with its place.
    pub fn read(source: &Source, language: Language) -> Result<Self, SourceError> {
        Self::read_with(source, language, None)
    }

    /// Reads a source that defines `main`, as the program that applies `main` to `size`.
    ///
    /// # Errors
    /// The first fault in the source, with its place.
    pub fn read_workload(
        source: &Source,
        language: Language,
        size: u64,
    ) -> Result<Self, SourceError> {
        Self::read_with(source, language, Some(size))
    }

    fn read_with(
        source: &Source,
        language: Language,
        size: Option<u64>,
    ) -> Result<Self, SourceError> {
        match language {
            Language::Scheme => crate::scheme::compile(source, size),
            Language::Term(_) => {
                Err(source.error(Default::default(), "the term reader is not linked in"))
            }
        }
    }

    /// The calculus that it is in.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// The number of nodes in its syntax tree, definitions included.
    pub fn size(&self) -> usize {
        self.terms().map(Term::size).sum()
    }

    /// A program without lazy fields.
    pub(crate) fn new(
        calculus: Calculus,
        definitions: Vec<Definition>,
        main: Term,
        notation: Notation,
    ) -> Self {
        Self { calculus, definitions, main, observer: None, notation }
    }

    pub(crate) fn definition(&self, id: GlobalId) -> &Term {
        &self.definitions[id.position()].body
    }

    /// The definitions and the entry points.
    pub(crate) fn terms(&self) -> impl Iterator<Item = &Term> {
        self.definitions
            .iter()
            .map(|definition| &definition.body)
            .chain([&self.main])
            .chain(&self.observer)
    }

    /// Calls `visit` on every node.
    pub(crate) fn walk<'p>(&'p self, mut visit: impl FnMut(&'p Kind)) {
        self.terms().for_each(|term| term.walk(|node| visit(node.kind())));
    }

    /// Whether `test` holds of some node.
    pub(crate) fn any(&self, test: impl Fn(&Kind) -> bool) -> bool {
        let mut found = false;
        self.walk(|kind| found |= test(kind));
        found
    }

    /// The highest level in the program: its n.
    pub(crate) fn level(&self) -> Level {
        let mut highest = Level::ZERO;
        self.walk(|kind| match kind {
            Kind::Reset(i, _)
            | Kind::Shift(i, ..)
            | Kind::Mu(i, ..)
            | Kind::MuTp(i, _)
            | Kind::StreamApp(_, i, _) => {
                highest = highest.max(*i);
            }
            Kind::Capture(ks, _) => highest = highest.max(Level(ks.len() as u16)),
            _ => {}
        });
        highest
    }

    /// A tag above all that the program uses.
    pub(crate) fn unused_tag(&self) -> Tag {
        // Operands can be apart from their primitive, as in SCL, so every small number counts.
        let mut highest = Tag::LAZY;
        let uses_records = self.any(|kind| match kind {
            Kind::Prim(operation, _)
            | Kind::Operator(crate::term::Operator::Prim(operation, _)) => {
                operation.prim == Prim::Record
            }
            _ => false,
        });
        self.walk(|kind| {
            if let (true, Kind::Const(Datum::Int(n @ 0..=0xffff_ffff))) = (uses_records, kind) {
                highest = highest.max(Tag(*n));
            }
        });
        highest.next()
    }

    /// The program of `calculus` that has `translate` of each term, and `start` around its entry points.
    pub(crate) fn map(
        &self,
        calculus: Calculus,
        mut translate: impl FnMut(&Term) -> Term,
        start: impl Fn(Term) -> Term,
    ) -> Self {
        let definition =
            |old: &Definition| Definition { name: old.name.clone(), body: translate(&old.body) };
        Self {
            calculus,
            definitions: self.definitions.iter().map(definition).collect(),
            main: start(translate(&self.main)),
            observer: self.observer.as_ref().map(|observer| start(translate(observer))),
            notation: self.notation,
        }
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Program({}, {} nodes)", self.calculus, self.size())
    }
}
