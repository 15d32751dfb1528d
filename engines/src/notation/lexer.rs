//! Tokens. Every spelling of a symbol, ASCII or as a PDF gives it, becomes the same token here.

use super::{EPSILON, GREEK, SUBSCRIPTS, SUPERSCRIPTS};
use crate::calculus::Calculus;
use crate::data::{INT_MAX, INT_MIN};
use crate::source::{Source, SourceError, Span};
use crate::term::{Combinator, Level, Side};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A name, with the level in its superscript.
    Name(String, Option<Level>),
    /// The magnitude of an integer; a sign is a token of its own.
    Int(i64),
    String(String),
    Symbol(String),
    /// `@name`, and whether `(` follows at once.
    Prim(String, bool),
    Lambda(Option<Level>),
    StrictLambda,
    Mu(Option<Level>),
    Shift(Option<Level>),
    Reset(Option<Level>),
    /// `⟩`, with its subscript.
    CloseAngle(Option<Level>),
    Throw(Option<Level>),
    Proj(Side),
    Combinator(Combinator),
    /// `: T`, up to the parenthesis that closes around it. Only the type checker looks inside.
    Annotation,
    /// Any other keyword or punctuation, in its ASCII spelling.
    Fixed(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub(super) token: Token,
    pub(super) span: Span,
    pub(super) starts_line: bool,
}

const KEYWORDS: &[&str] = &[
    "def", "observer", "let", "in", "if", "is", "then", "else", "fix", "true", "false", "and", "or",
];

/// Spellings and their tokens. A longer one comes before its prefixes.
#[rustfmt::skip]
const PUNCTUATION: &[(&str, &str)] = &[
    ("::", "::"), ("∷", "::"), ("==", "=="), ("!=", "!="), ("<>", "!="), ("≠", "!="), ("<=", "<="), ("≤", "<="),
    (">=", ">="), ("≥", ">="), ("&&", "and"), ("∧", "and"), ("||", "or"), ("∨", "or"), ("≜", "="), (":=", "="),
    ("=", "="), ("<", "<"), (">", ">"), ("+", "+"), ("-", "-"), ("−", "-"), ("–", "-"), ("*", "*"), ("∗", "*"),
    ("×", "*"), ("/", "/"), ("%", "%"), ("$", "$"), (";", ";"), (",", ","), (".", "."), ("(", "("), (")", ")"),
    ("[", "["), ("]", "]"), ("⟨", "⟨"), ("\u{2329}", "⟨"), ("\u{3008}", "⟨"), ("·", "·"), ("⋅", "·"), ("⋆", "⋆"),
    ("★", "⋆"), ("ν", "fix"), ("𝜈", "fix"), ("!", "!"),
];

/// The tokens of `source` from byte `start` on. The last is [`Token::End`].
pub(super) fn tokens(
    source: &Source,
    start: usize,
    calculus: Calculus,
) -> Result<Vec<Lexeme>, SourceError> {
    let mut lexer = Lexer { source, calculus, at: start };
    let mut lexemes = Vec::new();
    loop {
        lexer.skip_blanks()?;
        let start = lexer.at;
        let token = lexer.token()?;
        let starts_line = start == 0 || source.text().as_bytes()[start - 1] == b'\n';
        if token == Token::End {
            // An error about the end points just after the last token, not at a blank line.
            let end = lexemes.last().map_or(start, |last: &Lexeme| last.span.end);
            lexemes.push(Lexeme { token, span: Span::new(end, end), starts_line: true });
            return Ok(lexemes);
        }
        lexemes.push(Lexeme { token, span: Span::new(start, lexer.at), starts_line });
    }
}

/// Whether `name` is read as a name, and as itself, in `calculus`.
pub(super) fn is_name(name: &str, calculus: Calculus) -> bool {
    name.starts_with(starts_name)
        && name
            .chars()
            .all(|c| continues_name(c) && !SUBSCRIPTS.contains(&c) && c != '′' && c != '\u{302}')
        && word(name, calculus).is_none()
        && canonical(name) == name
}

fn starts_name(c: char) -> bool {
    (c.is_alphabetic() || c == '_') && !"λ𝜆μµ𝜇ν𝜈π𝜋𝒮".contains(c)
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || SUBSCRIPTS.contains(&c) || "'′?\u{302}".contains(c)
}

fn canonical(name: &str) -> &str {
    let greek = GREEK.iter().find(|(_, spelled)| *spelled == name).map(|(letter, _)| *letter);
    greek.unwrap_or(if matches!(name, "epsilon" | "ϵ" | "𝜖" | "𝜀") { EPSILON } else { name })
}

