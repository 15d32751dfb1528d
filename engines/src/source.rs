//! Source text: decoding a file's bytes, and errors that point into the text.

use std::fmt;
use std::sync::Arc;

/// The size of the largest source file, in bytes.
pub const MAX_SOURCE_BYTES: usize = 64 << 20;

/// How many characters of a long line an error shows on each side of its place.
const EXCERPT_RADIUS: usize = 60;

/// A range of bytes in the text of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// The byte after the last.
    pub end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }
}

/// A named text, with no byte-order mark and with `\n` as its only line ending.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
}

impl Source {
    /// Takes text that is already decoded. Errors call it `name`.
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let text = if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n").into()
        } else {
            text.into()
        };
        Self { name: name.into(), text }
    }

    /// Decodes a file in UTF-8 or UTF-16, with or without a byte-order mark.
    ///
    /// # Errors
    ///
    /// If the file is in another encoding, is not text, or is over [`MAX_SOURCE_BYTES`].
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self, SourceError> {
        let fault_after = |decoded: &str, message: &str| {
            let source = Self::new(name, decoded);
            source.error(Span::new(source.text.len(), source.text.len()), message)
        };
        if bytes.len() > MAX_SOURCE_BYTES {
            let limit = MAX_SOURCE_BYTES >> 20;
            return Err(fault_after("", &format!("the file is over the limit of {limit} MiB")));
        }
        let decoded = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Err(Undecodable { before: String::new(), cause: "the file is in UTF-32".into() })
            }
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(bytes, u16::from_be_bytes),
            _ => decode_utf8(bytes),
        };
        let text = decoded
            .map_err(|bad| fault_after(&bad.before, &bad.cause).with_help("save it as UTF-8"))?;
        match text.find('\0') {
            Some(at) => Err(fault_after(&text[..at], "the file holds a NUL byte: it is not text")),
            None => Ok(Self::new(name, &text)),
        }
    }

    /// The name that errors show, usually a path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error at `span`.
    pub fn error(&self, span: Span, message: impl Into<String>) -> SourceError {
        let start = self.text.floor_char_boundary(span.start);
        let (earlier, later) = self.text.split_at(start);
        let before = earlier.rsplit('\n').next().unwrap_or_default();
        let after = later.split('\n').next().unwrap_or_default();
        let marked = &after[..after.floor_char_boundary(span.end.saturating_sub(start))];
        SourceError(Box::new(Fault {
            file: self.name.clone(),
            line: earlier.matches('\n').count() + 1,
            column: before.chars().count() + 1,
            message: message.into(),
            help: None,
            excerpt: Excerpt::new(before, after, marked.chars().count()),
        }))
    }
}

/// Where and why decoding stopped.
struct Undecodable {
    before: String,
    cause: String,
}

fn decode_utf8(bytes: &[u8]) -> Result<String, Undecodable> {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        Undecodable {
            before: String::from_utf8_lossy(valid).into_owned(),
            cause: format!(
                "byte {:#04X} is not UTF-8: the file's encoding is probably a legacy code page, \
                 such as Windows-1252, Latin-1 or Shift JIS",
                rest[0]
            ),
        }
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::with_capacity(pairs.len());
    let whole = char::decode_utf16(pairs.iter().copied().map(unit))
        .try_for_each(|decoded| decoded.map(|c| text.push(c)))
        .is_ok();
    if whole && odd_byte.is_empty() {
        Ok(text)
    } else {
        Err(Undecodable { before: text, cause: "the file's UTF-16 encoding breaks off".into() })
    }
}

/// A fault in a source file. It displays its file, line and column, and marks the source line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceError(Box<Fault>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Fault {
    file: Arc<str>,
    line: usize,
    column: usize,
    message: String,
    help: Option<String>,
    excerpt: Excerpt,
}

impl SourceError {
    /// Adds a remedy.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fault { file, line, column, message, help, excerpt } = &*self.0;
        write!(f, "{file}:{line}:{column}: {message}")?;
        let margin = " ".repeat(line.to_string().len());
        if !excerpt.text.trim().is_empty() {
            let (indent, marks) = (" ".repeat(excerpt.indent), "^".repeat(excerpt.width));
            write!(f, "\n {line} | {}\n {margin} | {indent}{marks}", excerpt.text)?;
        }
        help.iter().try_for_each(|help| write!(f, "\n {margin} = help: {help}"))
    }
}

impl std::error::Error for SourceError {}

/// The part of a line around a fault, safe to show on a terminal, and the characters to mark.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    text: String,
    indent: usize,
    width: usize,
}

impl Excerpt {
    fn new(before: &str, after: &str, width: usize) -> Self {
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let hidden = before.chars().count().saturating_sub(EXCERPT_RADIUS);
        let mut text = String::from(if hidden > 0 { "…" } else { "" });
        text.extend(before.chars().skip(hidden).map(visible));
        let indent = text.chars().count();
        let mut rest = after.chars();
        text.extend(rest.by_ref().take(EXCERPT_RADIUS).map(visible));
        text.extend(rest.next().map(|_| '…'));
        Self { text, indent, width: width.clamp(1, EXCERPT_RADIUS) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "(λ (x)\n\t\"𝒮\")\n";

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        for mark in ["", "\u{feff}"] {
            for ending in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}{}", TEXT.replace('\n', ending));
                let (little, big) =
                    (utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes));
                for bytes in [text.as_bytes(), &little, &big] {
                    assert_eq!(Source::decode("f", bytes).unwrap().text(), TEXT, "{bytes:?}");
                }
            }
        }
    }

    #[test]
    fn undecodable_files_name_the_cause_and_the_place() {
        let cases: [(&[u8], &str, (usize, usize)); 5] = [
            (b"1\r\n; caf\xe9\n", "legacy code page", (2, 6)),
            (b"\xff\xfea\0b", "UTF-16", (1, 2)),
            (b"\xff\xfea\0\0\xd8a\0", "UTF-16", (1, 2)),
            (b"\xff\xfe\0\0a\0\0\0", "UTF-32", (1, 1)),
            (b"\x7fELF\0", "not text", (1, 5)),
        ];
        for (bytes, cause, place) in cases {
            let error = Source::decode("f", bytes).unwrap_err();
            assert!(error.message().contains(cause), "{error}");
            assert_eq!((error.line(), error.column()), place, "{error}");
        }
    }

    #[test]
    fn an_oversized_file_is_refused() {
        let error = Source::decode("f", &vec![b' '; MAX_SOURCE_BYTES + 1]).unwrap_err();
        assert_eq!(error.to_string(), "f:1:1: the file is over the limit of 64 MiB");
    }

    #[test]
    fn an_error_marks_its_place() {
        let error = Source::new("f.rkt", "1\n(λ\tfoo)").error(Span::new(6, 9), "bad");
        assert_eq!(
            error.with_help("mend it").to_string(),
            "f.rkt:2:4: bad\n 2 | (λ foo)\n   |    ^^^\n   = help: mend it"
        );
    }

    #[test]
    fn a_long_line_is_cut_around_the_place() {
        let source = Source::new("f", &"x".repeat(100_000));
        let error = source.error(Span::new(50_000, 90_000), "bad");
        assert_eq!(error.column(), 50_001);
        assert!(error.to_string().len() < 300);
    }
}
