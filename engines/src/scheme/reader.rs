//! The reader: from text to S-expressions, by Racket's lexical rules.

use std::mem;

use super::MAX_NESTING;
use super::syntax::{Shape, Syntax};
use crate::data::lexical::{ABBREVIATIONS, Numeral, STRING_ESCAPES, is_blank, is_delimiter};
use crate::data::{INT_MAX, INT_MIN};
use crate::deep::grow;
use crate::source::{Source, SourceError, Span};

/// The `#lang` lines whose programs mean and print what ours do.
const LANGUAGES: [&str; 4] = ["racket", "racket/base", "scheme", "scheme/base"];

/// A file's S-expressions.
pub(super) struct File {
    pub forms: Vec<Syntax>,
    /// Whether a `#lang` line says that the file is Racket, rather than some Scheme.
    pub is_racket: bool,
}

pub(super) fn read(source: &Source) -> Result<File, SourceError> {
    let mut reader = Reader { source, at: 0, depth: 0 };
    reader.skip_script_header();
    let is_racket = reader.language()?;
    let mut forms = Vec::new();
    while reader.skip_comments()?.is_some() {
        forms.push(reader.datum()?);
    }
    Ok(File { forms, is_racket })
}

struct Reader<'s> {
    source: &'s Source,
    /// The offset of the next character.
    at: usize,
    depth: usize,
}

impl<'s> Reader<'s> {
    fn rest(&self) -> &'s str {
        &self.source.text()[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn advance(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let taken = &rest[..rest.len() - rest.trim_start_matches(wanted).len()];
        self.at += taken.len();
        taken
    }

    /// An error about the text from `start` up to here.
    fn error(&self, start: usize, message: impl Into<String>) -> SourceError {
        self.source.error(Span::new(start, self.at), message)
    }

    fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, SourceError>,
    ) -> Result<T, SourceError> {
        if self.depth > MAX_NESTING {
            let message = format!("nesting is over the limit of {MAX_NESTING} levels");
            return Err(self.error(self.at, message));
        }
        self.depth += 1;
        let result = grow(|| read(self));
        self.depth -= 1;
        result
    }

    /// Skips a `#!` line, or Guile's block from `#!` to `!#`.
    fn skip_script_header(&mut self) {
        let text = self.rest();
        if text.strip_prefix("#!").is_some_and(|rest| rest.starts_with(|c| c == '/' || is_blank(c)))
        {
            let first_line = text.find('\n').unwrap_or(text.len());
            self.at = text.find("\n!#").map_or(first_line, |end| end + "\n!#".len());
        }
    }

    /// Reads the `#lang` line, if there is one.
    fn language(&mut self) -> Result<bool, SourceError> {
        self.skip_comments()?;
        let start = self.at;
        if !(self.eat("#lang") || self.eat("#!")) {
            return Ok(false);
        }
        self.take_while(|c| is_blank(c) && c != '\n');
        match self.take_while(|c| !is_delimiter(c)) {
            name if LANGUAGES.contains(&name) => Ok(true),
            "r6rs" | "r7rs" | "chezscheme" | "no-fold-case" => Ok(false),
            name => Err(self
                .error(start, format!("the language `{name}` is not supported"))
                .with_help("use `#lang racket` or `#lang racket/base`")),
        }
    }

    /// Moves to the next token and returns its first character.
    fn skip_comments(&mut self) -> Result<Option<char>, SourceError> {
        loop {
            self.take_while(is_blank);
            let start = self.at;
            if self.eat(";") {
                self.take_while(|c| c != '\n');
            } else if self.eat("#|") {
                self.skip_block_comment(start)?;
            } else if self.eat("#;") {
                self.nested(|reader| reader.datum_after(start))?;
            } else {
                return Ok(self.peek());
            }
        }
    }

    fn skip_block_comment(&mut self, start: usize) -> Result<(), SourceError> {
        let mut open = 1_usize;
        while open > 0 {
            if self.eat("|#") {
                open -= 1;
            } else if self.eat("#|") {
                open += 1;
            } else if self.advance().is_none() {
                return Err(self.error(start, "this comment has no closing `|#`"));
            }
        }
        Ok(())
    }

    /// Reads the datum that the prefix from `start` up to here needs.
    fn datum_after(&mut self, start: usize) -> Result<Syntax, SourceError> {
        let prefix = Span::new(start, self.at);
        if let None | Some(')' | ']' | '}') = self.skip_comments()? {
            let text = &self.source.text()[prefix.start..prefix.end];
            return Err(self.source.error(prefix, format!("expected a datum after `{text}`")));
        }
        self.datum()
    }

    /// Reads the datum that starts here.
    fn datum(&mut self) -> Result<Syntax, SourceError> {
        let start = self.at;
        let shape = self.nested(|reader| reader.shape(start))?;
        Ok(Syntax { shape, span: Span::new(start, self.at) })
    }

