//! The lines at the top of a term file: `#calculus NAME [LEVEL]` and `#answer NOTATION`.

use super::Parsed;
use crate::calculus::{Calculus, UnknownCalculus};
use crate::data::Notation;
use crate::source::{Source, Span};
use crate::term::Level;

const NOTATIONS: [(&str, Notation); 3] = [
    ("term", Notation::Term),
    ("term-at-epsilon", Notation::TermAtEpsilon),
    ("scheme", Notation::Scheme),
];

pub(in crate::notation) fn notation_name(notation: Notation) -> &'static str {
    NOTATIONS.iter().find(|(_, known)| *known == notation).map_or("term", |(name, _)| name)
}

/// The notation of the answer when there is no `#answer` line.
pub(in crate::notation) fn default_notation(calculus: Calculus) -> Notation {
    if calculus == Calculus::TpCbn { Notation::TermAtEpsilon } else { Notation::Term }
}

pub(super) struct Header {
    pub(super) calculus: Calculus,
    /// The n of the calculus.
    pub(super) max_level: Level,
    pub(super) notation: Notation,
    /// The first byte after these lines.
    pub(super) end: usize,
}

impl Header {
    pub(super) fn read(source: &Source, given: Option<Calculus>) -> Parsed<Self> {
        let (mut calculus, mut level, mut notation, mut end) = (None, None, None, 0);
        for line in source.text().split_inclusive('\n') {
            let place = |word: &str| {
                let start = end + (word.as_ptr().addr() - line.as_ptr().addr());
                Span::new(start, start + word.len())
            };
            let fault = |word: &str, message: String| source.error(place(word), message);
            let is_comment =
                |word: &&str| ["--", "//", "#"].iter().any(|mark| word.starts_with(mark));
            let mut words = line.split_whitespace();
            let first = words.next();
            let arguments: Vec<&str> = words.take_while(|word| !is_comment(word)).collect();
            match (first, arguments.as_slice()) {
                (Some("#calculus"), [name, rest @ ..]) if rest.len() <= 1 => {
                    let named = name
                        .parse()
                        .map_err(|error: UnknownCalculus| fault(name, error.to_string()))?;
                    if let Some(other) = calculus.or(given).filter(|other| *other != named) {
                        return Err(fault(
                            name,
                            format!("the file is in `{named}`, but `{other}` was asked for"),
                        ));
                    }
                    calculus = Some(named);
                    if let [n] = rest {
                        let parsed = n.parse().ok().map(Level).filter(|n| *n <= Level::MAX);
                        level = Some(parsed.ok_or_else(|| {
                            fault(n, format!("expected a level from 0 to {}", Level::MAX))
                        })?);
                    }
                }
                (Some(word @ "#calculus"), _) => {
                    return Err(fault(
                        word,
                        "expected `#calculus NAME`, or `#calculus NAME LEVEL`".to_owned(),
                    ));
                }
                (Some(word @ "#answer"), arguments) => {
                    let known = NOTATIONS.iter().find(|(name, _)| arguments == [*name]);
                    let expected = "expected `#answer` and one of term, term-at-epsilon, scheme";
                    notation = Some(known.ok_or_else(|| fault(word, expected.to_owned()))?.1);
                }
                (Some(word), _) if !is_comment(&word) => break,
                _ => {}
            }
            end += line.len();
        }
        let calculus = calculus.or(given).ok_or_else(|| {
            let error = source.error(Span::default(), "the calculus of this term is not given");
            error.with_help(
                "begin the file with a line such as `#calculus dollar`, or pass --calculus",
            )
        })?;
        let highest = match calculus {
            Calculus::LambdaMu | Calculus::Scl | Calculus::TpCbvLazy | Calculus::TpCbnLazy => {
                Level::ONE
            }
            _ => Level::MAX,
        };
        let max_level = level.map_or(highest, |level| level.min(highest));
        Ok(Self {
            calculus,
            max_level,
            notation: notation.unwrap_or(default_notation(calculus)),
            end,
        })
    }
}
