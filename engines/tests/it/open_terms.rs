//! Random open terms without data, as text, with the two substitutions that the axioms need.
//!
//! Every binder has a name of its own, so a substitution is a replacement in the text and owes nothing
//! to the library's. Passing P to the continuation a is drafted as `«a:` P `:a»`.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use shiftbench_engines::Calculus::{self, *};
use shiftbench_engines::{Program, Source};

/// Reads a term, which may be open.
#[track_caller]
pub fn read(calculus: Calculus, text: &str) -> Program {
    Program::read_open(&Source::new("term", text), Some(calculus))
        .unwrap_or_else(|error| panic!("{error}\nin {text}"))
}

/// A stream or continuation variable.
#[derive(Clone, PartialEq)]
pub struct Continuation {
    pub name: String,
    pub level: u32,
}

impl Continuation {
    /// `P α`, `[α]P` or `k ↩ P`.
    pub fn pass(&self, term: &str) -> String {
        format!("«{0}:{term}:{0}»", self.name)
    }

    /// `term` with `context[P]` wherever P is passed to this. The context's hole is `□`.
    pub fn replace(&self, term: &str, context: &str) -> String {
        let (before, after) = context.split_once('□').unwrap();
        term.replace(&format!("«{}:", self.name), &format!("{before}("))
            .replace(&format!(":{}»", self.name), &format!("){after}"))
    }
}

/// `term[value/x]`
pub fn substitute(term: &str, x: &str, value: &str) -> String {
    term.replace(x, &format!("({value})"))
}

/// `context[term]`
pub fn plug(context: &str, term: &str) -> String {
    substitute(context, "□", term)
}

pub struct Terms {
    pub rng: ChaCha8Rng,
    pub calculus: Calculus,
    /// The n of the calculus.
    pub levels: u32,
    variables: Vec<String>,
    in_scope: Vec<Continuation>,
    all: Vec<Continuation>,
    count: u32,
}

impl Terms {
    pub fn closed(calculus: Calculus, levels: u32, seed: u64) -> Self {
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { rng, calculus, levels, variables: vec![], in_scope: vec![], all: vec![], count: 0 }
    }

    /// With two free variables of each level.
    pub fn open(calculus: Calculus, levels: u32, seed: u64) -> Self {
        let mut terms = Self::closed(calculus, levels, seed);
        terms.variables = vec!["f".to_owned(), "g".to_owned()];
        terms.in_scope = (1..=levels).flat_map(|i| [i, i]).map(|i| terms.continuation(i)).collect();
        terms
    }

    /// A name that is no part of any other.
    pub fn variable(&mut self) -> String {
        self.count += 1;
        format!("x{}_", self.count)
    }

    pub fn continuation(&mut self, level: u32) -> Continuation {
        self.all.push(Continuation { name: format!("a{}_", self.all.len()), level });
        self.all[self.all.len() - 1].clone()
    }

    pub fn level(&mut self) -> u32 {
        self.rng.random_range(1..=self.levels)
    }

    /// A continuation in scope, of a level that `fits`.
    pub fn pick(&mut self, fits: impl Fn(u32) -> bool) -> Option<Continuation> {
        let fitting: Vec<_> = self.in_scope.iter().filter(|a| fits(a.level)).collect();
        fitting.choose(&mut self.rng).map(|a| (*a).clone())
    }

    /// A new variable, and what `body` makes in its scope.
    pub fn under<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (String, T) {
        let x = self.variable();
        self.variables.push(x.clone());
        let body = body(self);
        self.variables.pop();
        (x, body)
    }

    /// A new continuation, and what `body` makes in its scope.
    pub fn capturing<T>(&mut self, i: u32, body: impl FnOnce(&mut Self) -> T) -> (Continuation, T) {
        let a = self.continuation(i);
        self.in_scope.push(a.clone());
        let body = body(self);
        self.in_scope.pop();
        (a, body)
    }

    pub fn has_commands(&self) -> bool {
        matches!(self.calculus, TpCbv | TpCbn | TpCbvLazy | TpCbnLazy)
    }

