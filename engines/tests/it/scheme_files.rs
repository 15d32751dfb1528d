//! Scheme files as users save them, files with faults, and files of any size.

use crate::cases::{cases, run};
use crate::scheme::{dollar, in_racket};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use shiftbench_engines::{Language, Outcome, Program, RunOptions, Source};

fn output(text: &str) -> String {
    let source = Source::decode("test.scm", text.as_bytes()).unwrap();
    let (output, outcome) = run(&source, dollar(), &RunOptions::default());
    assert_eq!(outcome, Outcome::Answer(String::new()));
    output
}

#[test]
fn every_header_and_spacing_gives_the_same_output() {
    let body = "(define (größe x) ; λ\n  (+ x (shift k (k 1))))\n(reset (list (größe 2) \"a\nb\"))";
    for header in [
        "",
        "#lang racket\n(require racket/control)\n",
        ";; first\n#lang racket/base\n(require (only-in racket/control shift reset) racket/list)\n(provide größe)\n",
        "#!/usr/bin/env racket\n#lang racket\n",
        "#! /usr/bin/guile \\\n-e main -s\n!#\n(use-modules (ice-9 control))\n",
        "#!/usr/bin/env gosh\n(use gauche.partcont)\n",
        "#!r6rs\n(import (rnrs))\n",
    ] {
        let plain = format!("{header}{body}");
        let variants = [
            format!("\u{feff}{plain}\n"),
            plain.replace('\n', "\r\n"),
            plain.replace('\n', "\r"),
            plain.replace(' ', "\t"),
            plain.replace(' ', "\u{a0}"),
        ];
        for text in variants.iter().chain([&plain]) {
            assert_eq!(output(text), "'(3 \"a\\nb\")\n", "{text:?}");
        }
    }
    assert_eq!(output(&format!("(module m racket {body})")), output(body));
    assert_eq!(output("(if #f 1) (if #t 2)"), "2\n");
    assert_eq!(output("(use srfi-1) (define (import x) x) (import 2)"), "2\n");
    assert_eq!(output(""), "");
}