    fn shape(&mut self, start: usize) -> Result<Shape, SourceError> {
        if let Some((_, name)) = ABBREVIATIONS.iter().find(|(prefix, _)| self.eat(prefix)) {
            let head =
                Syntax { shape: Shape::Symbol((*name).into()), span: Span::new(start, self.at) };
            return Ok(Shape::List(vec![head, self.datum_after(start)?]));
        }
        match self.peek() {
            Some('(' | '[' | '{') => {
                let mut items = Vec::new();
                Ok(match self.list_into(&mut items)? {
                    None => Shape::List(items),
                    Some(tail) => Shape::Dotted(items, Box::new(tail)),
                })
            }
            Some(c @ (')' | ']' | '}')) => Err(self.error(start, format!("unexpected `{c}`"))),
            Some('"') => self.string(),
            Some('#') if !self.rest().starts_with("#%") => self.hash(),
            _ => self.atom(),
        }
    }

    /// Adds the elements of the list that starts here to `items`, and returns its improper tail.
    fn list_into(&mut self, items: &mut Vec<Syntax>) -> Result<Option<Syntax>, SourceError> {
        let open = self.at;
        let first = items.len();
        self.advance();
        self.elements_into(items)?;
        let mut tail = None;
        let dot = self.at;
        if self.eat(".") {
            if items.len() == first {
                return Err(self.error(dot, "expected a datum before `.`"));
            }
            // Reading a list after the dot straight into `items` keeps `(a . (b . (c …` linear.
            let before_dot = items.len();
            tail = match self.skip_comments()? {
                Some('(' | '[' | '{') => self.nested(|reader| reader.list_into(items))?,
                None | Some(')' | ']' | '}') => {
                    return Err(self.error(dot, "expected a datum after `.`"));
                }
                Some(_) => splice(self.datum()?, items),
            };
            let span = Span::new(dot, self.at);
            self.skip_comments()?;
            if self.at_dot() {
                // Racket's infix notation: `(a . op . b)` is `(op a b)`.
                let operator = unsplice(items.split_off(before_dot), tail.take(), span);
                items.insert(first, operator);
                let second_dot = self.at;
                self.advance();
                items.push(self.datum_after(second_dot)?);
                self.elements_into(items)?;
            }
        }
        self.close(open)?;
        Ok(tail)
    }

    /// Reads data up to a dot, a closing bracket or the end.
    fn elements_into(&mut self, items: &mut Vec<Syntax>) -> Result<(), SourceError> {
        while !matches!(self.skip_comments()?, None | Some(')' | ']' | '}')) && !self.at_dot() {
            items.push(self.datum()?);
        }
        Ok(())
    }

    fn at_dot(&self) -> bool {
        self.rest()
            .strip_prefix('.')
            .is_some_and(|rest| rest.chars().next().is_none_or(is_delimiter))
    }

    /// Reads the partner of the bracket at `open`.
    fn close(&mut self, open: usize) -> Result<(), SourceError> {
        let (opener, closer) = match self.source.text().as_bytes()[open] {
            b'(' => ('(', ')'),
            b'[' => ('[', ']'),
            _ => ('{', '}'),
        };
        let here = self.at;
        let unclosed = || {
            self.source.error(Span::new(open, open + 1), format!("this `{opener}` is never closed"))
        };
        match self.peek() {
            None => Err(unclosed()),
            Some(c) if c == closer => {
                self.advance();
                Ok(())
            }
            Some(c) => {
                let line = unclosed().line();
                let message = format!(
                    "expected `{closer}` to close the `{opener}` of line {line}, found `{c}`"
                );
                Err(self.error(here, message))
            }
        }
    }

