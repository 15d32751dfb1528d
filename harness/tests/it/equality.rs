//! `normalize`, `equal` and `separate`.

use crate::support::{Ended, Folder};

const OMEGA: &str = "(\\x. x x) (\\x. x x)";

/// Runs a command on terms of Λⁿ that are given with `-e`.
fn on(command: &str, terms: &[&str]) -> Ended {
    let mut arguments: Vec<&str> = command.split(' ').chain(["--calculus", "stream"]).collect();
    arguments.extend(terms.iter().flat_map(|term| ["-e", term]));
    Folder::new().run_with(&arguments)
}

#[test]
fn a_normal_form_is_a_term_file() {
    let folder = Folder::new();
    folder.write("term.term", "#calculus lambda-mu\n(mu a. f (g a) a) x");
    for engine in ["subst", "kam"] {
        let normal = folder.run(&format!("normalize term.term --ascii --engine {engine}")).exits(0);
        folder.write("normal.term", &normal.out);
        normal.prints("mu a. [a] f ([a] g x) x");
        folder.run("equal term.term normal.term").exits(0).prints("equal");
    }
    assert_eq!(on("normalize --eta --json", &["\\x. f x"]).exits(0).json()["term"], "f");
    on("normalize --head", &["f ((\\x. x) y)"]).exits(0).prints("f ((λx.x) y)");
}

#[test]
fn a_term_without_a_normal_form_stops_at_the_step_limit() {
    on("normalize", &[OMEGA]).exits(3).says("step limit").says("no normal form");
    on("equal --max-steps 99", &[OMEGA, "x"]).exits(3).prints("undecided").prints("limit of 99");
    on("separate --max-steps 99", &[OMEGA, "\\x. x"]).exits(3).prints("undecided");
}

#[test]
fn a_large_normal_form_stops_at_the_memory_limit() {
    let doubled = format!("let d x = f x x in {}y{}", "d (".repeat(40), ")".repeat(40));
    on("normalize --max-memory 8", &[&doubled]).exits(3).says("memory limit");
}

#[test]
fn a_difference_is_pointed_at() {
    let different = on("equal", &["f x y", "f x x"]).exits(1);
    assert!(different.out.contains("first:    f x y\n              ^\n"), "{different}");
    let report = on("equal --json", &["f x y", "f x x"]).exits(1).json();
    assert_eq!([&report["verdict"], &report["place"][0]["marked"]], ["different", "y"]);
}

#[test]
fn files_and_expressions_keep_their_order() {
    let folder = Folder::new();
    folder.write("y.term", "#calculus stream\ny");
    for (line, first) in [("equal y.term -e x --json", "y"), ("equal -e x y.term --json", "x")] {
        assert_eq!(folder.run(line).exits(1).json()["place"][0]["marked"], first);
    }
}

#[test]
fn a_context_comes_with_terms_that_can_be_checked() {
    let terms = ["\\x. mu a. mu b. x a", "\\x. mu a. mu b. x b"];
    on("separate", &terms).exits(0).prints("context: □");
    let report = on("separate --json", &terms).exits(0).json();
    for (side, expected) in ["λx.λy.x", "λx.λy.y"].into_iter().enumerate() {
        let filled = report["filled"][side].as_str().unwrap();
        on("normalize --engine kam", &[filled]).exits(0).prints(expected);
    }
    on("separate", &["\\f. f", "\\f. mu a. f a"]).exits(1).prints("equal");
}

#[test]
fn bad_input_names_its_cause() {
    on("equal", &["x"]).exits(2).says("expected two terms");
    on("normalize", &["mu a. a"]).exits(2).says("is a stream variable");
    on("separate", &["x", "\\x. x"]).exits(2).says("free variable `x`");
    let folder = Folder::new();
    folder.write("one.rkt", "1");
    folder.run("normalize one.rkt").exits(2).says("Scheme file");
    folder.run("normalize -e 1").exits(2).says("calculus of this term is not given");
    folder.run("normalize -e 1 --calculus dollar").exits(2).says("this term is in dollar");
}
