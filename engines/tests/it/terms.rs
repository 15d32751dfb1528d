//! Term files: what they mean on every engine, and what is refused. The outcomes are worked out by hand.

use crate::support::{assert_outcome_on, engine, read, try_read};
use shiftbench_engines::{
    Alphabet, Language, Limit, Outcome, Program, Route, RunOptions, Source, engines,
};

#[rustfmt::skip]
const OUTCOMES: &[(&str, &str, &str)] = &[
    ("dollar", r"1 + 2 * 3 - 8 / 4 % 3", "5"),
    ("dollar", r"(\x. x * 2) $ 1 + shift0 k. k (k 5)", "26"),
    ("dollar", r"(\x. x + 1) $ (\x. x * 2) $ shift0 a. shift0 b. a (b 5)", "12"),
    ("dollar", r"let rec f n = if n == 0 then 1 else n * f (n - 1) in f 5", "120"),
    ("dollar", "even n = n = 0 or odd (n - 1)\nodd n = n != 0 and even (n - 1);\neven 7 :: -1 :: ['a, \"b\", ()]", "false::-1::'a::\"b\"::()::[]"),
    ("dollar", r"\x. x", "<function>"),
    ("dollar", r"shift0 k. 1", "error no-delimiter"),
    ("dollar", r"reset0(shift0 a. shift0 b. 1)", "error no-delimiter"),
    ("dollar", r"1 2", "error not-a-function"),
    ("dollar", r"1 $ 2", "error not-a-function"),
    ("dollar", r"1 + true", "error type"),
    ("dollar", r"if 1 is x::y then 2 else 3", "error type"),
    ("dollar", r"4611686018427387903 + 1", "error overflow"),
    ("dollar", r"-4611686018427387904 / -1", "error overflow"),
    ("dollar", r"1 % 0", "error division-by-zero"),
    ("hierarchy", r"reset_2(1 + reset_1(10 * shift_2 a b. (a, b) <- (a) <- 2))", "201"),
    ("hierarchy", r"1 + shift_1 k. 5", "5"),
    ("shift-cbv", r"reset_1(10 + shift_1 k. 100 + k <- shift_1 j. 5)", "105"),
    ("shift-cbv", r"reset_1(10 + shift_1 k. 100 + k (shift_1 j. 5))", "5"),
    ("shift-cbn", r"reset_1((\x. 1) (shift_1 k. 2))", "1"),
    ("shift-cbn", r"reset_1((\!x. 1) (shift_1 k. 2))", "2"),
    ("lambda-mu", r"[eps] 1 + mu a. [a] 2", "[ε]3"),
    ("lambda-mu", r"(\x. x (2 + 3)) + 1", "6"),
    ("lambda-mu", r"(\x. 1) (1 / 0)", "1"),
    ("lambda-mu", r"1 :: 1 / 0", "error division-by-zero"),
    ("lambda-mu", r"[b] \x. x", "[b]<function>"),
    ("lambda-mu", r"1 + [b] 5", "error stuck"),
    ("lambda-mu", r"mu a. [a] 5", "error no-delimiter"),
    ("lambda-mu", r"5 6", "error not-a-function"),
    ("stream", r"(mu^2 a. 7) 1 eps^1 2 eps^2", "7"),
    ("stream", r"(\^1 a. 7) eps^2", "[ε]<function>"),
    ("stream", r"(λ⁰x. λ¹x. x⁰ x¹) (\y. mu _. y) 4 ε", "4"),
    ("tp-cbv", r"[tp] 1 + mu a. [a] 2 + mu _. [a] 10", "11"),
    ("tp-cbv", r"mu^2 tp. [tp] 1 + mu tp. [tp] 10 + mu^2 a. [tp] 2 * mu^2 tp. [a] 100", "222"),
    ("tp-cbn", r"1 + mu a. [a] 2", "3"),
    ("tp-cbn", r"1 + mu tp. [tp] mu _. [tp] 2", "2"),
    ("tp-cbn-lazy", r"1 + mu tp. [tp] mu _. [tp] 2", "3"),
    ("tp-cbv-lazy", r"(\x. 1) (mu tp. [tp] 1 / 0)", "1"),
    ("scl", r"S0 K0 K0 5", "5"),
    ("scl", r"C₁₀·K₀⋆(2 :: α)·1", "[α]1"),
    ("scl", r"K1 (1 + 2) 4 * b", "3"),
    ("scl", r"W1 K0", "error no-delimiter"),
    ("pairs", r"pi1 (\p. (pi2 p, pi1 p)) (1 / 0, 2)", "error type"),
    ("pairs", r"π₁ ((λp.⟨π₂ p, π₁ p⟩) ⟨1 / 0, 2⟩)", "2"),
    ("pairs", r#"@format("~a", @list((4, 5)))"#, "\"#<procedure>\""),
    ("pairs", r"(1 + 1, (3, [4]))", "⟨2, ⟨3, 4::[]⟩⟩"),
];

#[test]
fn terms_have_their_outcomes_on_every_engine() {
    for (calculus, text, expected) in OUTCOMES {
        println!("{calculus}: {text}");
        assert_outcome_on(engines(), &read(calculus, text), expected);
    }
}

#[test]
fn every_spelling_reads_as_the_same_term() {
    #[rustfmt::skip]
    let spellings: &[(&str, &[&str])] = &[
        ("dollar", &["⟨1 - S₀k.k 2⟩₀", "reset0(1 - shift0 k. k 2)", "〈1 − 𝒮₀k.k 2〉", "\u{2329}1\u{a0}-\tS_0 k. k 2\u{232a}_0 -- c"]),
        ("dollar", &["⟨1 - S₀k.k 2⟩₀", "⟨1 ‐ S0k.k 2⟩0", "⟨1 – 𝑆_{0}𝑘.k\u{2061} 2⟩\u{200b}₀", "reset_{0}(1 - S_0k. k 2)"]),
        ("dollar", &["νf.λfirst.λx'.first x' \"a\" 10", "ﬁx 𝑓. lambda ﬁrst x′. fir\u{ad}st 𝑥’ “a” 1\u{200b}0"]),
        ("dollar", &["λk1.λé.k1 k1 k1 é", "\\k₁ e\u{301}. k_1 k_{1} 𝑘1 é", "(* a *) // b\n\u{200b}#calculus dollar (* c *)\nλk1 é.k1 k1 k1 é"]),
        ("lambda-mu", &["μα.[ε]λx.[α]x", "𝜇𝛼.[𝜖]𝜆𝑥.𝑥 𝛼", "µalpha. [ϵ] \\x. x α"]),
        ("scl", &["C₁₀·K₀⋆α", "C_{10} K_0 * alpha", "𝖢10⋅𝖪0★𝛼"]),
        ("hierarchy", &["⟨S₂k1 k2.(k1, k2) ↩ 1⟩₂", "reset_2(shift_2 k1 k2. (k1, k2) <- 1)", "⟨𝒮_{2}k₁,k₂.(k₁,k₂) ←₂ 1⟩_2"]),
        ("stream", &["μ²a.λx.x a", r"\^2 a. \x. [a] x", "µ^2 a. 𝜆x.(x⁰)a²", "λ2a.λ0x.x a"]),
        ("tp-cbv", &["μtp̂.[tp̂]1", "mu tp. [tp] 1", "⟨1⟩ (* c *)", "µt̂p.[tˆp]1"]),
    ];
    for (calculus, texts) in spellings {
        for text in *texts {
            assert_eq!(
                read(calculus, text).print(Alphabet::Unicode),
                format!("#calculus {calculus}\n{}\n", texts[0])
            );
        }
    }
}

/// With a number after them, these names would be reserved, or the same as others.
#[test]
fn clashing_names_are_printed_so_that_they_read_back() {
    let names = ["shift*", "shift+", "S!", "S+", "S0k", "a-1", "a1"];
    let definitions: String =
        (1..).zip(names).map(|(i, f)| format!("(define ({f}) {i})")).collect();
    let text = format!("{definitions} (define (main n) (list ({})))", names.join(") ("));
    let program = Program::read_workload(&Source::new("f", &text), Language::Scheme, 0).unwrap();
    let again = read("dollar", &program.print(Alphabet::Unicode));
    assert_outcome_on(&[engine("subst")], &again, "'(1 2 3 4 5 6 7)");
}

#[test]
fn faults_are_named_at_their_place() {
    #[rustfmt::skip]
    let faults: &[(&str, &str, usize, &str)] = &[
        ("dollar", "1 + y", 5, "unbound name `y`"),
        ("dollar", r"\twice. twise", 9, "did you mean `twice`?"),
        ("dollar", "λx y.xy", 6, "did you mean `x y`?"),
        ("shift-cbv", "Sk.k 1", 1, "did you mean `S k`?"),
        ("dollar", "y\ny = 2", 1, "a definition cannot begin here"),
        ("dollar", "f 1 def f x = x", 5, "a definition cannot begin here"),
        ("dollar", "f x = (\nx = 1)\ng = 2\ng", 1, "a definition cannot begin here"),
        ("dollar", "<1>", 1, "`reset0(M)`"),
        ("dollar", "1\n#calculus scl", 1, "must come before the term"),
        ("dollar", "(1 + (2)", 1, "never closed"),
        ("dollar", "1 +", 4, "expected a term, found the end"),
        ("dollar", "1 )", 3, "expected the end"),
        ("dollar", "1 ? 2", 3, "unexpected character"),
        ("dollar", "1.5", 1, "no fractions"),
        ("dollar", "4611686018427387904", 1, "outside the range"),
        ("dollar", "1 < 2 < 3", 7, "do not chain"),
        ("dollar", "mu a. 1", 1, "not part of the calculus"),
        ("dollar", "shift k. 1", 1, "has shift0"),
        ("dollar", "fix f. f", 1, "only a function"),
        ("dollar", "def f = 1 def f = 2 in f", 15, "defined twice"),
        ("dollar", "@car(1, 2)", 1, "cannot take 2"),
        ("dollar", "#calculus dolar", 11, "did you mean `dollar`"),
        ("lambda-mu", "1 $ 2", 3, "not part of the calculus"),
        ("lambda-mu", "mu a. a", 7, "stream variable, not a term"),
        ("lambda-mu", "mu^2 a. 1", 1, "level 2 is above"),
        ("stream", "#calculus stream 2\nmu^3 a. 1", 1, "level 3 is above"),
        ("stream", "mu^1001 a. 1", 3, "over the limit of 1000"),
        ("hierarchy", "shift_2 a b. (b, a) <- 1", 15, "has level 2"),
        ("hierarchy", "shift_2 k. 1", 1, "binds 2, not 1"),
        ("hierarchy", "shift_1 k. k 1", 12, "not a term"),
        ("shift-cbn", "shift_2 k. k <-_1 1", 12, "has level 2"),
        ("shift-cbv", r"\k. k <- 1", 5, "not bound by a shift"),
        ("tp-cbv", "mu a. 1", 7, "expected a command"),
        ("tp-cbv", "mu a. [b] 1", 8, "unbound continuation"),
        ("tp-cbv", "mu a. [a] mu^2 b. [a] 1", 20, "has level 1"),
        ("tp-cbn", "1 + [tp] 2", 5, "command is not a term"),
        ("scl", r"\x. x", 1, "not part of the calculus"),
        ("pairs", "(1, 2, 3)", 1, "two components"),
    ];
    for (calculus, text, column, message) in faults {
        let error = try_read(calculus, text).expect_err(text);
        assert!(error.to_string().contains(message) && error.column() == *column, "{error}");
    }
}

#[test]
fn the_step_limit_is_exact() {
    let program = read("dollar", "@show(1) + @show(2)");
    let prepared = engine("subst").prepare(&program).unwrap();
    let run = |max_steps: u64| {
        let mut output = String::new();
        let run = prepared.run(&mut output, &RunOptions::default().with_max_steps(Some(max_steps)));
        (run.outcome, run.steps, output)
    };
    assert_eq!(run(1), (Outcome::Limit(Limit::Steps), 1, "1\n".to_owned()));
    assert_eq!(run(3), (Outcome::Answer("3".to_owned()), 3, "1\n2\n".to_owned()));
}

#[test]
fn a_loop_stops_at_the_step_limit_on_every_engine() {
    let program = read("dollar", r"(\x. x x) (\x. x x)");
    for engine in engines() {
        let prepared = engine
            .prepare(&Route::find(&program, *engine).unwrap().apply(&program).unwrap())
            .unwrap();
        let run =
            prepared.run(&mut String::new(), &RunOptions::default().with_max_steps(Some(10_000)));
        assert_eq!(run.outcome, Outcome::Limit(Limit::Steps), "{}", engine.name());
    }
}

/// A test's thread has 2 MiB of stack, which plain recursion over these terms would overflow.
#[test]
fn deep_terms_are_read_translated_run_printed_and_dropped() {
    const DEPTH: usize = 20_000;
    let nested = format!("{}0{}", "(1 + ".repeat(DEPTH), ")".repeat(DEPTH));
    let long = "1::".repeat(DEPTH) + "[]";
    let machines =
        ["subst", "kam", "dollar", "cps", "hierarchy", "tp-cbv", "tp-cbn", "model"].map(engine);
    for (calculus, text, expected) in
        [("dollar", &nested, &DEPTH.to_string()), ("lambda-mu", &long, &long)]
    {
        let program = read(calculus, &read(calculus, text).print(Alphabet::Ascii));
        assert_outcome_on(
            &machines[..if calculus == "dollar" { 8 } else { 4 }],
            &program,
            expected,
        );
    }
    assert_outcome_on(&[engine("scl")], &read("lambda-mu", &nested), &DEPTH.to_string());
    for opening in ["(", "reset0 "] {
        let error = try_read("dollar", &opening.repeat(200_001)).unwrap_err();
        assert!(error.message().contains("limit of 200000"), "{error}");
    }
}

#[test]
fn deep_recursion_needs_no_native_stack() {
    let program = read(
        "dollar",
        "def sum n = if n == 0 then shift0 k. k 0 else n + sum (n - 1) in reset0(sum 50000)",
    );
    assert_outcome_on(engines(), &program, "1250025000");
}
