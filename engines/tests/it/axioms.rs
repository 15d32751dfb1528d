//! `equal` finds random open instances of every axiom in the papers equal.

use crate::open_terms::{Continuation, Terms, plug, substitute};
use rand::Rng;
use shiftbench_engines::Calculus::{self, *};
use shiftbench_engines::{Doubt, Equality, Limit, equal};

const INSTANCES: u64 = 60;

type Instance = (String, String);
type Axiom = (&'static str, fn(&mut Terms) -> Instance);

/// Checks each axiom with n from `lowest` to `highest`. An instance without a normal form may stay
/// undecided, and at most one of each axiom does.
fn check(calculus: Calculus, (lowest, highest): (u32, u32), axioms: &[Axiom]) {
    for (name, instance) in axioms {
        let mut undecided = 0;
        for seed in 0..INSTANCES {
            let n = lowest + seed as u32 % (highest - lowest + 1);
            let mut terms = Terms::open(calculus, n, seed);
            let (left, right) = instance(&mut terms);
            let found = equal(&terms.read(&left), &terms.read(&right), 5_000, &mut String::new());
            match found.unwrap().equality {
                Equality::Equal => {}
                Equality::Undecided(Doubt::Limit(Limit::Steps)) if undecided == 0 => undecided += 1,
                other => panic!("{name}: {other:?}\n{}\n{}", terms.text(&left), terms.text(&right)),
            }
        }
    }
}

impl Terms {
    fn is_by_value(&self) -> bool {
        matches!(self.calculus, ShiftCbv | TpCbv)
    }

    /// By name every term is one.
    fn operand(&mut self) -> String {
        if self.is_by_value() { self.value() } else { self.term() }
    }

    /// An evaluation context whose delimiters and streams have levels below i.
    fn context(&mut self, i: u32) -> String {
        (0..self.rng.random_range(0..4)).fold("□".to_owned(), |e, _| {
            let j = self.rng.random_range(1..i.max(2));
            match self.rng.random_range(0..4) {
                0 if self.is_by_value() => format!("({} {e})", self.value()),
                1 if j < i && self.has_shift() => format!("reset_{j}({e})"),
                1 | 2 if j < i && self.calculus == TpCbv => {
                    format!("(mu^{j} tp. {})", self.named(j, &e))
                }
                1 | 2 if j < i && self.calculus == TpCbn => {
                    format!("(mu^{j} tp. {})", self.free(j).pass(&e))
                }
                2 if j < i && self.calculus == ShiftCbv => self.free(j).pass(&e),
                _ => format!("({e} {})", self.term()),
            }
        })
    }

    fn free(&mut self, i: u32) -> Continuation {
        self.pick(|level| level == i).unwrap()
    }

    /// Two levels, the lower first.
    fn ordered_levels(&mut self) -> (u32, u32) {
        let (i, j) = (self.level(), self.level());
        (i.min(j), i.max(j))
    }

    /// An equation between commands of level i, as one between terms.
    fn as_terms(&mut self, i: u32, (left, right): Instance) -> Instance {
        let binder = match self.rng.random() {
            _ if !self.has_commands() => "□".to_owned(),
            true => format!("(mu^{i} tp. □)"),
            false => format!("(mu^{i} {}. □)", self.free(i).name),
        };
        (binder.replace('□', &left), binder.replace('□', &right))
    }

    /// A new continuation of level i, and the body of its binder.
    fn captured(&mut self, i: u32) -> (Continuation, String) {
        self.capturing(i, |this| if this.has_commands() { this.command(i) } else { this.term() })
    }

    /// `⟨t⟩ᵢ`, where `⟨t⟩₀` is t.
    fn reset(&mut self, i: u32) -> String {
        if i == 0 { self.term() } else { format!("reset_{i}({})", self.term()) }
    }
}

fn beta(t: &mut Terms) -> Instance {
    let ((x, m), n) = (t.under(Terms::term), t.operand());
    (format!("(\\{x}. {m}) {n}"), substitute(&m, &x, &n))
}

fn eta(t: &mut Terms) -> Instance {
    let m = t.operand();
    (format!("\\z. {m} z"), m)
}

fn beta_omega(t: &mut Terms) -> Instance {
    let (e, m) = (t.context(1), t.term());
    (format!("(\\z. {}) {m}", plug(&e, "z")), plug(&e, &m))
}

fn beta_stream(t: &mut Terms) -> Instance {
    let i = t.level();
    let ((a, m), b) = (t.captured(i), t.free(i));
    (b.pass(&t.binder(&a, &m)), a.replace(&m, &b.pass("□")))
}

fn eta_stream(t: &mut Terms) -> Instance {
    let (i, m) = (t.level(), t.term());
    let a = t.continuation(i);
    (t.binder(&a, &a.pass(&m)), m)
}

fn fst(t: &mut Terms) -> Instance {
    let i = t.level();
    let ((a, m), j) = (t.captured(i), t.rng.random_range(0..i));
    let z = t.continuation(j.max(1));
    let first = if j == 0 { "(□ z)".to_owned() } else { z.pass("□") };
    let rest = t.binder(&a, &a.replace(&m, &a.pass(&first)));
    (t.binder(&a, &m), if j == 0 { format!("\\z. {rest}") } else { t.binder(&z, &rest) })
}

fn mu(t: &mut Terms) -> Instance {
    let ((a, m), n) = (t.captured(1), t.term());
    let taken = a.replace(&m, &a.pass(&format!("(□ {n})")));
    (format!("{} {n}", t.binder(&a, &m)), t.binder(&a, &taken))
}

/// `[q]E[μα.c] = c[[q]E/α]`, where by name q is not tp̂.
fn mu_context(t: &mut Terms) -> Instance {
    let i = t.level();
    let ((a, c), e) = (t.captured(i), t.context(i));
    let named = if t.is_by_value() { t.named(i, &e) } else { t.free(i).pass(&e) };
    let commands = (plug(&named, &t.binder(&a, &c)), a.replace(&c, &named));
    t.as_terms(i, commands)
}

fn mu_tp(t: &mut Terms) -> Instance {
    let i = t.level();
    let c = t.command(i);
    t.as_terms(i, (format!("[tp] mu^{i} tp. {c}"), c))
}

fn eta_tp(t: &mut Terms) -> Instance {
    let v = t.operand();
    (format!("mu^{} tp. [tp] {v}", t.level()), v)
}

/// `μʲb.[q](λx.M) N = (λx.μʲb.[q]M) N`, where b is tp̂ or is not free in N.
fn lifted(t: &mut Terms, j: u32, binds_tp: bool, n: &str) -> Instance {
    let inside = |t: &mut Terms| (t.named(j, "□"), t.under(Terms::term));
    let (b, (named, (x, m))) = if binds_tp {
        ("tp".to_owned(), inside(t))
    } else {
        let (a, inside) = t.capturing(j, inside);
        (a.name, inside)
    };
    let left = format!("mu^{j} {b}. {}", plug(&named, &format!("(\\{x}. {m}) {n}")));
    (left, format!("(\\{x}. mu^{j} {b}. {}) {n}", plug(&named, &m)))
}

#[test]
fn saurin_definition_10() {
    check(Stream, (0, 3), &[("β⁰", beta), ("η⁰", eta)]);
    check(Stream, (1, 3), &[("βⁱ", beta_stream), ("ηⁱ", eta_stream), ("fst", fst)]);
}

#[test]
fn nakazawa_katsumata_figure_1_and_herbelin_ghilezan_figure_2() {
    let axioms: &[Axiom] = &[
        ("β_T", beta),
        ("β_S", beta_stream),
        ("η_T", eta),
        ("η_S", eta_stream),
        ("μ", mu),
        ("μ_n", mu_context),
    ];
    check(LambdaMu, (1, 1), axioms);
}

#[test]
fn herbelin_ghilezan_figure_11_and_saurin_definition_25_by_name() {
    let axioms: &[Axiom] = &[
        ("β", beta),
        ("μ_n", mu_context),
        ("η_μ", eta_stream),
        ("η", eta),
        ("μ_tp", mu_tp),
        ("η_tp", eta_tp),
    ];
    check(TpCbn, (1, 1), axioms);
    check(TpCbn, (2, 3), axioms);
}

const COMMANDS_BY_VALUE: &[Axiom] = &[
    ("β_v", beta),
    ("η_v", eta),
    ("μ_v", mu_context),
    ("η_tp", eta_tp),
    ("μ_tp", mu_tp),
    ("η_μ", eta_stream),
];

#[test]
fn herbelin_ghilezan_figure_5() {
    let own: &[Axiom] = &[
        ("μ_tp let", |t| {
            let n = format!("(mu tp. {})", t.command(1));
            lifted(t, 1, true, &n)
        }),
        ("μ let", |t| {
            let n = t.term();
            lifted(t, 1, false, &n)
        }),
        ("β_Ω", beta_omega),
    ];
    check(TpCbv, (1, 1), &[COMMANDS_BY_VALUE, own].concat());
}

#[test]
fn saurin_definition_25_by_value() {
    let own: &[Axiom] = &[
        ("β_Ω", |t| {
            let i = t.level();
            let (e, m) = (t.context(i), format!("(mu^{i} tp. {})", t.command(i)));
            (format!("(\\z. {}) {m}", plug(&e, "z")), plug(&e, &m))
        }),
        ("μ′_tp", |t| {
            let (i, l) = t.ordered_levels();
            let (a, c) = t.captured(i);
            let at_top = format!("[tp] mu^{i} tp. {}", a.replace(&c, "[tp] □"));
            let commands = (format!("[tp] {}", t.binder(&a, &c)), at_top);
            t.as_terms(l, commands)
        }),
        ("μ let", |t| {
            let i = t.level();
            let (j, n) = (t.level().min(i + 1), format!("(mu^{i} tp. {})", t.command(i)));
            lifted(t, j, false, &n)
        }),
    ];
    check(TpCbv, (1, 3), &[COMMANDS_BY_VALUE, own].concat());
}

fn reset_value(t: &mut Terms) -> Instance {
    // By name a variable is no value.
    let v = if t.is_by_value() { t.value() } else { format!("(\\z. {} z)", t.term()) };
    (format!("reset_{}({v})", t.level()), v)
}

fn reset_lift(t: &mut Terms) -> Instance {
    let (j, i) = t.ordered_levels();
    let ((x, m), n) = (t.under(Terms::term), t.reset(i));
    (format!("reset_{j}((\\{x}. {m}) {n})"), format!("(\\{x}. reset_{j}({m})) {n}"))
}

fn shift_reset(t: &mut Terms) -> Instance {
    let i = t.level();
    let (k, m) = t.captured(i);
    (t.binder(&k, &format!("reset_{i}({m})")), t.binder(&k, &m))
}

#[test]
fn saurin_definition_28() {
    let axioms: &[Axiom] = &[
        ("β_v", beta),
        ("η_v", eta),
        ("β_Ω", beta_omega),
        ("reset-value", reset_value),
        ("reset-lift", reset_lift),
        ("S-reset", shift_reset),
        ("S-elim", |t| {
            let i = t.level();
            let m = t.reset(i - 1);
            (format!("shift_{i} k. k {m}"), m)
        }),
        // The condition j ≤ i is in the errata.
        ("S-lift", |t| {
            let (j, i) = t.ordered_levels();
            let ((k, m), e) = (t.under(Terms::term), t.context(j));
            let function = format!("\\z. reset_{j}({})", plug(&e, "z"));
            let left = plug(&e, &format!("shift_{j} {k}. {m}"));
            (format!("reset_{i}({left})"), format!("reset_{i}({})", substitute(&m, &k, &function)))
        }),
    ];
    check(ShiftCbv, (1, 3), axioms);
}

#[test]
fn tanaka_kameyama_figures_12_and_13() {
    let common: &[Axiom] = &[
        ("β", beta),
        ("rs", |t| {
            let (i, j) = t.ordered_levels();
            let ((k, m), e) = (t.captured(i), t.context(i));
            let reduct = k.replace(&m, &format!("reset_{i}({e})"));
            (format!("reset_{j}({})", plug(&e, &t.binder(&k, &m))), format!("reset_{j}({reduct})"))
        }),
        // With i = j. For i < j it is false: see the errata.
        ("ts", |t| {
            let i = t.level();
            let ((k, m), e) = (t.captured(i), t.context(i));
            let thrown = t.free(i).pass(&e);
            (plug(&thrown, &t.binder(&k, &m)), format!("reset_{i}({})", k.replace(&m, &thrown)))
        }),
        ("rv", reset_value),
        ("se", |t| {
            let i = t.level();
            let (k, m) = (t.continuation(i), t.reset(i - 1));
            (t.binder(&k, &k.pass(&m)), m)
        }),
        ("sr", shift_reset),
    ];
    check(ShiftCbn, (1, 3), common);
    let by_value: &[Axiom] = &[
        ("η_v", eta),
        ("β_Ω", beta_omega),
        ("reset-lift", reset_lift),
        ("fd", |t| {
            let m = t.term();
            (format!("(\\(). {m}) ()"), m)
        }),
    ];
    check(ShiftCbv, (1, 3), &[common, by_value].concat());
}

/// An equation of SCL with random terms for T1 to T3, and random streams for Z2 and Z3.
fn schema(t: &mut Terms, left: &str, right: &str) -> Instance {
    let mut sides = [left, right].map(str::to_owned);
    for slot in ["T1", "T2", "T3", "Z2", "Z3"] {
        let filling = if slot.starts_with('T') {
            t.term()
        } else {
            let heads: String =
                (0..t.rng.random_range(0..3)).map(|_| t.sized(4) + " :: ").collect();
            heads + &t.free(1).name
        };
        sides = sides.map(|side| side.replace(slot, &filling));
    }
    sides.into()
}

#[test]
fn nakazawa_katsumata_figure_2() {
    let axioms: &[Axiom] = &[
        ("K₀", |t| schema(t, "K0 T1 T2", "T1")),
        ("K₁", |t| schema(t, "K1 T1 * (Z2)", "T1")),
        ("S₀", |t| schema(t, "S0 T1 T2 T3", "T1 T3 (T2 T3)")),
        ("S₁", |t| schema(t, "S1 T1 T2 * (Z3)", "T1 * (Z3) (T2 * (Z3))")),
        ("C₁₀", |t| schema(t, "C10 T1 * (Z2) T3", "T1 T3 * (Z2)")),
        ("C₁₁", |t| schema(t, "C11 T1 * (Z2) * (Z3)", "T1 * (Z3) * (Z2)")),
        ("W₁", |t| schema(t, "W1 T1 * (Z2)", "T1 * (Z2) * (Z2)")),
        ("::", |t| schema(t, "T1 * (T2 :: Z3)", "T1 T2 * (Z3)")),
        // Pairs that agree on every term, and on every stream.
        ("ζ_T", |t| schema(t, "S0 (K0 T1) (S0 K0 T2)", "T1")),
        ("ζ_S", |t| schema(t, "W1 (K1 T1)", "T1")),
    ];
    check(Scl, (1, 1), axioms);
}

#[test]
fn saurin_definition_15() {
    let axioms: &[Axiom] = &[
        ("β", beta),
        ("η", |t| schema(t, "\\z. f T1 z", "f T1")),
        ("π₁", |t| schema(t, "pi1 (T1, T2)", "T1")),
        ("π₂", |t| schema(t, "pi2 (T1, T2)", "T2")),
        ("SP", |t| schema(t, "(pi1 (f T1), pi2 (f T1))", "f T1")),
    ];
    check(Pairs, (1, 1), axioms);
}