#[test]
fn a_fault_is_named_at_its_place() {
    // The place is where the `§` stands.
    for (marked, message) in [
        ("§(define (f x)\n  (+ x 1)", "this `(` is never closed"),
        ("(let ([x 1§)) x)", "expected `]` to close the `[` of line 3, found `)`"),
        ("(+ 1 2)§)", "unexpected `)`"),
        ("(display §\"a)", "no closing `\"`"),
        ("\"a§\\q\"", "bad escape"),
        ("§#| a", "no closing `|#`"),
        ("(list §')", "expected a datum after `'`"),
        ("'(1 . 2 §3)", "expected `)`"),
        ("(list §())", "`()` is not an expression"),
        ("(define (f) (§lenght '()))", "did you mean `length`?"),
        ("(list §%trail)", "unbound name `%trail`"),
        ("(define x 1) (define §x 2)", "`x` is already defined"),
        ("(lambda (a §a) a)", "`a` is bound twice"),
        ("(lambda (a §1) a)", "expected a name"),
        ("(let (§x) x)", "its form is (let ([name expr] ...) body ...+)"),
        ("§(if 1 2)", "missing an else branch"),
        ("§(let () (define x 1))", "must end in an expression"),
        ("(list §(define x 1))", "`define` is not allowed here"),
        ("(map §and '(1))", "`and` is syntax"),
        ("(set! §car 1)", "cannot be assigned"),
        ("(cond [else 1] §[#t 2])", "no clause can follow `else`"),
        ("(+ §4611686018427387904 1)", "is not an integer from"),
        ("(+ §1.5 1)", "floating-point numbers are not supported: `1.5`"),
        ("'(§1/2)", "fractions are not supported"),
        ("(list §#\\a)", "characters are not supported"),
        ("(sort '() < §#:key car)", "keywords are not supported"),
        ("(lambda (§#:key k) k)", "keywords are not supported"),
        ("§#hash((a . 1))", "hash tables are not supported"),
        ("(f) §(define-syntax-rule (f) 1)", "`define-syntax-rule` is not supported: macros"),
        ("(§dynamic-wind void void void)", "`dynamic-wind` is not supported"),
        ("(§reset-at tag 1)", "prompt tags"),
        ("(§make-continuation-prompt-tag)", "prompt tags"),
        ("(§with-handlers ([void void]) 1)", "exception handlers"),
        ("(require §\"other.rkt\")", "it loads a file"),
        ("(reset-n §0 1)", "a level is a literal integer from 1 to 1000"),
        ("(reset-n 2 §(shift0 k 1))", "cannot be mixed with `shift-n`"),
        ("(reset-n 2 §(call/cc void))", "cannot be mixed with `shift-n`"),
    ] {
        let source = in_racket(&marked.replace('§', ""));
        let error = Program::read(&source, Language::Scheme).expect_err(marked);
        assert!(error.to_string().contains(message), "{marked}: {error}");
        assert_eq!((error.line(), error.column()), (3, marked.find('§').unwrap() + 1), "{error}");
    }
    for (text, message) in [
        ("#lang typed/racket\n1", "the language `typed/racket` is not supported"),
        (";; DrRacket\n#reader(lib \"htdp-advanced-reader.ss\" \"lang\")()", "teaching language"),
        (&"(".repeat(1_000_000), "nesting is over the limit of 200000 levels"),
    ] {
        let error = Program::read(&Source::new("f", text), Language::Scheme).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

/// Test threads have small stacks, and anything quadratic in these sizes would take minutes.
#[test]
fn long_and_deep_programs_are_read_run_and_dropped() {
    const N: usize = 20_000;
    let nest =
        |open: &str, core: &str, close: &str| [&open.repeat(N), core, &close.repeat(N)].concat();
    let each = |item: fn(usize) -> String| (0..N).map(item).collect::<String>();
    let list = format!("'({})", "1 ".repeat(100_000).trim_end());
    let tree = format!("'{}", nest("(", "", ")"));
    let count = N.to_string();
    for (text, expected) in [
        (list.clone(), &*list),
        (tree.clone(), &tree),
        (nest("(+ 1 ", "0", ")"), &count),
        (format!("(length '{})", nest("(1 . ", "()", ")")), &count),
        (format!("(length `({}))", ",1 ".repeat(N)), &count),
        (format!("(+ {})", "1 ".repeat(N)), &count),
        (format!("(let* ([x 0] {}) x)", "[x (+ x 1)]".repeat(N)), &count),
        (format!("(cond {} [else 'last])", "[(zero? 1) 0]".repeat(N)), "'last"),
        (format!("(reset {})", nest("(shift k ", "'inner", ")")), "'inner"),
        (
            format!(
                "{} (define (f{N}) 0) (f0)",
                each(|i| format!("(define (f{i}) (f{}))\n", i + 1))
            ),
            "0",
        ),
        (
            format!(
                "(let () (define x0 0) {} x{N})",
                each(|i| format!("(define x{} (+ x{i} 1))", i + 1))
            ),
            &count,
        ),
    ] {
        assert!(output(&text).trim_end() == expected, "{}", &text[..40]);
    }
}

#[test]
fn no_bytes_make_the_front_end_panic() {
    let tokens: Vec<&str> =
        "( ) [ ] ' ` , ,@ . # #; #| |# #\\ #& #( #! #x \" \\ \\u | ; \n λ é 1 - define let lambda else \
         => set! shift shift-n control letrec do case quote module+ require #lang"
            .split(' ')
            .collect();
    let samples = [cases("pure-"), cases("full-")].into_iter().flatten().collect::<Vec<_>>();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut accepted = 0;
    for round in 0..6000 {
        let sample = samples.choose(&mut rng).unwrap().source.text();
        let mut bytes = if round % 4 == 0 { Vec::new() } else { sample.as_bytes().to_vec() };
        for _ in 0..if bytes.is_empty() { 12 } else { rng.random_range(1..4_u32) } {
            let start = rng.random_range(0..=bytes.len());
            let end = bytes.len().min(start + rng.random_range(0..4_usize));
            let patch = match rng.random_range(0..8_u32) {
                0 => vec![rng.random()],
                1..4 => format!(" {} ", tokens.choose(&mut rng).unwrap()).into_bytes(),
                _ => tokens.choose(&mut rng).unwrap().as_bytes().to_vec(),
            };
            bytes.splice(start..end, patch);
        }
        match Source::decode("fuzz", &bytes)
            .and_then(|source| Program::read(&source, Language::Scheme))
        {
            Err(error) => assert!(error.to_string().starts_with("fuzz:")),
            Ok(program) => {
                accepted += 1;
                let options = RunOptions::default().with_max_steps(Some(2000));
                dollar()
                    .prepare(&program)
                    .map(|ready| ready.run(&mut String::new(), &options))
                    .ok();
            }
        }
    }
    assert!(accepted > 100, "only {accepted} inputs got past the expander");
}