fn has_shift(calculus: Calculus) -> bool {
    matches!(
        calculus,
        Calculus::Dollar | Calculus::Hierarchy | Calculus::ShiftCbv | Calculus::ShiftCbn
    )
}

/// The token of a reserved word. A level too high for a number comes out as the highest.
fn word(name: &str, calculus: Calculus) -> Option<Token> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = &name[stem.len()..];
    let level = (!digits.is_empty()).then(|| Level(digits.parse().unwrap_or(u16::MAX)));
    let stem = if digits.is_empty() { stem } else { stem.strip_suffix('_').unwrap_or(stem) };
    let combinator =
        || Combinator::ALL.into_iter().find(|c| c.name().strip_prefix(stem) == Some(digits));
    match (stem, digits) {
        ("shift", _) => Some(Token::Shift(level)),
        ("S", _) if has_shift(calculus) => Some(Token::Shift(level)),
        ("reset", _) => Some(Token::Reset(level)),
        ("mu", "") => Some(Token::Mu(None)),
        ("pi", "1") => Some(Token::Proj(Side::First)),
        ("pi", "2") => Some(Token::Proj(Side::Second)),
        ("tp", "") if calculus.has_commands() => Some(Token::Fixed("tp")),
        _ if calculus == Calculus::Scl && combinator().is_some() => {
            combinator().map(Token::Combinator)
        }
        _ => KEYWORDS.iter().find(|keyword| **keyword == name).map(|keyword| Token::Fixed(keyword)),
    }
}

struct Lexer<'s> {
    source: &'s Source,
    calculus: Calculus,
    at: usize,
}