    fn string(&mut self) -> Result<Shape, SourceError> {
        let start = self.at;
        self.advance();
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|c| c != '"' && c != '\\'));
            match self.advance() {
                Some('"') => return Ok(Shape::Str(text.into())),
                Some(_) if self.peek().is_some() => text.extend(self.escape()?),
                _ => return Err(self.error(start, "this string has no closing `\"`")),
            }
        }
    }

    /// Reads what follows a backslash in a string. An escaped line break stands for nothing.
    fn escape(&mut self) -> Result<Option<char>, SourceError> {
        let start = self.at - 1;
        let code = match self.advance() {
            Some('\n') => return Ok(None),
            Some('\'') => return Ok(Some('\'')),
            Some('0'..='7') => {
                self.at -= 1;
                self.code(8, 3).filter(|&code| code < 256)
            }
            Some('x') => self.code(16, 2),
            Some('u') => match self.code(16, 4) {
                Some(high @ 0xd800..0xdc00) if self.eat("\\u") => self
                    .code(16, 4)
                    .filter(|low| (0xdc00..0xe000).contains(low))
                    .map(|low| 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00)),
                code => code,
            },
            Some('U') => self.code(16, 8),
            letter => STRING_ESCAPES.iter().find(|e| Some(e.0) == letter).map(|e| e.1.into()),
        };
        let escaped = code.and_then(char::from_u32);
        escaped.map(Some).ok_or_else(|| self.error(start, "bad escape sequence in a string"))
    }

    /// Reads a character code of at most `longest` digits.
    fn code(&mut self, radix: u32, longest: usize) -> Option<u32> {
        let rest = self.rest();
        let length = rest.chars().take(longest).take_while(|c| c.is_digit(radix)).count();
        self.at += length;
        u32::from_str_radix(&rest[..length], radix).ok()
    }

    /// Reads a datum that starts with `#`.
    fn hash(&mut self) -> Result<Shape, SourceError> {
        let start = self.at;
        self.advance();
        if let Some('(' | '[' | '{') = self.peek() {
            let (open, mut items) = (self.at, Vec::new());
            self.advance();
            self.elements_into(&mut items)?;
            self.close(open)?;
            return Ok(Shape::Vector(items));
        }
        if self.eat("&") {
            return Ok(Shape::Box(Box::new(self.datum_after(start)?)));
        }
        let is_character = self.eat("\\") && self.advance().is_some();
        let word = self.take_while(|c| !is_delimiter(c));
        let token = &self.source.text()[start..self.at];
        let refused =
            |what: &str| Ok(Shape::Refused(format!("{what} are not supported: `{token}`")));
        let radix = |radix| integer(&word[1..], radix, token);
        let unreadable = match (word, word.chars().next().map(|c| c.to_ascii_lowercase())) {
            _ if is_character => return refused("characters"),
            ("t" | "T" | "true", _) => return Ok(Shape::Bool(true)),
            ("f" | "F" | "false", _) => return Ok(Shape::Bool(false)),
            (_, Some(':')) => return refused("keywords"),
            (_, Some('x')) => return Ok(radix(16)),
            (_, Some('d' | 'e')) => return Ok(radix(10)),
            (_, Some('o')) => return Ok(radix(8)),
            (_, Some('b')) => return Ok(radix(2)),
            (_, Some('i')) => return refused("floating-point numbers"),
            ("lang", _) => "`#lang` must come first in the file, and only once".to_owned(),
            ("reader", _) => {
                let error = self.error(start, "`#reader` is not supported");
                return Err(error.with_help(
                    "DrRacket writes this line for a teaching language or a file with images: \
                     choose `#lang racket` and save as text",
                ));
            }
            ("", _) if self.peek() == Some('"') => "byte strings are not supported".to_owned(),
            ("rx" | "px" | "rx#" | "px#", _) => "regular expressions are not supported".to_owned(),
            _ if word.starts_with("hash") => format!("hash tables are not supported: `{token}`"),
            _ => format!("the notation `{token}` is not supported"),
        };
        Err(self.error(start, unreadable))
    }

    /// Reads a symbol or a number.
    fn atom(&mut self) -> Result<Shape, SourceError> {
        let start = self.at;
        let mut name = String::new();
        loop {
            name.push_str(self.take_while(|c| !is_delimiter(c) && c != '|' && c != '\\'));
            if self.eat("|") {
                name.push_str(self.take_while(|c| c != '|'));
                if !self.eat("|") {
                    return Err(self.error(start, "this symbol has no closing `|`"));
                }
            } else if self.eat("\\") {
                let escaped = self.advance();
                name.push(escaped.ok_or_else(|| self.error(start, "the file ends after `\\`"))?);
            } else {
                break;
            }
        }
        let token = &self.source.text()[start..self.at];
        let refused = |what: &str| Shape::Refused(format!("{what} are not supported: `{token}`"));
        Ok(match Numeral::of(token) {
            None if token == "." => return Err(self.error(start, "unexpected `.`")),
            None => Shape::Symbol(name.into()),
            Some(Numeral::Integer) => integer(token, 10, token),
            Some(Numeral::Fraction) => refused("fractions"),
            Some(Numeral::Float) => refused("floating-point numbers"),
            Some(Numeral::Complex) => refused("complex numbers"),
        })
    }
}

fn integer(digits: &str, radix: u32, token: &str) -> Shape {
    match i64::from_str_radix(digits, radix) {
        Ok(n) if (INT_MIN..=INT_MAX).contains(&n) => Shape::Int(n),
        _ => Shape::Refused(format!("`{token}` is not an integer from {INT_MIN} to {INT_MAX}")),
    }
}

/// Adds what follows a dot to `items` if it is a list, such as `'a`; otherwise it is the tail.
fn splice(mut datum: Syntax, items: &mut Vec<Syntax>) -> Option<Syntax> {
    let Shape::List(more) = &mut datum.shape else { return Some(datum) };
    items.extend(mem::take(more));
    None
}

/// Rebuilds the one datum that was read after a dot.
fn unsplice(items: Vec<Syntax>, tail: Option<Syntax>, span: Span) -> Syntax {
    match tail {
        Some(tail) if items.is_empty() => tail,
        Some(tail) => Syntax { shape: Shape::Dotted(items, Box::new(tail)), span },
        None => Syntax { shape: Shape::List(items), span },
    }
}
