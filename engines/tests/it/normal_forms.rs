//! `normalize`: known normal forms, and the two normalisers against each other.

use crate::open_terms::{Terms, read};
use shiftbench_engines::Calculus::{self, *};
use shiftbench_engines::{
    Alphabet, Form, Limit, NormalForm, NormalizeError, NormalizeOptions, Normalizer, Program,
    Route, Source, normalize,
};

const BOTH: [Normalizer; 2] = [Normalizer::Subst, Normalizer::Kam];

fn options() -> NormalizeOptions {
    NormalizeOptions::default().with_max_steps(2_000)
}

fn attempt(term: &Program, options: NormalizeOptions) -> Result<NormalForm, NormalizeError> {
    normalize(term, &options, &mut String::new())
}

/// The normal form, or nothing at the step limit.
fn normal(term: &Program, options: NormalizeOptions) -> Option<Program> {
    match attempt(term, options) {
        Ok(normal) => Some(normal.program),
        Err(NormalizeError::Limit(Limit::Steps)) => None,
        Err(error) => panic!("{error} in {}", term.print(Alphabet::Unicode)),
    }
}

#[track_caller]
fn assert_same(left: &Program, right: &Program, origin: &str) {
    let [a, b] = [left, right].map(|term| term.print(Alphabet::Unicode));
    assert!(left.is_alpha_equivalent(right), "from {origin}\n{a}{b}");
}

#[track_caller]
fn check(calculus: Calculus, options: NormalizeOptions, cases: &[(&str, &str)]) {
    let normalizers = if matches!(calculus, Scl | Pairs) { &BOTH[..1] } else { &BOTH };
    for (term, expected) in cases {
        for normalizer in normalizers {
            let found = normal(&read(calculus, term), options.with_normalizer(*normalizer));
            assert_same(&found.expect(term), &read(calculus, expected), term);
        }
    }
}

#[test]
fn the_rules_of_each_level() {
    let cases = [
        ("(λf x. f (f x)) (λf x. f (f x))", "λf x. f (f (f (f x)))"),
        ("(λx y. x) y", "λz. y"),
        ("(λx y. y) ((λx. x x) (λx. x x))", "λy. y"),
        ("(μa. f (g a) a) x y", "μa. f (g x y a) x y a"),
        ("(μa. f (g a)) x β", "f (g x β)"),
        ("(λ²a. f a) x β", "λ²a. f x β a"),
        // fst, also where the stream was passed on whole before it was split.
        ("μa. (λx. x) a", "λx. μa. x a"),
        ("μa. f a (g a) ((λx. μ_. x) a)", "λx. μa. f x a (g x a) x"),
        ("λ²a. f ((λ¹b. λx. x b) a)", "λ¹b. λx. λ²a. f (x b a)"),
        ("λ³a. f ((λ²b. f b) a) ((λx. x) a)", "λx. λ²b. λ³a. f (f x b a) (x b a)"),
        // A free stream variable has no binder to split.
        ("(λx. (λy. y) x) β ((λy. y) z)", "(λx. x) β z"),
        ("(μa. f (g a)) x β² y", "(μa. f (g x a)) β² y"),
        ("λ²c. (λ³a. f a a) x β c γ⁴", "λ²c. (λ³a. f x β c a x β c a) γ⁴"),
        // S Example 1
        ("(λx. λ²y. x (λz. z y)) u t β", "λ²y. u (λz. z t β y)"),
    ];
    check(Stream, options(), &cases);
    check(TpCbn, options(), &[("(μa.[a] f (μtp.[a] x)) y", "μa.[tp] μtp.[a] f (μtp.[a] x y) y")]);
}

#[test]
fn a_head_normal_form_keeps_its_arguments() {
    let cases = [
        ("(λy. λx. x (y y)) (λx. x x)", "λx. x ((λx. x x) (λx. x x))"),
        ("(μa. f ((λx. x) a)) y", "μa. f ((λx. x) y a)"),
        ("μa. (λx. x ((λy. y) a)) a", "λx. μa. x ((λy. y) x a) a"),
    ];
    check(Stream, options().with_form(Form::Head), &cases);
}