impl<'s> Lexer<'s> {
    fn rest(&self) -> &'s str {
        &self.source.text()[self.at..]
    }

    fn error(&self, start: usize, message: impl Into<String>) -> SourceError {
        self.source.error(Span::new(start, self.at), message)
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let found = self.rest().starts_with(spelling);
        self.at += if found { spelling.len() } else { 0 };
        found
    }

    fn eat_any(&mut self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.eat(spelling))
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn skip_blanks(&mut self) -> Result<(), SourceError> {
        loop {
            self.take_while(|c| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
            let start = self.at;
            if self.eat_any(&["--", "//", "#"]) {
                self.take_while(|c| c != '\n');
            } else if self.eat("(*") {
                let length = self
                    .rest()
                    .find("*)")
                    .ok_or_else(|| self.error(start, "this comment is never closed"))?;
                self.at += length + "*)".len();
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self) -> Result<Token, SourceError> {
        let start = self.at;
        let Some(first) = self.rest().chars().next() else { return Ok(Token::End) };
        let raised_s =
            has_shift(self.calculus) && first == 'S' && self.rest()[1..].starts_with(SUBSCRIPTS);
        Ok(if self.eat_any(&["\\", "λ", "𝜆"]) {
            if self.eat("!") { Token::StrictLambda } else { Token::Lambda(self.superscript()?) }
        } else if self.eat_any(&["μ", "µ", "𝜇"]) {
            Token::Mu(self.superscript()?)
        } else if self.eat("𝒮") || (raised_s && self.eat("S")) {
            Token::Shift(self.subscript()?)
        } else if self.eat_any(&["π", "𝜋"]) {
            let digit = self
                .subscript()?
                .or_else(|| self.take_while(|c| c.is_ascii_digit()).parse().ok().map(Level));
            match digit {
                Some(Level(1)) => Token::Proj(Side::First),
                Some(Level(2)) => Token::Proj(Side::Second),
                _ => return Err(self.error(start, "the projections are π₁ and π₂")),
            }
        } else if self.eat_any(&["⟩", "\u{232a}", "\u{3009}"]) {
            Token::CloseAngle(self.subscript()?)
        } else if self.eat_any(&["<-", "↩", "←", "↪"]) {
            self.eat("\u{fe0e}");
            Token::Throw(self.subscript()?)
        } else if first.is_ascii_digit() {
            self.integer()?
        } else if starts_name(first) {
            self.name()?
        } else if first == '"' {
            Token::String(self.string()?)
        } else if self.eat("'") {
            self.symbol()?
        } else if self.eat("@") {
            let name = self.take_while(|c| !c.is_whitespace() && !"(),;[]·⋆".contains(c));
            Token::Prim(name.to_owned(), self.rest().starts_with('('))
        } else if let Some((_, fixed)) = PUNCTUATION.iter().find(|(spelling, _)| self.eat(spelling))
        {
            Token::Fixed(fixed)
        } else if self.eat(":") {
            self.annotation()
        } else {
            return Err(self.error(
                start,
                format!("unexpected character {first:?} (U+{:04X})", u32::from(first)),
            ));
        })
    }

    fn annotation(&mut self) -> Token {
        let mut depth = 0;
        let closes = |c: char| {
            depth += i64::from(c == '(') - i64::from(c == ')');
            depth < 0
        };
        self.at += self.rest().find(closes).unwrap_or(self.rest().len());
        Token::Annotation
    }

    fn integer(&mut self) -> Result<Token, SourceError> {
        let start = self.at;
        let digits = self.take_while(|c| c.is_ascii_digit());
        if self
            .rest()
            .strip_prefix('.')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            return Err(self.error(start, "there are no fractions, only integers"));
        }
        let magnitude = digits.parse().ok().filter(|magnitude: &i64| -magnitude >= INT_MIN);
        magnitude.map(Token::Int).ok_or_else(|| self.error(start, too_large()))
    }

    fn name(&mut self) -> Result<Token, SourceError> {
        let start = self.at;
        let plain = |c: char| match SUBSCRIPTS.iter().position(|subscript| *subscript == c) {
            Some(digit) => char::from_digit(digit as u32, 10),
            None if c == '′' => Some('\''),
            None => (c != '\u{302}').then_some(c),
        };
        let name: String = self.take_while(continues_name).chars().filter_map(plain).collect();
        Ok(match word(&name, self.calculus) {
            Some(Token::Mu(_)) => Token::Mu(self.superscript()?),
            Some(Token::Fixed("tp")) => Token::Name("tp".to_owned(), self.superscript()?),
            Some(Token::Shift(Some(level)) | Token::Reset(Some(level))) if level > Level::MAX => {
                return Err(self.too_high(start));
            }
            Some(token) => token,
            None => Token::Name(canonical(&name).to_owned(), self.superscript()?),
        })
    }

    fn symbol(&mut self) -> Result<Token, SourceError> {
        let start = self.at;
        if self.rest().starts_with('"') {
            return self.string().map(Token::Symbol);
        }
        match self.take_while(continues_name) {
            "" => Err(self.error(start - 1, "expected the name of a symbol after the quote")),
            name => Ok(Token::Symbol(name.to_owned())),
        }
    }

    fn string(&mut self) -> Result<String, SourceError> {
        let start = self.at;
        self.eat("\"");
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|c| c != '"' && c != '\\'));
            let escape = self.at;
            if self.eat("\"") {
                return Ok(text);
            } else if !self.eat("\\") {
                return Err(self
                    .source
                    .error(Span::new(start, start + 1), "this string is never closed"));
            }
            let simple = [
                ("n", '\n'),
                ("t", '\t'),
                ("r", '\r'),
                ("0", '\0'),
                ("\\", '\\'),
                ("\"", '"'),
                ("'", '\''),
            ];
            let escaped =
                simple.iter().find(|(letter, _)| self.eat(letter)).map(|(_, c)| *c).or_else(|| {
                    self.eat("u{").then_some(())?;
                    let code =
                        u32::from_str_radix(self.take_while(|c| c.is_ascii_hexdigit()), 16).ok()?;
                    char::from_u32(code).filter(|_| self.eat("}"))
                });
            text.push(escaped.ok_or_else(|| self.error(escape, "unknown escape in a string"))?);
        }
    }

    fn superscript(&mut self) -> Result<Option<Level>, SourceError> {
        self.level(&SUPERSCRIPTS, '^')
    }

    fn subscript(&mut self) -> Result<Option<Level>, SourceError> {
        self.level(&SUBSCRIPTS, '_')
    }

    /// A level in `small` digits, or in plain ones after `mark`, with or without braces.
    fn level(&mut self, small: &[char; 10], mark: char) -> Result<Option<Level>, SourceError> {
        let start = self.at;
        let marked =
            self.rest().strip_prefix(mark).map(|rest| rest.strip_prefix('{').unwrap_or(rest));
        let digits: String = if marked
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            self.at += 1;
            let braced = self.eat("{");
            let digits = self.take_while(|c| c.is_ascii_digit()).to_owned();
            if braced && !self.eat("}") {
                return Err(self.error(start, "expected `}` after the level"));
            }
            digits
        } else {
            let digit =
                |c: char| small.iter().position(|small| *small == c).map(|digit| digit.to_string());
            self.take_while(|c| small.contains(&c)).chars().filter_map(digit).collect()
        };
        if digits.is_empty() {
            return Ok(None);
        }
        let level = digits.parse().ok().map(Level).filter(|level| *level <= Level::MAX);
        level.map(Some).ok_or_else(|| self.too_high(start))
    }

    fn too_high(&self, start: usize) -> SourceError {
        self.error(start, format!("this level is over the limit of {}", Level::MAX))
    }
}

/// The message for an integer that is out of range.
pub(super) fn too_large() -> String {
    format!("this integer is outside the range {INT_MIN} to {INT_MAX}")
}
