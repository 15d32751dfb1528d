//! The forms that the calculi share: operators, application, functions and data.

use super::scope::Sort;
use super::{Parsed, Parser};
use crate::calculus::{Calculus, Strategy};
use crate::data::{Datum, INT_MAX, Operation, Prim};
use crate::deep::grow;
use crate::notation::lexer::{Token, too_large};
use crate::notation::{INFIX, Precedence};
use crate::source::{SourceError, Span};
use crate::term::{Kind, Level, Operator, Term, Variable};

/// How deep terms can nest. Chains of operators and of arguments are not nesting.
const MAX_NESTING: u32 = 200_000;

/// Every calculus but SCL.
const WITH_BINDERS: &[Calculus] = {
    use Calculus::*;
    &[
        Dollar, Hierarchy, ShiftCbv, ShiftCbn, LambdaMu, Stream, TpCbv, TpCbn, TpCbvLazy,
        TpCbnLazy, Pairs,
    ]
};
const BY_NAME: &[Calculus] = {
    use Calculus::*;
    &[ShiftCbn, LambdaMu, Stream, TpCbn, TpCbnLazy, Pairs]
};
const WITH_STREAMS: &[Calculus] =
    &[Calculus::LambdaMu, Calculus::Stream, Calculus::TpCbn, Calculus::Scl];

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.term_from(Precedence::Sequence)
    }

    /// A term whose operators bind at least as tightly as `loosest`.
    pub(super) fn term_from(&mut self, loosest: Precedence) -> Parsed<Term> {
        if self.nesting == MAX_NESTING {
            return Err(self
                .source
                .error(self.span(), format!("terms nest deeper than the limit of {MAX_NESTING}")));
        }
        self.nesting += 1;
        let term =
            grow(
                || if loosest == Precedence::Atom { self.atom() } else { self.operators(loosest) },
            );
        self.nesting -= 1;
        term
    }

    /// A term inside brackets, where the start of a line means nothing.
    pub(super) fn bracketed<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outside = std::mem::replace(&mut self.in_definition, false);
        let result = read(self);
        self.in_definition = outside;
        result
    }

    fn operators(&mut self, loosest: Precedence) -> Parsed<Term> {
        let mut waiting: Vec<(Term, &'static str, Precedence, Span)> = Vec::new();
        // The first byte of each operand that waits, and of the current one.
        let mut starts = vec![self.span().start];
        let mut operand = self.application()?;
        loop {
            let next = self.operator().filter(|(_, precedence)| *precedence >= loosest);
            let binds_first = |earlier: Precedence| match next {
                Some((_, later @ (Precedence::Sum | Precedence::Product))) => earlier >= later,
                Some((_, later)) => earlier > later,
                None => true,
            };
            while let Some((left, symbol, _, span)) =
                waiting.pop_if(|(_, _, earlier, _)| binds_first(*earlier))
            {
                let combined = self.combine(left, symbol, operand, span)?;
                starts.pop();
                operand = self.placed(starts[waiting.len()], combined);
            }
            let Some((symbol, precedence)) = next else { return Ok(operand) };
            if precedence == Precedence::Comparison
                && waiting.last().is_some_and(|last| last.2 == precedence)
            {
                return Err(self
                    .source
                    .error(self.span(), "comparisons do not chain: add parentheses"));
            }
            waiting.push((operand, symbol, precedence, self.advance()));
            starts.push(self.span().start);
            operand = self.application()?;
        }
    }

    fn operator(&self) -> Option<(&'static str, Precedence)> {
        let Token::Fixed(symbol) = *self.peek() else { return None };
        let ends_item = || {
            (self.in_definition && self.lexemes[self.at + 1].starts_line)
                || matches!(
                    self.peek_ahead(1),
                    Token::End | Token::Fixed("def" | "in" | "observer")
                )
        };
        match symbol {
            ";" => (!ends_item()).then_some((symbol, Precedence::Sequence)),
            "$" => Some((symbol, Precedence::Dollar)),
            "or" => Some((symbol, Precedence::Or)),
            "and" => Some((symbol, Precedence::And)),
            "::" => (self.calculus != Calculus::Scl).then_some((symbol, Precedence::Cons)),
            "=" => Some(("==", Precedence::Comparison)),
            _ => INFIX
                .iter()
                .find(|(known, ..)| *known == symbol)
                .map(|(_, _, precedence)| (symbol, *precedence)),
        }
    }

    fn combine(&self, left: Term, symbol: &str, right: Term, span: Span) -> Parsed<Term> {
        let boolean = |value: bool| Term::constant(Datum::Bool(value));
        Ok(match INFIX.iter().find(|(known, ..)| *known == symbol) {
            Some((_, prim, _)) => self.primitive(prim.at(span), vec![left, right]),
            None if symbol == "$" => {
                self.only_in(&[Calculus::Dollar], "`$`", span)?;
                left.dollar(right)
            }
            None if symbol == ";" => {
                self.only_in(WITH_BINDERS, "`;`", span)?;
                self.strategy().evaluate(left, "_", |_| right)
            }
            None if symbol == "or" => self.conditional(left, boolean(true), right),
            None if symbol == "and" => self.conditional(left, right, boolean(false)),
            None => self.cons(left, right),
        })
    }

    fn cons(&self, head: Term, tail: Term) -> Term {
        if BY_NAME.contains(&self.calculus) {
            Term::new(Kind::Cons(head, tail))
        } else {
            self.primitive(Prim::Cons.into(), vec![head, tail])
        }
    }

    fn primitive(&self, operation: Operation, operands: Vec<Term>) -> Term {
        self.curried_in_scl(Term::prim(operation, operands))
    }

    fn conditional(&self, test: Term, then: Term, otherwise: Term) -> Term {
        self.curried_in_scl(Term::if_else(test, then, otherwise))
    }

    fn curried_in_scl(&self, form: Term) -> Term {
        if self.calculus == Calculus::Scl { form.curried() } else { form }
    }

    fn application(&mut self) -> Parsed<Term> {
        let start = self.span().start;
        let mut term =
            if *self.peek() == Token::Fixed("-") { self.negation()? } else { self.atom()? };
        loop {
            term = self.placed(start, term);
            let in_scl = self.calculus == Calculus::Scl;
            term = match self.peek() {
                _ if self.in_definition && self.lexemes[self.at].starts_line => return Ok(term),
                Token::Fixed("⋆" | "*") if in_scl => {
                    self.advance();
                    term.stream_app(Level::ONE, self.stream()?)
                }
                Token::Fixed("·" | ".") if in_scl => {
                    self.advance();
                    term.app(self.atom()?)
                }
                Token::Name(name, level)
                    if !self.calculus.has_commands() && self.is_stream(name, *level) =>
                {
                    let (level, alpha) = self.stream_variable()?;
                    term.stream_app(level, alpha)
                }
                Token::Fixed("(" | "[" | "⟨" | "fix" | "let" | "if" | "true" | "false") => {
                    term.app(self.atom()?)
                }
                Token::Annotation => return Ok(term),
                Token::Fixed(_) | Token::CloseAngle(_) | Token::Throw(_) | Token::End => {
                    return Ok(term);
                }
                _ => term.app(self.atom()?),
            };
        }
    }

    fn negation(&mut self) -> Parsed<Term> {
        let span = self.advance();
        if let Token::Int(magnitude) = *self.peek() {
            self.advance();
            return Ok(Term::int(-magnitude));
        }
        let operand = self.term_from(Precedence::Application)?;
        Ok(self.primitive(Prim::Subtract.at(span), vec![Term::int(0), operand]))
    }

    pub(super) fn atom(&mut self) -> Parsed<Term> {
        let start = self.span().start;
        let term = self.literal_or_compound()?;
        Ok(self.placed(start, term))
    }

    fn literal_or_compound(&mut self) -> Parsed<Term> {
        let literal = match self.peek() {
            Token::Int(n) if *n > INT_MAX => {
                return Err(self.source.error(self.span(), too_large()));
            }
            Token::Int(n) => Datum::Int(*n),
            Token::String(text) => Datum::string(text),
            Token::Symbol(name) => Datum::symbol(name),
            Token::Fixed("true") => Datum::Bool(true),
            Token::Fixed("false") => Datum::Bool(false),
            _ => return self.compound(),
        };
        self.advance();
        Ok(Term::constant(literal))
    }

    fn compound(&mut self) -> Parsed<Term> {
        if let Some(term) = self.control_form()? {
            return Ok(term);
        }
        match self.peek().clone() {
            Token::Name(..) => self.term_variable(),
            Token::Lambda(_) | Token::StrictLambda => self.lambda(),
            Token::Prim(name, called) => self.named_primitive(&name, called),
            Token::Fixed("fix") => self.fixed_point(),
            Token::Fixed("let") => self.let_in(),
            Token::Fixed("if") => self.if_then_else(),
            Token::Fixed("[") => {
                let items = self.separated("[", "]")?;
                Ok(items
                    .into_iter()
                    .rfold(Term::constant(Datum::Nil), |tail, head| self.cons(head, tail)))
            }
            Token::Fixed("(") => {
                let span = self.span();
                let mut items = self.separated("(", ")")?;
                if items.len() < 2 {
                    Ok(items.pop().unwrap_or_else(Term::void))
                } else {
                    self.tuple(items, span)
                }
            }
            _ => Err(self.unexpected("a term")),
        }
    }

    /// Terms between brackets, with commas between them.
    pub(super) fn separated(
        &mut self,
        open: &'static str,
        close: &'static str,
    ) -> Parsed<Vec<Term>> {
        let opened = self.span();
        self.expect(open)?;
        let items =
            if *self.peek() == Token::Fixed(close) { Vec::new() } else { self.comma_separated()? };
        if let ("(", [term]) = (open, items.as_slice()) {
            self.annotate(term);
        }
        if *self.peek() == Token::End {
            return Err(self.source.error(opened, format!("this `{open}` is never closed")));
        }
        self.expect(close)?;
        Ok(items)
    }

    pub(super) fn comma_separated(&mut self) -> Parsed<Vec<Term>> {
        let mut items = vec![self.bracketed(Self::term)?];
        while self.eat(",") {
            items.push(self.bracketed(Self::term)?);
        }
        Ok(items)
    }

    /// The names that a binder introduces, of which `()` is one that is not used.
    pub(super) fn binders(
        &mut self,
        sort: impl Fn(usize) -> Sort,
    ) -> Parsed<Vec<(Variable, Sort)>> {
        let mut binders = Vec::new();
        loop {
            if sort(binders.len()) == Sort::Term
                && let Some(x) = self.annotated_binder()?
            {
                binders.push((x, Sort::Term));
                continue;
            }
            let name = match self.peek() {
                Token::Name(name, _) if name == "tp" && self.calculus.has_commands() => {
                    return Ok(binders);
                }
                Token::Name(..) => self.name("a name")?.0,
                Token::Fixed("(") if *self.peek_ahead(1) == Token::Fixed(")") => {
                    self.at += 2;
                    "_".to_owned()
                }
                _ => return Ok(binders),
            };
            binders.push((Variable::new(&name), sort(binders.len())));
            self.eat(",");
        }
    }

    /// One or more binders and the dot after them.
    pub(super) fn binders_and_dot(
        &mut self,
        sort: impl Fn(usize) -> Sort,
    ) -> Parsed<Vec<(Variable, Sort)>> {
        let binders = self.binders(sort)?;
        if binders.is_empty() {
            return Err(self.unexpected("a name to bind"));
        }
        self.expect(".")?;
        Ok(binders)
    }

    /// `x y = M`, as `λx.λy.M`.
    pub(super) fn function(
        &mut self,
        body: impl FnOnce(&mut Self) -> Parsed<Term>,
    ) -> Parsed<Term> {
        let span = self.span();
        let parameters = self.binders(|_| Sort::Term)?;
        if !parameters.is_empty() {
            self.only_in(WITH_BINDERS, "a parameter", span)?;
        }
        self.expect("=")?;
        let body = self.under(&parameters, body)?;
        Ok(parameters.iter().rfold(body, |body, (x, _)| Term::lam(x, body)))
    }

    fn lambda(&mut self) -> Parsed<Term> {
        let strict = *self.peek() == Token::StrictLambda;
        let span = self.advance();
        if strict {
            self.only_in(BY_NAME, "`λ!`", span)?
        } else {
            self.only_in(WITH_BINDERS, "`λ`", span)?
        }
        let binders = self.binders_and_dot(|_| Sort::Term)?;
        let body = self.under(&binders, Self::term)?;
        let form = if strict { Kind::StrictLam } else { Kind::Lam };
        Ok(binders.into_iter().rfold(body, |body, (x, _)| Term::new(form(x, body))))
    }

    fn fixed_point(&mut self) -> Parsed<Term> {
        let span = self.advance();
        self.only_in(WITH_BINDERS, "`fix`", span)?;
        let binders = self.binders_and_dot(|_| Sort::Term)?;
        let body = self.under(&binders, Self::term)?;
        let body = binders[1..].iter().rfold(body, |body, (x, _)| Term::lam(x, body));
        self.fix(&binders[0].0, body, span)
    }

    fn fix(&self, f: &Variable, body: Term, span: Span) -> Parsed<Term> {
        if self.strategy() == Strategy::ByValue && !matches!(body.kind(), Kind::Lam(..)) {
            return Err(self
                .source
                .error(span, "by value, only a function can be recursive: `fix f. \\x. M`"));
        }
        Ok(Term::fix(f, body))
    }

    /// `let [rec] f x y = M in N` and `let! x = M in N`.
    fn let_in(&mut self) -> Parsed<Term> {
        let span = self.advance();
        self.only_in(WITH_BINDERS, "`let`", span)?;
        let strict = self.eat("!");
        let recursive = matches!((self.peek(), self.peek_ahead(1)), (Token::Name(rec, _), Token::Name(..)) if rec == "rec");
        self.at += usize::from(recursive);
        let (name, ..) = self.name("a name to bind")?;
        let value = self.bracketed(|parser| {
            if !recursive {
                return parser.function(Self::term);
            }
            let f = Variable::new(&name);
            let body =
                parser.under(&[(f.clone(), Sort::Term)], |parser| parser.function(Self::term))?;
            parser.fix(&f, body, span)
        })?;
        self.expect("in")?;
        let x = Variable::for_let(&name);
        let body = self.under(&[(x.clone(), Sort::Term)], Self::term)?;
        Ok(if strict {
            self.strategy().strict_let(&x, value, body)
        } else {
            Term::let_in(&x, value, body)
        })
    }

    fn if_then_else(&mut self) -> Parsed<Term> {
        self.advance();
        let test = self.bracketed(Self::term)?;
        let mut fields = Vec::new();
        if *self.peek() == Token::Fixed("is") {
            let span = self.advance();
            self.only_in(WITH_BINDERS, "`is`", span)?;
            fields.push((Variable::for_let(&self.name("a name for the head")?.0), Sort::Term));
            self.expect("::")?;
            fields.push((Variable::for_let(&self.name("a name for the tail")?.0), Sort::Term));
        }
        self.expect("then")?;
        let then = self.bracketed(|parser| parser.under(&fields, Self::term))?;
        self.expect("else")?;
        let otherwise = self.term()?;
        Ok(match fields.as_slice() {
            [(x, _), (y, _)] => {
                Term::new(Kind::Case(test, [x.clone(), y.clone()], then, otherwise))
            }
            _ => self.conditional(test, then, otherwise),
        })
    }

    /// `@name(M, …)`, or in SCL the constant `@name`.
    fn named_primitive(&mut self, name: &str, called: bool) -> Parsed<Term> {
        let span = self.advance();
        if self.calculus == Calculus::Scl && !called {
            let operator = Operator::named(name, span);
            return operator
                .map(|operator| Term::new(Kind::Operator(operator)))
                .ok_or_else(|| self.unknown(name, span));
        }
        let mut operands = self.separated("(", ")")?;
        let given = operands.len();
        let miscounted =
            || self.source.error(span, format!("`@{name}` cannot take {given} operands"));
        if let "fun" | "call" = name {
            self.only_in(WITH_STREAMS, &format!("`@{name}`"), span)?;
            let operand = operands.pop().filter(|_| given == 1).ok_or_else(miscounted)?;
            return Ok(self.curried_in_scl(if name == "fun" {
                Term::fun(operand)
            } else {
                Term::call(operand)
            }));
        }
        let prim = Prim::ALL
            .iter()
            .find(|prim| prim.name() == name)
            .ok_or_else(|| self.unknown(name, span))?;
        if prim.arity().contains(&given) {
            Ok(self.primitive(prim.at(span), operands))
        } else {
            Err(miscounted())
        }
    }

    fn unknown(&self, name: &str, span: Span) -> SourceError {
        self.source.error(span, format!("unknown primitive `@{name}`"))
    }
}