    pub fn has_shift(&self) -> bool {
        matches!(self.calculus, ShiftCbv | ShiftCbn)
    }

    /// `μⁱα.body` or `Sᵢk.body`
    pub fn binder(&self, Continuation { name, level }: &Continuation, body: &str) -> String {
        format!("({}{level} {name}. {body})", if self.has_shift() { "shift_" } else { "mu^" })
    }

    pub fn term(&mut self) -> String {
        let size = self.rng.random_range(1..14);
        self.sized(size)
    }

    pub fn value(&mut self) -> String {
        let size = self.rng.random_range(0..8);
        if size < 2 { self.leaf() } else { self.lambda(size) }
    }

    /// `[q]M` of level i.
    pub fn command(&mut self, i: u32) -> String {
        let term = self.term();
        self.named(i, &term)
    }

    /// `[q]term`, for some q of level i.
    pub fn named(&mut self, i: u32, term: &str) -> String {
        match self.pick(|level| level == i).filter(|_| self.rng.random_ratio(2, 3)) {
            Some(a) => a.pass(term),
            None => format!("[tp] ({term})"),
        }
    }

    fn leaf(&mut self) -> String {
        if self.calculus == Scl && (self.variables.is_empty() || self.rng.random_ratio(2, 3)) {
            let combinators = ["K0", "K1", "S0", "S1", "C10", "C11", "W1"];
            return combinators[self.rng.random_range(0..combinators.len())].to_owned();
        }
        self.variables.choose(&mut self.rng).map_or("(\\y. y)", |x| x).to_owned()
    }

    fn lambda(&mut self, size: u32) -> String {
        let (x, body) = self.under(|this| this.sized(size));
        format!("(\\{x}. {body})")
    }

    pub fn sized(&mut self, size: u32) -> String {
        let Some(size) = size.checked_sub(1).filter(|size| *size > 0) else { return self.leaf() };
        let (choice, split) = (self.rng.random_range(0..10), self.rng.random_range(0..=size));
        match (self.calculus, choice) {
            (Scl, 0..=2) if let Some(a) = self.pick(|_| true) => a.pass(&self.sized(size)),
            (Scl, _) | (_, 0..=2) => {
                format!("({} {})", self.sized(split), self.sized(size - split))
            }
            (Pairs, 6 | 7) => format!("({}, {})", self.sized(split), self.sized(size - split)),
            (Pairs, 8 | 9) => format!("(pi{} {})", choice - 7, self.sized(size)),
            (_, 6..) if self.levels > 0 => self.control(size),
            (_, 6 | 7) => format!("({} {})", self.lambda(split), self.sized(size - split)),
            _ => self.lambda(size),
        }
    }

    fn control(&mut self, size: u32) -> String {
        let i = self.level();
        let body = |this: &mut Self| {
            let term = this.sized(size);
            if this.has_commands() { this.named(i, &term) } else { term }
        };
        let resumed = self.pick(|_| true);
        match (self.rng.random_range(0..6), resumed) {
            (0..=2, _) if self.has_commands() => format!("(mu^{i} tp. {})", body(self)),
            (0, _) if self.has_shift() => format!("reset_{i}({})", body(self)),
            (0..=2, Some(a)) => a.pass(&body(self)),
            _ => {
                let (a, body) = self.capturing(i, body);
                self.binder(&a, &body)
            }
        }
    }

    /// A draft in the notation of the calculus.
    pub fn text(&self, draft: &str) -> String {
        self.all.iter().fold(draft.to_owned(), |text, a| {
            let Continuation { name, level } = a;
            let context = match self.calculus {
                _ if self.has_commands() => format!("[{name}^{level}] □"),
                _ if self.has_shift() => format!("({name} <-_{level} □)"),
                Scl => format!("(□ * {name})"),
                _ => format!("(□ {name}^{level})"),
            };
            a.replace(&text, &context)
        })
    }

    #[track_caller]
    pub fn read(&self, draft: &str) -> Program {
        read(self.calculus, &self.text(draft))
    }
}
