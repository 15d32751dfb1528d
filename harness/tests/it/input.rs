//! Programs as users save and type them.

use crate::support::{Ended, Folder};

const TERM: &str =
    "// größe\n(* b *)\n#calculus dollar\ndef größe k =\n\tk (k 5)\n⟨1 + S₀k. größe k⟩₀";
const SCHEME: &str =
    "#lang racket/base\n(define (größe k)\n\t(k (k 5)))\n(reset (+ 1 (shift k (größe k))))";

#[test]
fn files_and_standard_input_give_one_answer_in_every_encoding() {
    let folder = Folder::new();
    for (name, text) in [("mein ü.TERM", TERM), ("mein ü.txt", TERM), ("mein ü.rkt", SCHEME)] {
        let windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
        for bytes in [
            text.replace('\n', "\r").replace(' ', "\u{a0}").into_bytes(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.into_bytes(),
        ] {
            folder.write(name, bytes);
            assert_eq!(folder.run_with(&["run", name]).exits(0).out, "7\n");
            let file = std::fs::File::open(folder.path(name)).unwrap();
            assert_eq!(Ended::of(folder.command(&["run", "-"]).stdin(file)).exits(0).out, "7\n");
        }
    }
}

#[test]
fn a_program_in_the_other_language_gets_the_remedy() {
    let folder = Folder::new();
    let refused = |arguments: &[&str]| folder.run_with(arguments).exits(2);
    refused(&["run", "-e", "reset0(1 + shift0 k. k 5)"]).says("add --calculus dollar");
    refused(&["normalize", "-e", "mu a. f a"]).says("--calculus");
    refused(&["run", "-e", "(+ 1 2)", "--calculus", "dollar"]).says("leave out --calculus");
    refused(&["run", "-e", "#lang sicp\n1"]).says("use `#lang racket`");
    refused(&["run", "-e", "(− 3 1)"]).says("U+2212");
    refused(&["run", "-e", "(lenght 1)"]).says("did you mean `length`?");
}