#[test]
fn eta_also_undoes_fst() {
    let cases = [
        ("λx. λ²a. f (λy. g y) x a", "f g"),
        ("λx. μa. f (g x a) x a", "μa. f (g a) a"),
        ("λx. μa. f (g a) x a", "λx. μa. f (g a) x a"),
        ("λx. μb. λ²a. f", "λ²a. f"),
        ("μa. λx. f", "μa. λx. f"),
        ("(λx. μa. f) β", "f"),
    ];
    check(Stream, options().with_eta(true), &cases);
}

#[test]
fn pairs_and_combinators() {
    let pairs = [
        ("λp. (λq. ⟨π₂ q, π₁ q⟩) ⟨π₂ p, π₁ p⟩", "λp. ⟨π₁ p, π₂ p⟩"),
        ("π₁ (λx. π₂ ⟨x, y⟩)", "π₁ (λx. y)"),
    ];
    check(Pairs, options(), &pairs);
    let extensional = [
        ("λp. ⟨π₁ (p (λx. x)), π₂ (p (λy. y))⟩", "λp. p (λx. x)"),
        ("λp q. ⟨π₁ p, π₂ q⟩", "λp q. ⟨π₁ p, π₂ q⟩"),
        ("λp. ⟨π₁ (f p), π₂ (f p)⟩", "f"),
        ("π₁ (λx. ⟨a, b⟩ x)", "a"),
    ];
    check(Pairs, options().with_eta(true), &extensional);
    let combinators = [
        ("S0 K0 K0 (f (K0 x y))", "f x"),
        ("W1 f * (x :: α)", "f x * α x * α"),
        ("C10 f x * α", "C10 f x * α"),
        ("K0 (K1 x * α)", "K0 x"),
    ];
    check(Scl, options(), &combinators);
    check(Scl, options().with_eta(true), &[("S0 (K0 f) (S0 K0 S0)", "f")]);
}

#[test]
fn terms_with_data() {
    let traversal = "[ε] (νf. λl. if l is a::r then f (μk. a :: [k] r) else []) (n1::n2::n3::[])";
    let cases = [
        (traversal, "n1::n2::n3::[ε][]"),
        ("def fact n = if n == 0 then 1 else n * fact (n - 1) in λx. x (fact 4)", "λx. x 24"),
        ("f (1 / 0) (2 3) @cons(1 + 1, @fun((λx. x) y))", "f (1 / 0) (2 3) @cons(2, @fun(y))"),
        ("μa. f (3 a)", "μa. f (3 a)"),
        ("μa. f (3 a) ((λx. μ_. x) a)", "λx. μa. f ([a] x 3) x"),
        ("λ!x. if x then x + (λy. y) 1 else 2", "λ!x. if x then x + 1 else 2"),
    ];
    check(LambdaMu, options(), &cases[..5]);
    let (term, expected) = cases[5];
    assert_same(
        &normal(&read(LambdaMu, term), options()).unwrap(),
        &read(LambdaMu, expected),
        term,
    );
    let by_kam =
        normal(&read(LambdaMu, "λx. x + 2 * 3"), options().with_normalizer(Normalizer::Kam));
    assert_same(&by_kam.unwrap(), &read(LambdaMu, "λx. x (λ!a. a + 6)"), "the abbreviation");
    let effect = attempt(&read(LambdaMu, "λx. @show(1)"), options());
    assert!(matches!(effect, Err(NormalizeError::Unsupported(_))));
}

#[test]
fn a_term_without_a_normal_form_stops_at_the_limit() {
    for term in ["(λx. x x) (λx. x x)", "νx. f x", "νx. μa. x a a", "νf. @fun(f)"] {
        for normalizer in BOTH {
            assert!(normal(&read(Stream, term), options().with_normalizer(normalizer)).is_none());
        }
    }
    let two_steps = read(Stream, "(λx. x) ((λx. x) y)");
    assert_eq!(attempt(&two_steps, options().with_max_steps(2)).unwrap().steps, 2);
    assert!(normal(&two_steps, options().with_max_steps(1)).is_none());
}

