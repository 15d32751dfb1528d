//! Facts of Racket's notation that reading and printing share.

/// The reader's abbreviations. A prefix comes before any shorter one that it begins with.
pub(crate) const ABBREVIATIONS: [(&str, &str); 8] = [
    ("'", "quote"),
    ("`", "quasiquote"),
    (",@", "unquote-splicing"),
    (",", "unquote"),
    ("#'", "syntax"),
    ("#`", "quasisyntax"),
    ("#,@", "unsyntax-splicing"),
    ("#,", "unsyntax"),
];

/// The one-letter escapes of strings, and the characters they stand for.
pub(crate) const STRING_ESCAPES: [(char, char); 10] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\x0b'),
    ('f', '\x0c'),
    ('r', '\r'),
    ('e', '\x1b'),
    ('"', '"'),
    ('\\', '\\'),
];

/// Whether `c` separates tokens and means nothing itself.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// Whether `c` ends a symbol or a number.
pub(crate) fn is_delimiter(c: char) -> bool {
    is_blank(c) || "()[]{}\",'`;".contains(c)
}

/// The kinds of number that Racket reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numeral {
    Integer,
    Fraction,
    Float,
    Complex,
}

impl Numeral {
    /// The kind of decimal number that `token` spells, if any.
    pub(crate) fn of(token: &str) -> Option<Self> {
        if !token.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) {
            return None;
        }
        let token = token.to_ascii_lowercase();
        let is_imaginary = |text: &str| {
            text.starts_with(['+', '-'])
                && (&text[1..] == "i" || matches!(real(text), Some((_, "i"))))
        };
        let is_angle = |text: &str| matches!(text.strip_prefix('@').and_then(real), Some((_, "")));
        match real(&token) {
            Some((kind, "")) => Some(kind),
            Some((_, rest)) if is_imaginary(rest) || is_angle(rest) => Some(Self::Complex),
            _ => is_imaginary(&token).then_some(Self::Complex),
        }
    }
}

/// Splits a real number off the front of `text`.
fn real(text: &str) -> Option<(Numeral, &str)> {
    let unsigned = text.strip_prefix(['+', '-']);
    let special = unsigned
        .and_then(|text| text.strip_prefix("inf.").or_else(|| text.strip_prefix("nan.")))
        .and_then(|text| text.strip_prefix(['0', 'f', 't']));
    if let Some(rest) = special {
        return Some((Numeral::Float, rest));
    }
    let text = unsigned.unwrap_or(text);
    let (kind, rest) = match digits(text) {
        None => (Numeral::Float, digits(text.strip_prefix('.')?)?.trim_start_matches('#')),
        Some(rest) => {
            let padded = rest.trim_start_matches('#');
            if let Some(rest) = padded.strip_prefix('/').and_then(digits) {
                (Numeral::Fraction, rest.trim_start_matches('#'))
            } else if let Some(rest) = padded.strip_prefix('.') {
                (Numeral::Float, digits(rest).unwrap_or(rest).trim_start_matches('#'))
            } else {
                (if padded == rest { Numeral::Integer } else { Numeral::Float }, padded)
            }
        }
    };
    let exponent = rest
        .strip_prefix(['e', 'd', 'f', 's', 'l', 't'])
        .and_then(|text| digits(text.strip_prefix(['+', '-']).unwrap_or(text)));
    Some(exponent.map_or((kind, rest), |rest| (Numeral::Float, rest)))
}

/// What follows the digits at the front of `text`, if there are any.
fn digits(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    (rest.len() < text.len()).then_some(rest)
}
