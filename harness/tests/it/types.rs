//! `type` and `check --typed`.

use crate::support::{Ended, Folder};

fn type_of(term: &str, flags: &[&str]) -> Ended {
    Folder::new().run_with(&[&["type", "--calculus", "dollar", "-e", term], flags].concat())
}

#[test]
fn each_verdict_has_its_exit_status() {
    assert_eq!(type_of("reset0(1 + shift0 k. k 2 < 4)", &[]).exits(0).out, "bool\n");
    type_of("shift0 k. 1", &[]).exits(0).prints("α [β] int").says("may get stuck");
    type_of("1 + true", &[]).exits(1).prints("-e:1:5: this term has type `bool`, where `int`");
    type_of("(\\f. f 1) (\\x. x)", &["--max-steps", "5"]).exits(3).prints("undecided");
    type_of("(1 : int ->)", &[]).exits(2).says("expected a type");
    type_of("f 1", &[]).exits(2).says("unbound name `f`");
    Folder::new().run_with(&["type", "-e", "(+ 1 2)"]).exits(2).says("Scheme");
}

#[test]
fn json_has_the_type_or_the_clash() {
    let typed = type_of("f 1", &["--open", "--ascii", "--json"]).exits(0).json();
    assert_eq!(typed["type"], "f : int -> a |- a");
    let clash = type_of("1 + true", &["--json"]).exits(1).json();
    assert_eq!([&clash["found"], &clash["needed"]], ["bool", "int"]);
    assert_eq!(clash["column"], 5);
}

#[test]
fn an_annotated_program_runs() {
    let term = "(\\(x : int). x + 1 : int -> int) 2";
    Folder::new().run_with(&["run", "--calculus", "dollar", "-e", term]).exits(0).prints("3");
}

#[test]
fn well_typed_programs_give_answers_on_all_engines() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("check --random 32 --typed --json").exits(0).json()["random"]["agree"],
        32
    );
    folder.run("check --random 1 --typed --calculus scl").exits(2).says("has a type system");
}