#[test]
fn a_deep_normal_form_needs_no_deep_stack() {
    let power = read(Stream, "let two f x = f (f x) in two two two two");
    for normalizer in BOTH {
        let options = NormalizeOptions::default().with_normalizer(normalizer).with_eta(true);
        let numeral = normal(&power, options).unwrap();
        assert_eq!(numeral.size(), 2 + 2 * 65_536 + 1);
    }
}

/// S Theorem 11 is the case of head normal forms of closed terms: the KAM stops if and only if there
/// is one, and it can be read from the final state.
#[test]
fn subst_and_the_kam_agree() {
    let (mut reduced, mut endless) = (0, 0);
    for seed in 0..4_000 {
        let levels = seed as u32 % 4;
        let mut terms = [Terms::closed, Terms::open][seed as usize / 4 % 2](Stream, levels, seed);
        let (left, right) = (terms.sized(14), terms.sized(14));
        // Applying a term to itself is what makes some of these go on for ever.
        let draft = [format!("{left} {right}"), format!("(\\w. w w {right}) {left}")];
        let draft = &draft[seed as usize / 8 % 2];
        let term = terms.read(draft);
        for form in [Form::Head, Form::Canonical] {
            let by = |normalizer, steps| {
                normal(
                    &term,
                    options().with_form(form).with_normalizer(normalizer).with_max_steps(steps),
                )
            };
            // The two count different steps, so whichever finishes gives the other far more.
            let (by_subst, by_kam) = match BOTH.map(|normalizer| by(normalizer, 100)) {
                [None, None] => {
                    endless += 1;
                    continue;
                }
                [a, b] => (
                    a.or_else(|| by(Normalizer::Subst, 100_000)).expect(draft),
                    b.or_else(|| by(Normalizer::Kam, 100_000)).expect(draft),
                ),
            };
            assert_same(&by_subst, &by_kam, &terms.text(draft));
            reduced += usize::from(!by_subst.is_alpha_equivalent(&term));
        }
    }
    assert!(reduced > 6_000 && endless > 20, "{reduced} reduced, {endless} endless");
}

#[test]
fn a_normal_form_parses_back_and_is_normal() {
    for (seed, calculus) in
        (0..1_500).zip([Stream, LambdaMu, TpCbn, Scl, Pairs].into_iter().cycle())
    {
        let levels = if matches!(calculus, Stream | TpCbn) { 3 } else { 1 };
        let mut terms = Terms::open(calculus, levels, seed);
        let draft = terms.sized(24);
        let Some(once) = normal(&terms.read(&draft), options()) else { continue };
        for alphabet in [Alphabet::Unicode, Alphabet::Ascii] {
            let printed = once.print(alphabet);
            let back = Program::read_open(&Source::new("output", &printed), None).expect(&printed);
            assert_same(&back, &once, &printed);
            assert_same(&normal(&back, options()).unwrap(), &once, &printed);
        }
    }
}

/// `Π(Σ(M)) = M` (HG §4.3), `(M*)_* = M` and `(T_*)* = T` (NK Lemma 4.6). `equality.rs` has the same
/// for open terms. Here one side is normalised in SCL by its own axioms as well.
#[test]
fn the_round_trips_keep_normal_forms() {
    let trips: [(Calculus, &[&str]); 3] = [
        (TpCbn, &["hg-sigma", "hg-pi"]),
        (LambdaMu, &["nk-abstraction", "nk-inverse"]),
        (Scl, &["nk-inverse", "nk-abstraction"]),
    ];
    let extensional = options().with_eta(true);
    let mut compared = 0;
    for (seed, (calculus, via)) in (0..900).zip(trips.into_iter().cycle()) {
        let mut terms = Terms::closed(calculus, 1, seed);
        let draft = terms.sized(10);
        let term = terms.read(&draft);
        let Some(expected) = normal(&term, extensional) else { continue };
        let mut back =
            Route::via(&term, &[calculus], via).unwrap().apply_as_printed(&term).unwrap();
        if calculus == Scl {
            back = normal(&back, options().with_max_steps(1_000_000)).expect(&draft);
        }
        let found = normal(&back, extensional.with_max_steps(1_000_000)).expect(&draft);
        assert_same(&found, &expected, &terms.text(&draft));
        compared += 1;
    }
    assert!(compared > 850, "{compared}");
}
